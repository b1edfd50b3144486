import { EpollPoller, PollPoller, type ReadyListener, SystemError } from '@gmain/sys';
import { inDomain } from '../unix/failures.js';

/**
 * How a context waits for its fds. `'auto'` takes poll(2) for a few, where it is as fast as epoll
 * and notices an fd that was closed behind its back, and epoll for more.
 */
export type PollerKind = 'auto' | 'epoll' | 'poll';

export const MOST_FDS_FOR_POLL: Record<PollerKind, number> = { auto: 8, epoll: 0, poll: Infinity };

/** The fds that a context waits on. It holds an epoll instance only while it has use for one. */
export class PollSet {
  readonly #events = new Map<number, number>();
  readonly #poll = new PollPoller();
  readonly #mostForPoll: number;
  #epoll: EpollPoller | undefined;
  #isListening = false;

  constructor(kind: PollerKind) {
    this.#mostForPoll = MOST_FDS_FOR_POLL[kind];
  }

  get size(): number {
    return this.#events.size;
  }

  set(fd: number, events: number): void {
    this.#events.set(fd, events);
    this.#poll.set(fd, events);
    this.#epoll?.set(fd, events);
  }

  delete(fd: number): void {
    this.#events.delete(fd);
    this.#poll.delete(fd);
    this.#epoll?.delete(fd);
    if (this.size === 0 && !this.#isListening) this.#closeEpoll();
  }

  wait(timeoutMs: number, report: ReadyListener): void {
    const poller = this.size > this.#mostForPoll ? this.#scalablePoller() : this.#poll;
    poller.wait(timeoutMs, report);
  }

  /** Has Node's loop call `listener` when an fd may be ready. With no fds, it does nothing. */
  listen(listener: () => void): void {
    if (this.#isListening || this.size === 0) return;
    inDomain(() => this.#openEpoll().listen(listener));
    this.#isListening = true;
  }

  stopListening(): void {
    this.#isListening = false;
    this.#epoll?.listen(undefined);
    if (this.size <= this.#mostForPoll) this.#closeEpoll();
  }

  /** For when the listener was called and nothing proved to be ready. */
  repair(): void {
    this.#epoll?.repair();
  }

  #scalablePoller(): EpollPoller | PollPoller {
    try {
      return this.#openEpoll();
    } catch (error) {
      // With no fd to spare, slow is better than stopped.
      if (error instanceof SystemError) return this.#poll;
      throw error;
    }
  }

  #openEpoll(): EpollPoller {
    if (this.#epoll) return this.#epoll;
    const epoll = (this.#epoll = new EpollPoller());
    for (const [fd, events] of this.#events) epoll.set(fd, events);
    return epoll;
  }

  #closeEpoll(): void {
    this.#epoll?.close();
    this.#epoll = undefined;
  }
}
