import { ByteQueue, checkCString, ErrorDomain, GError } from '@gmain/core';
import { Errno, Iconv, strerror } from '@gmain/sys';
import type { Decoded, Decoder, Encoder } from './charset.js';

/** Room for the longest thing that a converter writes in one step. */
const SPARE_ROOM = 64;
const SCRATCH_SIZE = 2 ** 18;

/** Their decoders keep a letter until they have seen whether an accent follows. */
const HOLDS_BACK = /125[58]|MS-HEBR|TCVN|TSCII/i;
/** Their encoders have no shift state, and would write a second mark after a reset. */
const WRITES_MARK = /^(UTF-?(16|32)|(CS)?UNICODE)(\/|$)/i;

let scratch: Buffer | undefined;

/** Throws NO_CONVERSION if libc has no way between the two charsets. */
export function openIconv(to: string, from: string, shown = `from ${from} to ${to}`): Iconv {
  const iconv = Iconv.open(checkCString('charset', to), checkCString('charset', from));
  if (typeof iconv !== 'number') return iconv;
  const errno = -iconv;
  throw errno === Errno.EINVAL
    ? new GError(ErrorDomain.CONVERT, 'NO_CONVERSION', `There is no conversion ${shown}`)
    : new GError(ErrorDomain.CONVERT, 'FAILED', `Cannot convert ${shown}: ${strerror(errno)}`, {
        errno,
      });
}

/** How many bytes make one code unit, and so how many to skip at a bad one. */
function unitSizeOf(name: string): number {
  if (/^(UTF-?32|UCS-?4|WCHAR_T)/i.test(name)) return 4;
  return /^(UTF-?16|UCS-?2|UNICODE)/i.test(name) ? 2 : 1;
}

export class IconvDecoder implements Decoder {
  readonly #name: string;
  readonly #iconv: Iconv;
  readonly #unitSize: number;
  readonly #holdsBack: boolean;

  constructor(name: string) {
    this.#name = name;
    this.#iconv = openIconv('UTF-16LE', name, `for the encoding ${name}`);
    this.#unitSize = unitSizeOf(name);
    this.#holdsBack = HOLDS_BACK.test(name);
  }

  decode(bytes: Buffer): Decoded {
    scratch ??= Buffer.allocUnsafeSlow(SCRATCH_SIZE);
    let text = '';
    for (let length = 0; ;) {
      const { bytesRead, bytesWritten, stop } = this.#iconv.convert(
        bytes.subarray(length),
        scratch,
      );
      text += scratch.toString('utf16le', 0, bytesWritten);
      length += bytesRead;
      if (stop !== 'full')
        return { text, length, illegal: stop === 'illegal' ? this.#unitSize : 0 };
    }
  }

  /** Encodes the text again, which proves its size if that gives the same bytes. */
  sizeOf(text: string, bytes: Buffer): number | undefined {
    if (this.#holdsBack) return undefined;
    const encoder = new IconvEncoder(this.#name);
    const again = new ByteQueue();
    encoder.encode(Buffer.from(text), again);
    encoder.close();
    const isSame = again.length > 0 && again.bytes.equals(bytes.subarray(-again.length));
    return isSame ? again.length : undefined;
  }

  release(): string {
    if (!this.#holdsBack) return '';
    const room = Buffer.alloc(SPARE_ROOM);
    return room.toString('utf16le', 0, this.#iconv.finish(room).bytesWritten);
  }

  restart(isAtStart: boolean): void {
    // The byte order that a mark chose holds for the whole file.
    if (isAtStart || this.#unitSize === 1) this.#iconv.reset();
  }

  close(): void {
    this.#iconv.close();
  }
}

export class IconvEncoder implements Encoder {
  readonly #name: string;
  #iconv: Iconv | undefined;

  constructor(name: string) {
    this.#name = name;
  }

  encode(utf8: Buffer, queue: ByteQueue): number {
    const iconv = (this.#iconv ??= openIconv(this.#name, 'UTF-8'));
    for (let taken = 0; ;) {
      const rest = utf8.subarray(taken);
      const room = queue.reserve(2 * rest.length + SPARE_ROOM);
      const { bytesRead, bytesWritten, stop } = iconv.convert(rest, room);
      queue.commit(bytesWritten);
      taken += bytesRead;
      if (stop !== 'full') return taken;
    }
  }

  finish(queue: ByteQueue): void {
    if (!this.#iconv || WRITES_MARK.test(this.#name)) return;
    queue.commit(this.#iconv.finish(queue.reserve(SPARE_ROOM)).bytesWritten);
  }

  rewind(): void {
    this.close();
  }

  close(): void {
    this.#iconv?.close();
    this.#iconv = undefined;
  }
}
