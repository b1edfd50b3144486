import { EdgeWatch } from './edge-watch.js';
import { orThrow } from './errno.js';
import { lastErrno, native } from './native.js';
import { nodeLoop, uvBackendFd } from './node-env.js';
import { Errno, POLL } from './platform.js';
import { isMainThread } from './main-thread.js';

// A `struct pollfd` is two 32-bit words: the fd, then the events below the returned events.
export const POLLFD_WORDS = 2;
export const returnedEvents = (word = 0) => word >>> 16;

const nativePoll = native<[fds: Int32Array, count: number, timeoutMs: number]>(
  'int poll(void *, unsigned long, int)',
);

function poll(fds: Int32Array, count: number, timeoutMs: number): number {
  const ready = nativePoll(fds, count, timeoutMs);
  if (ready >= 0) return ready;
  const errno = lastErrno();
  return errno === Errno.EINTR ? 0 : orThrow(-errno, 'poll');
}

// Node stops a worker by flagging its JavaScript and waking its loop, which a native wait would
// never notice. So a worker's waits also end on news for Node's loop, and return to JavaScript.
let nodeNews: EdgeWatch | undefined;
let nodeHasBacklog = false;

/** libuv merges a wake-up into an earlier one that is still unserved, so behind a backlog we look. */
const BACKLOG_RECHECK_MS = 1000;

function pollInWorker(fds: Int32Array, count: number, timeoutMs: number): number {
  nodeNews ??= new EdgeWatch(uvBackendFd(nodeLoop()), POLL.IN);
  const isCut = nodeHasBacklog && (timeoutMs < 0 || timeoutMs > BACKLOG_RECHECK_MS);
  const spare = count * POLLFD_WORDS;
  fds[spare] = nodeNews.fd;
  fds[spare + 1] = POLL.IN;
  const ready = poll(fds, count + 1, isCut ? BACKLOG_RECHECK_MS : timeoutMs);
  if (returnedEvents(fds[spare + 1]) !== 0) {
    nodeNews.take();
    nodeHasBacklog = true;
    return ready - 1;
  }
  if (isCut && ready === 0) nodeHasBacklog = pollFd(uvBackendFd(nodeLoop()), POLL.IN, 0) !== 0;
  return ready;
}

/**
 * poll(2) that never keeps a worker from ending. `fds` needs room for one entry more than `count`.
 * Gives the number of ready fds, which may be 0 before the timeout; -1 waits without one.
 */
export function pollFds(fds: Int32Array, count: number, timeoutMs: number): number {
  if (fds.length < (count + 1) * POLLFD_WORDS) throw new RangeError('No room in the poll set');
  return isMainThread() || timeoutMs === 0
    ? poll(fds, count, timeoutMs)
    : pollInWorker(fds, count, timeoutMs);
}

const few = new Int32Array(3 * POLLFD_WORDS);

/**
 * The condition of `fd` once it has one of `events`. Gives 0 after the timeout, when `alarmFd` is
 * readable, or early, as {@link pollFds} may.
 */
export function pollFd(fd: number, events: number, timeoutMs: number, alarmFd = -1): number {
  few[0] = fd;
  few[1] = events;
  few[2] = alarmFd;
  few[3] = POLL.IN;
  return pollFds(few, 2, timeoutMs) > 0 ? returnedEvents(few[1]) : 0;
}

let neverNotified: Int32Array | undefined;

/** Blocks the thread, for ever if `ms` is negative. It needs no native call, and a worker can end. */
export function sleep(ms: number): void {
  neverNotified ??= new Int32Array(new SharedArrayBuffer(4));
  Atomics.wait(neverNotified, 0, 0, ms < 0 ? Infinity : ms);
}
