import { constants } from 'node:buffer';
import { type ChannelInput, ErrorDomain, GError, IOStatus } from '@gmain/core';
import type { Decoder } from './charset/charset.js';
import { LATIN1 } from './charset/latin1.js';
import { UTF8 } from './charset/utf8.js';
import { errorAt } from './error-at.js';
import type { InvalidPolicy } from './policies.js';

/** The most bytes that are decoded at once, so that the strings stay cheap to collect. */
const PIECE = 2 ** 16;
/** Text beyond ASCII goes through a temporary buffer, which malloc recycles well only if it is small. */
const WIDE_PIECE = 2 ** 15;
/** After a bad byte, decoding goes on in small steps, in case there are many more. */
const WARY_PIECE = 256;
/** In any encoding whose text can be given back, a UTF-16 unit comes from at most this many bytes. */
const MOST_BYTES_PER_UNIT = 4;
const MAX_UNREAD = constants.MAX_STRING_LENGTH - 8 * PIECE;

// Where reading goes on past bad bytes, the text holds a flaw for them: half a surrogate pair, which
// no decoder gives, and whose low bits count the bytes.
const FLAW = 0xdc00;
const FLAWS = /([\udc00-\udcff])/gu;

/**
 * A slice keeps all of its parent alive. A short one is copied, so that the parent is dead by the time
 * the next piece is allocated: else each piece survives a collection, and V8 enlarges its heap.
 */
function ownCopy(slice: string): string {
  return slice.length < WIDE_PIECE ? ` ${slice}`.slice(1) : slice;
}

/**
 * A channel's input as text. The bytes stay in their queue for as long as any of their text is
 * unread, so the text can be given back, to seek or to change the encoding.
 */
export class TextBuffer {
  /** What is unread is `held`, and then `text` from `position` on. */
  held = '';
  text = '';
  position = 0;
  /** Changes whenever `text` is replaced. */
  version = 0;
  /** False if the unread text is sure to have no flaw. */
  mayBeFlawed = false;
  onInvalid: InvalidPolicy = 'fail';
  /** If null, each character stands for one byte. */
  encoding: string | null = 'UTF-8';
  /** Why decoding cannot go on, once it has tried. */
  fault: 'ILLEGAL_SEQUENCE' | 'PARTIAL_INPUT' | undefined;

  readonly input: ChannelInput;
  #decoder: Decoder = UTF8.decoder;
  /** How many bytes at the head of the queue have been decoded. */
  #decoded = 0;
  #pieceSize = PIECE;
  /** How many bytes after the decoded ones are known to be only a part of a character. */
  #incomplete = 0;

  constructor(input: ChannelInput) {
    this.input = input;
  }

  get length(): number {
    return this.held.length + this.text.length - this.position;
  }

  get isUtf8(): boolean {
    return this.#decoder === UTF8.decoder;
  }

  /** Whether `advance` would make text, or find a fault, with no further read. */
  get canDecode(): boolean {
    return this.input.queue.length > this.#decoded + this.#incomplete;
  }

  /** Call it only with no unread text. */
  setDecoder(encoding: string | null, decoder = LATIN1.decoder): void {
    this.#decoder.close?.();
    this.#decoder = decoder;
    this.encoding = encoding;
  }

  /** Moves the text up to `end` out of the way of later searches. */
  hold(end: number): void {
    this.held += ownCopy(this.text.slice(this.position, end));
    this.#setText(ownCopy(this.text.slice(end)));
  }

  /** Puts all that is unread into `text`. */
  unhold(): void {
    if (this.held === '') return;
    this.#setText(this.#unread);
    this.held = '';
  }

  /**
   * Decodes more, after one call of `read` if that is needed. NORMAL means progress, though maybe no
   * text; so does a new `fault`, which the caller throws once it has used up the text before it.
   */
  advance(read: () => IOStatus): IOStatus {
    this.#dropReadBytes();
    this.fault = undefined;
    const status = this.canDecode ? IOStatus.NORMAL : read();
    if (status === IOStatus.AGAIN) return status;
    const isCutOff = status === IOStatus.EOF && this.#incomplete > 0;
    this.#append(status === IOStatus.EOF ? this.#decodeEnd() : this.#decodePiece());
    return isCutOff && this.onInvalid === 'fail' ? IOStatus.NORMAL : status;
  }

