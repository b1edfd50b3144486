import { describe, expect, test } from '@jest/globals';
import { outputOf } from '@gmain/testing';

/** Starts a worker that blocks for good in `call`, and then does `interrupt` to it. */
function interrupted(call, interrupt) {
  const worker = `
    import { parentPort, workerData } from 'node:worker_threads';
    import { pipe } from 'gmain';
    import * as S from 'gmain/streams';
    import { SharedCancellable } from 'gmain/threads';
    const cancellable = SharedCancellable.from(workerData);
    const input = new S.UnixInputStream(pipe()[0]);
    const output = new S.UnixOutputStream(pipe()[1]);
    const child = new S.Subprocess(['cat'], S.SubprocessFlags.STDIN_PIPE);
    const both = () => new S.SimpleIOStream(new S.UnixInputStream(pipe()[0]), new S.MemoryOutputStream());
    parentPort.postMessage('blocking');
    try {
      ${call};
    } catch (error) {
      parentPort.postMessage(error.code);
    }`;
  const main = `
    import { once } from 'node:events';
    import { setTimeout as delay } from 'node:timers/promises';
    import { Worker } from 'node:worker_threads';
    import { SharedCancellable } from 'gmain/threads';
    const cancellable = new SharedCancellable();
    const worker = new Worker('./worker.mjs', { workerData: cancellable });
    await once(worker, 'message');
    await delay(20);
    ${interrupt}`;
  return outputOf(main, { files: { 'worker.mjs': worker } });
}

describe('a blocking call in a worker', () => {
  test.each([
    'new S.DataInputStream(input).readLine(cancellable)',
    'output.writeAll(new Uint8Array(2 ** 20), cancellable)',
    'output.splice(input, 0, cancellable)',
    'both().splice(both(), 0, cancellable)',
    'child.wait(cancellable)',
  ])('is cancelled from another thread: %s', async (call) => {
    const interrupt = "cancellable.cancel(); console.log(...(await once(worker, 'message')));";
    expect(await interrupted(call, interrupt)).toBe('CANCELLED\n');
  });

  test.each(['input.readBytes(1)', 'output.writeAll(new Uint8Array(2 ** 20))', 'child.wait()'])(
    'lets the worker be terminated: %s',
    async (call) => {
      expect(await interrupted(call, 'console.log(await worker.terminate());')).toBe('1\n');
    },
  );
});

test.each([
  [
    'file work',
    `const task = file.truncateAsync(0);
    while (!task.completed) task.context.iteration(true);`,
  ],
  ['compression', 'new S.ZlibCompressor().convert(Uint8Array.of(1), new Uint8Array(99));'],
])('a worker can be terminated at any point of %s', async (_work, step) => {
  const worker = `
    import { parentPort } from 'node:worker_threads';
    import * as S from 'gmain/streams';
    const file = new S.File('out').appendTo();
    new S.Subprocess(['sleep', '0.01']).wait();
    for (let round = 0; ; round++) {
      ${step}
      if (round === 20) parentPort.postMessage('busy');
    }`;
  const main = `
    import { once } from 'node:events';
    import { Worker } from 'node:worker_threads';
    for (let round = 0; round < 20; round++) {
      const worker = new Worker('./worker.mjs');
      await once(worker, 'message');
      await worker.terminate();
    }
    console.log('survived');`;
  expect(await outputOf(main, { files: { 'worker.mjs': worker } })).toBe('survived\n');
});
