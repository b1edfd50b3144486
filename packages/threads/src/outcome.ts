import { inspect, types } from 'node:util';
import { GError, type Task } from '@gmain/core';

/** How a function ended, in a form that loses nothing on its way to another thread. */
export type Outcome = { value: unknown } | { error: unknown; properties?: Record<string, unknown> };

function isCloneable(value: unknown): boolean {
  try {
    structuredClone(value);
    return true;
  } catch {
    return false;
  }
}

/** A clone keeps an error's message and stack, but drops its `code` and the like. */
export function failure(thrown: unknown): Outcome {
  if (!types.isNativeError(thrown) && !(thrown instanceof Error)) {
    return { error: isCloneable(thrown) ? thrown : new Error(inspect(thrown)) };
  }
  const { name, message, stack } = thrown;
  const properties = Object.entries(thrown).filter(([, value]) => isCloneable(value));
  return {
    error: types.isNativeError(thrown) && isCloneable(thrown) ? thrown : new Error(message),
    properties: { ...Object.fromEntries(properties), name, stack },
  };
}

/** Passes `outcome` to `send`, or the reason why it cannot be sent. */
export function report(outcome: Outcome, send: (outcome: Outcome) => void): void {
  try {
    send(outcome);
  } catch (error) {
    send(failure(error));
  }
}

export function settle(task: Task<unknown>, outcome: Outcome): void {
  if ('value' in outcome) return task.returnValue(outcome.value);
  if (!outcome.properties) return task.returnError(outcome.error);
  const error = outcome.error as Error;
  const { name, ...properties } = outcome.properties;
  if (name === GError.prototype.name) Object.setPrototypeOf(error, GError.prototype);
  else if (name !== error.name) properties.name = name;
  task.returnError(Object.assign(error, properties));
}
