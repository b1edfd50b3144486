import { readFileSync } from 'node:fs';
import { Readable, Writable } from 'node:stream';
import { gunzipSync, gzipSync } from 'node:zlib';
import { describe, expect, test } from '@jest/globals';
import { afterTest, thrownBy } from '@gmain/testing';
import { MainContext, mainCurrentSource, pipe, Priority, socketpair } from 'gmain';
import * as streams from 'gmain/streams';
import {
  bytes,
  cancelled,
  ChoppyInput,
  ChoppyOutput,
  closedAfterTest,
  EACH_FORM,
  FORMS,
  memory,
  newFile,
  pattern,
  readRest,
  same,
  streamPair,
  text,
} from './helpers.js';

const { GZIP } = streams.ZlibCompressorFormat;

class BlockingInput extends streams.InputStream {
  constructor(readonly origin) {
    super();
  }

  readFn(buffer) {
    return this.origin.read(buffer);
  }
}

class BlockingOutput extends streams.OutputStream {
  constructor(readonly target) {
    super();
  }

  writeFn(data) {
    return this.target.write(data);
  }
}

const fedBy = (create) => (data) => {
  const { input, output } = streamPair(create);
  output.writeAll(data);
  output.close();
  return input;
};

/** Each makes a stream that holds `data` and then ends. */
const INPUTS = {
  memory,
  pipe: fedBy(pipe),
  'non-blocking pipe': fedBy(() => pipe({ nonblocking: true })),
  socket: fedBy(socketpair),
  file: (data) => newFile(data).read(),
  filter: (data) => new streams.FilterInputStream(memory(data)),
  buffered: (data) => new streams.BufferedInputStream(newFile(data).read(), { bufferSize: 7 }),
  data: (data) => new streams.DataInputStream(fedBy(pipe)(data)),
  gunzip: (data) =>
    new streams.ConverterInputStream(memory(gzipSync(data)), new streams.ZlibDecompressor(GZIP)),
  charset: (data) =>
    new streams.ConverterInputStream(
      memory(Buffer.from(Buffer.from(data).toString('latin1'))),
      new streams.CharsetConverter('ISO-8859-1', 'UTF-8'),
    ),
  'blocking subclass': (data) => new BlockingInput(memory(data)),
  'non-blocking subclass': (data) => new ChoppyInput(data, [0, 3, 5000]),
  'Node bridge': (data) => streams.fromNodeReadable(Readable.from([data])),
  'Web bridge': (data) => streams.fromWebReadable(new Blob([data]).stream()),
};

const drainedBy = (create) => () => {
  const { input, output } = streamPair(create);
  return [output, () => readRest(input)];
};

const over =
  (wrap, unwrap = (data) => data) =>
  () => {
    const base = new streams.MemoryOutputStream();
    return [wrap(base), () => unwrap(base.data)];
  };

/** Each makes a stream, and a way to see what it was given, once it is closed. */
const OUTPUTS = {
  memory: over((base) => base),
  pipe: drainedBy(pipe),
  socket: drainedBy(socketpair),
  ...Object.fromEntries(
    ['create', 'appendTo', 'replace'].map((how) => [
      `file (${how})`,
      (file = newFile()) => [file[how](), () => readFileSync(file.path)],
    ]),
  ),
  filter: over((base) => new streams.FilterOutputStream(base)),
  buffered: over((base) => new streams.BufferedOutputStream(base, { bufferSize: 7 })),
  data: over((base) => new streams.DataOutputStream(base)),
  gzip: over(
    (base) => new streams.ConverterOutputStream(base, new streams.ZlibCompressor(GZIP)),
    gunzipSync,
  ),
  charset: over(
    (base) =>
      new streams.ConverterOutputStream(base, new streams.CharsetConverter('UTF-8', 'ISO-8859-1')),
    (data) => Buffer.from(text(data), 'latin1'),
  ),
  'blocking subclass': over((base) => new BlockingOutput(base)),
  'non-blocking subclass': (output = new ChoppyOutput([0, 3, 5000])) => [output, () => output.data],
  'Node bridge': over((base) =>
    streams.fromNodeWritable(
      new Writable({ write: (chunk, _, done) => setImmediate(() => done(void base.write(chunk))) }),
    ),
  ),
  'Web bridge': over((base) =>
    streams.fromWebWritable(new WritableStream({ write: (chunk) => void base.write(chunk) })),
  ),
};

