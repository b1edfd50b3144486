// Where GLib's behaviour is a fault, and gmain's differs on purpose.
import { gzipSync } from 'node:zlib';
import { expect, test } from '@jest/globals';
import { thrownBy } from '@gmain/testing';
import { Cancellable } from 'gmain';
import {
  BufferedInputStream,
  ConverterInputStream,
  DataInputStream,
  DataStreamNewlineType,
  MemoryOutputStream,
  SimpleIOStream,
  ZlibCompressorFormat,
  ZlibDecompressor,
} from 'gmain/streams';
import { bytes, cancelled, finish, memory, readRest, streamPair, text } from './helpers.js';

const codeOf = (action) => thrownBy(action).code;

test('closeAsync on a closed output stream succeeds', () => {
  const output = new MemoryOutputStream();
  output.close();
  expect(finish(output.closeAsync())).toBeUndefined();
});

test('a read that is cancelled at once keeps the bytes that it has taken', () => {
  const { input, output } = streamPair();
  const cancellable = new Cancellable();
  output.write(bytes('abc'));
  const task = input.readBytesAsync(2, { cancellable });
  cancellable.cancel();
  expect([finish(task), input.readBytes(9)].map(text)).toEqual(['ab', 'c']);
});

test('readLineAsync after a line and a close is CLOSED', () => {
  const input = new DataInputStream(memory('a\nb\n'));
  input.readLine();
  input.close();
  expect(codeOf(() => finish(input.readLineAsync()))).toBe('CLOSED');
});

test('readUptoAsync at a stop byte gives the empty string', () => {
  expect(finish(new DataInputStream(memory(',x')).readUptoAsync(','))).toBe('');
});

test('a CR at the very end is a newline of type ANY', () => {
  const input = new DataInputStream(memory('a\r'), { newlineType: DataStreamNewlineType.ANY });
  expect([input.readLineUtf8(), input.readLineUtf8()]).toEqual(['a', null]);
});

test('an integer may be larger than the buffer', () => {
  const input = new DataInputStream(memory(Uint8Array.of(1, 2, 3, 4)), { bufferSize: 2 });
  expect(input.readInt32()).toBe(0x01020304);
});

test('readLineUtf8 checks the bytes after a NUL too', () => {
  const input = new DataInputStream(memory(Uint8Array.of(0x61, 0, 0xff, 0x0a)));
  expect(codeOf(() => input.readLineUtf8())).toBe('ILLEGAL_SEQUENCE');
});

test('a large async or non-blocking write to a blocking pipe is short', () => {
  const counts = [
    finish(streamPair().output.writeAsync(new Uint8Array(70_000))),
    streamPair().output.writeNonblocking(new Uint8Array(70_000)),
  ];
  expect(counts.map((count) => count > 0 && count < 70_000)).toEqual([true, true]);
});

test('a read takes what the buffer holds rather than wait for more', () => {
  const { input, output } = streamPair();
  const buffered = new BufferedInputStream(input);
  output.write(bytes('abc'));
  buffered.fill();
  expect(text(buffered.readBytes(10))).toBe('abc');
});

test('an IOStream with a read pending refuses to close, and stays open', () => {
  const { input, output } = streamPair();
  const stream = new SimpleIOStream(input, output);
  const task = input.readBytesAsync(9);
  expect(codeOf(() => stream.close())).toBe('PENDING');
  expect(codeOf(() => finish(stream.closeAsync()))).toBe('PENDING');
  expect([stream.isClosed, output.write(bytes('x')), text(finish(task))]).toEqual([false, 1, 'x']);
});

test('memory streams heed a cancellation', () => {
  expect(codeOf(() => memory('a').readBytes(1, cancelled()))).toBe('CANCELLED');
  expect(codeOf(() => new MemoryOutputStream().write(bytes('a'), cancelled()))).toBe('CANCELLED');
});

test('a closed memory stream cannot seek', () => {
  for (const stream of [memory('a'), new MemoryOutputStream()]) {
    stream.close();
    expect(codeOf(() => stream.seek(0))).toBe('CLOSED');
  }
});

test('both of two joined gzip members are read', () => {
  const joined = memory(Buffer.concat([gzipSync('one '), gzipSync('two')]));
  const input = new ConverterInputStream(joined, new ZlibDecompressor(ZlibCompressorFormat.GZIP));
  expect(text(readRest(input))).toBe('one two');
});
