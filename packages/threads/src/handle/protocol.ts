import type { Outcome } from '../outcome.js';

export const enum Verb {
  MESSAGE,
  CALL,
  QUIT,
  /** Gives the mailbox for a thread's replies, once, ahead of its first call. */
  INTRODUCE,
}

export interface Call {
  caller: number;
  id: number;
  name: string;
  args: readonly unknown[];
}

export type Delivery =
  | [verb: Verb.MESSAGE, priority: number, message: unknown]
  | [verb: Verb.CALL, priority: number, call: Call]
  | [verb: Verb.QUIT, priority: number];

/** What a handle's mailbox holds. */
export type Letter = Delivery | [verb: Verb.INTRODUCE, caller: number, replies: SharedArrayBuffer];

export type Reply = [id: number, outcome: Outcome];

/** The words that a handle keeps in its mailbox's `facts`. */
export const enum Fact {
  /** The receiving thread, or 0 once the handle is closed. */
  THREAD,
  HAS_LOOP,
  TAKES_MESSAGES,
  LIFELINE_FD,
  LIFELINE_INODE,
}
