// Short reads, short writes and a cancellation at any step never lose, repeat or reorder a byte.
import { gunzipSync, gzipSync } from 'node:zlib';
import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { fuzzOptions } from '@gmain/testing';
import * as streams from 'gmain/streams';
import { ChoppyInput, ChoppyOutput, cancelling, pieceSizes } from './helpers.js';

const { GZIP } = streams.ZlibCompressorFormat;
const data = fc.uint8Array({ maxLength: 200, size: 'max' });
const bufferSize = fc.integer({ min: 1, max: 20 });
const cancelAt = fc.array(fc.nat(60), { maxLength: 8 });
const isAsync = fc.boolean();

const inputKind = fc.oneof(
  fc.constant({}),
  bufferSize.map((size) => ({
    wrap: (base) => new streams.BufferedInputStream(base, { bufferSize: size }),
  })),
  fc.constant({
    encode: gzipSync,
    wrap: (base) => new streams.ConverterInputStream(base, new streams.ZlibDecompressor(GZIP)),
  }),
);

const outputKind = fc.oneof(
  fc.constant({}),
  bufferSize.map((size) => ({
    wrap: (base) => new streams.BufferedOutputStream(base, { bufferSize: size }),
  })),
  fc.constant({
    decode: gunzipSync,
    wrap: (base) => new streams.ConverterOutputStream(base, new streams.ZlibCompressor(GZIP)),
  }),
);

const identity = (value) => value;

function openInput({ wrap = identity, encode = identity }, bytes, sizes) {
  const base = new ChoppyInput(encode(bytes), sizes);
  return { input: wrap(base), script: base.script };
}

function openOutput({ wrap = identity, decode = identity }, sizes) {
  const base = new ChoppyOutput(sizes);
  const output = wrap(base);
  const contents = () => {
    base.script.onCall = () => undefined;
    output.close();
    return [...decode(base.data)];
  };
  return { output, script: base.script, contents };
}

test('reading', () => {
  const reads = fc.array(fc.tuple(fc.constantFrom('read', 'readAll', 'skip'), bufferSize), {
    minLength: 1,
  });
  const property = (kind, bytes, sizes, steps, points, async) => {
    const { input, script } = openInput(kind, bytes, sizes);
    const call = cancelling([script], points, async);
    for (let position = 0, step = 0; position < bytes.length; step++) {
      const [name, size] = steps[step % steps.length];
      const buffer = new Uint8Array(size);
      const { value, error } = call(input, name, name === 'skip' ? size : buffer);
      const count = error ? (error.bytesRead ?? 0) : value;
      if (!error) expect(count).toBeGreaterThan(0);
      if (name === 'readAll' && !error) expect(count).toBe(Math.min(size, bytes.length - position));
      const expected = bytes.subarray(position, (position += count));
      if (name !== 'skip') expect(buffer.subarray(0, count)).toEqual(expected);
    }
    script.onCall = () => undefined;
    expect(input.readBytes(1)).toHaveLength(0);
  };
  fc.assert(
    fc.property(inputKind, data, pieceSizes, reads, cancelAt, isAsync, property),
    fuzzOptions(),
  );
});

test('writing', () => {
  const names = fc.constantFrom('write', 'writeAll', 'writev', 'writevAll');
  const writes = fc.array(fc.tuple(names, bufferSize, fc.boolean()), { minLength: 1 });
  const property = (kind, bytes, sizes, steps, points, async) => {
    const { output, script, contents } = openOutput(kind, sizes);
    const call = cancelling([script], points, async);
    for (let position = 0, step = 0; position < bytes.length; step++) {
      const [name, size, flushes] = steps[step % steps.length];
      const piece = bytes.subarray(position, position + size);
      const vectors = [piece.subarray(0, 1), piece.subarray(1, 3), piece.subarray(3)];
      const { value, error } = call(output, name, name.startsWith('writev') ? vectors : piece);
      if (name.endsWith('All') && !error) expect(value).toBe(piece.length);
      position += error ? (error.bytesWritten ?? 0) : value;
      if (flushes) call(output, 'flush');
    }
    expect(contents()).toEqual([...bytes]);
  };
  fc.assert(
    fc.property(outputKind, data, pieceSizes, writes, cancelAt, isAsync, property),
    fuzzOptions(),
  );
});

test('splicing', () => {
  const property = (from, to, bytes, readSizes, writeSizes, points, async) => {
    const source = openInput(from, bytes, readSizes);
    const { output, script, contents } = openOutput(to, writeSizes);
    const call = cancelling([source.script, script], points, async);
    let total = 0;
    for (let outcome = { error: true }; outcome.error;) {
      outcome = call(output, 'splice', source.input, 0);
      total += outcome.value ?? outcome.error.bytesWritten;
    }
    expect([total, contents()]).toEqual([bytes.length, [...bytes]]);
  };
  fc.assert(
    fc.property(inputKind, outputKind, data, pieceSizes, pieceSizes, cancelAt, isAsync, property),
    fuzzOptions(),
  );
});
