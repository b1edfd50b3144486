import {
  Cancellable,
  cancellableOf,
  type CancelOptions,
  checkOptions,
  MainContext,
} from '@gmain/core';
import { type Operation, perform, type Run, type Steps, type Wait } from './operation.js';
import { runAsTask } from './task-run.js';

/** The last argument of a blocking call: `{ cancellable }`, `{ signal }`, or just a Cancellable. */
export type BlockingOptions = CancelOptions | Cancellable | null;

export function cancellableIn(options: BlockingOptions | undefined): Cancellable | null {
  if (options === undefined || options === null) return null;
  return options instanceof Cancellable ? options : cancellableOf(checkOptions(options));
}

/** Runs `operation` to its end on this thread, which does nothing else meanwhile. */
export function runBlocking<T>(operation: Operation<T>, options?: BlockingOptions): T {
  const cancellable = cancellableIn(options);
  const steps = perform(operation, { mode: 'blocking', cancellable });
  let step = steps.next();
  while (!step.done) {
    try {
      cancellable?.throwIfCancelled();
      step.value?.block(cancellable);
    } catch (error) {
      step = steps.throw(error);
      continue;
    }
    step = steps.next();
  }
  return step.value;
}

/** Runs steps until they end, or else gives them up at their first wait and gives null. */
export function attempt<T>(
  start: (run: Run) => Steps<T>,
  cancellable: Cancellable | null,
): T | null {
  const steps: Steps<T | null> = start({ mode: 'nonblocking', cancellable });
  let step = steps.next();
  while (!step.done) step = step.value ? steps.return(null) : steps.next();
  return step.value;
}

/** Blocks for a wait that needs a context: one of its own, so that no other source runs meanwhile. */
export function blockThroughContext(wait: Wait, cancellable: Cancellable | null): void {
  const context = new MainContext();
  function* steps(): Steps<void> {
    yield wait;
  }
  try {
    const task = runAsTask({ name: 'wait', steps }, { context, cancellable });
    task.onDone(() => undefined);
    while (!task.completed) context.iteration(true);
    task.finish();
  } finally {
    context[Symbol.dispose]();
  }
}
