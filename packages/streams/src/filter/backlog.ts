import { ByteQueue } from '@gmain/core';
import { write } from '../base/output-operations.js';
import type { OutputStream } from '../base/output-stream.js';
import { perform, type Run, type Steps } from '../operation/operation.js';

/** Bytes that a filter has accepted, on their way to its base stream. */
export class Backlog extends ByteQueue {
  readonly #target: OutputStream;

  constructor(target: OutputStream) {
    super();
    this.#target = target;
  }

  /** Writes everything. After a failure, what was not written is still here. */
  *drain(run: Run): Steps<void> {
    while (this.length > 0) {
      this.skip(yield* perform(write(this.#target, this.bytes), run));
      if (this.length > 0) yield;
    }
  }
}
