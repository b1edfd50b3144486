import { holdReady, IOCondition, Source, type SourceResult } from '@gmain/core';
import type { Listener } from '../shared/bell.js';
import type { Mailbox } from '../shared/mailbox.js';

export type AsyncQueueCallback<T> = (item: T) => SourceResult;

/** Takes one item for each dispatch, and so never holds one that another thread could have had. */
export class QueueSource<T> extends Source<AsyncQueueCallback<T>> {
  readonly #mailbox: Mailbox;
  readonly #listener: Listener;

  constructor(mailbox: Mailbox) {
    super();
    this.name = 'AsyncQueue';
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
    const item = this.#mailbox.shift();
    this.#look();
    return item ? callback(item.value as T) : true;
  }

  override finalize(): void {
    this.#listener.close();
  }

  #look(): void {
    holdReady(this, this.#mailbox.length > 0);
  }
}
