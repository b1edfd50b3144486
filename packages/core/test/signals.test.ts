import { setTimeout as delay } from 'node:timers/promises';
import { describe, expect, test } from '@jest/globals';
import { outputOf, startScript } from '@gmain/testing';
import { unixSignalAdd } from 'gmain';

const PRELUDE = `
  import { readdirSync, writeSync } from 'node:fs';
  import { MainLoop, pipe, timeoutAdd, unixFdAdd, unixSignalAdd } from 'gmain';
  const loop = new MainLoop();
  const say = (text) => void writeSync(1, text + '\\n');`;

describe.each(['run', 'runAsync'])('under %s', (mode) => {
  test('a signal reaches every watch, and process.on too', async () => {
    const { child, printed, ended } = startScript(`${PRELUDE}
      const heardByNode = new Promise((resolve) => process.on('SIGTERM', resolve));
      const alive = setInterval(() => {}, 1000);
      unixSignalAdd('SIGTERM', () => say('by name'));
      unixSignalAdd(15, () => (say('by number'), loop.quit()));
      unixSignalAdd('SIGHUP', () => say('wrong signal'));
      say('ready');
      await loop.${mode}();
      say(await heardByNode);
      clearInterval(alive);`);
    await printed('ready');
    child.kill('SIGTERM');
    expect(await ended).toMatchObject({
      status: 0,
      stdout: 'ready\nby name\nby number\nSIGTERM\n',
    });
  });

  test.each([1, 20])('a storm of signals and stops breaks no wait on %i fds', async (fds) => {
    const { child, printed, ended } = startScript(`${PRELUDE}
      for (let i = 0; i < ${fds}; i++) unixFdAdd(pipe()[0], 1, () => say('stray'));
      unixSignalAdd('SIGUSR2', () => true);
      unixFdAdd(0, 1, () => loop.quit());
      const start = performance.now();
      timeoutAdd(100, () => say(performance.now() - start >= 100));
      say('ready');
      await loop.${mode}();`);
    await printed('ready');
    for (let i = 0; i < 100; i++) {
      for (const signal of ['SIGUSR2', 'SIGSTOP', 'SIGCONT']) child.kill(signal);
      await delay(1);
    }
    await printed('true');
    child.stdin.end();
    expect(await ended).toMatchObject({ status: 0, stdout: 'ready\ntrue\n', stderr: '' });
  });
});

test('a signal has its default effect again once its watch is gone', async () => {
  const { ended } = startScript(`${PRELUDE}
    unixSignalAdd('SIGUSR2', () => true).destroy();
    process.kill(process.pid, 'SIGUSR2');
    loop.run();`);
  expect((await ended).signal).toBe('SIGUSR2');
});

test('watches leave no fd behind, even with a signal in flight', async () => {
  const output = await outputOf(`${PRELUDE}
    process.on('SIGUSR2', () => {});
    const before = readdirSync('/proc/self/fd').length;
    for (let i = 0; i < 200; i++) {
      const source = unixSignalAdd('SIGUSR2', () => true);
      if (i % 2 === 0) process.kill(process.pid, 'SIGUSR2');
      source.destroy();
    }
    say(readdirSync('/proc/self/fd').length - before);`);
  expect(output).toBe('0\n');
});

test.each([
  ['SIGKILL', 'cannot be caught'],
  ['SIGNOPE', "a signal's number or name"],
  [0, 'signal must be from 1'],
])('%s is refused', (signal, message) => {
  expect(() => unixSignalAdd(signal, () => true)).toThrow(message);
});
