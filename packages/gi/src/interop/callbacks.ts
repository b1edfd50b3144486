import { hostWhileMainModuleAwaits, letPromisesContinue } from '../runtime/hosting.js';
import { logError } from '../runtime/print.js';

/**
 * Adapts a program's callback to GJS's rules: what it throws is logged and counts as `false`, and
 * what it returns counts for its truth, a promise included.
 */
export function guarded<Args extends unknown[]>(
  callback: (...args: Args) => unknown,
): (...args: Args) => boolean {
  checkCallback(callback);
  hostWhileMainModuleAwaits();
  return (...args) => {
    try {
      return Boolean(callback(...args));
    } catch (error) {
      logError(error);
      return false;
    } finally {
      letPromisesContinue();
    }
  };
}

export function checkCallback(callback: unknown): void {
  if (typeof callback === 'function') return;
  throw new TypeError(`Expected a function as the callback, not ${typeof callback}`);
}
