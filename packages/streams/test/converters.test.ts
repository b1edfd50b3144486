import * as zlib from 'node:zlib';
import { describe, expect, test } from '@jest/globals';
import { thrownBy } from '@gmain/testing';
import { ErrorDomain, GError } from 'gmain';
import {
  CharsetConverter,
  ConverterFlags,
  ConverterInputStream,
  ConverterOutputStream,
  ConverterResult,
  MemoryOutputStream,
  ZlibCompressor,
  ZlibCompressorFormat,
  ZlibDecompressor,
} from 'gmain/streams';
import { bytes, fillUp, memory, pattern, readRest, same, streamPair, text } from './helpers.js';

const { GZIP } = ZlibCompressorFormat;

/** Both give what came out before the end, or before the failure. */
const DIRECTIONS = {
  reading(data, converter) {
    const sink = new MemoryOutputStream();
    return outcome(sink, () => sink.splice(new ConverterInputStream(memory(data), converter)));
  },
  writing(data, converter) {
    const sink = new MemoryOutputStream();
    const output = new ConverterOutputStream(sink, converter);
    return outcome(sink, () => output.splice(memory(data), 2));
  },
};

function outcome(sink, action) {
  try {
    action();
    return { out: text(sink.data) };
  } catch ({ code, offset }) {
    return { out: text(sink.data), code, offset };
  }
}

describe.each(Object.entries(DIRECTIONS))('%s', (_direction, convert) => {
  const toAscii = (options?) => new CharsetConverter('ASCII', 'UTF-8', options);

  test('a bad byte, or a character that the target lacks, comes after the good ones', () => {
    const expected = { out: 'ab', code: 'INVALID_DATA', offset: 2 };
    expect(convert(Uint8Array.of(97, 98, 0xff, 99), toAscii())).toEqual(expected);
    expect(convert('ab€c', toAscii())).toEqual(expected);
  });

  test('a character that the end cuts off is PARTIAL_INPUT', () => {
    const expected = { out: 'a', code: 'PARTIAL_INPUT', offset: 1 };
    expect(convert(Uint8Array.of(97, 0xc3), toAscii())).toEqual(expected);
  });

  test('the fallback escapes and counts', () => {
    const converter = toAscii({ useFallback: true });
    expect(convert(Uint8Array.of(97, 0xff, 98), converter)).toEqual({ out: 'a\\FFb' });
    expect(converter.numFallbacks).toBe(1);
  });

  test('the end closes a shift state and releases a held character', () => {
    expect(convert('あ', new CharsetConverter('ISO-2022-JP', 'UTF-8')).out).toBe('\x1b$B$"\x1b(B');
    expect(convert('ab', new CharsetConverter('UTF-8', 'windows-1258')).out).toBe('ab');
  });

  test('gzip that is cut off, or corrupt, fails after the good bytes', () => {
    const packed = zlib.gzipSync('hello');
    const gunzip = (data) => convert(data, new ZlibDecompressor(GZIP));
    expect(gunzip(packed.subarray(0, -1))).toMatchObject({ out: 'hello', code: 'PARTIAL_INPUT' });
    expect(gunzip(bytes('plain text'))).toMatchObject({ out: '', code: 'INVALID_DATA' });
    packed[packed.length - 5] ^= 1;
    expect(gunzip(packed)).toMatchObject({ out: 'hello', code: 'INVALID_DATA' });
  });

  test("a user's converter gets as much room as it asks for", () => {
    const repeater = {
      convert(input, output, flags) {
        if (input.length === 0 && flags & ConverterFlags.INPUT_AT_END) {
          return { result: ConverterResult.FINISHED, bytesRead: 0, bytesWritten: 0 };
        }
        if (input.length === 0) throw new GError(ErrorDomain.IO, 'PARTIAL_INPUT', 'More');
        if (output.length < 100_000) throw new GError(ErrorDomain.IO, 'NO_SPACE', 'Room');
        output.fill(input[0], 0, 100_000);
        return { result: ConverterResult.CONVERTED, bytesRead: 1, bytesWritten: 100_000 };
      },
    };
    expect(convert('ab', repeater).out === 'a'.repeat(1e5) + 'b'.repeat(1e5)).toBe(true);
  });

  test('a converter that never gets anywhere fails instead of spinning', () => {
    const stuck = { result: ConverterResult.CONVERTED, bytesRead: 0, bytesWritten: 0 };
    expect(convert('ab', { convert: () => stuck })).toMatchObject({ code: 'PARTIAL_INPUT' });
  });
});

test('an unknown charset is NOT_SUPPORTED, and is named', () => {
  const error = thrownBy(() => new CharsetConverter('no-such', 'UTF-8'));
  expect(error).toMatchObject({ code: 'NOT_SUPPORTED', message: expect.stringMatching('no-such') });
});

test('a flush adds no second byte-order mark, and keeps half a character', () => {
  const sink = new MemoryOutputStream();
  const output = new ConverterOutputStream(sink, new CharsetConverter('UTF-16', 'UTF-8'));
  output.writeAll(Uint8Array.of(97, 0xc3));
  output.flush();
  output.writeAll(Uint8Array.of(0xa9));
  output.close();
  expect([...sink.data]).toEqual([0xff, 0xfe, 97, 0, 0xe9, 0]);
});

test('a flush lets the reader have all that was written, and the close ends the data', () => {
  const pair = streamPair();
  const output = new ConverterOutputStream(pair.output, new ZlibCompressor(GZIP));
  const input = new ConverterInputStream(pair.input, new ZlibDecompressor(GZIP));
  output.writeAll(bytes('hello'));
  output.flush();
  output.flush();
  expect([input.isReadable(), text(input.readBytes(2))]).toEqual([true, 'he']);
  expect([input.isReadable(), text(input.readBytes(9))]).toEqual([true, 'llo']);
  expect(input.isReadable()).toBe(false);
  output.close();
  expect(input.readBytes(9)).toHaveLength(0);
});

test('what follows the last gzip member is ignored', () => {
  const padded = memory(Buffer.concat([zlib.gzipSync('data'), Buffer.alloc(512)]));
  expect(text(readRest(new ConverterInputStream(padded, new ZlibDecompressor(GZIP))))).toBe('data');
});

test('a non-blocking write counts what it has converted, though the pipe is full', () => {
  const { input, output } = streamPair();
  const size = fillUp(output);
  const converting = new ConverterOutputStream(output, new CharsetConverter('UTF-16LE', 'UTF-8'));
  expect(converting.writeNonblocking(bytes('a'))).toBe(1);
  const error = thrownBy(() => converting.writeNonblocking(bytes('b')));
  expect(error).toMatchObject({ code: 'WOULD_BLOCK' });
  input.skip(size);
  converting.close();
  expect(text(readRest(input))).toBe('a\0');
});

test('a converter can be used directly, and again after a reset', () => {
  const data = pattern(1000);
  const compressor = new ZlibCompressor(ZlibCompressorFormat.ZLIB, 9);
  for (let round = 0; round < 2; round++) {
    const output = new Uint8Array(1000);
    const done = compressor.convert(data, output, ConverterFlags.INPUT_AT_END);
    expect(done).toMatchObject({ result: ConverterResult.FINISHED, bytesRead: 1000 });
    expect(same(zlib.inflateSync(output.subarray(0, done.bytesWritten)), data)).toBe(true);
    compressor.reset();
  }
  const error = thrownBy(() => compressor.convert(data, new Uint8Array(0)));
  expect(error).toMatchObject({ code: 'NO_SPACE' });
});
