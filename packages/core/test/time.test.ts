import { describe, expect, test } from '@jest/globals';
import { getMonotonicTime, idleAdd, MainLoop, timeoutAdd, timeoutAddSeconds } from 'gmain';
import { newContext, recorder, virtualContext } from './helpers.js';

const HOUR_MS = 3_600_000;

describe.each(['run', 'runAsync'])('under %s', (mode) => {
  test('an hour of virtual timers runs at once, in order', async () => {
    const { context } = virtualContext();
    const loop = new MainLoop(context);
    const seconds = [];
    timeoutAdd(1000, () => seconds.push(context.now() / 1e6) > 0, { context });
    timeoutAdd(HOUR_MS, () => loop.quit(), { context });
    await loop[mode]();
    expect(seconds).toEqual(Array.from({ length: 3600 }, (_, i) => i + 1));
  });

  test('a real timeout is never early', async () => {
    const loop = new MainLoop(newContext());
    const gaps = [];
    let last = getMonotonicTime();
    const source = timeoutAdd(
      3,
      () => {
        if (gaps.push(source.time - last) === 10) loop.quit();
        last = source.time;
        return true;
      },
      { context: loop.context },
    );
    await loop[mode]();
    expect(Math.min(...gaps)).toBeGreaterThanOrEqual(3000);
  });
});

test('a late timeout runs once, and counts on from that iteration', () => {
  const { clock, context } = virtualContext();
  const source = timeoutAdd(10, () => (clock.advance(4), true), { context });
  clock.advance(85);
  expect([context.iteration(), context.iteration()]).toEqual([true, false]);
  expect(source.readyTime).toBe(95_000);
});

test('intervals beyond 31 bits do not wrap', () => {
  const { context } = virtualContext();
  const { log, note } = recorder(context);
  timeoutAdd(2 ** 32 - 1, note('long', false), { context });
  while (log.length === 0) context.iteration(true);
  expect(context.now()).toBe((2 ** 32 - 1) * 1000);
});

test('timeouts in seconds fall together on whole seconds', () => {
  const { clock, context } = virtualContext();
  const deadlines = [0, 200, 100, 600].map((ms) => {
    clock.advance(ms);
    return timeoutAddSeconds(1, () => true, { context }).readyTime;
  });
  expect(deadlines).toEqual([1e6, 1e6, 2e6, 2e6]);
});

test('all sources of an iteration see one time', () => {
  const { clock, context } = virtualContext();
  const { log, step } = recorder(context);
  for (let i = 0; i < 2; i++) {
    const source = idleAdd(() => (log.push(source.time), clock.advance(1), true), { context });
  }
  expect([step(), step()]).toEqual([
    [0, 0],
    [2000, 2000],
  ]);
});

test('virtual time waits for a chain of promises', async () => {
  const { context } = virtualContext();
  const times = [];
  timeoutAdd(HOUR_MS, () => void times.push('hour'), { context });
  for (let i = 0; i < 3; i++) {
    times.push(await context.postTask(() => context.now(), { delay: 1000 }));
  }
  expect(times).toEqual([1e6, 2e6, 3e6]);
});
