import { lastErrno, native } from './native.js';
import { Errno } from './platform.js';

const nativeClose = native<[fd: number]>('int close(int)');
const listeners: ((fd: number) => void)[] = [];

/** Tells `listener` of each fd that {@link close} is about to close, while it is still valid. */
export function beforeClose(listener: (fd: number) => void): void {
  listeners.push(listener);
}

/** Closes `fd`; gives 0 or `-errno`. */
export function close(fd: number): number {
  for (const listener of listeners) listener(fd);
  if (nativeClose(fd) === 0) return 0;
  const errno = lastErrno();
  // Linux frees the number even when interrupted, so a retry could close a stranger's fd.
  return errno === Errno.EINTR ? 0 : -errno;
}
