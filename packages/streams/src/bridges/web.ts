import { checkInstance } from '@gmain/core';
import { InputStream } from '../base/input-stream.js';
import { OutputStream } from '../base/output-stream.js';
import type { Stream } from '../base/stream.js';
import { ForeignInputStream, ForeignOutputStream, toBytes } from './from-foreign.js';
import { type BridgeOptions, Loan } from './loan.js';

/** Giving up on a stream fails only if that has failed already, which its reader or writer was told. */
const ignore = () => undefined;

/** A Web stream that fails calls nothing more, so the loan ends here. */
async function endingOnFailure<T>(loan: Loan<Stream>, work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    await loan.abort().catch(ignore);
    throw error;
  }
}

/** A Web stream that reads `input` as it is asked to. Cancelling it cancels the read in progress. */
export function toWebReadable(
  input: InputStream,
  options: BridgeOptions = {},
): ReadableStream<Uint8Array> {
  const loan = new Loan(checkInstance('input', input, InputStream), options);
  return new ReadableStream<Uint8Array>(
    {
      async pull(controller) {
        const chunk = await endingOnFailure(loan, () => loan.read());
        if (chunk) {
          controller.enqueue(chunk);
        } else {
          await loan.abort();
          controller.close();
        }
      },
      cancel: () => loan.abort(),
    },
    { highWaterMark: 0 },
  );
}

/** A Web stream that writes to `output`. Aborting it cancels the write in progress. */
export function toWebWritable(
  output: OutputStream,
  options: BridgeOptions = {},
): WritableStream<Uint8Array> {
  const loan = new Loan(checkInstance('output', output, OutputStream), options);
  const write = (chunk: unknown) =>
    loan.run((stream, how) => stream.writeAllAsync(toBytes(chunk), how));
  return new WritableStream<Uint8Array>({
    start(controller) {
      // `abort` itself is called only after the write in progress, which may wait for ever.
      const { signal } = controller as typeof controller & { signal: AbortSignal };
      signal.addEventListener('abort', () => void loan.abort().catch(ignore));
    },
    async write(chunk) {
      await endingOnFailure(loan, () => write(chunk));
    },
    close: () => loan.finish(),
    abort: () => loan.abort(),
  });
}

/** An input stream over a Web stream, whose error becomes that of a read. Closing cancels it. */
export function fromWebReadable(readable: ReadableStream<Uint8Array | string>): InputStream {
  checkInstance('readable', readable, ReadableStream);
  const reader = readable.getReader();
  return new ForeignInputStream({
    next: () => reader.read(),
    cancel: () => void reader.cancel().catch(ignore),
  });
}

/** An output stream over a Web stream. Closing closes it, and a cancelled close aborts it. */
export function fromWebWritable(writable: WritableStream<Uint8Array>): OutputStream {
  checkInstance('writable', writable, WritableStream);
  const writer = writable.getWriter();
  return new ForeignOutputStream({
    write: (bytes) => writer.write(bytes),
    // Closing a stream that has failed says only that it cannot be closed; `closed` has the cause.
    end: () => writer.close().catch(() => writer.closed),
    abort: (reason) => void writer.abort(reason).catch(ignore),
  });
}
