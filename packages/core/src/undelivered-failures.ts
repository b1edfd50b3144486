import { writeSync } from 'node:fs';
import { inspect } from 'node:util';

const errors = new Map<object, unknown>();
let isWatchingExit = false;

function reportAtExit(): void {
  for (const error of errors.values()) {
    writeSync(2, `gmain: a task failed, and its context never ran to say so: ${inspect(error)}\n`);
    if ((process.exitCode ?? 0) === 0) process.exitCode = 1;
  }
}

/** The failures of unobserved tasks, until their contexts report them. The rest are told at exit. */
export const undeliveredFailures = {
  add(task: object, error: unknown): void {
    if (!isWatchingExit) process.once('exit', reportAtExit);
    isWatchingExit = true;
    errors.set(task, error);
  },

  delete(task: object): void {
    errors.delete(task);
  },
};
