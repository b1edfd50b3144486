import { IOCondition } from '@gmain/core';
import { BUSY_PIPE_SIZE, BUSY_PIPE_TRAFFIC, enlargePipe, Errno, splicePipes } from '@gmain/sys';
import { FdWait } from '../operation/fd-wait.js';
import type { Steps } from '../operation/operation.js';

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
    const wasBusy = progress.bytesWritten >= BUSY_PIPE_TRAFFIC;
    progress.bytesWritten += count;
    if (!wasBusy && progress.bytesWritten >= BUSY_PIPE_TRAFFIC) [from, to].forEach(enlargePipe);
    yield;
  }
}
