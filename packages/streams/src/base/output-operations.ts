import { LIMIT } from '@gmain/sys';
import { checkBuffer, checkVectors, totalLength } from '../bytes.js';
import { withProgress } from '../errors.js';
import { type Operation, type Run, type Steps, trivial } from '../operation/operation.js';
import type { OutputStream } from './output-stream.js';

export function write(stream: OutputStream, bytes: Uint8Array): Operation<number> {
  if (checkBuffer('bytes', bytes).length === 0) return trivial('write', 0);
  return {
    name: 'write',
    claim: stream,
    buffers: [bytes],
    steps: (run) => stream.writeSteps(bytes, run),
  };
}

export function writev(stream: OutputStream, vectors: readonly Uint8Array[]): Operation<number> {
  const buffers = checkVectors(vectors);
  if (buffers.length === 0) return trivial('writev', 0);
  return {
    name: 'writev',
    claim: stream,
    buffers,
    steps: (run) => stream.writevSteps(buffers, run),
  };
}

export function writeAll(stream: OutputStream, bytes: Uint8Array): Operation<number> {
  if (checkBuffer('bytes', bytes).length === 0) return trivial('writeAll', 0);
  return writeEverything('writeAll', stream, [bytes]);
}

export function writevAll(stream: OutputStream, vectors: readonly Uint8Array[]): Operation<number> {
  const buffers = checkVectors(vectors);
  if (buffers.length === 0) return trivial('writevAll', 0);
  return writeEverything('writevAll', stream, buffers);
}

export const flush = (stream: OutputStream): Operation<void> => ({
  name: 'flush',
  claim: stream,
  steps: (run) => stream.flushSteps(run),
});

function writeEverything(
  name: string,
  stream: OutputStream,
  buffers: readonly Uint8Array[],
): Operation<number> {
  const steps = (run: Run) => writeEverythingSteps(stream, buffers, run);
  return { name, claim: stream, buffers, startsCancelled: true, steps };
}

function* writeEverythingSteps(
  stream: OutputStream,
  buffers: readonly Uint8Array[],
  run: Run,
): Steps<number> {
  const total = totalLength(buffers);
  const rest = [...buffers];
  let first = 0;
  let bytesWritten = 0;
  try {
    run.cancellable?.throwIfCancelled();
    for (;;) {
      let count = yield* stream.writevSteps(rest.slice(first, first + LIMIT.IOV_MAX), run);
      bytesWritten += count;
      if (bytesWritten >= total) return bytesWritten;
      for (let vector; count > 0 && (vector = rest[first]); count -= vector.length) {
        if (count < vector.length) rest[first] = vector.subarray(count);
        else first++;
      }
      yield;
    }
  } catch (error) {
    throw withProgress(error, { bytesWritten });
  }
}
