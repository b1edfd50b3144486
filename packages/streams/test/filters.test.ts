import { describe, expect, test } from '@jest/globals';
import { thrownBy } from '@gmain/testing';
import { SeekType } from 'gmain';
import {
  BufferedInputStream,
  BufferedOutputStream,
  FilterInputStream,
  InputStream,
  MemoryOutputStream,
} from 'gmain/streams';
import {
  bytes,
  EACH_FORM,
  fillUp,
  finish,
  memory,
  newFile,
  settle,
  streamPair,
  text,
} from './helpers.js';

test.each([
  [BufferedInputStream, () => memory('')],
  [BufferedOutputStream, () => new MemoryOutputStream()],
])('%p closes its base stream unless told not to', (Filter, create) => {
  const base = create();
  new Filter(base, { closeBaseStream: false }).close();
  expect(base.isClosed).toBe(false);
  const [owner, latecomer] = [new Filter(base), new Filter(base)];
  owner.close();
  latecomer.close();
  expect([base.isClosed, owner.baseStream]).toEqual([true, base]);
});

test("a filter's wait makes its base stream pending", () => {
  const { input, output } = streamPair();
  const task = new BufferedInputStream(input).readByteAsync();
  expect(thrownBy(() => input.readBytes(1))).toMatchObject({ code: 'PENDING' });
  output.write(Uint8Array.of(200));
  expect([finish(task), input.hasPending]).toEqual([200, false]);
});

test("a user's filter needs only a non-blocking primitive", async () => {
  class Shout extends FilterInputStream {
    readNonblockingFn(buffer) {
      const count = this.baseStream.readNonblocking(buffer);
      buffer.set(bytes(text(buffer.subarray(0, count)).toUpperCase()));
      return count;
    }
  }
  const { input, output } = streamPair();
  const shout = new Shout(input);
  expect([shout.canPoll, shout.isReadable()]).toEqual([true, false]);
  setTimeout(() => output.write(bytes('hi')), 1);
  expect(text(await shout.readBytesAsync(9))).toBe('HI');
});

describe('a buffered input', () => {
  test.each(EACH_FORM)('fills and peeks, %s', async (_form, call) => {
    const input = new BufferedInputStream(memory('abcdefghijk'), { bufferSize: 8 });
    const fill = async (count) => [await call(input, 'fill', count), text(input.peekBuffer())];
    expect(await fill(3)).toEqual([3, 'abc']);
    expect(await fill(0)).toEqual([0, 'abc']);
    expect(await fill(-1)).toEqual([5, 'abcdefgh']);
    expect(await fill(-1)).toEqual([0, 'abcdefgh']);
    const seen = new Uint8Array(3);
    expect([input.peek(seen, 6), input.peek(seen, 9), text(seen)]).toEqual([2, 0, 'gh\0']);
    expect(await call(input, 'skip', 7)).toBe(7);
    expect(await fill(100)).toEqual([3, 'hijk']);
    expect(await call(input, 'skip', 3)).toBe(3);
    expect([await call(input, 'readByte'), await call(input, 'readByte')]).toEqual([107, -1]);
  });

  test('keeps its contents when resized', () => {
    const input = new BufferedInputStream(memory('0123456789'));
    expect([input.bufferSize, input.fill(6)]).toEqual([4096, 6]);
    input.bufferSize = 2;
    expect([input.bufferSize, input.available]).toEqual([6, 6]);
    expect(() => (input.bufferSize = 0)).toThrow(RangeError);
  });

  test.each([memory, (data) => newFile(data).read()])('reads past its buffer at once', (open) => {
    using input = new BufferedInputStream(open('0123456789'), { bufferSize: 4 });
    input.fill();
    expect(text(finish(input.readBytesAsync(9)))).toBe('012345678');
  });

  test('seeks by what was consumed, and not at all over a pipe', () => {
    const input = new BufferedInputStream(memory('0123456789abcdef'), { bufferSize: 8 });
    input.readBytes(3);
    expect([input.tell(), input.baseStream.tell()]).toEqual([3, 8]);
    const seen = [2, -4, 8].map((offset) => {
      input.seek(offset, SeekType.CUR);
      return text(input.readBytes(1));
    });
    expect(seen).toEqual(['5', '2', 'b']);
    const piped = new BufferedInputStream(streamPair().input);
    expect(thrownBy(() => piped.seek(0))).toMatchObject({ code: 'NOT_SUPPORTED' });
  });

  test('hands out its bytes before a failure that comes only once', () => {
    const outcomes = [() => 2, () => JSON.parse(''), () => 0];
    class Flaky extends InputStream {
      readNonblockingFn = () => outcomes.shift()();
    }
    const input = new BufferedInputStream(new Flaky());
    input.fill();
    expect(input.readBytes(9)).toHaveLength(2);
    expect(() => input.readBytes(9)).toThrow('JSON');
    expect(input.readBytes(9)).toHaveLength(0);
  });

  test('wakes its source for bytes that are only in the buffer', () => {
    const { input, output } = streamPair();
    const buffered = new BufferedInputStream(input);
    const seen = [];
    using source = buffered.createSource();
    source.setCallback(() => seen.push(buffered.readByte()) > 0).attach();
    output.write(Uint8Array.of(1, 2, 3));
    buffered.readByte();
    settle();
    expect([seen, buffered.isReadable()]).toEqual([[2, 3], false]);
  });
});

