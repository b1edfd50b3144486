import type { Readable } from 'node:stream';
import {
  type AsyncOptions,
  type ByteChannel,
  type ChannelOptions,
  checkBytes,
  checkFunction,
  checkInteger,
  checkOptions,
  type FileMode,
  type IOFuncs,
  type IOResult,
  IOStatus,
  type NoData,
  type Task,
} from '@gmain/core';
import { EncodedChannel } from './encoded-channel.js';
import { type DrainOptions, LineFeed } from './lines/feed.js';
import { AsyncLines, blockingLinesOf, forEachLineOf } from './lines/iterators.js';
import type { LineStyle } from './lines/line-reader.js';
import {
  checkPolicy,
  type InvalidPolicy,
  LONG_LINE_POLICIES,
  type LongLinePolicy,
} from './policies.js';
import { ReadableBackend } from './readable-backend.js';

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
export class IOChannel<Data extends string | Uint8Array = string> extends EncodedChannel<Data> {
  static override unixNew(fd: number, options: BinaryOptions): IOChannel<Uint8Array>;
  static override unixNew(fd: number, options?: IOChannelOptions): IOChannel;
  static override unixNew(
    fd: number,
    options?: IOChannelOptions,
  ): ByteChannel<string | Uint8Array> {
    return super.unixNew(fd, options);
  }

  static override newFile(
    path: string,
    mode: FileMode,
    options: BinaryOptions,
  ): IOChannel<Uint8Array>;
  static override newFile(path: string, mode?: FileMode, options?: IOChannelOptions): IOChannel;
  static override newFile(
    path: string,
    mode?: FileMode,
    options?: IOChannelOptions,
  ): ByteChannel<string | Uint8Array> {
    return super.newFile(path, mode, options);
  }

  /** A channel that reads a Node stream. Its reads give AGAIN until Node's loop has brought data. */
  static fromReadable(stream: Readable, options: BinaryOptions): IOChannel<Uint8Array>;
  static fromReadable(stream: Readable, options?: IOChannelOptions): IOChannel;
  static fromReadable(
    stream: Readable,
    options?: IOChannelOptions,
  ): ByteChannel<string | Uint8Array> {
    return new this(new ReadableBackend(stream), options);
  }

  constructor(file: number | IOFuncs, options: IOChannelOptions = {}) {
    super(file, { ...checkOptions(options), closeOnUnref: false });
    this.configure(options);
    // Only now, so that a channel that was never made closes nothing.
    this.closeOnUnref = options.closeOnUnref ?? false;
  }

  /** What ends a line. If null, that is LF, CRLF or CR, and for `readLine` also NUL or U+2029. */
  get lineTerm(): string | Uint8Array | null {
    return this.lineReader.terminator;
  }

  set lineTerm(terminator: string | Uint8Array | null) {
    const isText = terminator === null || typeof terminator === 'string';
    const copy = isText ? terminator : Uint8Array.from(checkBytes('lineTerm', terminator));
    if (copy?.length === 0) throw new RangeError('lineTerm cannot be empty');
    this.lineReader.terminator = copy;
    this.endRead(IOStatus.NORMAL);
  }

  /** The most bytes, of UTF-8 or binary data, in a line without its terminator. At first 64 MiB. */
  get maxLineLength(): number {
    return this.lineReader.maxLength;
  }

  set maxLineLength(bytes: number) {
    this.lineReader.maxLength =
      bytes === Infinity ? bytes : checkInteger('maxLineLength', bytes, 1);
  }

  /** At first `'fail'`. */
  get onLongLine(): LongLinePolicy {
    return this.lineReader.onLongLine;
  }

  set onLongLine(policy: LongLinePolicy) {
    this.lineReader.onLongLine = checkPolicy('onLongLine', policy, LONG_LINE_POLICIES);
  }

  /** The number of the last line that was read or skipped, since the start or the last seek. */
  get lineNumber(): number {
    return this.lineReader.count;
  }

  /** The next line with its terminator, which starts at the index `terminatorPos`. */
  readLine(): IOResult<{ line: Data; terminatorPos: number }> {
    const line = this.#readLine();
    if (typeof line === 'number') return { status: line };
    const terminatorPos = line.length - this.lineReader.terminatorLength;
    return { status: IOStatus.NORMAL, line: this.text.toData(line) as Data, terminatorPos };
  }

  /** Like `readLine`, but the line is bytes whatever the encoding: UTF-8, unless that is null. */
  readLineBytes(): IOResult<{ line: Uint8Array; terminatorPos: number }> {
    const text = this.#readLine();
    if (typeof text === 'number') return { status: text };
    const line = this.text.toBytes(text);
    const terminator = this.text.toBytes(
      text.slice(text.length - this.lineReader.terminatorLength),
    );
    return { status: IOStatus.NORMAL, line, terminatorPos: line.length - terminator.length };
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
    return this.#feed(false).forOneStep(options).drainBlock(checkFunction('callback', callback));
  }

  /** Sets those properties that are given. @internal */
  configure({ encoding, lineTerm, maxLineLength, onLongLine, onInvalid }: TextOptions): void {
    if (encoding !== undefined && encoding !== this.encoding) this.setEncoding(encoding);
    if (lineTerm !== undefined) this.lineTerm = lineTerm;
    if (maxLineLength !== undefined) this.maxLineLength = maxLineLength;
    if (onLongLine !== undefined) this.onLongLine = onLongLine;
    if (onInvalid !== undefined) this.onInvalid = onInvalid;
  }

  #readLine(): string | NoData {
    return this.lineReader.takeQuickly('glib') ?? this.#nextLine('glib', this.fill);
  }

  #nextLine(style: LineStyle, read: () => IOStatus): string | NoData {
    return this.watched(() => this.lineReader.next(style, read));
  }

  #feed(mayBlock: boolean): LineFeed<Data> {
    this.beginBufferedRead();
    return new LineFeed(this.text, this.lineReader, {
      fill: () => this.fill(mayBlock),
      nextLine: (read) => this.#nextLine('plain', read),
      createWatch: (condition) => this.createWatch(condition),
      starve: () => this.endRead(IOStatus.AGAIN),
    });
  }
}
