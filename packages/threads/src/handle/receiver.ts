import { types } from 'node:util';
import {
  addSource,
  ErrorDomain,
  GError,
  IOCondition,
  type MainLoop,
  Source,
  Task,
} from '@gmain/core';
import { currentThread, isThreadAlive } from '@gmain/sys';
import { failure, type Outcome, report } from '../outcome.js';
import type { Listener } from '../shared/bell.js';
import { Mailbox } from '../shared/mailbox.js';
import { Lane } from './lane.js';
import { Lifeline } from './lifeline.js';
import { type Call, type Delivery, Fact, type Letter, type Reply, Verb } from './protocol.js';

/** What other threads may ask of a context. Each callback runs from that context's loop. */
export interface ContextHandleOptions<Message = unknown> {
  /** Takes what `post` sends. */
  onMessage?: (message: Message) => unknown;
  /** What `call` may call, by name. A function may return a promise or a Task. */
  functions?: Record<string, (...args: never[]) => unknown>;
}

/** The end of a handle that stays with the context. It sorts letters into lanes by priority. */
export class Receiver extends Source {
  readonly #mailbox: Mailbox;
  readonly #loop: MainLoop | null;
  readonly #options: ContextHandleOptions<never>;
  readonly #listener: Listener;
  readonly #lifeline: Lifeline;
  readonly #lanes = new Map<number, Lane<Delivery>>();
  readonly #callers = new Map<number, Mailbox>();

  constructor(mailbox: Mailbox, loop: MainLoop | null, options: ContextHandleOptions<never>) {
    super();
    this.name = 'ContextHandle';
    this.#mailbox = mailbox;
    this.#loop = loop;
    this.#options = options;
    this.#listener = mailbox.bell.listen();
    try {
      this.#lifeline = new Lifeline();
    } catch (error) {
      this.#listener.close();
      throw error;
    }
    mailbox.facts.set(this.#lifeline.place, Fact.LIFELINE_FD);
    mailbox.facts[Fact.HAS_LOOP] = Number(loop !== null);
    mailbox.facts[Fact.TAKES_MESSAGES] = Number(options.onMessage !== undefined);
    mailbox.facts[Fact.THREAD] = currentThread();
    // Letters are sorted while the context polls, so each competes at its own priority at once.
    this.addUnixFd(this.#listener.fd, IOCondition.IN, () => {
      if (mailbox.length === 0) this.#listenAgain();
      else this.#takeLetters();
      return false;
    });
  }

  override finalize(): void {
    Atomics.store(this.#mailbox.facts, Fact.THREAD, 0);
    this.#takeLetters();
    for (const lane of this.#lanes.values()) lane.destroy();
    this.#lanes.clear();
    this.#callers.clear();
    this.#listener.close();
    this.#lifeline.cut();
  }

  /** Put off until the letters are delivered: that is quicker, and meanwhile no sender has to ring. */
  #listenAgain(): void {
    if (this.isDestroyed) return;
    this.#listener.rearm();
    this.#takeLetters();
  }

  #takeLetters(): void {
    // No more than are there now, or busy senders could keep the loop here for ever.
    for (let left = this.#mailbox.length; left > 0; left--) {
      const letter = this.#mailbox.shift()?.value as Letter;
      if (this.isDestroyed) continue;
      if (letter[0] === Verb.INTRODUCE) this.#introduce(letter[1], letter[2]);
      else this.#laneFor(letter[1]).add(letter);
    }
  }

  #introduce(caller: number, replies: SharedArrayBuffer): void {
    for (const known of this.#callers.keys()) {
      if (!isThreadAlive(known)) this.#callers.delete(known);
    }
    this.#callers.set(caller, new Mailbox(replies));
  }

  #laneFor(priority: number): Lane<Delivery> {
    const known = this.#lanes.get(priority);
    if (known) return known;
    for (const [other, lane] of this.#lanes) {
      if (lane.isEmpty && this.#lanes.delete(other)) lane.destroy();
    }
    const lane = new Lane<Delivery>(() => this.#listenAgain());
    this.#lanes.set(priority, lane);
    return addSource(lane, this.#deliver, { context: this.context, priority });
  }

  readonly #deliver = (letter: Delivery): void => {
    if (letter[0] === Verb.MESSAGE) this.#options.onMessage?.(letter[2] as never);
    else if (letter[0] === Verb.CALL) this.#answer(letter[2]);
    else this.#loop?.quit();
  };

  #answer({ caller, id, name, args }: Call): void {
    const replies = this.#callers.get(caller);
    const reply = (outcome: Outcome) =>
      report(outcome, (sendable) => replies?.push([id, sendable] satisfies Reply));
    const replyWith = (produce: () => unknown): void => {
      try {
        const value = produce();
        // `onDone`, unlike `then`, also works under a blocking `run()`.
        if (value instanceof Task) value.onDone(() => replyWith(() => value.finish()));
        else if (types.isPromise(value))
          value.then(replyLater, (error: unknown) => reply(failure(error)));
        else reply({ value });
      } catch (error) {
        reply(failure(error));
      }
    };
    const replyLater = (value: unknown) => reply({ value });
    replyWith(() => this.#invoke(name, args));
  }

  #invoke(name: string, args: readonly unknown[]): unknown {
    const { functions = {} } = this.#options;
    const target = Object.hasOwn(functions, name) ? functions[name] : undefined;
    if (target) return target.apply(functions, args as never[]);
    throw new GError(ErrorDomain.IO, 'NOT_FOUND', `The handle has no function named '${name}'`);
  }
}
