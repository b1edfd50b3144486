import { ErrorDomain, type GError, IOStatus, type NoData } from '@gmain/core';
import { errorAt } from '../error-at.js';
import { DEFAULT_MAX_LINE_LENGTH, type LongLinePolicy } from '../policies.js';
import type { TextBuffer } from '../text-buffer.js';
import { LineScanner } from './scanner.js';

/** `glib` is readLine's: it keeps terminators and waits after a CR. `plain` is that of lines(). */
export type LineStyle = 'glib' | 'plain';

const DETECTED = {
  plain: ['\n', '\r', '\r\n'],
  glib: ['\n', '\r', '\r\n', '\0', '\u2029'],
};

/** A UTF-16 unit stands for at most this many bytes of UTF-8. */
const MOST_BYTES_PER_UNIT = 3;

/** Cuts a channel's text into lines, within the line limit. */
export class LineReader {
  maxLength = DEFAULT_MAX_LINE_LENGTH;
  onLongLine: LongLinePolicy = 'fail';
  /** How many lines have been taken or skipped. */
  count = 0;
  /** The length of the terminator at the end of the last line, in the `glib` style. */
  terminatorLength = 0;
  /** Whether nothing has been read yet, so that a byte-order mark may come. */
  isAtStart = true;

  readonly #buffer: TextBuffer;
  #terminator: string | Uint8Array | null = null;
  #style: LineStyle | undefined;
  #scanner = new LineScanner([]);
  #loadedVersion = -1;
  /** The version of the text from which a line was taken, if it has no flaws. */
  #quickVersion = -1;
  /** The size of the buffer's held text, which is the start of the next line. */
  #heldSize = 0;
  /** What is left of a line that has been dealt with, and must be dropped as it comes. */
  #leftover: 'LF' | 'rest' | undefined;

  constructor(buffer: TextBuffer) {
    this.#buffer = buffer;
  }

  get terminator(): string | Uint8Array | null {
    return this.#terminator;
  }

  set terminator(terminator: string | Uint8Array | null) {
    this.#terminator = terminator;
    this.rescan();
  }

  /** Forgets what has been searched, after a change to what a search would find. */
  rescan(): void {
    this.#style = undefined;
    this.#buffer.unhold();
  }

  get hasLeftover(): boolean {
    return this.#leftover !== undefined;
  }

  restart(): void {
    this.count = 0;
    this.isAtStart = true;
    this.#leftover = undefined;
  }

