// DataInputStream against a model that has all of the input at once.
import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { fuzzOptions } from '@gmain/testing';
import { DataInputStream } from 'gmain/streams';
import { bytes, cancelling, ChoppyInput, pieceSizes, text } from './helpers.js';

const NEWLINES = [/\n/, /\r/, /\r\n/, /\r\n|\r|\n/];
const input = fc.string({ unit: fc.constantFrom(...'ab,;\r\n\r\n'), maxLength: 60, size: 'max' });
const cancelAt = fc.array(fc.nat(40), { maxLength: 6 });
const bufferSize = fc.integer({ min: 1, max: 12 });
const newlineType = fc.nat(3);

function open(string, sizes, options, points, isAsync) {
  const base = new ChoppyInput(bytes(string), sizes);
  const stream = new DataInputStream(base, options);
  const call = cancelling([base.script], points, isAsync);
  return (name, ...args) => {
    try {
      for (;;) {
        const { value, error } = call(stream, name, ...args);
        if (!error) return value instanceof Uint8Array ? text(value) : value;
      }
    } catch (error) {
      return { code: error.code };
    }
  };
}

class Model {
  constructor(public rest) {}

  field(pattern, consumes) {
    if (this.rest === '') return null;
    const { index = this.rest.length, 0: stop = '' } = pattern.exec(this.rest) ?? {};
    return this.take(index + (consumes ? stop.length : 0)).slice(0, index);
  }

  integer(size) {
    if (this.rest.length < size) return { code: 'FAILED' };
    return Buffer.from(this.take(size)).readUIntBE(0, size);
  }

  take(count) {
    const taken = this.rest.slice(0, count);
    this.rest = this.rest.slice(count);
    return taken;
  }
}

const READS = {
  readLine: (model, type) => model.field(NEWLINES[type], true),
  readLineUtf8: (model, type) => model.field(NEWLINES[type], true),
  readUpto: (model) => model.field(/[,;]/, false),
  readByte: (model) => model.integer(1),
  readUint32: (model) => model.integer(4),
};

test('any mix of reads gives the same, however the bytes come', () => {
  const names = fc.array(fc.constantFrom(...Object.keys(READS)), { maxLength: 30, size: 'max' });
  const options = fc.record({ bufferSize, newlineType });
  const property = (string, sizes, settings, steps, points, isAsync) => {
    const read = open(string, sizes, settings, points, isAsync);
    const model = new Model(string);
    for (const name of steps) {
      const actual = name === 'readUpto' ? read(name, ',;') : read(name);
      expect(actual).toEqual(READS[name](model, settings.newlineType));
    }
  };
  fc.assert(
    fc.property(input, pieceSizes, options, names, cancelAt, fc.boolean(), property),
    fuzzOptions(),
  );
});

test('the line limit acts the same, however the bytes come', () => {
  const onLongLine = fc.constantFrom('fail', 'skip', 'truncate');
  const options = fc.record({ bufferSize, newlineType, maxLineLength: bufferSize, onLongLine });
  const property = (string, sizes, settings, points, isAsync) => {
    const read = open(string, sizes, settings, points, isAsync);
    const model = new Model(string);
    for (let line; (line = READS.readLine(model, settings.newlineType)) !== null;) {
      const kept = line.slice(0, settings.maxLineLength);
      if (kept === line || settings.onLongLine === 'truncate') expect(read('readLine')).toBe(kept);
      else if (settings.onLongLine === 'fail') {
        expect(read('readLine')).toEqual({ code: 'MESSAGE_TOO_LARGE' });
      }
    }
    expect(read('readLine')).toBeNull();
  };
  fc.assert(
    fc.property(input, pieceSizes, options, cancelAt, fc.boolean(), property),
    fuzzOptions(),
  );
});