  /** Throws the `fault`, if there is one. The next `advance` tries the same bytes again. */
  throwFault(line?: number): void {
    const { fault } = this;
    if (!fault) return;
    this.fault = undefined;
    const { queue, endOffset } = this.input;
    const offset = endOffset - queue.length + this.#decoded;
    const byte = queue.bytes.toString('hex', this.#decoded, this.#decoded + 1);
    const problem =
      fault === 'PARTIAL_INPUT'
        ? `The input ends inside a ${this.encoding ?? ''} character`
        : `Invalid ${this.encoding ?? ''} (0x${byte})`;
    throw errorAt(ErrorDomain.CONVERT, fault, problem, line, offset);
  }

  /** Where the unread text starts in the input, if that can be told. */
  offset(): number | undefined {
    const size = this.#unreadSize();
    const { queue, endOffset } = this.input;
    return size === undefined ? size : endOffset - queue.length + this.#decoded - size;
  }

  /** UTF-8, or the bytes that binary `text` stands for. */
  toBytes(text: string): Buffer {
    return Buffer.from(text, this.encoding === null ? 'latin1' : 'utf8');
  }

  /** `text` as the user gets it. */
  toData(text: string): string | Buffer {
    return this.encoding === null ? this.toBytes(text) : text;
  }

  findFlaw(text: string): number {
    return this.mayBeFlawed ? text.search(FLAWS) : -1;
  }

  /** `text` with its flaws dropped or replaced. */
  mend(text: string): string {
    if (this.findFlaw(text) < 0) return text;
    return text.replace(FLAWS, this.onInvalid === 'skip' ? '' : '\ufffd');
  }

  /** Forgets the text, and leaves just the unread bytes in the queue. False if it cannot. */
  giveBack(): boolean {
    this.#append(this.#decoder.release?.() ?? '');
    const size = this.#unreadSize();
    if (size === undefined) return false;
    this.input.queue.skip(this.#decoded - size);
    this.#forget();
    return true;
  }

  /** The queue was emptied by a seek. */
  restart(isAtStart: boolean): void {
    this.#forget();
    this.#decoder.restart?.(isAtStart);
  }

  get #unread(): string {
    return this.held + this.text.slice(this.position);
  }

  #forget(): void {
    this.#setText((this.held = ''));
    this.#decoded = this.#incomplete = 0;
    this.mayBeFlawed = false;
    this.fault = undefined;
  }

  #append(text: string): void {
    if (text === '') return;
    // Slicing would flatten the text, again and again, while `readToEnd` gathers it.
    this.#setText((this.position > 0 ? this.text.slice(this.position) : this.text) + text);
  }

  #setText(text: string): void {
    this.text = text;
    this.position = 0;
    this.version++;
  }

  #dropReadBytes(): void {
    const { length } = this;
    if (length > MAX_UNREAD) {
      throw new GError(ErrorDomain.IO, 'MESSAGE_TOO_LARGE', 'The text is too long for one string');
    }
    const kept = Math.min(this.#decoded, MOST_BYTES_PER_UNIT * length);
    this.input.queue.skip(this.#decoded - kept);
    this.#decoded = kept;
    if (length < WIDE_PIECE) this.mayBeFlawed &&= this.findFlaw(this.#unread) >= 0;
  }

  #decodePiece(): string {
    const { bytes } = this.input.queue;
    const end = Math.min(bytes.length, this.#decoded + this.#pieceSize);
    let result = '';
    for (let stop = end; ; stop = Math.min(end, this.#decoded + WARY_PIECE)) {
      const { text, length, illegal } = this.#decoder.decode(bytes.subarray(this.#decoded, stop));
      result += text;
      this.#decoded += length;
      this.#pieceSize = text.length < length ? WIDE_PIECE : PIECE;
      this.#incomplete = illegal > 0 ? 0 : stop - this.#decoded;
      if (illegal > 0) result += this.#passBadBytes('ILLEGAL_SEQUENCE', illegal);
      if (this.fault ?? (illegal === 0 && stop === end)) return result;
    }
  }

  #decodeEnd(): string {
    if (this.#incomplete > 0) return this.#passBadBytes('PARTIAL_INPUT', this.#incomplete);
    return this.#decoder.release?.() ?? '';
  }

  /** Gives the text that stands for the next `count` bytes, or notes them as the fault. */
  #passBadBytes(fault: typeof this.fault, count: number): string {
    const released = this.#decoder.release?.() ?? '';
    if (this.onInvalid === 'fail') {
      this.fault = fault;
      return released;
    }
    this.#decoded += count;
    this.#incomplete = 0;
    this.mayBeFlawed = true;
    return released + String.fromCharCode(FLAW + count);
  }

  #unreadSize(): number | undefined {
    if (this.length === 0) return 0;
    const unread = this.#unread;
    const { bytes } = this.input.queue;
    // Splitting leaves valid runs at the even places, and flaws at the odd ones.
    const parts = this.mayBeFlawed ? unread.split(FLAWS) : [unread];
    let size = 0;
    for (const [index, part] of [...parts.entries()].reverse()) {
      if (part === '') continue;
      const partSize =
        index % 2 === 1
          ? part.charCodeAt(0) - FLAW
          : this.#decoder.sizeOf(part, bytes.subarray(0, this.#decoded - size));
      if (partSize === undefined) return undefined;
      size += partSize;
    }
    return size;
  }
}
