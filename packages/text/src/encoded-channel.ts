import {
  afterWriting,
  ByteChannel,
  type ChannelOptions,
  checkBytes,
  checkString,
  IOFlags,
  type IOFuncs,
  type IOResult,
  IOStatus,
  type NoData,
  type ReadResult,
  type WriteResult,
  wrongType,
} from '@gmain/core';
import { CharacterReader } from './character-reader.js';
import type { Charset } from './charset/charset.js';
import { openCharset } from './charset/open.js';
import { EncodingFilter, strictUtf8 } from './encoding-filter.js';
import { LineReader } from './lines/line-reader.js';
import { checkPolicy, INVALID_POLICIES, type InvalidPolicy } from './policies.js';
import { TextBuffer } from './text-buffer.js';

/** The part of an IOChannel that deals in characters: the encoding, and reads and writes of text. */
export abstract class EncodedChannel<Data extends string | Uint8Array> extends ByteChannel<Data> {
  /** @internal */
  protected readonly text = new TextBuffer(this.input);
  /** @internal */
  protected readonly lineReader = new LineReader(this.text);
  readonly #characters = new CharacterReader(this.text, this.lineReader);
  #filter: EncodingFilter | undefined;
  #charset: Charset | undefined;

  constructor(file: number | IOFuncs, options: ChannelOptions) {
    super(file, options);
    this.#useEncoding('UTF-8');
  }

  /** The name as it was given, or null for binary data. */
  get encoding(): string | null {
    return this.text.encoding;
  }

  /** Takes any name that `iconv -l` lists. Input that is buffered but unread is decoded anew. */
  setEncoding(encoding: string | null): IOStatus {
    this.settleInput();
    this.#useEncoding(encoding);
    return this.endRead(IOStatus.NORMAL);
  }

  /** At first `'fail'`. */
  get onInvalid(): InvalidPolicy {
    return this.text.onInvalid;
  }

  set onInvalid(policy: InvalidPolicy) {
    this.text.onInvalid = checkPolicy('onInvalid', policy, INVALID_POLICIES);
    this.text.fault = undefined;
    if (policy === 'fail' && this.text.mayBeFlawed) this.text.giveBack();
    if (this.#filter) this.#filter.onInvalid = policy;
  }

  /** With an encoding it gives whole characters in UTF-8, so none if the next one does not fit. */
  override readChars(buffer: Uint8Array): ReadResult {
    const isRaw = this.encoding === null && this.text.length === 0 && !this.lineReader.hasLeftover;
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
    const char = this.watched(() => this.#characters.readCharacter(this.fill));
    return typeof char === 'number' ? { status: char } : { status: IOStatus.NORMAL, char };
  }

  override readToEnd(): IOResult<{ data: Data }> {
    if (this.encoding === null && !this.lineReader.hasLeftover) {
      return super.readToEnd();
    }
    const text = this.watched(() => this.#characters.readAll(this.fill));
    if (typeof text === 'number') return { status: text };
    return { status: IOStatus.NORMAL, data: this.text.toData(text) as Data };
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

  /** @internal */
  protected override describe(): string[] {
    return [...super.describe(), this.encoding ?? 'binary'];
  }

  /** @internal */
  protected override hasInput(): boolean {
    return this.text.length > 0 || this.text.canDecode;
  }

  /** @internal */
  protected override settleInput(): void {
    if (this.text.giveBack()) return;
    throw new TypeError(
      `There is no telling which bytes of the buffered ${this.encoding ?? ''} text are unread: ` +
        'read it all, or seek from the start or the end',
    );
  }

  /** @internal */
  protected override restartInput(position: number): void {
    this.text.restart(position === 0);
    this.lineReader.restart();
    if (position === 0 && !(this.flags & IOFlags.APPEND)) this.#charset?.encoder.rewind?.();
    if (position >= 0) return;
    this.#charset?.encoder.close?.();
    this.text.setDecoder(this.encoding);
  }

  /** One read into the buffer. @internal */
  protected readonly fill = (mayBlock = this.mayBlock): IOStatus => {
    this.beginBufferedRead();
    return this.input.fill(mayBlock);
  };

  /** Runs a read of text, and tells the watches what it left in the buffer. @internal */
  protected watched(read: () => string | NoData): string | NoData {
    let result: string | NoData = '';
    try {
      return (result = read());
    } finally {
      this.endRead(typeof result === 'number' ? result : IOStatus.NORMAL);
    }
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
    this.text.setDecoder(encoding, charset?.decoder);
    this.lineReader.rescan();
    this.#filter = charset && new EncodingFilter(encoding ?? '', charset.encoder, this.onInvalid);
    this.output.filter = this.#filter;
    if (charset) this.buffered = true;
  }

  #checkHasEncoding(method: string): void {
    if (this.encoding === null) throw new TypeError(`${method} needs a channel with an encoding`);
  }
}
