import { Buffer } from 'node:buffer';
import { ErrorDomain, GError } from '@gmain/core';
import { Bell } from './bell.js';
import { ByteQueue } from './byte-queue.js';
import { decode, encode, type Encoded, Format } from './codec.js';
import { acceptParcels, ownAddress } from './parcels.js';

const ADDRESS_BYTES = 8;
const FACT_WORDS = 8;
const BELL_AT = ADDRESS_BYTES + 4 * FACT_WORDS;
const FORMAT_BYTES = 1;

/** Values in shared memory, first in, first out, and a bell that rings for each. */
export class Mailbox {
  /** The calling thread is its home: the only one that can take values which hold shared memory. */
  static allocate(): SharedArrayBuffer {
    const memory = ByteQueue.allocate();
    acceptParcels();
    new Float64Array(memory, 0, 1)[0] = ownAddress();
    return memory;
  }

  readonly bell: Bell;
  /** Shared words for the mailbox's user. */
  readonly facts: Int32Array;
  readonly #home: number;
  readonly #queue: ByteQueue;

  constructor(readonly memory: SharedArrayBuffer) {
    this.#home = new Float64Array(memory, 0, 1)[0] ?? 0;
    this.facts = new Int32Array(memory, ADDRESS_BYTES, FACT_WORDS);
    this.bell = new Bell(memory, BELL_AT);
    this.#queue = new ByteQueue(memory, BELL_AT + Bell.BYTES);
  }

  get length(): number {
    return this.#queue.length;
  }

  push(value: unknown): void {
    const { format, body } = encode(value, this.#home);
    this.#queue.push(FORMAT_BYTES + Buffer.byteLength(body), (bytes, at) => {
      bytes[at] = format;
      if (typeof body === 'string') bytes.write(body, at + FORMAT_BYTES);
      else bytes.set(body, at + FORMAT_BYTES);
    });
    this.bell.ring();
  }

  /** Takes the oldest value. Null if there is none. */
  shift(): { value: unknown } | null {
    const encoded = this.#queue.shift(this.#read);
    return encoded && { value: decode(encoded) };
  }

  readonly #read = (bytes: Buffer, start: number, end: number): Encoded => {
    const format = bytes[start] as Encoded['format'];
    const bodyAt = start + FORMAT_BYTES;
    if (format === Format.CLONE) return { format, body: Buffer.from(bytes.subarray(bodyAt, end)) };
    if (format === Format.PARCEL && this.#home !== ownAddress()) {
      throw new GError(
        ErrorDomain.IO,
        'NOT_SUPPORTED',
        'The next item holds a shared object, which only the thread that made the queue can pop. ' +
          "Send it in threadNew's data or through a ContextHandle instead.",
      );
    }
    return { format, body: bytes.toString('utf8', bodyAt, end) };
  };
}
