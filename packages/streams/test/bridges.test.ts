import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { Duplex, PassThrough, Readable, Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { setTimeout as delay } from 'node:timers/promises';
import { createGunzip, gzipSync } from 'node:zlib';
import { describe, expect, test } from '@jest/globals';
import { thrownBy } from '@gmain/testing';
import * as streams from 'gmain/streams';
import {
  bytes,
  cancelled,
  ChoppyInput,
  fillUp,
  memory,
  newFile,
  pattern,
  same,
  streamPair,
  text,
} from './helpers.js';

const { fromNodeReadable, fromNodeWritable, fromWebReadable, fromWebWritable } = streams;
const { toNodeReadable, toNodeWritable, toWebReadable, toWebWritable } = streams;
const failure = new Error('on purpose');

const GUNZIPS = {
  Node: (input, output, options = {}) =>
    pipeline(toNodeReadable(input), createGunzip(), toNodeWritable(output), options),
  Web: (input, output, options = {}) =>
    toWebReadable(input)
      .pipeThrough(new DecompressionStream('gzip'))
      .pipeTo(toWebWritable(output), options),
};

async function allClosed(...all) {
  while (!all.every((stream) => stream.isClosed)) await delay(1);
}

describe.each(Object.entries(GUNZIPS))('a %s pipeline', (_kind, gunzip) => {
  test('carries the data, and closes both ends', async () => {
    const data = pattern(1_000_000);
    const [input, output] = [memory(gzipSync(data)), new streams.MemoryOutputStream()];
    await gunzip(input, output);
    expect([same(output.data, data), output.isClosed]).toEqual([true, true]);
    await allClosed(input);
  });

  test("fails with the output's error, and closes both ends", async () => {
    const { input, output: feeder } = streamPair();
    const output = new streams.MemoryOutputStream({ maxSize: 1 });
    feeder.write(gzipSync(pattern(200_000)));
    await expect(gunzip(input, output)).rejects.toMatchObject({ code: 'NO_SPACE' });
    await allClosed(input, output);
  });

  test("fails with the input's error, and then replaces no file", async () => {
    const input = new ChoppyInput(gzipSync(pattern(9999)), [100]);
    input.script.onCall = (call) => call === 3 && input.noSuchMethod();
    const file = newFile('old');
    const output = file.replace();
    await expect(gunzip(input, output)).rejects.toThrow('noSuchMethod');
    await allClosed(input, output);
    expect(readFileSync(file.path, 'utf8')).toBe('old');
    expect(readdirSync(dirname(file.path))).toEqual(['file']);
  });

  test('cancels a waiting read when it is aborted', async () => {
    const { input, output } = streamPair();
    await expect(gunzip(input, output, { signal: AbortSignal.timeout(5) })).rejects.toBeDefined();
    await allClosed(input, output);
  });
});

test.each([
  ['Node', (input) => once(toNodeReadable(input), 'readable')],
  ['Web', (input) => toWebReadable(input).getReader().read()],
])('a %s reader that stops asking stops the reading', async (_kind, askOnce) => {
  const input = memory(new Uint8Array(5_000_000));
  await askOnce(input);
  await delay(20);
  expect(input.tell()).toBeLessThan(200_000);
});

test('a chunk that comes too late for a destroyed Readable stays readable', async () => {
  const input = memory('abc');
  const readable = toNodeReadable(input, { autoClose: false });
  readable.read();
  await once(readable.destroy(), 'close');
  expect(text(input.readBytes(9))).toBe('abc');
});

test('a full pipe holds a Writable back, and destroying that cancels the write', async () => {
  const { output } = streamPair();
  fillUp(output);
  const writable = toNodeWritable(output).on('error', () => undefined);
  expect(writable.write(pattern(100_000))).toBe(false);
  await delay(5);
  expect(writable.writableLength).toBe(100_000);
  await once(writable.destroy(), 'close');
  expect(output.isClosed).toBe(true);
});

test('aborting a Web stream cancels a write to a full pipe', async () => {
  const { output } = streamPair();
  fillUp(output);
  const writer = toWebWritable(output).getWriter();
  const writing = expect(writer.write(bytes('x'))).rejects.toMatchObject({ code: 'CANCELLED' });
  await delay(1);
  await Promise.all([writer.abort(), writing]);
  await allClosed(output);
});

test('without autoClose, the end only flushes', async () => {
  const output = new streams.BufferedOutputStream(new streams.MemoryOutputStream());
  await pipeline(['text'], toNodeWritable(output, { autoClose: false }));
  expect([text(output.baseStream.data), output.isClosed]).toEqual(['text', false]);
});

describe.each([
  ['Node', fromNodeReadable, fromNodeWritable],
  [
    'Web',
    (readable) => fromWebReadable(Readable.toWeb(readable)),
    (writable) => fromWebWritable(Writable.toWeb(writable)),
  ],
])('over a %s stream', (_kind, fromReadable, fromWritable) => {
  test('a cancelled read loses no later chunk, and an error ends the reading', async () => {
    const through = new PassThrough();
    const input = fromReadable(through);
    const reading = input.readBytesAsync(9, { signal: AbortSignal.timeout(2) });
    await expect(reading.then()).rejects.toMatchObject({ code: 'CANCELLED' });
    through.write('late');
    expect(text(await input.readBytesAsync(9))).toBe('late');
    through.destroy(failure);
    await expect(input.readBytesAsync(9).then()).rejects.toBe(failure);
  });

  test('a blocking read fails rather than hang, and closing gives the source up', async () => {
    const through = new PassThrough().on('error', () => undefined);
    const input = fromReadable(through);
    expect(thrownBy(() => input.readBytes(1))).toMatchObject({ code: 'WOULD_BLOCK' });
    input.close();
    await delay(1);
    expect(through.destroyed).toBe(true);
  });

  test('a sink that takes nothing holds the writer back, until a cancelled close', async () => {
    const stuck = new Writable({ write: () => undefined }).on('error', () => undefined);
    const output = fromWritable(stuck);
    const writing = output.writeAllAsync(new Uint8Array(9e6), { signal: AbortSignal.timeout(20) });
    expect((await writing.catch((error) => error)).bytesWritten).toBeLessThan(1e6);
    expect(thrownBy(() => output.close(cancelled()))).toMatchObject({ code: 'CANCELLED' });
  });

  test("the sink's error reaches a later operation", async () => {
    const output = fromWritable(new Writable({ write: (_chunk, _how, done) => done(failure) }));
    await output.writeAsync(bytes('x'));
    await expect(output.closeAsync().then()).rejects.toBe(failure);
  });
});

test('an error that comes before the first read waits for it', async () => {
  const through = new PassThrough();
  const input = fromNodeReadable(through);
  through.destroy(failure);
  await delay(1);
  await expect(input.readBytesAsync(1).then()).rejects.toBe(failure);
});

test('a Writable that is destroyed during a write fails the flush', async () => {
  const stuck = new Writable({ write: () => undefined });
  const output = fromNodeWritable(stuck);
  output.write(bytes('x'));
  setTimeout(() => stuck.destroy(), 1);
  await expect(output.flushAsync().then()).rejects.toThrow('Premature close');
});

test('chunks that are not bytes are refused', async () => {
  const input = fromNodeReadable(Readable.from([{}]));
  await expect(input.readBytesAsync(1).then()).rejects.toThrow('A chunk must be a Uint8Array');
});

test('a blocking close of both halves of a duplex lets it send what it was given', async () => {
  const sent = [];
  const duplex = new Duplex({
    read: () => undefined,
    write: (chunk, _how, done) => setImmediate(() => done(void sent.push(chunk))),
  });
  const output = streams.fromNodeWritable(duplex);
  const both = new streams.SimpleIOStream(streams.fromNodeReadable(duplex), output);
  output.writeAll(bytes('last words'));
  both.close();
  await once(duplex, 'close');
  expect([sent.join(), duplex.writableFinished]).toEqual(['last words', true]);
});
