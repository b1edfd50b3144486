import { GError } from '@gmain/core';
import { CHUNK_SIZE } from '../base/input-operations.js';
import type { OutputStream } from '../base/output-stream.js';
import { NO_BYTES } from '../bytes.js';
import { ioError } from '../errors.js';
import { Backlog } from '../filter/backlog.js';
import type { FilterOptions } from '../filter/filter.js';
import { FilterOutputStream } from '../filter/filter-output-stream.js';
import { attempt } from '../operation/blocking.js';
import type { Run, Steps } from '../operation/operation.js';
import {
  checkConverter,
  type Conversion,
  type Converter,
  ConverterFlags,
  ConverterResult,
  convertInto,
} from './converter.js';

/** Converts what is written to it. The end of the output comes with `close`. */
export class ConverterOutputStream extends FilterOutputStream {
  readonly converter: Converter;
  readonly #backlog = new Backlog(this.baseStream);
  /** Accepted, but too short to convert, like the start of a character. */
  #fragment: Uint8Array = NO_BYTES;
  #isFinished = false;

  constructor(baseStream: OutputStream, converter: Converter, options?: FilterOptions) {
    super(baseStream, options);
    this.converter = checkConverter(converter);
  }

  /** @internal */
  override *writeSteps(bytes: Uint8Array, run: Run): Steps<number> {
    let accepted = 0;
    for (; accepted === 0; accepted = this.#accept(bytes)) {
      yield* this.#backlog.drain(run);
      yield;
    }
    // Now the count must reach the caller. A failure will come again, to the next operation.
    try {
      while ((yield* this.#passOn(run)) && accepted < bytes.length) {
        yield;
        accepted += this.#accept(bytes.subarray(accepted));
      }
    } catch (error) {
      if (!(error instanceof GError)) throw error;
    }
    return accepted;
  }

  /** @internal */
  override *flushSteps(run: Run): Steps<void> {
    const flags = this.isClosing ? ConverterFlags.INPUT_AT_END : ConverterFlags.FLUSH;
    for (let isDone = false; ;) {
      yield* this.#backlog.drain(run);
      if (isDone || this.#isFinished) break;
      const done = this.#convert(this.#fragment, flags);
      this.#fragment = this.#fragment.subarray(done?.bytesRead ?? 0);
      isDone = !this.isClosing && done?.result !== ConverterResult.CONVERTED;
    }
    yield* super.flushSteps(run);
  }

  /** @internal */
  protected override *closeSteps(run: Run): Steps<void> {
    try {
      yield* super.closeSteps(run);
    } finally {
      this.#backlog.clear();
    }
  }

  /** Converts once, and gives how many of `bytes` that took. It may have been busy with older ones. */
  #accept(bytes: Uint8Array): number {
    if (this.#isFinished) throw ioError('MESSAGE_TOO_LARGE', 'The input goes on after its end');
    const fragment = this.#fragment;
    const piece = bytes.subarray(0, CHUNK_SIZE);
    const input = fragment.length > 0 ? Buffer.concat([fragment, piece]) : piece;
    const done = this.#convert(input, ConverterFlags.NONE);
    this.#fragment = done ? fragment.subarray(done.bytesRead) : new Uint8Array(input);
    return done ? Math.max(done.bytesRead - fragment.length, 0) : piece.length;
  }

  #convert(input: Uint8Array, flags: ConverterFlags): Conversion | null {
    const done = convertInto(this.converter, input, this.#backlog, CHUNK_SIZE, flags);
    this.#isFinished = done?.result === ConverterResult.FINISHED;
    return done;
  }

  /** Drains the backlog, and says whether that worked. A run that may not wait is not ended by it. */
  *#passOn(run: Run): Steps<boolean> {
    if (run.mode === 'nonblocking') attempt((how) => this.#backlog.drain(how), null);
    else yield* this.#backlog.drain(run);
    return this.#backlog.length === 0;
  }
}