  /**
   * The path of nearly every line: one that follows another in the same text, leaves more behind it,
   * and needs no second look. So nothing changes that a watch must hear of. Else, call `next`.
   */
  takeQuickly(style: LineStyle): string | undefined {
    const buffer = this.#buffer;
    if (buffer.version !== this.#quickVersion || style !== this.#style) return undefined;
    const { text, position } = buffer;
    const end = this.#scanner.find(position);
    const next = end + this.#scanner.matchLength;
    if (end < 0 || next === text.length) return undefined;
    if ((end - position) * MOST_BYTES_PER_UNIT > this.maxLength) return undefined;
    buffer.position = next;
    this.count++;
    this.terminatorLength = next - end;
    return text.slice(position, style === 'glib' ? next : end);
  }

  /** The next line, or else why `read` brought none. */
  next(style: LineStyle, read: () => IOStatus): string | NoData {
    for (let status: IOStatus = IOStatus.NORMAL; ; status = this.advance(read)) {
      const line = this.#take(style, status === IOStatus.EOF);
      if (line !== undefined) return line;
      this.#buffer.throwFault(this.#leftover === 'rest' ? this.count : this.count + 1);
      if (status !== IOStatus.NORMAL) return status;
    }
  }

  /** Has the buffer decode more, as {@link TextBuffer.advance} does, and drops any leftover. */
  advance(read: () => IOStatus): IOStatus {
    const status = this.#buffer.advance(read);
    this.#dropLeftover(status === IOStatus.EOF);
    return status;
  }

  /** The next line, if the buffer holds all of it. If `isLast`, it needs no terminator. */
  #take(style: LineStyle, isLast: boolean): string | undefined {
    const buffer = this.#buffer;
    if (style !== this.#style) this.#useStyle(style);
    if (buffer.version !== this.#loadedVersion) this.#load();
    if (this.isAtStart && buffer.length > 0) this.#passStart(style);
    while (this.#leftover === undefined) {
      const { text, position, held } = buffer;
      const scanner = this.#scanner;
      const isFinal = isLast || buffer.fault !== undefined;
      const found = scanner.find(position);
      const isOpen = found >= 0 && scanner.mayGrow(found) && !isFinal;
      const isEnded = found >= 0 && !(isOpen && style === 'glib');
      const end = isEnded ? found : isLast ? text.length : scanner.undecidedFrom(position);
      const piece = text.slice(position, end);
      const size = (held === '' ? 0 : this.#heldSize) + this.#sizeOf(piece);
      let line: string | undefined;
      if (size > this.maxLength) {
        line = this.#takeLong(held + piece, end);
      } else if (isEnded || (isLast && buffer.length > 0)) {
        const next = isEnded ? end + scanner.matchLength : end;
        line = held + (style === 'glib' ? text.slice(position, next) : piece);
        this.#pass(next, next - end, isOpen ? 'LF' : undefined);
      } else {
        buffer.hold(end);
        this.#load();
        this.#heldSize = size;
        return undefined;
      }
      if (line === undefined) continue;
      if (buffer.onInvalid === 'skip' && buffer.findFlaw(line) >= 0) continue;
      if (!buffer.mayBeFlawed) this.#quickVersion = buffer.version;
      return buffer.mend(line);
    }
    return undefined;
  }

  #passStart(style: LineStyle): void {
    const buffer = this.#buffer;
    this.isAtStart = false;
    if (style === 'plain' && buffer.text[buffer.position] === '\ufeff') buffer.position++;
  }

  /** Deals with a line of which `start`, up to `end` in the text, is too long already. */
  #takeLong(start: string, end: number): string | undefined {
    if (this.onLongLine === 'fail') throw this.#tooLong();
    this.#pass(end, 0, 'rest');
    this.#dropLeftover(false);
    if (this.onLongLine === 'skip') return undefined;
    if (this.#buffer.encoding === null) return start.slice(0, this.maxLength);
    return start.slice(0, new TextEncoder().encodeInto(start, new Uint8Array(this.maxLength)).read);
  }

  #pass(next: number, terminatorLength: number, leftover: 'LF' | 'rest' | undefined): void {
    this.#buffer.held = '';
    this.#buffer.position = next;
    this.terminatorLength = terminatorLength;
    this.#leftover = leftover;
    this.count++;
  }

  #dropLeftover(isLast: boolean): void {
    const buffer = this.#buffer;
    if (this.#leftover === 'rest') {
      if (this.#style === undefined) this.#useStyle('plain');
      if (buffer.version !== this.#loadedVersion) this.#load();
      const scanner = this.#scanner;
      const end = scanner.find(buffer.position);
      if (end >= 0) {
        buffer.position = end + scanner.matchLength;
        this.#leftover = scanner.mayGrow(end) ? 'LF' : undefined;
      } else {
        buffer.position = isLast ? buffer.text.length : scanner.undecidedFrom(buffer.position);
      }
    } else if (this.#leftover === 'LF' && buffer.length > 0) {
      if (buffer.text[buffer.position] === '\n') buffer.position++;
      this.#leftover = undefined;
    }
  }

  #useStyle(style: LineStyle): void {
    const terminators = this.#terminator === null ? DETECTED[style] : [this.#terminator];
    const form = this.#buffer.encoding === null ? 'latin1' : 'utf8';
    this.#scanner = new LineScanner(terminators.map((each) => Buffer.from(each).toString(form)));
    this.#style = style;
    this.#quickVersion = -1;
    this.#buffer.unhold();
    this.#load();
  }

  #load(): void {
    this.#scanner.load(this.#buffer.text);
    this.#loadedVersion = this.#buffer.version;
  }

  #sizeOf(text: string): number {
    return this.#buffer.encoding === null ? text.length : Buffer.byteLength(text);
  }

  #tooLong(): GError {
    const problem = `A line is longer than ${this.maxLength} bytes`;
    const offset = this.#buffer.offset();
    return errorAt(ErrorDomain.IO, 'MESSAGE_TOO_LARGE', problem, this.count + 1, offset);
  }
}
