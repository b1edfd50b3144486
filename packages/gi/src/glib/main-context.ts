import * as gmain from 'gmain';
import { guarded } from '../interop/callbacks.js';
import { nativeOf, Wrapper, wrapperOf } from '../interop/wrapper.js';
import { whileHosted } from '../runtime/hosting.js';
import { runPromiseJobs } from '../runtime/promise-jobs.js';
import { type Source, type SourceFunc, wrapSource } from './source.js';

export const wrapContext = (native: gmain.MainContext): MainContext =>
  wrapperOf(native, () => new MainContext(native));

export const nativeContext = (context: MainContext | null | undefined): gmain.MainContext =>
  context ? nativeOf(context, MainContext) : gmain.MainContext.default();

/** A set of sources. */
export class MainContext extends Wrapper<gmain.MainContext> {
  static new(): MainContext {
    return new MainContext();
  }

  /** The flags concern contexts that several threads share, which gmain's never are. */
  static new_with_flags(_flags: number): MainContext {
    return new MainContext();
  }

  static default(): MainContext {
    return wrapContext(gmain.MainContext.default());
  }

  static get_thread_default(): MainContext | null {
    const native = gmain.MainContext.getThreadDefault();
    return native && wrapContext(native);
  }

  static ref_thread_default(): MainContext {
    return wrapContext(gmain.MainContext.threadDefault());
  }

  constructor(native = new gmain.MainContext()) {
    super(native);
  }

  iteration(may_block: boolean): boolean {
    // In GJS, promise jobs are the default context's most urgent source.
    if (this.native === gmain.MainContext.default() && runPromiseJobs()) return true;
    return this.native.iteration(may_block);
  }

  pending(): boolean {
    return this.native.pending();
  }

  wakeup(): void {
    this.native.wakeup();
  }

  acquire(): boolean {
    return this.native.acquire();
  }

  release(): void {
    this.native.release();
  }

  is_owner(): boolean {
    return this.native.isOwner;
  }

  push_thread_default(): void {
    this.native.pushThreadDefault();
  }

  pop_thread_default(): void {
    this.native.popThreadDefault();
  }

  invoke_full(priority: number, callback: SourceFunc): void {
    this.native.invoke(guarded(callback), { priority });
  }

  find_source_by_id(id: number): Source | null {
    const native = this.native.findSourceById(id);
    return native && wrapSource(native);
  }

  prepare(): [ready: boolean, priority: number] {
    const { ready, priority } = this.native.prepare();
    return [ready, priority];
  }

  query(max_priority: number): [count: number, timeout: number, fds: gmain.PollFD[]] {
    const { fds, timeout } = this.native.query(max_priority);
    return [fds.length, timeout, fds];
  }

  check(max_priority: number, fds: readonly gmain.PollFD[]): boolean {
    return this.native.check(max_priority, fds);
  }

  dispatch(): void {
    this.native.dispatch();
  }
}

/** Iterates a context until told to quit. */
export class MainLoop extends Wrapper<gmain.MainLoop> {
  static new(context: MainContext | null, is_running: boolean): MainLoop {
    return new MainLoop(context, is_running);
  }

  #isRunning: boolean;

  constructor(context: MainContext | null = null, is_running = false) {
    super(new gmain.MainLoop(nativeContext(context)));
    this.#isRunning = is_running;
  }

  get_context(): MainContext {
    return wrapContext(this.native.context);
  }

  is_running(): boolean {
    return this.#isRunning;
  }

  /** Blocks until `quit`. */
  run(): void {
    const context = this.get_context();
    this.#isRunning = true;
    while (this.is_running()) context.iteration(true);
  }

  /** Runs inside Node's loop until `quit`. */
  runAsync(): Promise<void> {
    this.#isRunning = true;
    return whileHosted(this.native.runAsync());
  }

  quit(): void {
    this.#isRunning = false;
    this.native.quit();
  }
}

export const main_context_default = (): MainContext => MainContext.default();
export const main_context_get_thread_default = (): MainContext | null =>
  MainContext.get_thread_default();
export const main_context_ref_thread_default = (): MainContext => MainContext.ref_thread_default();
