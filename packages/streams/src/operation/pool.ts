import { holdReady, IOCondition, type MainContext, Source, type Task } from '@gmain/core';
import { callNow, callOnPool, type FileCall, PrivateLoop, SystemError } from '@gmain/sys';
import type { Run, Steps, Wait } from './operation.js';

const MOST_URGENT = -(2 ** 31);

/** Collects the pool's results for a context, with one fd watch however many calls there are. */
class PoolWatch {
  static readonly #byContext = new WeakMap<MainContext, PoolWatch>();

  static join(context: MainContext): PoolWatch {
    const watch = this.#byContext.get(context) ?? new PoolWatch(context);
    this.#byContext.set(context, watch);
    watch.#calls++;
    return watch;
  }

  readonly loop = PrivateLoop.retain();
  readonly #source = new Source();
  #calls = 0;

  private constructor(context: MainContext) {
    const source = this.#source;
    source.name = 'file pool';
    // It is never dispatched, but a custom poll leaves out the fds of sources that are outranked.
    source.priority = MOST_URGENT;
    source.finalize = () => {
      PoolWatch.#byContext.delete(context);
      this.loop.release();
    };
    source.addUnixFd(this.loop.fd, IOCondition.IN, () => {
      this.loop.pump();
      return false;
    });
    source.attach(context);
  }

  leave(): void {
    if (--this.#calls === 0) this.#source.destroy();
  }
}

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
    const watch = PoolWatch.join(task.context);
    const source = new Source();
    source.finalize = () => watch.leave();
    task.attachSource(source, resume);
    callOnPool(watch.loop, this.#call, (result) => {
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
