import type { Readable } from 'node:stream';
import {
  afterWriting,
  type AsyncOptions,
  ByteChannel,
  type ChannelOptions,
  checkBytes,
  checkFunction,
  checkInteger,
  checkString,
  type FileMode,
  type IOFuncs,
  type IOResult,
  IOStatus,
  type NoData,
  type ReadResult,
  type Task,
  type WriteResult,
  wrongType,
} from '@gmain/core';
import { CharacterReader } from './character-reader.js';
import type { Charset } from './charset/charset.js';
import { openCharset } from './charset/open.js';
import { EncodingFilter, strictUtf8 } from './encoding-filter.js';
import { countLineFeeds, takeVerbatimLines } from './lines/blocks.js';
import { type DrainOptions, LineFeed } from './lines/feed.js';
import { AsyncLines, blockingLinesOf, forEachLineOf } from './lines/iterators.js';
import { LineReader, type LineStyle } from './lines/line-reader.js';
import {
  checkPolicy,
  INVALID_POLICIES,
  type InvalidPolicy,
  LONG_LINE_POLICIES,
  type LongLinePolicy,
} from './policies.js';
import { ReadableBackend } from './readable-backend.js';
import { TextBuffer } from './text-buffer.js';

/** First values for the properties of the same names. */
export interface TextOptions {
  encoding?: string | null;
  lineTerm?: string | Uint8Array | null;
  maxLineLength?: number;
  onLongLine?: LongLinePolicy;
  onInvalid?: InvalidPolicy;
}

export interface IOChannelOptions extends ChannelOptions, TextOptions {}

type BinaryOptions = IOChannelOptions & { encoding: null };

/**
 * GIOChannel: a {@link ByteChannel} with an encoding, UTF-8 at first, and with lines. `Data` is what
 * lines are made of: strings, or bytes while the encoding is null.
 */
export class IOChannel<Data extends string | Uint8Array = string> extends ByteChannel {
  static override unixNew(fd: number, options: BinaryOptions): IOChannel<Uint8Array>;
  static override unixNew(fd: number, options?: IOChannelOptions): IOChannel;
  static override unixNew(fd: number, options?: IOChannelOptions): ByteChannel {
    return super.unixNew(fd, options);
  }

  static override newFile(
    path: string,
    mode: FileMode,
    options: BinaryOptions,
  ): IOChannel<Uint8Array>;
  static override newFile(path: string, mode?: FileMode, options?: IOChannelOptions): IOChannel;
  static override newFile(path: string, mode?: FileMode, options?: IOChannelOptions): ByteChannel {
    return super.newFile(path, mode, options);
  }

  /** A channel that reads a Node stream. Its reads give AGAIN until Node's loop has brought data. */
  static fromReadable(stream: Readable, options: BinaryOptions): IOChannel<Uint8Array>;
  static fromReadable(stream: Readable, options?: IOChannelOptions): IOChannel;
  static fromReadable(stream: Readable, options?: IOChannelOptions): ByteChannel {
    return new this(new ReadableBackend(stream), options);
  }

  readonly #text = new TextBuffer(this.input);
  readonly #lines = new LineReader(this.#text);
  readonly #characters = new CharacterReader(this.input, this.#text, this.#lines);
  #filter: EncodingFilter | undefined;
  #charset: Charset | undefined;

  constructor(file: number | IOFuncs, options: IOChannelOptions = {}) {
    super(file, { ...options, closeOnUnref: false });
    this.#useEncoding('UTF-8');
    this.configure(options);
    // Only now, so that a channel that was never made closes nothing.
    this.closeOnUnref = options.closeOnUnref ?? false;
  }

  /** The name as it was given, or null for binary data. */
  get encoding(): string | null {
    return this.#text.encoding;
  }

  /** Takes any name that `iconv -l` lists. Input that is buffered but unread is decoded anew. */
  setEncoding(encoding: string | null): IOStatus {
    this.settleInput();
    this.#useEncoding(encoding);
    return this.endRead(IOStatus.NORMAL);
  }

