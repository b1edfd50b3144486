// Copies bytes from one child's pipe to another's. The second child counts them.
import { readFileSync } from 'node:fs';
import { Socket } from 'node:net';
import { pipeline } from 'node:stream/promises';
import { closeFd, pipe, spawnAsync } from 'gmain';
import { OutputStreamSpliceFlags, UnixInputStream, UnixOutputStream } from 'gmain/streams';
import { peakMemory, report, stopwatch } from '../measure.js';

const [contender = '', mebibytes] = [process.argv[2], Number(process.argv[3])];

const COPIES: Record<string, (from: number, to: number) => PromiseLike<unknown>> = {
  gmain: (from, to) =>
    new UnixOutputStream(to).spliceAsync(
      new UnixInputStream(from),
      OutputStreamSpliceFlags.CLOSE_SOURCE | OutputStreamSpliceFlags.CLOSE_TARGET,
    ),

  // These are the streams that Node makes of a piped stdin and stdout.
  node: (from, to) =>
    pipeline(new Socket({ fd: from, writable: false }), new Socket({ fd: to, readable: false })),
};

const [from, produced] = pipe();
const [consumed, to] = pipe();
const [count, counted] = pipe();
const elapsed = stopwatch();
spawnAsync(['dd', 'if=/dev/zero', 'bs=1M', `count=${mebibytes}`, 'status=none'], {
  stdout: produced,
});
spawnAsync(['wc', '-c'], { stdin: consumed, stdout: counted });
[produced, consumed, counted].forEach(closeFd);
await COPIES[contender]?.(from, to);
const result = Number(readFileSync(count, 'utf8'));
report({ ns: elapsed(mebibytes), result, bytes: peakMemory() });
