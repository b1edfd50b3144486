// Reads the lines of standard input in one of several ways, and prints their number and total length.
import { createRequire } from 'node:module';
import type { Transform } from 'node:stream';
import { peakMemory } from '../measure.js';

const [way = '', encoding = 'UTF-8'] = process.argv.slice(2);
let count = 0;
let length = 0;

function take(line: string): void {
  count++;
  length += line.length;
}

const split2 = () => (createRequire(import.meta.url)('split2') as () => Transform)();
const ended = (stream: NodeJS.EventEmitter) =>
  new Promise((resolve) => stream.on('close', resolve));

async function channel() {
  const { IOChannel } = await import('gmain');
  return IOChannel.unixNew(0, { encoding });
}

async function readline() {
  const { createInterface } = await import('node:readline');
  return createInterface({ input: process.stdin, crlfDelay: Infinity });
}

const WAYS: Record<string, (() => Promise<unknown>) | undefined> = {
  forEachLine: async () => (await channel()).forEachLine(take),
  async lines() {
    for await (const line of (await channel()).lines()) take(line);
  },
  async readLine() {
    const input = await channel();
    for (let result; 'line' in (result = input.readLine());) {
      take(result.line.slice(0, result.terminatorPos));
    }
  },
  readline: async () => ended((await readline()).on('line', take)),
  async 'readline-await'() {
    for await (const line of await readline()) take(line);
  },
  split2: () => ended(process.stdin.pipe(split2()).on('data', take)),
  async 'iconv-lite'() {
    const { default: iconv } = await import('iconv-lite');
    await ended(process.stdin.pipe(iconv.decodeStream(encoding)).pipe(split2()).on('data', take));
  },
};

await WAYS[way]?.();
console.log(count, length);
console.error(peakMemory());
