import { noteAttached } from '../diagnostics/profile.js';
import { throwCollected } from '../gerror.js';
import type { Scheduler } from './scheduler.js';
import { Flag, ON_VIRTUAL_CLOCK, type SourceState } from './source-state.js';

// What befalls a source befalls its children.

export function attachTree(state: SourceState, scheduler: Scheduler): void {
  if (scheduler.clock) state.source[ON_VIRTUAL_CLOCK]?.(scheduler.now());
  scheduler.attach(state);
  if (scheduler.context.profiling) noteAttached(state);
  for (const child of state.children) attachTree(child, scheduler);
}

export function setTreePriority(state: SourceState, priority: number): void {
  const scheduler = state.liveScheduler;
  if (scheduler) scheduler.setPriority(state, priority);
  else state.priority = priority;
  for (const child of state.children) setTreePriority(child, priority);
}

export function setReferenced(state: SourceState, isReferenced: boolean): void {
  const scheduler = state.liveScheduler;
  if (scheduler && state.keepsAlive) scheduler.referenced--;
  state.set(Flag.UNREFERENCED, !isReferenced);
  if (scheduler && state.keepsAlive) scheduler.referenced++;
  scheduler?.onChange?.();
}

function detachTree(state: SourceState, detached: SourceState[]): SourceState[] {
  state.set(Flag.DESTROYED, true);
  state.scheduler?.detach(state);
  detached.push(state);
  for (const child of state.children) detachTree(child, detached);
  return detached;
}

/** Calls `notify` and `finalize`, and drops all that a destroyed source would keep from collection. */
export function release(state: SourceState, errors: unknown[]): void {
  const { details } = state;
  state.callback = null;
  if (details) {
    const { notify } = details;
    details.stopAbort?.();
    details.notify = details.stopAbort = details.parent = undefined;
    details.children = [];
    try {
      notify?.();
    } catch (error) {
      errors.push(error);
    }
  }
  try {
    state.source.finalize?.();
  } catch (error) {
    errors.push(error);
  }
}

/** Ends a source whatever its `notify` throws. One that is dispatching is released when it returns. */
export function destroyTree(state: SourceState): void {
  if (state.has(Flag.DESTROYED)) return;
  const siblings = state.parent?.details;
  if (siblings) siblings.children = siblings.children.filter((child) => child !== state);
  const errors: unknown[] = [];
  for (const member of detachTree(state, [])) {
    if (!member.has(Flag.DISPATCHING)) release(member, errors);
  }
  throwCollected(errors);
}
