import { IOCondition } from '@gmain/core';
import { Errno, getPipeSize, setPipeSize, splicePipes } from '@gmain/sys';
import { FdWait } from '../operation/fd-wait.js';
import type { Steps } from '../operation/operation.js';

/** Large pipes mean few wake-ups, but count against a user's quota, so only busy ones get them. */
const BUSY_AFTER = 4 * 1024 * 1024;
const BUSY_PIPE_SIZE = 1024 * 1024;

function enlarge(fd: number): void {
  if (getPipeSize(fd) < BUSY_PIPE_SIZE) setPipeSize(fd, BUSY_PIPE_SIZE);
}

/**
 * Has the kernel move bytes from one pipe to another. It stops at the end, giving true, or at any
 * failure, giving false: plain reads and writes then go on, or find out which side is at fault.
 */
export function* splicePipeToPipe(
  from: number,
  to: number,
  progress: { bytesWritten: number },
): Steps<boolean> {
  const readable = new FdWait(from, IOCondition.IN);
  const writable = new FdWait(to, IOCondition.OUT);
  for (;;) {
    const count = splicePipes(from, to, BUSY_PIPE_SIZE);
    if (count === -Errno.EAGAIN) {
      yield writable.isOver ? readable : writable;
      continue;
    }
    if (count <= 0) return count === 0;
    const wasBusy = progress.bytesWritten >= BUSY_AFTER;
    progress.bytesWritten += count;
    if (!wasBusy && progress.bytesWritten >= BUSY_AFTER) [from, to].forEach(enlarge);
    yield;
  }
}