  /** What ends a line. If null, that is LF, CRLF or CR, and for `readLine` also NUL or U+2029. */
  get lineTerm(): string | Uint8Array | null {
    return this.#lines.terminator;
  }

  set lineTerm(terminator: string | Uint8Array | null) {
    const isText = terminator === null || typeof terminator === 'string';
    const copy = isText ? terminator : Uint8Array.from(checkBytes('lineTerm', terminator));
    if (copy?.length === 0) throw new RangeError('lineTerm cannot be empty');
    this.#lines.terminator = copy;
    this.endRead(IOStatus.NORMAL);
  }

  /** The most bytes, of UTF-8 or binary data, in a line without its terminator. At first 64 MiB. */
  get maxLineLength(): number {
    return this.#lines.maxLength;
  }

  set maxLineLength(bytes: number) {
    this.#lines.maxLength = bytes === Infinity ? bytes : checkInteger('maxLineLength', bytes, 1);
  }

  /** At first `'fail'`. */
  get onLongLine(): LongLinePolicy {
    return this.#lines.onLongLine;
  }

  set onLongLine(policy: LongLinePolicy) {
    this.#lines.onLongLine = checkPolicy('onLongLine', policy, LONG_LINE_POLICIES);
  }

  /** At first `'fail'`. */
  get onInvalid(): InvalidPolicy {
    return this.#text.onInvalid;
  }

