import { currentThread, isThreadAlive } from '@gmain/sys';

const HOLDER = 0;
const WAITERS = 1;

/** A lock is held for microseconds, so a wait this long is reason to ask after its holder. */
const PATIENCE_MS = 100;

/**
 * A mutex in shared memory that survives the termination of its holder. What it guards must be
 * sound at each function call, as that is where a terminated thread may stop.
 */
export class Lock {
  static readonly BYTES = 8;

  readonly #words: Int32Array;

  constructor(memory: SharedArrayBuffer, offset: number) {
    this.#words = new Int32Array(memory, offset, 2);
  }

  acquire(): void {
    const words = this.#words;
    for (let holder; (holder = Atomics.compareExchange(words, HOLDER, 0, currentThread()));) {
      Atomics.add(words, WAITERS, 1);
      const isLate = Atomics.wait(words, HOLDER, holder, PATIENCE_MS) === 'timed-out';
      Atomics.sub(words, WAITERS, 1);
      if (isLate && !isThreadAlive(holder)) Atomics.compareExchange(words, HOLDER, holder, 0);
    }
  }

  release(): void {
    const words = this.#words;
    Atomics.store(words, HOLDER, 0);
    if (Atomics.load(words, WAITERS) > 0) Atomics.notify(words, HOLDER, 1);
  }
}