/** A bridge needs Node's loop. */
const formsFor = (name) => (name.endsWith('bridge') ? [['awaited', FORMS.awaited]] : EACH_FORM);

/** The rules of every stream. `operations` are each a name and its arguments. */
function commonContract(open, operations, call) {
  test('fails with CLOSED once closed, but closes again', async () => {
    const stream = open();
    await call(stream, 'close');
    await call(stream, 'close');
    expect(stream).toMatchObject({ isClosed: true, isClosing: false, hasPending: false });
    for (const [name, ...args] of operations()) {
      await expect(call(stream, name, ...args)).rejects.toMatchObject({ code: 'CLOSED' });
    }
    expect(thrownBy(() => stream.setPending())).toMatchObject({ code: 'CLOSED' });
  });

  test('fails with PENDING from setPending to clearPending', async () => {
    const stream = open();
    stream.setPending();
    for (const [name, ...args] of [...operations(), ['close']]) {
      await expect(call(stream, name, ...args)).rejects.toMatchObject({ code: 'PENDING' });
    }
    expect(stream).toMatchObject({ hasPending: true, isClosed: false });
    stream.clearPending();
    await call(stream, ...operations()[0]);
  });
}

function taskContract(open, operations) {
  test('is pending from an async call until its callback, which comes later', async () => {
    for (const [name, ...args] of operations()) {
      const stream = open();
      const seen = [];
      const task = stream[`${name}Async`](...args).onDone(() => seen.push(stream.hasPending));
      expect([stream.hasPending, seen]).toEqual([true, []]);
      await task;
      expect(seen).toEqual([false]);
    }
  });

  test('calls back on the context that was thread-default, at the priority given', async () => {
    const context = new MainContext();
    const [name, ...args] = operations()[0];
    const stream = open();
    context.pushThreadDefault();
    const task = stream[`${name}Async`](...args, { priority: Priority.LOW });
    context.popThreadDefault();
    let source;
    await task.onDone(() => (source = mainCurrentSource()));
    expect([source.context === context, source.priority]).toEqual([true, Priority.LOW]);
    context[Symbol.dispose]();
  });
}