  set onInvalid(policy: InvalidPolicy) {
    this.#text.onInvalid = checkPolicy('onInvalid', policy, INVALID_POLICIES);
    this.#text.fault = undefined;
    if (policy === 'fail' && this.#text.mayBeFlawed) this.#text.giveBack();
    if (this.#filter) this.#filter.onInvalid = policy;
  }

  /** The number of the last line that was read or skipped, since the start or the last seek. */
  get lineNumber(): number {
    return this.#lines.count;
  }

  /** The next line with its terminator, which starts at the index `terminatorPos`. */
  readLine(): IOResult<{ line: Data; terminatorPos: number }> {
    const line = this.#nextLine('glib', this.#read);
    if (typeof line === 'number') return { status: line };
    const terminatorPos = line.length - this.#lines.terminatorLength;
    return { status: IOStatus.NORMAL, line: this.#toData(line), terminatorPos };
  }

  /** Like `readLine`, but the line is bytes whatever the encoding: UTF-8, unless that is null. */
  readLineBytes(): IOResult<{ line: Uint8Array; terminatorPos: number }> {
    const text = this.#nextLine('glib', this.#read);
    if (typeof text === 'number') return { status: text };
    const line = this.#toBytes(text);
    const terminator = this.#toBytes(text.slice(text.length - this.#lines.terminatorLength));
    return { status: IOStatus.NORMAL, line, terminatorPos: line.length - terminator.length };
  }

  /** With an encoding it gives whole characters in UTF-8, so none if the next one does not fit. */
  override readChars(buffer: Uint8Array): ReadResult {
    const isRaw = this.encoding === null && this.#text.length === 0 && !this.#lines.hasLeftover;
    if (isRaw) {
      this.settleInput();
      return super.readChars(buffer);
    }
    this.beginBufferedRead();
    const result = this.#characters.readInto(checkBytes('buffer', buffer), this.mayBlock);
    this.endRead(result.status);
    return result;
  }

  /** The next code point. */
  readUnichar(): IOResult<{ char: string }> {
    this.#checkHasEncoding('readUnichar');
    const char = this.#ended(this.#characters.readCharacter(this.#read));
    return typeof char === 'number' ? { status: char } : { status: IOStatus.NORMAL, char };
  }

  override readToEnd(): IOResult<{ data: Data }> {
    if (this.encoding === null && !this.#lines.hasLeftover) {
      return super.readToEnd() as IOResult<{ data: Data }>;
    }
    const text = this.#ended(this.#characters.readAll(this.#read));
    if (typeof text === 'number') return { status: text };
    return { status: IOStatus.NORMAL, data: this.#toData(text) };
  }

  /** The lines, without terminators. It reads only on demand, and leaving the loop loses nothing. */
  lines(options: AsyncOptions = {}): AsyncIterableIterator<Data> {
    return new AsyncLines(this.#feed(false), options);
  }

  /** Like `lines`, but it blocks the thread while it waits. */
  linesSync(): IterableIterator<Data> {
    return blockingLinesOf(this.#feed(true), this.fd);
  }

  /** Calls `callback` for each of the `lines`, which is the fastest way. The task gives their number. */
  forEachLine(callback: (line: Data) => void, options: AsyncOptions = {}): Task<number> {
    return forEachLineOf(this.#feed(false), callback, options);
  }

  /**
   * One step of `forEachLine`, for a watch of your own: reads once, without waiting, and calls
   * `callback` for each whole line. Gives EOF after the last one, and else AGAIN.
   */
  drainLines(callback: (line: Data) => void, options: DrainOptions = {}): IOStatus {
    return this.#feed(false).forOneStep(options).drain(checkFunction('callback', callback));
  }

  /**
   * Like `drainLines`, but `callback` gets all the lines at once, as UTF-8 with an LF after each, in
   * memory that is valid until it returns. Input that has this form already is never decoded.
   */
  drainLineBlock(callback: (block: Uint8Array) => void, options: DrainOptions = {}): IOStatus {
    checkFunction('callback', callback);
    const feed = this.#textFeed(false).forOneStep(options);
    const block = options.isLast ? undefined : this.#takeVerbatim(feed.read);
    if (block) {
      callback(block);
      return IOStatus.AGAIN;
    }
    const lines: string[] = [];
    try {
      const status = feed.drain((line) => lines.push(line));
      if (lines.length > 0 && this.#text.isUtf8) this.#text.giveBack();
      return status;
    } finally {
      if (lines.length > 0) callback(this.#toBytes(`${lines.join('\n')}\n`));
    }
  }

  /**
   * Writes a string, or the first `count` bytes of UTF-8 or binary data. `bytesWritten` counts
   * UTF-8. A buffered channel takes all of a string or none, even where it must not wait.
   */
  override writeChars(data: string | Uint8Array, count?: number): WriteResult {
    if (typeof data !== 'string') return super.writeChars(data, count);
    const bytes = this.encoding === null ? Buffer.from(data) : strictUtf8(data);
    return count === undefined ? this.writeBytes(bytes, true) : super.writeChars(bytes, count);
  }

  /** Writes one code point, given as a string or a number. */
  writeUnichar(char: string | number): IOStatus {
    this.#checkHasEncoding('writeUnichar');
    const text = typeof char === 'number' ? String.fromCodePoint(char) : checkString('char', char);
    if (!/^.$/su.test(text)) throw wrongType('char', 'one code point', char);
    return this.writeChars(text).status;
  }

  /** Writes each line as it is, and adds no terminator. After AGAIN, go on from `linesWritten`. */
  writeLines(lines: Iterable<string | Uint8Array>): WriteResult & { linesWritten: number } {
    const result = { status: IOStatus.NORMAL as IOStatus, bytesWritten: 0, linesWritten: 0 };
    try {
      for (const line of lines) {
        const bytes = typeof line === 'string' ? strictUtf8(line) : checkBytes('line', line);
        const { bytesWritten } = this.writeBytes(bytes, true);
        result.bytesWritten += bytesWritten;
        if (bytesWritten < bytes.length) return { ...result, status: IOStatus.AGAIN };
        result.linesWritten++;
      }
    } catch (error) {
      throw afterWriting(result.bytesWritten, error);
    }
    return result;
  }

  /** Sets those properties that are given. @internal */
  configure({ encoding, lineTerm, maxLineLength, onLongLine, onInvalid }: TextOptions): void {
    if (encoding !== undefined && encoding !== this.encoding) this.setEncoding(encoding);
    if (lineTerm !== undefined) this.lineTerm = lineTerm;
    if (maxLineLength !== undefined) this.maxLineLength = maxLineLength;
    if (onLongLine !== undefined) this.onLongLine = onLongLine;
    if (onInvalid !== undefined) this.onInvalid = onInvalid;
  }

  /** @internal */
  protected override describe(): string[] {
    return [...super.describe(), this.encoding ?? 'binary'];
  }

  /** @internal */
  protected override hasInput(): boolean {
    return this.#text.length > 0 || this.#text.canDecode;
  }

  /** @internal */
  protected override settleInput(): void {
    if (this.#text.giveBack()) return;
    throw new TypeError(
      `There is no telling which bytes of the buffered ${this.encoding ?? ''} text are unread: ` +
        'read it all, or seek from the start or the end',
    );
  }

  /** @internal */
  protected override restartInput(position: number): void {
    this.#text.restart(position === 0);
    this.#lines.restart();
    if (position >= 0) return;
    this.#charset?.encoder.close?.();
    this.#text.setDecoder(this.encoding);
  }

  readonly #read = (mayBlock = this.mayBlock): IOStatus => {
    this.beginBufferedRead();
    return this.input.fill(mayBlock);
  };

  #nextLine(style: LineStyle, read: () => IOStatus): string | NoData {
    try {
      return this.#ended(this.#lines.next(style, read));
    } catch (error) {
      this.endRead(IOStatus.NORMAL);
      throw error;
    }
  }

  #ended(result: string | NoData): string | NoData {
    this.endRead(typeof result === 'number' ? result : IOStatus.NORMAL);
    return result;
  }

  #textFeed(mayBlock: boolean): LineFeed<string> {
    this.beginBufferedRead();
    const fill = () => this.#read(mayBlock);
    return new LineFeed(this, fill, (read) => this.#nextLine('plain', read));
  }

  #feed(mayBlock: boolean): LineFeed<Data> {
    this.beginBufferedRead();
    const fill = () => this.#read(mayBlock);
    return new LineFeed<Data>(this, fill, (read) => {
      const line = this.#nextLine('plain', read);
      return typeof line === 'number' ? line : this.#toData(line);
    });
  }

  #takeVerbatim(read: () => IOStatus): Buffer | undefined {
    const lines = this.#lines;
    const isPlain = this.#text.isUtf8 && this.#text.length === 0 && lines.terminator === null;
    if (!isPlain || lines.isAtStart || lines.hasLeftover) return undefined;
    this.settleInput();
    read();
    const block = takeVerbatimLines(this.input.queue, lines.maxLength);
    if (!block) return undefined;
    lines.count += countLineFeeds(block);
    this.endRead(IOStatus.AGAIN);
    return block;
  }

  #useEncoding(encoding: string | null): void {
    const charset = encoding === null ? undefined : openCharset(encoding);
    try {
      this.#filter?.finish(this.output.queue);
    } catch (error) {
      charset?.decoder.close?.();
      throw error;
    }
    this.#charset?.encoder.close?.();
    this.#charset = charset;
    this.#text.setDecoder(encoding, charset?.decoder);
    this.#lines.terminator = this.lineTerm;
    this.#filter = charset && new EncodingFilter(encoding ?? '', charset.encoder, this.onInvalid);
    this.output.filter = this.#filter;
    if (charset) this.buffered = true;
  }

  #checkHasEncoding(method: string): void {
    if (this.encoding === null) throw new TypeError(`${method} needs a channel with an encoding`);
  }

  #toBytes(text: string): Buffer {
    return Buffer.from(text, this.encoding === null ? 'latin1' : 'utf8');
  }

  #toData(text: string): Data {
    return (this.encoding === null ? this.#toBytes(text) : text) as Data;
  }
}