describe('a buffered output', () => {
  test.each(EACH_FORM)('holds small writes until a flush or a close, %s', async (_form, call) => {
    const base = new MemoryOutputStream();
    const output = new BufferedOutputStream(base);
    const sizes = [];
    for (const step of ['flush', 'close']) {
      await call(output, 'writeAll', bytes('abc'));
      sizes.push(base.dataSize);
      await call(output, step);
      sizes.push(base.dataSize);
    }
    expect(sizes).toEqual([0, 3, 3, 6]);
  });

  test.each([
    [false, 8, 4],
    [true, 0, 14],
  ])('with autoGrow %p spills %i bytes', (autoGrow, spilled, bufferSize) => {
    using output = new BufferedOutputStream(new MemoryOutputStream(), { bufferSize: 4, autoGrow });
    output.writeAll(bytes('0123456789'));
    expect([output.baseStream.dataSize, output.bufferSize]).toEqual([spilled, bufferSize]);
  });

  test('flushes before it seeks or truncates', () => {
    const output = new BufferedOutputStream(new MemoryOutputStream());
    output.write(bytes('abcd'));
    expect(output.tell()).toBe(4);
    output.seek(1);
    output.write(bytes('X'));
    output.truncate(3);
    expect(text(output.baseStream.data)).toBe('aXc');
  });

  test('is writable while it has room, and keeps what a full pipe will not take', () => {
    const { input, output } = streamPair();
    const size = fillUp(output);
    const buffered = new BufferedOutputStream(output, { bufferSize: 2 });
    expect([buffered.isWritable(), buffered.writeNonblocking(bytes('abc'))]).toEqual([true, 2]);
    expect(buffered.isWritable()).toBe(false);
    const error = thrownBy(() => buffered.writeNonblocking(bytes('c')));
    expect(error).toMatchObject({ code: 'WOULD_BLOCK' });
    input.skip(size);
    buffered.close();
    expect(text(input.readBytes(9))).toBe('ab');
  });

  test('reports at close what it could not write, and closes all the same', () => {
    const output = new BufferedOutputStream(new MemoryOutputStream({ maxSize: 1 }));
    output.write(bytes('ab'));
    expect(thrownBy(() => output.close())).toMatchObject({ code: 'NO_SPACE' });
    expect([output.isClosed, output.baseStream.isClosed]).toEqual([true, true]);
  });
});
