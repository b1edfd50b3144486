import { type AnySource, checkInteger } from '@gmain/core';
import { ioError, isIoError } from '../errors.js';
import type { Run, Steps } from '../operation/operation.js';
import { SourceWait } from '../operation/source-wait.js';
import { alwaysReady } from './pollable.js';

/** The ways to move bytes that a subclass supplies, the same for both directions. */
export interface Primitives {
  /** `'read'` or `'write'`, which their names begin with. */
  readonly verb: string;
  readonly blocking: (() => number) | undefined;
  readonly nonblocking: (() => number | null) | undefined;
  readonly createSource: (() => AnySource) | undefined;
  /** The bounds of a count that makes sense. */
  readonly least: number;
  readonly most: number;
}

function nullIfWouldBlock(nonblocking: () => number | null): number | null {
  try {
    return nonblocking();
  } catch (error) {
    if (isIoError(error, 'WOULD_BLOCK')) return null;
    throw error;
  }
}

/** Moves some bytes with the primitive that suits `run`, or else with the one that there is. */
export function* usePrimitives(primitives: Primitives, run: Run): Steps<number> {
  const { verb, blocking, nonblocking, createSource, least, most } = primitives;
  if (blocking && (run.mode === 'blocking' || !nonblocking)) {
    if (run.mode === 'nonblocking') throw ioError('NOT_SUPPORTED', 'The stream cannot be polled');
    // It may take long, so it runs when the task's priority has its turn.
    if (run.mode === 'task') yield new SourceWait(alwaysReady);
    return checkInteger(`The result of ${verb}Fn`, blocking(), least, most);
  }
  if (!nonblocking) throw new TypeError(`A stream must define ${verb}Fn or ${verb}NonblockingFn`);
  for (;;) {
    const count = nullIfWouldBlock(nonblocking);
    if (count !== null) {
      return checkInteger(`The result of ${verb}NonblockingFn`, count, least, most);
    }
    if (!createSource) throw new TypeError('A stream that would block must define createSourceFn');
    yield new SourceWait(createSource);
  }
}
