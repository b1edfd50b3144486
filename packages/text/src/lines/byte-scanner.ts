import { asBuffer } from '../charset/bytes.js';
import { LineScanner } from './scanner.js';

const FIRST_WINDOW = 256;
const LARGEST_WINDOW = 2 ** 16;

/** Where a line's own bytes end, and where the next line starts. */
export interface LineEnd {
  end: number;
  next: number;
}

/** The line scanner for a caller that keeps bytes in a buffer of its own. */
export class ByteLineScanner {
  readonly #scanner: LineScanner;
  readonly #longest: number;
  #checked = 0;

  /** Each character of a terminator stands for the byte of that number, as in `'\r\n'` or `'\xff'`. */
  constructor(terminators: readonly string[]) {
    this.#scanner = new LineScanner(terminators);
    this.#longest = Math.max(0, ...terminators.map(({ length }) => length));
  }

  /** How many bytes are known to belong to the line, after a `scan` that found no end. */
  get checked(): number {
    return this.#checked;
  }

  /**
   * Finds the first terminator in `bytes`, which start at the start of a line. After null, call it
   * with the same bytes and more: it goes on where it stopped. A CR that may yet become a CRLF counts
   * only if `isLast`.
   */
  scan(bytes: Uint8Array, isLast: boolean): LineEnd | null {
    const scanner = this.#scanner;
    const buffer = asBuffer(bytes);
    for (let size = FIRST_WINDOW; ; size = Math.min(4 * size, LARGEST_WINDOW)) {
      const start = this.#checked;
      const stop = Math.min(start + size + this.#longest, buffer.length);
      const isAll = stop === buffer.length;
      scanner.load(buffer.toString('latin1', start, stop));
      const at = scanner.find(0);
      if (at >= 0 && ((isAll && isLast) || !scanner.mayGrow(at))) {
        this.reset();
        return { end: start + at, next: start + at + scanner.matchLength };
      }
      this.#checked += scanner.undecidedFrom(0);
      if (isAll) return null;
    }
  }

  /** Forgets a `scan` that gave null, as the next one starts elsewhere. */
  reset(): void {
    this.#checked = 0;
  }
}