describe.each(Object.entries(INPUTS))('input: %s', (kind, create) => {
  const open = (data = bytes('0123456789')) => closedAfterTest(create(data));
  const operations = () => [
    ['read', new Uint8Array(1)],
    ['readAll', new Uint8Array(2)],
    ['readBytes', 1],
    ['skip', 1],
  ];

  describe.each(formsFor(kind))('%s', (_form, call) => {
    commonContract(open, operations, call);

    test('gives each byte once, in order, and then the end again and again', async () => {
      const input = open();
      const one = new Uint8Array(1);
      expect([await call(input, 'read', one), text(one)]).toEqual([1, '0']);
      expect(await call(input, 'skip', 2)).toBe(2);
      expect(await call(input, 'readBytes', 1)).toEqual(bytes('3'));
      const rest = new Uint8Array(9).fill(46);
      expect([await call(input, 'readAll', rest.subarray(1)), text(rest)]).toEqual([
        6,
        '.456789..',
      ]);
      expect(await call(input, 'read', one)).toBe(0);
      expect(await call(input, 'skip', 5)).toBe(0);
      expect(await call(input, 'readBytes', 5)).toEqual(bytes(''));
      expect(input.isClosed).toBe(false);
    });

    test('can be spliced', async () => {
      const data = pattern(40_000);
      const sink = new streams.MemoryOutputStream();
      expect(await call(sink, 'splice', open(data))).toBe(data.length);
      expect(same(sink.data, data)).toBe(true);
    });

    test('moves nothing if cancelled beforehand, or asked for nothing', async () => {
      const input = open();
      for (const [name, ...args] of operations()) {
        for (const options of [{ cancellable: cancelled() }, { signal: AbortSignal.abort() }]) {
          const result = call(input, name, ...args, options);
          await expect(result).rejects.toMatchObject({ code: 'CANCELLED' });
        }
      }
      expect(await call(input, 'read', new Uint8Array(0))).toBe(0);
      expect(await call(input, 'skip', 0)).toBe(0);
      expect(text(await call(input, 'readBytes', 1))).toBe('0');
    });
  });

  taskContract(open, operations);

  test('serves for await, and loses nothing to a break', async () => {
    const data = pattern(20_000);
    const input = open(data);
    const chunks = [];
    for await (const chunk of input) {
      chunks.push(chunk);
      break;
    }
    for await (const chunk of input) chunks.push(chunk);
    expect(same(Buffer.concat(chunks), data)).toBe(true);
  });

  test('can be read from its source, if it can be polled', async () => {
    const input = open();
    if (!input.canPoll) return expect(kind).toMatch(/^(file|buffered|blocking subclass)$/);
    const hosted = MainContext.default().embed();
    afterTest(() => hosted.dispose());
    const buffer = new Uint8Array(3);
    let all = '';
    await new Promise((resolve) => {
      const onReadable = (stream) => {
        try {
          const count = stream.readNonblocking(buffer);
          all += text(buffer.subarray(0, count));
          return count > 0;
        } catch (error) {
          return error.code === 'WOULD_BLOCK';
        }
      };
      input.createSource().setCallback(onReadable, resolve).attach();
    });
    expect([all, input.isReadable()]).toEqual(['0123456789', true]);
  });
});

describe.each(Object.entries(OUTPUTS))('output: %s', (kind, create) => {
  const open = () => closedAfterTest(create()[0]);
  const operations = () => [
    ['write', bytes('x')],
    ['writeBytes', bytes('x')],
    ['writeAll', bytes('x')],
    ['writev', [bytes('x')]],
    ['writevAll', [bytes('x'), bytes('y')]],
    ['flush'],
    ['splice', memory('x'), 0],
  ];

  describe.each(formsFor(kind))('%s', (_form, call) => {
    commonContract(open, operations, call);

    test('takes each byte once, in order', async () => {
      const [output, contents] = create();
      const data = pattern(20_000);
      expect(await call(output, 'write', bytes('a'))).toBe(1);
      expect(await call(output, 'writeBytes', bytes('b'))).toBe(1);
      expect(await call(output, 'writev', [bytes(''), bytes('c')])).toBe(1);
      await call(output, 'flush');
      expect(await call(output, 'writevAll', ['de', '', 'fghijklmn', 'o'].map(bytes))).toBe(12);
      expect(await call(output, 'writeAll', data)).toBe(data.length);
      expect(await call(output, 'splice', memory('end'))).toBe(3);
      await call(output, 'close');
      const expected = Buffer.concat([bytes('abcdefghijklmno'), data, bytes('end')]);
      expect(same(contents(), expected)).toBe(true);
    });

    test('moves nothing if cancelled beforehand, or given nothing', async () => {
      const [output, contents] = create();
      for (const [name, ...args] of operations()) {
        const result = call(output, name, ...args, { cancellable: cancelled() });
        await expect(result).rejects.toMatchObject({ code: 'CANCELLED' });
      }
      expect(await call(output, 'write', bytes(''))).toBe(0);
      expect(await call(output, 'writevAll', [])).toBe(0);
      await call(output, 'close');
      expect(contents()).toHaveLength(0);
    });
  });

  taskContract(open, operations);

  test('is closing, and refuses writes, until the callback of closeAsync', async () => {
    const output = open();
    const task = output.closeAsync();
    expect(output).toMatchObject({ isClosing: true, hasPending: true, isClosed: false });
    expect(thrownBy(() => output.write(bytes('x')))).toMatchObject({ code: 'PENDING' });
    await task;
    expect(output).toMatchObject({ isClosing: false, hasPending: false, isClosed: true });
  });
});
