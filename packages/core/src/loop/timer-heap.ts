import type { SourceState } from './source-state.js';

const ARITY = 4;
const MIN_CAPACITY = 16;

/**
 * The sources that wait for their ready time, earliest first.
 *
 * Most timers are cancelled before they fire, so removal only leaves a hole. Holes go when they
 * reach the top, or all at once when they are three quarters of the heap.
 */
export class TimerHeap {
  #times = new Float64Array(MIN_CAPACITY);
  #states: (SourceState | undefined)[] = [];
  #holes = 0;

  /** The earliest ready time, or Infinity. */
  get nextTime(): number {
    const states = this.#states;
    for (; states.length > 0 && states[0] === undefined; this.#holes--) this.#removeTop();
    return states.length > 0 ? this.#timeAt(0) : Infinity;
  }

  get isEmpty(): boolean {
    return this.#states.length === this.#holes;
  }

  add(state: SourceState): void {
    let slot = this.#states.length;
    if (slot === this.#times.length) this.#resize(Math.ceil(slot * 1.5));
    this.#states.push(state);
    const time = state.readyTime;
    while (slot > 0) {
      const parent = ((slot - 1) / ARITY) | 0;
      if (this.#timeAt(parent) <= time) break;
      this.#place(slot, this.#timeAt(parent), this.#states[parent]);
      slot = parent;
    }
    this.#place(slot, time, state);
  }

  remove(state: SourceState): void {
    if (state.timerSlot < 0) return;
    this.#states[state.timerSlot] = undefined;
    state.timerSlot = -1;
    if (++this.#holes > MIN_CAPACITY && this.#holes > 0.75 * this.#states.length)
      this.#closeHoles();
  }

  /** Removes and gives a source whose time has come by `now`, if there is one. */
  takeDue(now: number): SourceState | undefined {
    const state = this.nextTime <= now ? this.#states[0] : undefined;
    if (state) this.remove(state);
    return state;
  }

  #timeAt(slot: number): number {
    return this.#times[slot] ?? Infinity;
  }

  #place(slot: number, time: number, state: SourceState | undefined): void {
    this.#times[slot] = time;
    this.#states[slot] = state;
    if (state) state.timerSlot = slot;
  }

  #removeTop(): void {
    const last = this.#states.pop();
    const size = this.#states.length;
    if (size > 0) this.#sink(0, this.#timeAt(size), last);
  }

  #sink(slot: number, time: number, state: SourceState | undefined): void {
    const size = this.#states.length;
    for (let first = slot * ARITY + 1; first < size; first = slot * ARITY + 1) {
      let earliest = first;
      for (let child = first + 1; child < Math.min(first + ARITY, size); child++) {
        if (this.#timeAt(child) < this.#timeAt(earliest)) earliest = child;
      }
      if (time <= this.#timeAt(earliest)) break;
      this.#place(slot, this.#timeAt(earliest), this.#states[earliest]);
      slot = earliest;
    }
    this.#place(slot, time, state);
  }

  #closeHoles(): void {
    const states = this.#states;
    let size = 0;
    for (let slot = 0; slot < states.length; slot++) {
      if (states[slot]) this.#place(size++, this.#timeAt(slot), states[slot]);
    }
    states.length = size;
    this.#holes = 0;
    for (let slot = Math.floor((size - 2) / ARITY); slot >= 0; slot--) {
      this.#sink(slot, this.#timeAt(slot), states[slot]);
    }
    if (this.#times.length > 4 * (size + MIN_CAPACITY)) this.#resize(2 * (size + MIN_CAPACITY));
  }

  #resize(capacity: number): void {
    const times = new Float64Array(capacity);
    times.set(this.#times.subarray(0, this.#states.length));
    this.#times = times;
  }
}
