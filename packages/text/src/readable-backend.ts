import type { Readable } from 'node:stream';
import {
  checkBytes,
  ErrorDomain,
  GError,
  holdReady,
  type IOFuncs,
  IOStatus,
  type ReadResult,
  Source,
  wrongType,
} from '@gmain/core';

/** A Node stream as a channel's backend. It takes chunks only as the channel reads. */
export class ReadableBackend implements IOFuncs {
  readonly #stream: Readable;
  readonly #watches = new Set<Source>();
  #chunk: Uint8Array = new Uint8Array(0);
  #isReady = true;

  constructor(stream: Readable) {
    if (typeof (stream as Partial<Readable> | null)?.unpipe !== 'function') {
      throw wrongType('stream', 'a Node Readable', stream);
    }
    this.#stream = stream;
    // Listening from the start also keeps Node from discarding the output of a child that exits.
    for (const event of ['readable', 'end', 'error', 'close']) {
      stream.on(event, () => this.#setReady(true));
    }
  }

  read(buffer: Uint8Array): ReadResult {
    while (this.#chunk.length === 0) {
      const chunk: unknown = this.#stream.read();
      if (chunk === null) return { status: this.#whyNoChunk(), bytesRead: 0 };
      this.#chunk =
        typeof chunk === 'string' ? Buffer.from(chunk) : checkBytes("A stream's chunk", chunk);
    }
    const taken = this.#chunk.subarray(0, buffer.length);
    buffer.set(taken);
    this.#chunk = this.#chunk.subarray(taken.length);
    return { status: IOStatus.NORMAL, bytesRead: taken.length };
  }

  close(): void {
    this.#stream.destroy();
  }

  createWatch(): Source {
    const watch = new Source();
    this.#watches.add(watch);
    watch.finalize = () => this.#watches.delete(watch);
    holdReady(watch, this.#isReady);
    return watch;
  }

  #whyNoChunk(): IOStatus {
    const { errored, readableEnded, destroyed } = this.#stream;
    if (errored) throw errored;
    if (readableEnded) return IOStatus.EOF;
    if (destroyed) throw new GError(ErrorDomain.IO, 'CLOSED', 'The stream closed before its end');
    this.#setReady(false);
    return IOStatus.AGAIN;
  }

  #setReady(isReady: boolean): void {
    this.#isReady = isReady;
    for (const watch of this.#watches) holdReady(watch, isReady);
  }
}
