import type { node } from 'koffi';
import { koffi } from './native.js';

/** koffi closes a handle that is garbage-collected, silently. */
const held = new Set<node.PollHandle>();

/**
 * Has Node's loop call `onReadable` while `fd` is readable, without keeping the process alive.
 * Makes `fd` non-blocking. Returns the way to stop, which must come before the fd is closed.
 *
 * koffi calls back outside Node's callback scope, where no microtask would run afterwards and an
 * exception would vanish; hence the immediate, which runs in the same turn of Node's loop.
 */
export function watchFromNode(fd: number, onReadable: () => void): () => void {
  const deliver = () => {
    if (held.has(handle)) onReadable();
  };
  const handle = koffi().node.poll(fd, { readable: true }, () => setImmediate(deliver));
  handle.unref();
  held.add(handle);
  return () => {
    if (held.delete(handle)) handle.close();
  };
}
