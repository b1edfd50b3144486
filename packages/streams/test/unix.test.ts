import { constants, fstatSync, openSync, readFileSync, writeSync } from 'node:fs';
import { setTimeout as delay } from 'node:timers/promises';
import { describe, expect, test } from '@jest/globals';
import { thrownBy } from '@gmain/testing';
import {
  Cancellable,
  closeFd,
  idleAdd,
  MainContext,
  MainLoop,
  pipe,
  Priority,
  socketpair,
  timeoutAdd,
} from 'gmain';
import {
  PollableReturn,
  Subprocess,
  SubprocessFlags,
  UnixInputStream,
  UnixOutputStream,
} from 'gmain/streams';
import {
  borrowedFd,
  bytes,
  cancelled,
  EACH_FORM,
  fillUp,
  finish,
  pattern,
  same,
  settle,
  streamPair,
  text,
} from './helpers.js';

describe.each([
  ['pipe', pipe],
  ['socket', socketpair],
])('on a %s in blocking mode', (_kind, create) => {
  test('an async read lets the loop run, and returns what arrives', () => {
    const { input, output } = streamPair(create);
    timeoutAdd(1, () => void output.writeAll(bytes('few')));
    expect(text(finish(input.readBytesAsync(4096)))).toBe('few');
    timeoutAdd(1, () => output.close());
    expect(finish(input.readBytesAsync(4096))).toHaveLength(0);
  });

  test('a cancelled read ends after cancel() returns, and leaves later data alone', () => {
    const { input, output } = streamPair(create);
    const cancellable = new Cancellable();
    const task = input.readBytesAsync(10, { cancellable });
    cancellable.cancel();
    output.writeAll(bytes('later'));
    expect([task.completed, input.hasPending]).toEqual([false, true]);
    expect(thrownBy(() => finish(task))).toMatchObject({ code: 'CANCELLED' });
    expect(text(input.readBytes(10))).toBe('later');
  });

  test('a signal cancels, with its reason as the cause', async () => {
    const { input } = streamPair(create);
    const controller = new AbortController();
    const task = input.readBytesAsync(1, { signal: controller.signal });
    setTimeout(() => controller.abort('enough'), 1);
    await expect(task.then()).rejects.toMatchObject({ code: 'CANCELLED', cause: 'enough' });
  });

  test('a cancelled readAll or writeAll says how far it got', () => {
    const { input, output } = streamPair(create);
    const cancellable = new Cancellable();
    output.writeAll(bytes('abc'));
    const buffer = new Uint8Array(5);
    const reading = input.readAllAsync(buffer, { cancellable });
    const back = streamPair(create);
    const writing = back.output.writeAllAsync(pattern(5_000_000), { cancellable });
    settle();
    cancellable.cancel();
    expect(thrownBy(() => finish(reading))).toMatchObject({ code: 'CANCELLED', bytesRead: 3 });
    expect(text(buffer)).toBe('abc\0\0');
    const { bytesWritten } = thrownBy(() => finish(writing));
    back.output.close();
    expect(back.input.skip(5_000_000)).toBe(bytesWritten);
    expect(bytesWritten).toBeGreaterThan(0);
  });

  test('a cancelled skip gives its count so far', () => {
    const { input, output } = streamPair(create);
    const cancellable = new Cancellable();
    output.writeAll(bytes('abc'));
    const task = input.skipAsync(10, { cancellable });
    cancellable.cancel();
    expect(finish(task)).toBe(3);
  });

  test('thousands of vectors arrive in order', async () => {
    const { input, output } = streamPair(create);
    const data = pattern(3000 * 700);
    const vectors = Array.from({ length: 3000 }, (_, i) => data.subarray(i * 700, i * 700 + 700));
    const buffer = new Uint8Array(data.length);
    await Promise.all([output.writevAllAsync(vectors), input.readAllAsync(buffer)]);
    expect(same(buffer, data)).toBe(true);
  });

  test('non-blocking calls never block, and leave the flags alone', () => {
    const { input, output } = streamPair(create);
    const flags = () => readFileSync(`/proc/self/fdinfo/${output.fd}`, 'utf8');
    const before = flags();
    const buffer = new Uint8Array(1);
    expect(thrownBy(() => input.readNonblocking(buffer))).toMatchObject({ code: 'WOULD_BLOCK' });
    expect([input.canPoll, input.isReadable(), input.hasPending]).toEqual([true, false, false]);
    expect(output.writevNonblocking([bytes('a'), bytes('bc')])).toEqual({
      status: PollableReturn.OK,
      bytesWritten: 3,
    });
    while (output.writevNonblocking([pattern(70_000)]).status === PollableReturn.OK);
    const big = pattern(70_000);
    expect(thrownBy(() => output.writeNonblocking(big))).toMatchObject({ code: 'WOULD_BLOCK' });
    expect([output.isWritable(), input.readNonblocking(buffer)]).toEqual([false, 1]);
    expect(flags().match(/flags:.*/)[0]).toBe(before.match(/flags:.*/)[0]);
  });

  test('a callback can start the next read and iterate until that is done', () => {
    const { input, output } = streamPair(create);
    let second;
    const first = input.readBytesAsync(9).onDone(() => {
      idleAdd(() => void output.write(bytes('two')));
      second = text(finish(input.readBytesAsync(9)));
    });
    output.write(bytes('one'));
    expect([text(finish(first)), second]).toEqual(['one', 'two']);
  });

  test('data that nobody is reading makes the loop neither busy nor ready', () => {
    const { input, output } = streamPair(create);
    const task = input.readBytesAsync(9);
    output.write(bytes('one'));
    finish(task);
    output.write(bytes('two'));
    expect(MainContext.default().pending()).toBe(false);
    expect(MainContext.default().inspect()).toEqual([]);
    expect(text(finish(input.readBytesAsync(9)))).toBe('two');
  });

  test('reads that become ready together end in order of priority, among other sources', () => {
    const log = [];
    const pairs = [streamPair(create), streamPair(create)];
    for (const priorities of [
      [Priority.LOW, Priority.DEFAULT],
      [Priority.HIGH, Priority.LOW],
    ]) {
      for (const [index, { input, output }] of pairs.entries()) {
        input.readBytesAsync(9, { priority: priorities[index] }).onDone(() => log.push(index));
        output.write(bytes('x'));
      }
      idleAdd(() => void log.push('idle'));
      settle();
    }
    expect(log).toEqual([1, 'idle', 0, 0, 'idle', 1]);
  });
});

