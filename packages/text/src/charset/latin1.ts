import type { Charset } from './charset.js';
import { textOf } from './utf8.js';

const BEYOND_LATIN1 = /[\u0100-\uffff]/;

/** Its decoder also lets binary data be scanned as text, a character for each byte. */
export const LATIN1: Charset = {
  decoder: {
    decode: (bytes) => ({ text: bytes.toString('latin1'), length: bytes.length, illegal: 0 }),
    sizeOf: (text) => text.length,
  },
  encoder: {
    encode(utf8, queue) {
      const text = textOf(utf8);
      const lacking = text.search(BEYOND_LATIN1);
      const taken = lacking < 0 ? text : text.slice(0, lacking);
      queue.commit(queue.reserve(taken.length).write(taken, 'latin1'));
      return lacking < 0 ? utf8.length : Buffer.byteLength(taken);
    },
  },
};
