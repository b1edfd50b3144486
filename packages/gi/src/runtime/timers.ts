import { GLib } from '../glib/index.js';
import { checkCallback } from '../interop/callbacks.js';
import { runPromiseJobs } from './promise-jobs.js';

// GJS's timers are sources of the default context, and so keep their order among its other sources.

type TimerCallback = (...args: unknown[]) => unknown;

function startTimer(repeats: boolean, callback: TimerCallback, delay: unknown, args: unknown[]) {
  checkCallback(callback);
  const source = GLib.timeout_source_new(Math.max(Number(delay) | 0, 0));
  source.set_callback(() => {
    callback(...args);
    runPromiseJobs();
    return repeats;
  });
  source.attach(null);
  return source;
}

export const setTimeout = (callback: TimerCallback, delay?: number, ...args: unknown[]) =>
  startTimer(false, callback, delay, args);

export const setInterval = (callback: TimerCallback, delay?: number, ...args: unknown[]) =>
  startTimer(true, callback, delay, args);

export function clearTimeout(timer: unknown): void {
  if (timer instanceof GLib.Source) timer.destroy();
}

export { clearTimeout as clearInterval };
