import {
  checkDuration,
  checkFunction,
  checkInstance,
  checkInteger,
  checkOptions,
  checkPriority,
  wrongType,
} from '../arguments.js';
import { VirtualClock } from '../clock.js';
import { describe, type SourceInfo } from '../diagnostics/inspect.js';
import { throwCollected } from '../gerror.js';
import { postTask, type PostTaskOptions } from '../post-task.js';
import type { Task } from '../task.js';
import type { PollFD, PollFunc } from '../unix/poll.js';
import { addSource, type SourceOptions } from './add-source.js';
import { checkCallback, wantsMore } from './dispatch.js';
import { Host } from './host.js';
import { Iteration, LEAST_URGENT } from './iteration.js';
import { destroyTree } from './lifecycle.js';
import { MOST_FDS_FOR_POLL, type PollerKind } from './poll-set.js';
import { Scheduler } from './scheduler.js';
import { type AnySource, holdReady, Source, type SourceCallback } from './source.js';

export interface MainContextOptions {
  /** Runs the context on virtual time. */
  clock?: VirtualClock;
  /** By default `'auto'`. */
  poller?: PollerKind;
}

/** Keeps a context running inside Node's loop until it is disposed. */
export interface Embedding extends Disposable {
  dispose(): void;
}

let globalDefault: MainContext | undefined;
const threadDefaults: MainContext[] = [];

/** A set of sources, and the means to wait for them and dispatch them. It belongs to one thread. */
export class MainContext implements Disposable {
  /** What lies under the thread-default stack, if not the default context. @internal */
  static threadBase: MainContext | null = null;

  /** The context that sources go to unless told otherwise. Each thread has its own. */
  static default(): MainContext {
    return (globalDefault ??= new MainContext());
  }

  /** The context on top of the thread-default stack, or null where that means the default one. */
  static getThreadDefault(): MainContext | null {
    const top = MainContext.threadDefault();
    return top === globalDefault ? null : top;
  }

  /** The context that a task started now would call back on. */
  static threadDefault(): MainContext {
    return threadDefaults.at(-1) ?? MainContext.threadBase ?? MainContext.default();
  }

  /** @internal */
  static orDefault(context: MainContext | null | undefined): MainContext {
    return checkInstance('context', context ?? MainContext.default(), MainContext);
  }

  /**
   * Takes what a callback throws, and a task's failure that nobody observes. Without it, the error
   * is thrown by `iteration` or `run`, rejects `runAsync`, or else is an uncaught exception.
   */
  onError: ((error: unknown, source: AnySource | null) => void) | null = null;

  /** Replaces the built-in wait. It is handed every fd in every iteration, so it does not scale. */
  pollFunc: PollFunc | null = null;

  /** Whether to time dispatches, and to note where sources are attached, for `inspect()`. */
  profiling = false;

  /** @internal */
  readonly scheduler: Scheduler;
  /** @internal */
  readonly phases: Iteration;
  /** @internal */
  readonly host: Host;
  /** Errors on their way to whoever runs the loop. */
  readonly #errors: unknown[] = [];
  #acquisitions = 0;
  #timeSlice = 1;

  constructor(options: MainContextOptions = {}) {
    const { clock, poller = 'auto' } = checkOptions(options);
    if (clock !== undefined) checkInstance('clock', clock, VirtualClock);
    if (!Object.hasOwn(MOST_FDS_FOR_POLL, poller)) {
      throw wrongType('poller', "'auto', 'epoll' or 'poll'", poller);
    }
    this.scheduler = new Scheduler(this, clock ?? null, poller);
    this.phases = new Iteration(this.scheduler);
    this.host = new Host(this.scheduler, this.phases);
  }

  /** How many milliseconds a hosted context may run before Node gets its turn. By default 1. */
  get timeSlice(): number {
    return this.#timeSlice;
  }

  set timeSlice(ms: number) {
    this.#timeSlice = checkDuration('timeSlice', ms);
  }

  /** The time on this context's clock, in microseconds: the scale of `readyTime`. */
  now(): number {
    return this.scheduler.now();
  }

  /** Dispatches the most urgent ready sources, after waiting for one if `mayBlock`. True if any ran. */
  iteration(mayBlock = false): boolean {
    const mark = this.#enter();
    try {
      const isReady = this.phases.select(mayBlock);
      if (isReady) this.phases.dispatch();
      return isReady;
    } finally {
      this.#leave(mark);
    }
  }

  /** Whether an iteration would dispatch anything now. */
  pending(): boolean {
    const mark = this.#enter();
    try {
      return this.phases.select(false);
    } finally {
      this.#leave(mark);
    }
  }

  /** Keeps the next iteration from blocking; has a hosted context ask its `prepare` hooks again. */
  wakeup(): void {
    this.phases.isWoken = true;
    this.scheduler.onChange?.();
  }

