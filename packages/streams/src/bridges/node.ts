import { Duplex, finished, Readable, Writable } from 'node:stream';
import { checkInstance, wrongType } from '@gmain/core';
import { InputStream } from '../base/input-stream.js';
import { OutputStream } from '../base/output-stream.js';
import { CHUNK_SIZE } from '../bytes.js';
import { ForeignInputStream, ForeignOutputStream } from './from-foreign.js';
import { type BridgeOptions, Loan } from './loan.js';

type Callback = (error?: Error | null) => void;

function callBack(promise: Promise<unknown>, callback: Callback, cause: Error | null = null): void {
  promise.then(
    () => callback(cause),
    (error: unknown) => callback(cause ?? (error as Error)),
  );
}

/** A Node stream that reads `input` as it is asked to. Destroying it cancels the read in progress. */
export function toNodeReadable(input: InputStream, options: BridgeOptions = {}): Readable {
  const loan = new Loan(checkInstance('input', input, InputStream), options);
  return new Readable({
    highWaterMark: CHUNK_SIZE,
    read() {
      loan.read().then(
        (chunk) => this.push(chunk),
        (error: unknown) => this.destroy(error as Error),
      );
    },
    destroy: (cause, callback) => callBack(loan.abort(), callback, cause),
  });
}

/** A Node stream that writes to `output`. Destroying it cancels the write in progress. */
export function toNodeWritable(output: OutputStream, options: BridgeOptions = {}): Writable {
  const loan = new Loan(checkInstance('output', output, OutputStream), options);
  return new Writable({
    highWaterMark: CHUNK_SIZE,
    writev(chunks: { chunk: Uint8Array }[], callback) {
      const vectors = chunks.map(({ chunk }) => chunk);
      const written = loan.run((stream, how) => stream.writevAllAsync(vectors, how));
      callBack(written, callback);
    },
    final: (callback) => callBack(loan.finish(), callback),
    destroy: (cause, callback) => callBack(loan.abort(), callback, cause),
  });
}

/** Destroys `readable`. A duplex whose writing side has been ended first sends what it holds. */
function giveUp(readable: Readable): void {
  const isEnding = readable instanceof Duplex && readable.writableEnded;
  if (isEnding) finished(readable, { readable: false }, () => readable.destroy());
  else readable.destroy();
}

/** An input stream over a Node stream, whose error becomes that of a read. Closing destroys it. */
export function fromNodeReadable(readable: Readable): InputStream {
  // The iterator finds an error that came before it began; without a listener, that would be fatal.
  checkInstance('readable', readable, Readable).on('error', () => undefined);
  // A duplex must not lose its writing side when the reading side ends.
  const chunks = readable.iterator({ destroyOnReturn: false });
  return new ForeignInputStream({ next: () => chunks.next(), cancel: () => giveUp(readable) });
}

/** An output stream over a Node stream. Closing ends it, and a cancelled close destroys it. */
export function fromNodeWritable(writable: Writable): OutputStream {
  if (typeof (writable as Partial<Writable> | null)?.write !== 'function') {
    throw wrongType('writable', 'a Writable', writable);
  }
  // A stream that is destroyed may never call back for a write.
  let interrupt: Callback | undefined;
  const ended = new Promise<Error | null | undefined>((resolve) => {
    finished(writable, { readable: false }, (error) => {
      interrupt?.(error);
      resolve(error);
    });
  });
  return new ForeignOutputStream({
    write: (bytes) =>
      new Promise((resolve, reject) => {
        interrupt = (error) => (error ? reject(writable.errored ?? error) : resolve());
        writable.write(bytes, interrupt);
      }),
    async end() {
      writable.end();
      const error = await ended;
      if (error) throw error;
    },
    abort: (reason) => writable.destroy(reason as Error),
  });
}
