import { GError } from '@gmain/core';
import type { OutputStream } from '../base/output-stream.js';
import { CHUNK_SIZE, NO_BYTES } from '../bytes.js';
import { ioError } from '../errors.js';
import { Backlog } from '../filter/backlog.js';
import { attempt } from '../operation/blocking.js';
import type { Run, Steps } from '../operation/operation.js';
import {
  type Conversion,
  type Converter,
  ConverterFlags,
  ConverterResult,
  convertInto,
} from './converter.js';

/** A backlog with a converter in front, which may hold output back too. It never exceeds a chunk. */
export class ConvertedBacklog extends Backlog {
  readonly #converter: Converter;
  /** Accepted, but too short to convert, like the start of a character. */
  #fragment: Uint8Array = NO_BYTES;
  #stage: 'unused' | 'converting' | 'finished' = 'unused';

  constructor(target: OutputStream, converter: Converter) {
    super(target);
    this.#converter = converter;
  }

  /** Converts and passes on at least one byte of `bytes`, and gives the count. */
  *write(bytes: Uint8Array, run: Run): Steps<number> {
    let accepted = 0;
    while (accepted === 0) {
      yield* this.drain(run);
      yield;
      accepted = this.#accept(bytes);
    }
    try {
      while ((yield* this.#passOn(run)) && accepted < bytes.length) {
        yield;
        accepted += this.#accept(bytes.subarray(accepted));
      }
    } catch (error) {
      if (!(error instanceof GError)) throw error;
      // The count must reach the caller. The next operation will meet the failure.
      this.hasFailed = false;
    }
    return accepted;
  }

  flush(run: Run): Steps<void> {
    return this.#empty(ConverterFlags.FLUSH, run);
  }

  override finish(run: Run): Steps<void> {
    return this.#empty(ConverterFlags.INPUT_AT_END, run);
  }

  protected override get isOwing(): boolean {
    return this.#stage === 'converting' || super.isOwing;
  }

  *#empty(flags: ConverterFlags, run: Run): Steps<void> {
    yield* this.drain(run);
    while (this.#stage !== 'finished') {
      const done = this.#convert(this.#fragment, flags);
      this.#fragment = this.#fragment.subarray(done?.bytesRead ?? 0);
      yield* this.drain(run);
      if (flags === ConverterFlags.FLUSH && done?.result !== ConverterResult.CONVERTED) return;
    }
  }

  /** Converts once, and gives how many of `bytes` that took. It may have been busy with older ones. */
  #accept(bytes: Uint8Array): number {
    if (this.#stage === 'finished') {
      throw ioError('MESSAGE_TOO_LARGE', 'The input goes on after its end');
    }
    const fragment = this.#fragment;
    const piece = bytes.subarray(0, CHUNK_SIZE);
    const input = fragment.length > 0 ? Buffer.concat([fragment, piece]) : piece;
    const done = this.#convert(input, ConverterFlags.NONE);
    this.#fragment = done ? fragment.subarray(done.bytesRead) : new Uint8Array(input);
    return done ? Math.max(done.bytesRead - fragment.length, 0) : piece.length;
  }

  #convert(input: Uint8Array, flags: ConverterFlags): Conversion | null {
    const done = convertInto(this.#converter, input, this, CHUNK_SIZE, flags);
    this.#stage = done?.result === ConverterResult.FINISHED ? 'finished' : 'converting';
    return done;
  }

  /** Drains, and says whether that worked. A run that may not wait is not ended by it. */
  *#passOn(run: Run): Steps<boolean> {
    if (run.mode === 'nonblocking') attempt((how) => this.drain(how), null);
    else yield* this.drain(run);
    return this.length === 0;
  }
}
