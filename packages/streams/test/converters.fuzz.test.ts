// The converter streams against Node's own codecs, which get all of the input at once.
import { isUtf8 } from 'node:buffer';
import * as zlib from 'node:zlib';
import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { fuzzOptions } from '@gmain/testing';
import * as streams from 'gmain/streams';
import { ChoppyInput, ChoppyOutput, pieceSizes } from './helpers.js';

const { ZLIB, GZIP, RAW } = streams.ZlibCompressorFormat;
const route = fc.record({ isReading: fc.boolean(), sizes: pieceSizes });

/** Sends `data` through `converter` in small pieces. Gives what came out, and any error's code. */
function convert({ isReading, sizes }, data, converter) {
  const sink = new ChoppyOutput([0, 7, 5000]);
  const source = new ChoppyInput(data, sizes);
  let code;
  try {
    if (isReading) sink.splice(new streams.ConverterInputStream(source, converter));
    else new streams.ConverterOutputStream(sink, converter).splice(source, 2);
  } catch (error) {
    code = error.code;
  }
  return { out: Buffer.from(sink.data), code };
}

const CODECS = [
  { format: ZLIB, pack: zlib.deflateSync, unpack: zlib.inflateSync },
  { format: GZIP, pack: zlib.gzipSync, unpack: zlib.gunzipSync },
  { format: RAW, pack: zlib.deflateRawSync, unpack: zlib.inflateRawSync },
];
const codec = fc.constantFrom(...CODECS);

/** Some of it packs so well that one byte of input overflows any one buffer. */
const plain = fc
  .tuple(fc.uint8Array({ maxLength: 60 }), fc.constantFrom(0, 0, 16_384, 70_000))
  .map(([noise, zeros]) => Buffer.concat([noise, Buffer.alloc(zeros), noise]));

test('Node unpacks what we pack', () => {
  const level = fc.integer({ min: -1, max: 9 });
  const property = (how, { format, unpack }, data, effort) => {
    const { out, code } = convert(how, data, new streams.ZlibCompressor(format, effort));
    expect([code, unpack(out).equals(data)]).toEqual([undefined, true]);
  };
  const data = fc.uint8Array({ maxLength: 300, size: 'max' });
  fc.assert(fc.property(route, codec, data, level, property), fuzzOptions(100));
});

test('we unpack what Node packs, and gzip in any number of members', () => {
  const parts = fc.array(plain, { minLength: 1, maxLength: 3 });
  const property = (how, { format, pack }, all) => {
    const members = format === GZIP ? all : all.slice(0, 1);
    const packed = Buffer.concat(members.map((member) => pack(member)));
    const { out, code } = convert(how, packed, new streams.ZlibDecompressor(format));
    expect([code, out.equals(Buffer.concat(members))]).toEqual([undefined, true]);
  };
  fc.assert(fc.property(route, codec, parts, property), fuzzOptions(100));
});

test('damaged gzip gives the right data or an error', () => {
  const property = (how, data, place, flip, isCut) => {
    const packed = zlib.gzipSync(data);
    const at = place % packed.length;
    if (!isCut) packed[at] ^= flip;
    const damaged = isCut ? packed.subarray(0, at) : packed;
    const { out, code } = convert(how, damaged, new streams.ZlibDecompressor(GZIP));
    if (isCut) expect([code, data.indexOf(out)]).toEqual(['PARTIAL_INPUT', 0]);
    else if (code) expect(code).toMatch(/^(INVALID_DATA|PARTIAL_INPUT)$/);
    else expect(out.equals(data)).toBe(true);
  };
  fc.assert(
    fc.property(route, plain, fc.nat(), fc.nat(255), fc.boolean(), property),
    fuzzOptions(100),
  );
});

test('UTF-8 converts up to its first bad byte', () => {
  const noise = fc.uint8Array({ maxLength: 2 });
  const string = fc.string({ unit: 'binary' }).map((value) => Buffer.from(value));
  const property = (how, pieces) => {
    const data = Buffer.concat(pieces);
    let good = data.length;
    while (!isUtf8(data.subarray(0, good))) good--;
    using converter = new streams.CharsetConverter('UTF-16LE', 'UTF-8');
    const { out, code } = convert(how, data, converter);
    expect(out.toString('utf16le')).toBe(data.toString('utf8', 0, good));
    expect(code ?? 'none').toMatch(good === data.length ? 'none' : /INVALID_DATA|PARTIAL_INPUT/);
  };
  fc.assert(fc.property(route, fc.tuple(string, noise, string), property), fuzzOptions());
});