test('a blocking call waits on an fd in non-blocking mode too', () => {
  using child = new Subprocess(['sh', '-c', 'sleep 0.05; echo late'], SubprocessFlags.STDOUT_PIPE);
  const fd = openSync(`/proc/self/fd/${child.stdoutPipe.fd}`, constants.O_NONBLOCK);
  using input = new UnixInputStream(fd);
  expect(text(input.readBytes(9))).toBe('late\n');
});

describe('a pollable source', () => {
  test('fires while there is data, and at the end', () => {
    const { input, output } = streamPair();
    const loop = new MainLoop();
    const chunks = [];
    const onReadable = (stream) => {
      chunks.push(text(stream.readBytes(2)));
      if (chunks.length === 3) output.close();
      return chunks.at(-1) !== '';
    };
    input
      .createSource()
      .setCallback(onReadable, () => loop.quit())
      .attach();
    timeoutAdd(1, () => void output.writeAll(bytes('abcde')));
    loop.run();
    expect(chunks).toEqual(['ab', 'cd', 'e', '']);
  });

  test.each(['room', 'cancellation'])('of a full pipe waits for %s', (event) => {
    const { input, output } = streamPair();
    const cancellable = new Cancellable();
    const size = fillUp(output);
    let calls = 0;
    const source = output.createSource({ cancellable });
    source.setCallback(() => void calls++).attach();
    settle();
    expect(calls).toBe(0);
    if (event === 'room') input.skip(size);
    else cancellable.cancel();
    settle();
    expect([calls, output.isWritable()]).toEqual([1, event === 'room']);
  });

  test('is followed by CANCELLED from a non-blocking call', () => {
    const { output } = streamPair();
    const error = thrownBy(() => output.writeNonblocking(bytes('x'), cancelled()));
    expect(error).toMatchObject({ code: 'CANCELLED' });
  });
});

describe('closeFd', () => {
  test('is true by default', () => {
    const [readFd, writeFd] = pipe();
    borrowedFd(writeFd);
    new UnixInputStream(readFd).close();
    expect(() => fstatSync(readFd)).toThrow('EBADF');
  });

  test('leaves the fd open if false, at the start or later', () => {
    const [readFd, writeFd] = pipe().map(borrowedFd);
    new UnixInputStream(readFd, { closeFd: false }).close();
    const output = new UnixOutputStream(writeFd);
    output.closeFd = false;
    output.close();
    expect(writeSync(writeFd, 'x')).toBe(1);
  });
});

describe.each(EACH_FORM)('failures, %s', (_form, call) => {
  test('a pipe with no reader is BROKEN_PIPE, and the stream stays open', async () => {
    const { input, output } = streamPair();
    input.close();
    const broken = { code: 'BROKEN_PIPE', errno: 32, bytesWritten: 0 };
    await expect(call(output, 'writeAll', bytes('x'))).rejects.toMatchObject(broken);
    expect(output).toMatchObject({ isClosed: false, hasPending: false });
  });

  test('a full device is NO_SPACE', async () => {
    using output = new UnixOutputStream(openSync('/dev/full', 'w'));
    await expect(call(output, 'write', bytes('x'))).rejects.toMatchObject({ code: 'NO_SPACE' });
  });

  test('an fd that is not open, or not for that, is named', async () => {
    using closed = new UnixInputStream(987_654, { closeFd: false });
    await expect(call(closed, 'readBytes', 1)).rejects.toThrow('fd 987654: Bad file descriptor');
    const { input } = streamPair();
    const backwards = new UnixOutputStream(input.fd, { closeFd: false });
    await expect(call(backwards, 'write', bytes('x'))).rejects.toMatchObject({ errno: 9 });
  });
});

test('an fd that is closed under a waiting read fails it', async () => {
  const [readFd, writeFd] = pipe();
  borrowedFd(writeFd);
  const task = new UnixInputStream(readFd, { closeFd: false }).readBytesAsync(1).then();
  await delay(1);
  closeFd(readFd);
  await expect(task).rejects.toMatchObject({ errno: 9 });
});

test('closing a stream whose fd was never open fails, and leaves it closed', () => {
  const input = new UnixInputStream(987654);
  expect(() => input.close()).toThrow('Cannot close fd 987654: Bad file descriptor');
  expect(input.isClosed).toBe(true);
});
