import { expect, test } from '@jest/globals';
import { MemoryOutputStream } from 'gmain/streams';
import { streamPair } from './helpers.js';

const COUNT = 20_000;
const SIZE = 200;

async function writeThroughPipe(vectors, meanwhile = () => undefined) {
  const { input, output } = streamPair();
  const copy = new MemoryOutputStream();
  const writing = output.writevAllAsync(vectors);
  meanwhile();
  const reading = copy.spliceAsync(input);
  const outcome = await writing.catch((error) => error);
  output.close();
  await reading;
  return { outcome, written: copy.data };
}

test('the waits of a writevAll do not look at vectors that are far ahead', async () => {
  let looks = 0;
  const vectors = Array.from({ length: COUNT }, (_, index) => new Uint8Array(SIZE).fill(index));
  const expected = Buffer.concat(vectors);
  Object.defineProperty(vectors[COUNT - 2000], 'length', { get: () => (looks++, SIZE) });
  const { outcome, written } = await writeThroughPipe(vectors);
  expect([outcome, expected.equals(written)]).toEqual([COUNT * SIZE, true]);
  expect(looks).toBeLessThan(30);
});

test('a vector that is detached long before its turn stops the write ahead of it', async () => {
  const vectors = Array.from({ length: COUNT }, () => new Uint8Array(SIZE));
  const { buffer } = vectors[COUNT / 2];
  const detach = () => structuredClone(buffer, { transfer: [buffer] });
  const { outcome, written } = await writeThroughPipe(vectors, detach);
  expect(outcome).toMatchObject({ name: 'TypeError', bytesWritten: written.length });
  expect(written.length).toBeLessThanOrEqual((COUNT / 2) * SIZE);
});
