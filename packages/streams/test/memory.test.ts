import { expect, test } from '@jest/globals';
import { thrownBy } from '@gmain/testing';
import { SeekType } from 'gmain';
import { MemoryInputStream, MemoryOutputStream, SimpleIOStream } from 'gmain/streams';
import { bytes, cancelled, memory, text } from './helpers.js';

test('an input reads across its chunks, and has more when one is added after the end', () => {
  const input = new MemoryInputStream();
  for (const chunk of ['ab', '', 'c', 'defg']) input.addBytes(bytes(chunk));
  expect([4, 4, 4].map((count) => text(input.readBytes(count)))).toEqual(['abcd', 'efg', '']);
  input.addBytes(bytes('more'));
  expect([text(input.readBytes(2 ** 40)), input.tell()]).toEqual(['more', 11]);
});

test('an input seeks within its data, and a seek outside moves nothing', () => {
  const input = memory('01234');
  input.addBytes(bytes('56789'));
  const readAt = (offset, type) => {
    input.seek(offset, type);
    return text(input.readBytes(2));
  };
  expect(readAt(7, SeekType.SET)).toBe('78');
  expect(readAt(-5, SeekType.CUR)).toBe('45');
  expect(readAt(-1, SeekType.END)).toBe('9');
  expect(thrownBy(() => input.seek(1, SeekType.END))).toMatchObject({ code: 'INVALID_ARGUMENT' });
  expect(thrownBy(() => input.seek(-1))).toMatchObject({ code: 'INVALID_ARGUMENT' });
  expect(thrownBy(() => input.truncate(1))).toMatchObject({ code: 'NOT_SUPPORTED' });
  expect([input.tell(), input.canSeek, input.canTruncate]).toEqual([10, true, false]);
});

test('a skip or a seek does not go through the chunks before it again', () => {
  const input = new MemoryInputStream();
  const chunks = ['ab', '', 'cd', 'ef'].map((chunk) => new Uint8Array(bytes(chunk)));
  for (const chunk of chunks) input.addBytes(chunk);
  structuredClone(chunks[0].buffer, { transfer: [chunks[0].buffer] });
  expect([input.skip(3), text(input.readBytes(2))]).toEqual([3, 'de']);
  input.seek(2);
  expect(text(input.readBytes(9))).toBe('cdef');
});

test('an output overwrites, truncates and fills gaps with zeros', async () => {
  const output = new MemoryOutputStream();
  output.writeAll(Uint8Array.of(1, 2, 3, 4, 5, 6));
  await output.seekAsync(1);
  output.write(Uint8Array.of(9));
  await output.truncateAsync(4);
  expect([output.tell(), output.dataSize]).toEqual([2, 4]);
  output.seek(2, SeekType.END);
  expect(output.dataSize).toBe(4);
  output.write(Uint8Array.of(7));
  expect(() => output.stealAsBytes()).toThrow('Close the stream');
  output.close();
  expect([...output.stealAsBytes()]).toEqual([1, 9, 3, 4, 0, 0, 7]);
});

test('an output takes what fits in its maxSize, and then has NO_SPACE', () => {
  const output = new MemoryOutputStream({ maxSize: 3 });
  const error = thrownBy(() => output.writeAll(bytes('abcde')));
  expect(error).toMatchObject({ code: 'NO_SPACE', bytesWritten: 3 });
  expect([text(output.data), output.size]).toEqual(['abc', 3]);
});

test('a cancelled closeAsync closes, and fails only where there is output to lose', async () => {
  const both = new SimpleIOStream(memory(''), new MemoryOutputStream());
  const all = [memory(''), new MemoryOutputStream(), both];
  const close = (stream) =>
    stream.closeAsync({ cancellable: cancelled() }).catch(({ code }) => code);
  expect(await Promise.all(all.map(close))).toEqual([undefined, 'CANCELLED', 'CANCELLED']);
  expect(all.map((stream) => stream.isClosed)).toEqual([true, true, true]);
  expect(await close(both)).toBeUndefined();
});
