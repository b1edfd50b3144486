import {
  type AsyncOptions,
  cancellableOf,
  type CancelOptions,
  checkDuration,
  checkOptions,
  holdReady,
  IOCondition,
  Source,
  type SourceResult,
  Task,
  wrongType,
} from '@gmain/core';
import { LIMIT, POLL, pollFd } from '@gmain/sys';
import type { Listener } from './shared/bell.js';
import { Mailbox } from './shared/mailbox.js';
import { memoryOf, registerKind, type Shareable } from './shared/shareable.js';

const KIND = 'AsyncQueue';

export type AsyncQueueCallback<T> = (item: T) => SourceResult;

/** Takes one item for each dispatch, and so never holds one that another thread could have had. */
class QueueSource<T> extends Source<AsyncQueueCallback<T>> {
  readonly #mailbox: Mailbox;
  readonly #listener: Listener;
  readonly #onError: ((error: unknown) => void) | undefined;

  /** @param onError Takes a failure to pop, in place of the context. */
  constructor(mailbox: Mailbox, onError?: (error: unknown) => void) {
    super();
    this.#onError = onError;
    this.name = KIND;
    this.#mailbox = mailbox;
    this.#listener = mailbox.bell.listen();
    this.addUnixFd(this.#listener.fd, IOCondition.IN, () => {
      this.#listener.rearm();
      this.#look();
      return false;
    });
    this.#look();
  }

  override dispatch(callback: AsyncQueueCallback<T> | null): SourceResult {
    if (!callback) return false;
    try {
      const item = this.#mailbox.shift();
      this.#look();
      return item ? callback(item.value as T) : true;
    } catch (error) {
      if (!this.#onError) throw error;
      this.#onError(error);
      return false;
    }
  }

  override finalize(): void {
    this.#listener.close();
  }

  #look(): void {
    holdReady(this, this.#mailbox.length > 0);
  }
}

/** A queue that any number of threads push to and pop from. Items are copied as by `postMessage`. */
export class AsyncQueue<T = unknown> implements Shareable {
  static {
    registerKind(KIND, (clone) => this.from(clone));
  }

  /** The queue that came through a `postMessage` or `workerData` of your own. */
  static from<T = unknown>(clone: Shareable): AsyncQueue<T> {
    return new AsyncQueue(memoryOf(KIND, clone));
  }

  readonly gmainShared: Shareable['gmainShared'];
  readonly #mailbox: Mailbox;

  constructor();
  /** @internal */
  constructor(memory: SharedArrayBuffer); // eslint-disable-line @typescript-eslint/unified-signatures -- users see only the first
  constructor(memory = Mailbox.allocate()) {
    this.gmainShared = { kind: KIND, memory };
    this.#mailbox = new Mailbox(memory);
  }

  /** How many items are waiting. */
  get length(): number {
    return this.#mailbox.length;
  }

  /** Adds an item, and never waits. `undefined` is refused, as it stands for no item. */
  push(item: T): void {
    if (item === undefined) throw wrongType('item', 'a value', item);
    this.#mailbox.push(item);
  }

  /** The oldest item, or `undefined` if there is none now. */
  tryPop(): T | undefined {
    return this.#mailbox.shift()?.value as T | undefined;
  }

  /** The oldest item. It blocks this thread until there is one. */
  pop(options: CancelOptions = {}): T {
    return this.#popWithin(Infinity, options) as T;
  }

  /** Like `pop`, but gives `undefined` after `timeout` milliseconds. */
  timeoutPop(timeout: number, options: CancelOptions = {}): T | undefined {
    return this.#popWithin(checkDuration('timeout', timeout), options);
  }

  /** The oldest item, once there is one. If the task is cancelled, it has taken none. */
  popAsync(options: AsyncOptions = {}): Task<T> {
    const task = new Task<T>({ ...checkOptions(options), name: 'AsyncQueue.popAsync' });
    task.checkCancellable = false;
    const source = new QueueSource<T>(this.#mailbox, (error) => task.returnError(error));
    task.attachSource(source, (item: T) => task.returnValue(item));
    task.onCancel(() => {
      source.destroy();
      task.returnErrorIfCancelled();
    });
    return task;
  }

  /** A source that pops an item for each call of its callback. */
  createSource(): Source<AsyncQueueCallback<T>> {
    return new QueueSource(this.#mailbox);
  }

  #popWithin(timeoutMs: number, options: CancelOptions): T | undefined {
    const cancellable = cancellableOf(checkOptions(options));
    const deadline = performance.now() + timeoutMs;
    let listener: Listener | undefined;
    try {
      for (;;) {
        cancellable?.throwIfCancelled();
        const item = this.tryPop();
        const remaining = Math.min(Math.ceil(deadline - performance.now()), LIMIT.TIMEOUT_MS);
        if (item !== undefined || remaining <= 0) return item;
        if (!listener) listener = this.#mailbox.bell.listen();
        else if (pollFd(listener.fd, POLL.IN, remaining, cancellable?.alarmFd)) listener.rearm();
      }
    } finally {
      listener?.close();
    }
  }
}
