import { ByteQueue, type HeldOutput, unguardOutput } from '@gmain/core';
import { flush, write } from '../base/output-operations.js';
import type { OutputStream } from '../base/output-stream.js';
import { isIoError } from '../errors.js';
import { runWithin } from '../operation/blocking.js';
import { perform, type Run, type Steps } from '../operation/operation.js';

/**
 * Bytes that a filter has accepted, on their way to its base stream. It outlives a filter that is
 * never closed, so that they can still be written.
 */
export class Backlog extends ByteQueue implements HeldOutput {
  /** The last write failed, and the user has been told, so there is no loss to report. */
  protected hasFailed = false;
  readonly #target: OutputStream;

  constructor(target: OutputStream) {
    super();
    this.#target = target;
  }

  /** Writes everything. After a failure, what was not written is still here. */
  *drain(run: Run): Steps<void> {
    try {
      while (this.length > 0) {
        this.skip(yield* perform(write(this.#target, this.bytes), run));
        this.hasFailed = false;
        if (this.length > 0) yield;
      }
    } catch (error) {
      this.hasFailed = !isIoError(error, 'CANCELLED');
      throw error;
    }
  }

  /** For when the filter has closed, and has reported whatever it could not write. */
  discard(): void {
    unguardOutput(this);
    this.clear();
  }

  describe(): string {
    const what = this.length > 0 ? `${this.length} unflushed bytes` : 'unflushed output';
    return `${what} for a ${this.#target.constructor.name}`;
  }

  rescue(patienceMs: number): boolean {
    if (this.hasFailed || !this.isOwing) return true;
    if (this.#target.hasPending && patienceMs === 0) return false;
    const operation = { name: 'flush', steps: (run: Run) => this.#rescueSteps(run) };
    for (let length = Infinity; length !== this.length;) {
      length = this.length;
      if (runWithin(operation, patienceMs)) return true;
    }
    return false;
  }

  protected get isOwing(): boolean {
    return this.length > 0;
  }

  /** Writes all that is owed, now that no more will come. */
  finish(run: Run): Steps<void> {
    return this.drain(run);
  }

  *#rescueSteps(run: Run): Steps<void> {
    yield* this.finish(run);
    if (!this.#target.isClosed) yield* perform(flush(this.#target), run);
  }
}
