import { constants, isUtf8 } from 'node:buffer';
import { checkBytes, checkInteger, ErrorDomain, GError } from '@gmain/core';
import { ByteLineScanner, DEFAULT_MAX_LINE_LENGTH, type LongLinePolicy, textOf } from '@gmain/text';
import type { ReadAhead } from '../base/read-ahead.js';
import { ioError } from '../errors.js';
import type { Run, Steps } from '../operation/operation.js';

/** What ends a line. With ANY, a CR that ends the input so far waits to see if an LF follows. */
export const DataStreamNewlineType = { LF: 0, CR: 1, CR_LF: 2, ANY: 3 } as const;
export type DataStreamNewlineType =
  (typeof DataStreamNewlineType)[keyof typeof DataStreamNewlineType];

export interface Delimiters {
  /** Each character stands for the byte of that number. */
  readonly terminators: readonly string[];
  readonly areConsumed: boolean;
}

const lineEnds = (...terminators: string[]): Delimiters => ({ terminators, areConsumed: true });
const NEWLINES = [
  lineEnds('\n'),
  lineEnds('\r'),
  lineEnds('\r\n'),
  lineEnds('\n', '\r', '\r\n'),
] as const;

export const newlines = (type: DataStreamNewlineType) => NEWLINES[type];

export function stopBytes(stops: string | Uint8Array, areConsumed: boolean): Delimiters {
  const bytes = typeof stops === 'string' ? Buffer.from(stops) : checkBytes('stops', stops);
  return { terminators: Array.from(bytes, (byte) => String.fromCharCode(byte)), areConsumed };
}

/** A longer line would not fit in a string. */
export const checkMaxLength = (length: unknown) =>
  length === Infinity
    ? constants.MAX_STRING_LENGTH
    : checkInteger('maxLineLength', length, 1, constants.MAX_STRING_LENGTH);

export const asBytes = (bytes: Buffer) => new Uint8Array(bytes);

export function asText(bytes: Buffer): string {
  if (isUtf8(bytes)) return textOf(bytes);
  throw new GError(ErrorDomain.CONVERT, 'ILLEGAL_SEQUENCE', 'The line is not valid UTF-8');
}

/** At most `length` bytes, and no part of a UTF-8 character. */
function truncated(bytes: Buffer, length: number): Buffer {
  let end = length;
  while (length - end < 3 && end > 0 && (bytes.readUInt8(end) & 0xc0) === 0x80) end--;
  return bytes.subarray(0, bytes.readUInt8(end) >= 0xc0 ? end : length);
}

/** Cuts a stream's read-ahead into lines or fields, in time and memory that the limit bounds. */
export class DelimitedReader {
  maxLength = DEFAULT_MAX_LINE_LENGTH;
  onTooLong: LongLinePolicy = 'fail';

  readonly #buffer: ReadAhead;
  readonly #fill: (run: Run) => Steps<number>;
  #latest: { delimiters: Delimiters; scanner: ByteLineScanner } | undefined;
  /** What ends the overlong line whose rest is still to be dropped. */
  #dropUntil: Delimiters | undefined;

  constructor(buffer: ReadAhead, fill: (run: Run) => Steps<number>) {
    this.#buffer = buffer;
    this.#fill = fill;
  }

  /** The next line as `present` makes it, or null at the end. */
  *read<T>(delimiters: Delimiters, present: (bytes: Buffer) => T, run: Run): Steps<T | null> {
    if (this.#dropUntil) yield* this.#dropRest(this.#dropUntil, run);
    for (;;) {
      const { end, next, isWhole } = yield* this.#find(delimiters, this.maxLength, run);
      const line = this.#buffer.bytes.subarray(0, end);
      if (this.#buffer.length === 0) return null;
      this.#buffer.skip(next);
      if (end <= this.maxLength) return present(line);
      if (!isWhole) this.#dropUntil = delimiters;
      if (this.onTooLong === 'truncate') return present(truncated(line, this.maxLength));
      if (this.onTooLong === 'fail') {
        throw ioError('MESSAGE_TOO_LARGE', `A line is longer than ${this.maxLength} bytes`);
      }
      if (!isWhole) yield* this.#dropRest(delimiters, run);
      yield;
    }
  }

  /** Forgets an overlong line, as the stream has moved elsewhere. */
  reset(): void {
    this.#dropUntil = undefined;
  }

  /** Reads until the buffer holds a whole line, or more than `limit` bytes of one. */
  *#find(
    delimiters: Delimiters,
    limit: number,
    run: Run,
  ): Steps<{ end: number; next: number; isWhole: boolean }> {
    const scanner = this.#scannerFor(delimiters);
    for (let isLast = false; ; isLast = (yield* this.#fill(run)) === 0) {
      const { bytes } = this.#buffer;
      const found = scanner.scan(bytes, isLast);
      if (found) {
        const { end, next } = found;
        return { end, next: delimiters.areConsumed ? next : end, isWhole: true };
      }
      const end = isLast ? bytes.length : scanner.checked;
      if (isLast || end > limit) return { end, next: end, isWhole: isLast };
      yield;
    }
  }

  *#dropRest(delimiters: Delimiters, run: Run): Steps<void> {
    while (this.#dropUntil) {
      const { next, isWhole } = yield* this.#find(delimiters, 0, run);
      this.#buffer.skip(next);
      if (isWhole) this.reset();
    }
  }

  #scannerFor(delimiters: Delimiters): ByteLineScanner {
    if (this.#latest?.delimiters !== delimiters) {
      this.#latest = { delimiters, scanner: new ByteLineScanner(delimiters.terminators) };
    }
    this.#latest.scanner.reset();
    return this.#latest.scanner;
  }
}
