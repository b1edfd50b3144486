import { IOStatus, type NoData, type ReadResult } from '@gmain/core';
import type { LineReader } from './lines/line-reader.js';
import type { TextBuffer } from './text-buffer.js';

const utf8 = new TextEncoder();

/** The reads that take text with no regard for lines. */
export class CharacterReader {
  readonly #buffer: TextBuffer;
  readonly #lines: LineReader;

  constructor(buffer: TextBuffer, lines: LineReader) {
    this.#buffer = buffer;
    this.#lines = lines;
  }

  /** Fills `target` with whole characters in UTF-8. A failure waits until all before it is taken. */
  readInto(target: Uint8Array, mayBlock: boolean): ReadResult {
    const buffer = this.#buffer;
    let bytesRead = 0;
    const read = () =>
      bytesRead > 0 ? buffer.input.fillOrDefer(mayBlock) : buffer.input.fill(mayBlock);
    while (bytesRead < target.length) {
      const status = this.#ensureText(read, bytesRead === 0);
      if (status !== IOStatus.NORMAL) {
        if (bytesRead > 0) break;
        return { status, bytesRead };
      }
      bytesRead += this.#moveInto(target.subarray(bytesRead));
      if (buffer.length > 0) break;
    }
    return { status: IOStatus.NORMAL, bytesRead };
  }

  readCharacter(read: () => IOStatus): string | NoData {
    const buffer = this.#buffer;
    for (;;) {
      const status = this.#ensureText(read, true);
      if (status !== IOStatus.NORMAL) return status;
      const character = String.fromCodePoint(buffer.text.codePointAt(buffer.position) ?? 0);
      buffer.position += character.length;
      if (buffer.mend(character) !== '') return buffer.mend(character);
    }
  }

  readAll(read: () => IOStatus): string | NoData {
    const buffer = this.#buffer;
    this.#lines.rescan();
    for (let status: IOStatus = IOStatus.NORMAL; status !== IOStatus.EOF;) {
      buffer.throwFault();
      status = this.#lines.advance(read);
      if (status === IOStatus.AGAIN) return status;
    }
    const text = buffer.text.slice(buffer.position);
    buffer.position = buffer.text.length;
    this.#lines.isAtStart &&= text === '';
    return buffer.mend(text);
  }

  /** NORMAL if there is unread text, all of it in the buffer's `text`. */
  #ensureText(read: () => IOStatus, throwsFault: boolean): IOStatus {
    const buffer = this.#buffer;
    buffer.unhold();
    for (let status: IOStatus = IOStatus.NORMAL; buffer.length === 0;) {
      if (buffer.fault && !throwsFault) return IOStatus.AGAIN;
      buffer.throwFault();
      if (status !== IOStatus.NORMAL) return status;
      status = this.#lines.advance(read);
    }
    this.#lines.isAtStart = false;
    return IOStatus.NORMAL;
  }

  #moveInto(target: Uint8Array): number {
    const buffer = this.#buffer;
    let count = 0;
    while (buffer.length > 0 && count < target.length) {
      const piece = buffer.text.slice(buffer.position, buffer.position + target.length - count);
      const { read, written } = this.#encode(piece, target.subarray(count));
      if (read === 0) break;
      buffer.position += read;
      count += written;
    }
    return count;
  }

  #encode(piece: string, target: Uint8Array): { read: number; written: number } {
    const buffer = this.#buffer;
    if (buffer.encoding === null) {
      target.set(Buffer.from(piece, 'latin1'));
      return { read: piece.length, written: piece.length };
    }
    const flaw = buffer.onInvalid === 'skip' ? buffer.findFlaw(piece) : -1;
    if (flaw === 0) return { read: 1, written: 0 };
    // A flaw comes out as U+FFFD. Half a pair at the piece's end finds no room for that.
    return utf8.encodeInto(flaw < 0 ? piece : piece.slice(0, flaw), target);
  }
}
