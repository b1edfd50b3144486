import { writeSync } from 'node:fs';
import { describe, expect, test } from '@jest/globals';
import {
  idleAdd,
  IOCondition,
  mainCurrentSource,
  mainDepth,
  MainLoop,
  Priority,
  timeoutAdd,
  unixFdAdd,
} from 'gmain';
import { newContext, recorder, testPipe, virtualContext } from './helpers.js';

describe('an iteration', () => {
  test('runs one priority, in attach order across kinds of source', () => {
    const context = newContext();
    const { note, step } = recorder(context);
    const options = { context, priority: 0 };
    idleAdd(note('low', false), { context, priority: 1 });
    unixFdAdd(testPipe().writeFd, IOCondition.OUT, note('fd', false), options);
    idleAdd(note('idle', false), options);
    timeoutAdd(0, note('timeout', false), options);
    expect([step(), step(), step()]).toEqual([['fd', 'idle', 'timeout'], ['low'], []]);
  });

  test('runs overdue timers in attach order, not by deadline', () => {
    const { clock, context } = virtualContext();
    const { note, step } = recorder(context);
    for (const ms of [30, 10, 20]) timeoutAdd(ms, note(ms), { context });
    clock.advance(50);
    expect(step()).toEqual([30, 10, 20]);
  });

  test('fixes its batch first: additions wait, removals are skipped', () => {
    const context = newContext();
    const { note, step } = recorder(context);
    idleAdd(
      () => {
        victim.destroy();
        idleAdd(note('added', false), { context, priority: Priority.HIGH });
      },
      { context },
    );
    const victim = idleAdd(note('victim'), { context });
    idleAdd(note('bystander', false), { context });
    expect([step(), step()]).toEqual([['bystander'], ['added']]);
  });

  test('puts a source whose priority is set last among its equals', () => {
    const context = newContext();
    const { note, step } = recorder(context);
    const first = idleAdd(note('first'), { context });
    idleAdd(note('second'), { context });
    first.priority = Priority.DEFAULT_IDLE;
    expect(step()).toEqual(['second', 'first']);
  });

  test('serves a thousand priorities from the most urgent down', () => {
    const context = newContext();
    const { note, step } = recorder(context);
    const priorities = Array.from({ length: 1000 }, (_, i) => ((i * 7919) % 1000) - 500);
    for (const priority of priorities) idleAdd(note(priority, false), { context, priority });
    expect(priorities.flatMap(() => step())).toEqual(priorities.toSorted((a, b) => a - b));
  });

  test('leaves a due timeout parked if it was outranked and then turned off', () => {
    const context = newContext();
    const { note, step } = recorder(context);
    const timeout = timeoutAdd(0, note('timeout'), { context });
    unixFdAdd(testPipe().writeFd, IOCondition.OUT, note('fd', false), { context, priority: -1 });
    expect(step()).toEqual(['fd']);
    timeout.readyTime = -1;
    expect(step()).toEqual([]);
  });
});

describe('a nested iteration', () => {
  test('runs the rest of the outer batch, once', () => {
    const context = newContext();
    const { log, step } = recorder(context);
    idleAdd(() => void context.iteration(), { context });
    for (const name of ['b', 'c']) {
      idleAdd(() => log.push(`${mainCurrentSource().name}${mainDepth()}`) > 0, { context, name });
    }
    expect([step(), step()]).toEqual([
      ['b2', 'c2'],
      ['b1', 'c1'],
    ]);
    expect([mainDepth(), mainCurrentSource()]).toEqual([0, null]);
  });

  test.each([
    [false, [1]],
    [true, [1, 2]],
  ])('with canRecurse %s reaches depths %j', (canRecurse, depths) => {
    const context = newContext();
    const { log, step } = recorder(context);
    const source = idleAdd(
      () => {
        if (log.push(mainDepth()) === 1) context.iteration();
        return true;
      },
      { context },
    );
    source.canRecurse = canRecurse;
    expect(step()).toEqual(depths);
  });

  test('lets a timeout that may recurse wait its interval', () => {
    const { context } = virtualContext();
    const times = [];
    const source = timeoutAdd(
      200,
      () => {
        if (times.push(context.now()) === 1) context.iteration(true);
      },
      { context },
    );
    source.canRecurse = true;
    context.iteration(true);
    expect(times).toEqual([200_000, 400_000]);
  });

  test.each(['poll', 'epoll'])(
    'sleeps although the blocked source has a ready fd (%s)',
    (poller) => {
      const context = newContext({ poller });
      const { log, note, step } = recorder(context);
      const { readFd, writeFd } = testPipe();
      writeSync(writeFd, 'x');
      unixFdAdd(
        readFd,
        IOCondition.IN,
        () => {
          timeoutAdd(5, note('timeout', false), { context });
          log.push(context.iteration(true));
          return true;
        },
        { context },
      );
      expect([step(), step()]).toEqual([
        ['timeout', true],
        ['timeout', true],
      ]);
    },
  );
});

describe('a loop', () => {
  test('finishes the batch after quit, and can run again', () => {
    const loop = new MainLoop(newContext());
    const { context } = loop;
    const { log, note } = recorder(context);
    idleAdd(() => (loop.quit(), true), { context });
    idleAdd(note('same'), { context });
    idleAdd(note('lower'), { context, priority: Priority.LOW });
    loop.run();
    loop.run();
    expect([log, loop.isRunning]).toEqual([['same', 'same'], false]);
  });

  test('forgets a quit that came before the run', () => {
    const { context } = virtualContext();
    const loop = new MainLoop(context, true);
    loop.quit();
    timeoutAdd(10, () => loop.quit(), { context });
    loop.run();
    expect(context.now()).toBe(10_000);
  });
});
