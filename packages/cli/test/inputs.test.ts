import { once } from 'node:events';
import { closeSync, constants, existsSync, openSync, readFileSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { describe, expect, test } from '@jest/globals';
import { failure, folderWith, lines, shell, startLines, success } from './helpers.js';

function isRunning(pid) {
  try {
    return !readFileSync(`/proc/${Number(pid)}/stat`, 'utf8').includes(') Z');
  } catch {
    return false;
  }
}

async function until(isSo) {
  while (!isSo()) await delay(10);
}

describe('inputs', () => {
  test('files come in order, and one that fails stops no other', async () => {
    const big = 'big\n'.repeat(100_000);
    const cwd = folderWith({ big, small: 'small' });
    const stderr =
      'gmain: missing: No such file or directory\ngmain: .: Cannot read: Is a directory\n';
    const outcome = await lines(['big', 'missing', 'small', '.', 'big'], '', { cwd });
    expect({ ...outcome, stdout: outcome.stdout === `${big}small\n${big}` }).toEqual(
      failure(true, stderr),
    );
  });

  test('more files than fds are read', async () => {
    const script = 'for i in $(seq 100); do echo $i > f$i; done; ulimit -n 50; gmain lines -c f*';
    expect(await shell(script)).toEqual(success('100\n'));
  });

  test('hundreds of FIFOs are read at once, whichever writer comes first', async () => {
    const names = Array.from({ length: 300 }, (_, index) => `f${index}`);
    const backwards = names.toReversed();
    const script = `gmain lines ${names.join(' ')} & for f in ${backwards.join(' ')}; do echo $f > $f; done; wait $!`;
    const outcome = await shell(script, { cwd: folderWith({}, names) });
    expect({ ...outcome, stdout: outcome.stdout.trim().split('\n').sort() }).toEqual(
      success(names.sort()),
    );
  });

  test('lines of busy inputs never mix, and each input keeps its order', async () => {
    const commands = [...'abc'].flatMap((name) => [
      '--exec',
      `seq -f '${name} %.0f ${name.repeat(90)}' 20000`,
    ]);
    const counts = { a: 0, b: 0, c: 0 };
    const output = (await lines(commands)).stdout.trimEnd().split('\n');
    expect(
      output.filter((line) => line !== `${line[0]} ${++counts[line[0]]} ${line[0].repeat(90)}`),
    ).toEqual([]);
    expect(counts).toEqual({ a: 20_000, b: 20_000, c: 20_000 });
  });

  test('a line comes out at once, while another is unfinished', async () => {
    const { child, printed, ended } = startLines(['-', '/dev/stdin']);
    child.stdin.write('a\r');
    await printed('a\n');
    child.stdin.write('\nb\nunfin');
    await printed('b\n');
    child.stdin.end('ished');
    expect(await ended).toEqual(success('a\nb\nunfinished\n'));
  });

  test('a command that fails is named after its output', async () => {
    expect(await lines(['-x', 'echo a; exit 3'])).toEqual(
      failure('a\n', 'gmain: echo a; exit 3: Exited with status 3\n'),
    );
    expect(await lines(['-x', 'printf a; kill -9 $$'])).toEqual(
      failure('a\n', expect.stringContaining('Killed by SIGKILL')),
    );
  });

  test('a command whose output is bad is ended', async () => {
    const outcome = await lines(['-x', String.raw`printf '%s\n\377\n' $$; exec sleep 100`]);
    expect([outcome.status, isRunning(outcome.stdout)]).toEqual([1, false]);
  });

  test('the flags of inherited fds stay as they were', async () => {
    const show = (pid) => `grep -h ^flags /proc/${pid}/fdinfo/[01]`;
    const during = `gmain lines - -x 'sleep 0.1; ${show('$PPID')}'`;
    const { stdout } = await shell(`echo a | { ${during}; ${show('self')}; } | cat`);
    const flags = stdout.match(/\d+/g).map((octal) => parseInt(octal, 8));
    expect(flags.map((each) => each & constants.O_NONBLOCK)).toEqual([0, 0, 0, 0]);
  });

  test('a file is not read into itself', async () => {
    expect(await shell('echo a > f; gmain lines f >> f')).toEqual(
      failure('', 'gmain: f: This input is also the output\n'),
    );
  });
});

describe('output', () => {
  test('a reader that takes nothing holds the input back', async () => {
    const cwd = folderWith({});
    const { child, ended } = startLines(['-x', 'touch started; seq 2000000; touch done'], {
      cwd,
      input: '',
    });
    child.stdout.pause();
    await until(() => existsSync(join(cwd, 'started')));
    await delay(400);
    expect(existsSync(join(cwd, 'done'))).toBe(false);
    child.stdout.resume();
    expect((await ended).stdout.length).toBe(14_888_896);
  });

  test.each(['yes', 'echo y; exec sleep 100'])(
    'a reader that leaves ends it quietly: %s',
    async (command) => {
      expect(await shell(`set -o pipefail; gmain lines -x '${command}' | head -n 1`)).toEqual(
        success('y\n'),
      );
    },
  );

  test.each([
    ['> /dev/full', 'Cannot write: No space left on device'],
    ['1< /dev/null', 'Not open for writing'],
  ])('a failed write is an error: %s', async (redirection, reason) => {
    expect(await shell(`seq 9 | gmain lines ${redirection}`)).toEqual(
      failure('', `gmain: stdout: ${reason}\n`),
    );
  });
});

describe('stopping', () => {
  test('--idle-timeout ends a quiet run, with its unfinished line', async () => {
    const { child, ended } = startLines(['--idle-timeout', '300ms']);
    child.stdin.write('a\nb');
    expect(await ended).toEqual(success('a\nb\n'));
  });

  test.each(['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT'])(
    '%s flushes, and ends even a stubborn grandchild',
    async (signal) => {
      const command = String.raw`(trap '' TERM; exec sleep 100) & printf '%s\nlast' $!; wait`;
      const { child, printed, ended } = startLines(['-x', command], { cwd: folderWith({}) });
      await printed('\n');
      child.kill(signal);
      const { stdout, ...rest } = await ended;
      const [pid, last] = stdout.split('\n');
      expect({ last, ...rest }).toEqual({ last: 'last', status: null, signal, stderr: '' });
      await until(() => !isRunning(pid));
    },
  );

  test('a signal that ends the writer too keeps the unfinished line', async () => {
    const cwd = folderWith({}, ['fifo']);
    const writer = openSync(join(cwd, 'fifo'), 'r+');
    const { child, printed, ended } = startLines(['fifo'], { cwd });
    writeSync(writer, 'a\nb');
    await printed('a\n');
    child.kill('SIGSTOP');
    await until(() => readFileSync(`/proc/${child.pid}/stat`, 'utf8').includes(') T'));
    child.kill('SIGINT');
    closeSync(writer);
    child.kill('SIGCONT');
    expect((await ended).stdout).toBe('a\nb\n');
  });

  test('--count gives its total at a signal', async () => {
    const { child, printed, ended } = startLines(['-c', '-x', 'echo started >&2; yes']);
    await once(child.stderr, 'data');
    child.kill('SIGTERM');
    await printed('\n');
    expect((await ended).stdout).toMatch(/^\d+\n$/);
  });

  test('a signal ends it although its reader is stuck', async () => {
    const { child } = startLines(['-x', 'echo started >&2; yes']);
    child.stdout.pause();
    await once(child.stderr, 'data');
    await delay(100);
    child.kill('SIGTERM');
    expect(await once(child, 'exit')).toEqual([null, 'SIGTERM']);
  });
});
