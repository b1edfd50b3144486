import { closeSync } from 'node:fs';
import { afterTest } from '@gmain/testing';
import { MainContext, pipe, VirtualClock } from 'gmain';

/** A context whose sources end with the current test. */
export function newContext(options = {}) {
  const context = new MainContext(options);
  afterTest(() => context[Symbol.dispose]());
  return context;
}

export function virtualContext(options = {}) {
  const clock = new VirtualClock();
  return { clock, context: newContext({ clock, ...options }) };
}

/** A pipe for the current test. An end that the test closes itself must be handed to `closeEnd`. */
export function testPipe(options?) {
  const [readFd, writeFd] = pipe(options);
  const open = new Set([readFd, writeFd]);
  afterTest(() => open.forEach((fd) => closeSync(fd)));
  const closeEnd = (fd, close = closeSync) => {
    open.delete(fd);
    close(fd);
  };
  return { readFd, writeFd, closeEnd };
}

/** Callbacks that log their names, and a `step` that iterates and gives the names of those that ran. */
export function recorder(context) {
  const log = [];
  const note =
    (name, stays = true) =>
    () => {
      log.push(name);
      return stays;
    };
  const step = (mayBlock = false) => {
    context.iteration(mayBlock);
    return log.splice(0);
  };
  return { log, note, step };
}
