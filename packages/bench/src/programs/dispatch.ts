// Dispatches one source for some time, beside others that never become ready.
import { openSync, readSync, writeSync } from 'node:fs';
import { idleAdd, IOCondition, MainLoop, pipe, timeoutAdd, unixFdAdd } from 'gmain';
import { report, stopwatch } from '../measure.js';

const [work, bystanders, ms] = [process.argv[2], Number(process.argv[3]), Number(process.argv[4])];
const loop = new MainLoop();
let dispatches = 0;
let strays = 0;
const stray = () => ++strays > 0;

/** Ends the run without a timer, which the loop under test would have to look after. */
let deadline = 0;
function count(): boolean {
  if (++dispatches % 256 === 0 && performance.now() >= deadline) loop.quit();
  return true;
}

if (work === 'idle') {
  for (let i = 0; i < bystanders; i++) timeoutAdd(3_600_000 + i, stray);
  idleAdd(count);
} else {
  const [quiet] = pipe();
  for (let i = 0; i < bystanders; i++) {
    unixFdAdd(openSync(`/proc/self/fd/${quiet}`, 'r'), IOCondition.IN, stray);
  }
  const [readFd, writeFd] = pipe();
  const byte = Buffer.alloc(1);
  writeSync(writeFd, byte);
  unixFdAdd(readFd, IOCondition.IN, () => {
    readSync(readFd, byte, 0, 1, null);
    writeSync(writeFd, byte, 0, 1);
    return count();
  });
}

loop.context.iteration();
deadline = performance.now() + ms;
const elapsed = stopwatch();
loop.run();
report({ ns: elapsed(dispatches - 1), result: `${strays} strays` });
