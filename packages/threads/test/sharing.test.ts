import { closeSync, readFileSync } from 'node:fs';
import { setTimeout as delay } from 'node:timers/promises';
import { inspect } from 'node:util';
import { describe, expect, test } from '@jest/globals';
import { openFdCount } from '@gmain/testing';
import { MainContext, pipe } from 'gmain';
import { AsyncQueue, ContextHandle, FdHandoff, SharedCancellable, threadNew } from 'gmain/threads';
import { resultOf, threadModule } from './helpers.js';

describe('a SharedCancellable', () => {
  test.each([
    'input.read(new Uint8Array(1), { cancellable })',
    'blockOn(input.readBytesAsync(1, { cancellable }))',
    'input.readBytesAsync(1, { cancellable })',
    'output.writeAll(new Uint8Array(1e6), { cancellable })',
    'new AsyncQueue().pop({ cancellable })',
    'delay(1e5, null, { signal: cancellable.signal }).catch((error) => { throw error.cause })',
    'new Promise((resolve) => cancellable.connect(resolve)).then(() => cancellable.throwIfCancelled())',
  ])('interrupts %s in another thread', async (operation) => {
    const url = threadModule(`
      export function work({ cancellable, ready }) {
        const [readFd, writeFd] = pipe();
        const input = new streams.UnixInputStream(readFd);
        const output = (globalThis.kept = new streams.UnixOutputStream(writeFd));
        ready.push(true);
        return ${operation};
      }`);
    const [cancellable, ready] = [new SharedCancellable(), new AsyncQueue()];
    const task = threadNew(url, 'work', { cancellable, ready });
    ready.pop();
    await delay(20);
    cancellable.cancel();
    await expect(resultOf(task)).rejects.toMatchObject({ code: 'CANCELLED' });
  });

  test('is one state for all copies, through cancel and reset', () => {
    const original = new SharedCancellable();
    const copy = SharedCancellable.from(structuredClone(original));
    const context = new MainContext();
    const before = openFdCount();
    let dispatches = 0;
    const source = copy.createSource().setCallback(() => ++dispatches > 0);
    source.attach(context);
    for (const round of [1, 2]) {
      original.cancel();
      expect([context.iteration(), context.iteration()]).toEqual([true, false]);
      expect([copy.isCancelled, dispatches]).toEqual([true, round]);
      original.reset();
    }
    expect(copy.isCancelled).toBe(false);
    source.destroy();
    copy[Symbol.dispose]();
    expect(openFdCount()).toBeLessThanOrEqual(before);
  });
});

describe('an FdHandoff', () => {
  test('gives its fd to one thread', async () => {
    const url = threadModule(`
      export function write(handoff) {
        const output = new streams.UnixOutputStream(handoff.take());
        output.writeAll(Buffer.from('from afar'));
        output.close();
      }`);
    const [readFd, writeFd] = pipe();
    const handoff = FdHandoff.of(writeFd);
    closeSync(writeFd);
    await threadNew(url, 'write', handoff);
    expect(readFileSync(readFd, 'utf8')).toBe('from afar');
    expect(() => handoff.take()).toThrow('taken already');
    closeSync(readFd);
  });

  test('moves through a queue to any thread, even one that starts later', async () => {
    const url = threadModule(`
      export function serve(queue) {
        const { handoff, reply } = queue.pop();
        const output = new streams.UnixOutputStream(handoff.take());
        output.writeAll(Buffer.from(reply));
        output.close();
      }`);
    const [readFd, writeFd] = pipe({ nonblocking: true });
    const [queue, handoff] = [new AsyncQueue(), FdHandoff.of(writeFd)];
    closeSync(writeFd);
    expect(() => queue.push({ handoff, reply: Symbol() })).toThrow('could not be cloned');
    queue.push({ handoff, reply: 'from afar' });
    handoff[Symbol.dispose]();
    await threadNew(url, 'serve', queue);
    expect(readFileSync(readFd, 'utf8')).toBe('from afar');
    closeSync(readFd);
  });

  test('moves through a queue beside shared memory too', () => {
    const [queue, handoff] = [new AsyncQueue(), FdHandoff.of(2)];
    queue.push([handoff, new SharedCancellable()]);
    expect(() => handoff.take()).toThrow('taken already');
    closeSync(queue.pop()[0].take());
  });

  test.each([
    ['fails before taking it', {}, 'missing'],
    ['is cancelled before it starts', { signal: AbortSignal.abort() }, 'cancelled'],
  ])('is closed if its thread %s', async (_name, options, message) => {
    const [readFd, writeFd] = pipe({ nonblocking: true });
    const task = threadNew(
      threadModule(''),
      'missing',
      { nested: [FdHandoff.of(writeFd)] },
      options,
    );
    closeSync(writeFd);
    await expect(task).rejects.toThrow(message);
    expect(readFileSync(readFd, 'utf8')).toBe('');
    closeSync(readFd);
  });

  test('refuses an fd that is not open', () => {
    expect(() => FdHandoff.of(1e6)).toThrow('Bad file descriptor');
    expect(() => FdHandoff.of(-1)).toThrow(RangeError);
  });
});

test('a queue and a handle print their state, not their memory', () => {
  const [queue, handle] = [new AsyncQueue(), ContextHandle.open(null)];
  queue.push(1);
  handle.close();
  expect(inspect([queue, handle])).toBe('[ AsyncQueue { length: 1 }, ContextHandle { closed } ]');
});
