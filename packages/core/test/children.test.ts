import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, existsSync, readFileSync, writeSync } from 'node:fs';
import { setTimeout as delay } from 'node:timers/promises';
import { describe, expect, test } from '@jest/globals';
import { openFdCount, outputOf, temporaryFolder, thrownBy } from '@gmain/testing';
import { childWatchAdd, MainLoop, parseWaitStatus, spawnAsync } from 'gmain';
import { newContext } from './helpers.js';

async function statusOf(child, mode = 'run') {
  const loop = new MainLoop(newContext());
  let status;
  const onExit = (_pid, waitStatus) => {
    status = waitStatus;
    loop.quit();
  };
  childWatchAdd(child, onExit, { context: loop.context });
  await loop[mode]();
  return parseWaitStatus(status);
}

async function captured(argv, options = {}) {
  const { pid, stdout } = spawnAsync(argv, { stdout: 'pipe', ...options });
  const text = readFileSync(stdout, 'utf8');
  closeSync(stdout);
  await statusOf(pid);
  return text;
}

describe.each(['run', 'runAsync'])('a child watch under %s', (mode) => {
  test('reports an exit code, reaps the child and leaves no fd', async () => {
    const before = openFdCount();
    const { pid } = spawnAsync(['sh', '-c', 'sleep 0.05; exit 3']);
    expect(await statusOf(pid, mode)).toEqual({ exitCode: 3, signal: null });
    expect(existsSync(`/proc/${pid}`)).toBe(false);
    await delay(1);
    expect(openFdCount()).toBeLessThanOrEqual(before);
  });

  test('reports a signal', async () => {
    const { pid } = spawnAsync(['sh', '-c', 'kill -KILL $$']);
    expect(await statusOf(pid, mode)).toEqual({ exitCode: null, signal: 9 });
  });

  test("shares a child of Node's with Node", async () => {
    const child = spawn('sh', ['-c', 'sleep 0.02; exit 7']);
    const exited = once(child, 'exit');
    expect(await statusOf(child.pid, mode)).toEqual({ exitCode: 7, signal: null });
    expect(await exited).toEqual([7, null]);
  });

  test('reports a child that Node has reaped already', async () => {
    const child = spawn('sh', ['-c', 'kill -TERM $$']);
    await once(child, 'exit');
    expect(await statusOf(child, mode)).toEqual({ exitCode: null, signal: 15 });
  });
});

test('watching a process that is no child names the cause', () => {
  expect(() => childWatchAdd(1, () => {})).toThrow('Cannot watch process 1: No child processes');
});

describe('spawnAsync', () => {
  test('passes arguments as they are', async () => {
    expect(await captured(['printf', '%s|', '$HOME; x', '*', 'é'])).toBe('$HOME; x|*|é|');
  });

  test('sets the folder and the environment, and merges stderr', async () => {
    const cwd = temporaryFolder();
    const argv = ['/bin/sh', '-c', 'pwd; echo "$A$HOME" >&2'];
    expect(await captured(argv, { cwd, env: { A: 'a' }, stderr: 'stdout' })).toBe(`${cwd}\na\n`);
  });

  test('connects standard input', async () => {
    const { pid, stdin, stdout } = spawnAsync(['cat'], { stdin: 'pipe', stdout: 'pipe' });
    writeSync(stdin, 'round');
    closeSync(stdin);
    expect(readFileSync(stdout, 'utf8')).toBe('round');
    closeSync(stdout);
    await statusOf(pid);
  });

  test('does not pass on the SIGPIPE that Node ignores', async () => {
    const { pid, stdout } = spawnAsync(['yes'], { stdout: 'pipe' });
    closeSync(stdout);
    expect(await statusOf(pid)).toEqual({ exitCode: null, signal: 13 });
  });

  test('can swap the standard fds', async () => {
    const output = await outputOf(`
      import { childWatchAdd, MainLoop, spawnAsync } from 'gmain';
      const loop = new MainLoop();
      const { pid } = spawnAsync(['sh', '-c', 'echo swapped >&2'], { stdout: 2, stderr: 1 });
      childWatchAdd(pid, () => loop.quit());
      loop.run();`);
    expect(output).toBe('swapped\n');
  });

  test.each([
    [['no-such-program'], {}, 'NOENT'],
    [['sh'], { searchPath: false }, 'NOENT'],
    [['/etc/passwd'], {}, 'ACCES'],
    [['true'], { cwd: '/no/such/folder' }, 'CHDIR'],
  ])('%j with %j fails with %s and leaves no fd', (argv, options, code) => {
    const before = openFdCount();
    const error = thrownBy(() => spawnAsync(argv, { stdout: 'pipe', ...options }));
    expect(error).toMatchObject({ domain: 'g-exec-error-quark', code });
    expect(openFdCount()).toBeLessThanOrEqual(before);
  });

  test.each([[[]], ['ls'], [['a\0b']], [[1]]])('refuses %j as argv', (argv) => {
    expect(() => spawnAsync(argv)).toThrow(TypeError);
  });
});
