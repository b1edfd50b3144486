import type { MessagePort } from 'node:worker_threads';
import type { Outcome } from '../outcome.js';

// What passes between a pool thread and its parent.

export interface ThreadSetup {
  port: MessagePort;
  /** The thread holds a duplicate of this socket until it ends, and writes a byte for each report. */
  lineFd: number;
}

export interface Job {
  url: string;
  exportName: string;
  notify: string | undefined;
  data: unknown;
  cancellable: unknown;
}

/** The first report says that the thread has its own fd for the line. */
export type Report = 'started' | { outcome: Outcome; isLast: boolean };

/** The module that this thread is importing for a job. */
export const loading: { url?: string } = {};
