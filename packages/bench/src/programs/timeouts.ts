// Adds timeouts of many different lengths, and then destroys them all.
import { timeoutAdd } from 'gmain';
import { report, stopwatch } from '../measure.js';

const [library, total] = [process.argv[2], Number(process.argv[3])];
let fired = 0;
const fire = () => ++fired < 0;

function memoryInUse(): number {
  // The second collection counts the buffers that the first one freed.
  gc?.();
  gc?.();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}

function churn<Timer>(add: (ms: number) => Timer, destroy: (timer: Timer) => void): void {
  const timers = new Array<Timer>(total);
  const before = memoryInUse();
  const adding = stopwatch();
  for (let i = 0; i < total; i++) timers[i] = add(60_000 + ((i * 7919) % total));
  const addNs = adding(total);
  const bytes = (memoryInUse() - before) / total;
  const destroying = stopwatch();
  for (const timer of timers) destroy(timer);
  report({ ns: addNs + destroying(total), bytes, result: `${fired} fired` });
}

if (library === 'node') {
  churn((ms) => setTimeout(fire, ms), clearTimeout);
} else {
  churn(
    (ms) => timeoutAdd(ms, fire),
    (source) => source.destroy(),
  );
}
