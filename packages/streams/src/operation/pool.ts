import { holdReady, IOCondition, Source, type Task } from '@gmain/core';
import { callNow, callOnPool, type FileCall, PrivateLoop, SystemError } from '@gmain/sys';
import type { Run, Steps, Wait } from './operation.js';

/** A call on the file system. Once made it cannot be taken back, so nothing interrupts this wait. */
class FileWait implements Wait {
  result = 0;
  readonly #call: FileCall;

  constructor(call: FileCall) {
    this.#call = call;
  }

  block(): void {
    this.result = callNow(this.#call);
  }

  arm(task: Task<unknown>, resume: () => void): void {
    const loop = PrivateLoop.retain();
    const source = new Source();
    source.finalize = () => loop.release();
    source.addUnixFd(loop.fd, IOCondition.IN, () => {
      loop.pump();
      return false;
    });
    task.attachSource(source, resume);
    callOnPool(this.#call, loop, (result) => {
      this.result = result;
      holdReady(source, true);
    });
  }
}

/** Gives the result of `call` or `-errno`. A task has it made on the pool, so the loop goes on. */
export function* fileCall(call: FileCall, run: Run): Steps<number> {
  const wait = new FileWait(call);
  if (run.mode === 'task') {
    try {
      yield wait;
      return wait.result;
    } catch (error) {
      // With no fd to spare for a way back from the pool, slow is better than stopped.
      if (!(error instanceof SystemError)) throw error;
    }
  }
  wait.block();
  return wait.result;
}
