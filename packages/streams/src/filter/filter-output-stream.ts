import { type AnySource, checkInstance, checkOptions, type SeekType } from '@gmain/core';
import { flush, write } from '../base/output-operations.js';
import { OutputStream } from '../base/output-stream.js';
import { seek, truncate } from '../base/stream.js';
import { allOf, perform, type Run, type Steps } from '../operation/operation.js';
import { closeBase, type FilterOptions } from './filter.js';

/** Writes to another stream. It passes the bytes on as they are, unless a subclass has a `writeFn`. */
export class FilterOutputStream extends OutputStream {
  readonly baseStream: OutputStream;
  /** Whether closing this stream closes the base stream. */
  closeBaseStream: boolean;

  constructor(baseStream: OutputStream, options: FilterOptions = {}) {
    super();
    this.baseStream = checkInstance('baseStream', baseStream, OutputStream);
    this.closeBaseStream = checkOptions(options).closeBaseStream ?? true;
  }

  override get canPoll(): boolean {
    return this.#hasPrimitives ? super.canPoll : this.baseStream.canPoll;
  }

  /** By default, the base stream's source. */
  protected override createSourceFn(): AnySource {
    return this.baseStream.createSource();
  }

  get #hasPrimitives(): boolean {
    return this.writeFn !== undefined || this.writeNonblockingFn !== undefined;
  }

  /** @internal */
  protected override isTargetReady(): boolean {
    return this.#hasPrimitives ? super.isTargetReady() : this.baseStream.isWritable();
  }

  /** @internal */
  override writeSteps(bytes: Uint8Array, run: Run): Steps<number> {
    if (this.#hasPrimitives) return super.writeSteps(bytes, run);
    return perform(write(this.baseStream, bytes), run);
  }

  /** @internal */
  override *flushSteps(run: Run): Steps<void> {
    yield* super.flushSteps(run);
    if (this.isClosing && (this.closeBaseStream || this.baseStream.isClosed)) return;
    yield* perform(flush(this.baseStream), run);
  }

  /** @internal */
  protected override closeSteps(run: Run): Steps<void> {
    return allOf(super.closeSteps(run), closeBase(this, run));
  }
}

/** A filter that leaves the bytes unchanged, so that its position is that of its base stream. */
export abstract class SeekableFilterOutputStream extends FilterOutputStream {
  override get canSeek(): boolean {
    return this.baseStream.canSeek;
  }

  override get canTruncate(): boolean {
    return this.baseStream.canTruncate;
  }

  override tell(): number {
    return this.baseStream.tell();
  }

  /** @internal */
  override *seekSteps(offset: number, type: SeekType, run: Run): Steps<void> {
    if (this.canSeek) yield* this.flushSteps(run);
    yield* perform(seek(this.baseStream, offset, type), run);
  }

  /** @internal */
  override *truncateSteps(size: number, run: Run): Steps<void> {
    if (this.canTruncate) yield* this.flushSteps(run);
    yield* perform(truncate(this.baseStream, size), run);
  }
}
