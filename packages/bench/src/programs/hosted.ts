// What a context costs, and leaves to Node, while it is hosted.
import { readFileSync } from 'node:fs';
import { monitorEventLoopDelay } from 'node:perf_hooks';
import { setTimeout as delay } from 'node:timers/promises';
import { idleAdd, IOCondition, MainContext, pipe, timeoutAdd, unixFdAdd } from 'gmain';
import { type Measurement, report, stopwatch } from '../measure.js';

const [work = '', size] = [process.argv[2], Number(process.argv[3])];

/** Times `size` steps, each of which says whether another is to follow. */
function timeSteps(drive: (step: () => boolean) => void): Promise<Measurement> {
  const elapsed = stopwatch();
  let steps = 0;
  return new Promise((resolve) =>
    drive(() => {
      if (++steps === size) resolve({ ns: elapsed(size), result: steps });
      return steps < size;
    }),
  );
}

function sleepsSoFar(): number {
  const status = readFileSync('/proc/thread-self/status', 'utf8');
  return Number(/^voluntary_ctxt_switches:\s+(\d+)/m.exec(status)?.[1]);
}

const WORKS: Record<string, () => Promise<Measurement>> = {
  idle: () => timeSteps(idleAdd),

  immediate: () =>
    timeSteps((step) => {
      setImmediate(function next() {
        if (step()) setImmediate(next);
      });
    }),

  async delay() {
    const histogram = monitorEventLoopDelay({ resolution: 1 });
    let dispatches = 0;
    idleAdd(() => ++dispatches > 0);
    histogram.enable();
    await delay(size);
    return { ns: histogram.percentile(90), result: String(dispatches > 0) };
  },

  async asleep() {
    let strays = 0;
    unixFdAdd(pipe()[0], IOCondition.IN, () => ++strays > 0);
    timeoutAdd(3_600_000, () => ++strays > 0);
    await delay(200);
    const [sleeps, usage] = [sleepsSoFar(), process.cpuUsage()];
    await delay(size);
    const { user, system } = process.cpuUsage(usage);
    // One sleep ends with the measurement itself.
    return { ns: (user + system) * 1e3, wakeups: sleepsSoFar() - sleeps - 1, result: strays };
  },
};

const hosted = MainContext.default().embed();
await WORKS[work]?.().then(report);
hosted.dispose();