  /** Runs the context inside Node's loop. Only its sources that have a ref keep the process alive. */
  embed(): Embedding {
    const claim = { keepsAlive: false };
    const dispose = () => this.host.remove(claim);
    this.host.add(claim);
    return { dispose, [Symbol.dispose]: dispose };
  }

  /** Runs `work` from the loop, and gives its result, or that of the promise it returns. */
  postTask<T>(work: () => T | PromiseLike<T>, options: PostTaskOptions = {}): Task<T> {
    return postTask(this, work, options);
  }

  /**
   * Calls `callback` until it returns false: at once if this context is owned or thread-default,
   * and otherwise from its loop, by default at `Priority.DEFAULT`.
   */
  invoke(callback: SourceCallback, options: Omit<SourceOptions, 'context'> = {}): void {
    if (!this.isOwner && this !== MainContext.threadDefault()) {
      holdReady(
        addSource(new Source(), callback, { ...checkOptions(options), context: this }),
        true,
      );
      return;
    }
    checkCallback(callback);
    const { signal, notify } = checkOptions(options);
    this.acquire();
    try {
      while (!signal?.aborted && wantsMore(callback()));
    } finally {
      this.release();
      notify?.();
    }
  }

  findSourceById(id: number): AnySource | null {
    return this.scheduler.sources.find(checkInteger('id', id))?.source ?? null;
  }

  /** Every attached source, oldest first. */
  inspect(): SourceInfo[] {
    return this.scheduler.sources.all().map(describe);
  }

  /** Counts the caller as the owner. It always succeeds, as no other thread can reach a context. */
  acquire(): boolean {
    this.#acquisitions++;
    return true;
  }

  release(): void {
    if (this.#acquisitions === 0) throw new TypeError('The context was not acquired');
    this.#acquisitions--;
  }

  /** True while the context is acquired, iterating or on the thread-default stack. */
  get isOwner(): boolean {
    return this.#acquisitions > 0;
  }

  /** Makes this the context of the tasks that start until `popThreadDefault`. */
  pushThreadDefault(): void {
    this.acquire();
    threadDefaults.push(this);
  }

  popThreadDefault(): void {
    if (threadDefaults.at(-1) !== this) {
      throw new TypeError('The context is not on top of the thread-default stack');
    }
    threadDefaults.pop();
    this.release();
  }

  /** First phase of an iteration by hand: is a source ready without polling, and at what priority? */
  prepare(): { ready: boolean; priority: number } {
    const priority = this.#phase(() => this.phases.prepare());
    return { ready: priority < Infinity, priority: Math.min(priority, LEAST_URGENT) };
  }

  /** Second phase: the fds to poll, and for how many milliseconds at most (-1: no limit). */
  query(maxPriority: number): { fds: PollFD[]; timeout: number } {
    const { scheduler } = this;
    const fds = scheduler.fds.query(checkPriority(maxPriority));
    const timeout = this.phases.timeoutMs(scheduler.ready.topPriority);
    if (timeout !== 0) scheduler.forgetTime();
    return { fds, timeout };
  }

  /** Third phase: takes the fds back with their `revents` set. True if there is work to dispatch. */
  check(maxPriority: number, fds: readonly PollFD[]): boolean {
    checkPriority(maxPriority);
    if (!Array.isArray(fds)) throw wrongType('fds', 'an array', fds);
    this.phases.takePoll(fds);
    return this.#phase(() => this.phases.check());
  }

  /** Last phase: runs the sources that `check` chose. */
  dispatch(): void {
    this.dispatchUntil(Infinity);
  }

  /** Destroys every source. The context can be used again. */
  [Symbol.dispose](): void {
    throwCollected(this.scheduler.sources.all().flatMap(destroyTree));
  }

  /** @internal */
  dispatchUntil(pauseAt: number): void {
    const mark = this.#enter();
    try {
      this.phases.dispatch(pauseAt);
    } finally {
      this.#leave(mark);
    }
  }

  /** Sends an error on its way, from inside an iteration. @internal */
  reportError(error: unknown, source: AnySource | null): void {
    try {
      if (this.onError) checkFunction('onError', this.onError)(error, source);
      else this.#errors.push(error);
    } catch (handlerError) {
      this.#errors.push(handlerError);
    }
  }

  /** @internal */
  [Symbol.for('nodejs.util.inspect.custom')](): string {
    const hosted = this.host.isHosting ? ', hosted' : '';
    return `MainContext { sources: ${this.scheduler.sources.all().length}${hosted} }`;
  }

  #phase<T>(run: () => T): T {
    const mark = this.#enter();
    try {
      return run();
    } finally {
      this.#leave(mark);
    }
  }

  /** Gives a mark that parts the errors of this iteration from those of one around it. */
  #enter(): number {
    this.#acquisitions++;
    return this.#errors.length;
  }

  #leave(mark: number): void {
    if (this.#acquisitions > 0) this.#acquisitions--;
    if (this.#errors.length > mark) throwCollected(this.#errors.splice(mark));
  }
}
