import { clearImmediate, setImmediate } from 'node:timers';
import { orThrow } from './errno.js';
import { calloc, free, koffi, native, type Pointer, symbol } from './native.js';
import { atWorkerExit, nodeLoop } from './node-env.js';

const uvHandleSize = native<[type: number]>('size_t uv_handle_size(int)');
const uvPollInit = native<[loop: Pointer, handle: Pointer, fd: number]>(
  'int uv_poll_init(void *, void *, int)',
);
const uvPollStart = native<[handle: Pointer, events: number, callback: Pointer | null]>(
  'int uv_poll_start(void *, int, void *)',
);
const uvUnref = native<[handle: Pointer], undefined>('void uv_unref(void *)');
const uvClose = native<[handle: Pointer, onClosed: Pointer | null], undefined>(
  'void uv_close(void *, void *)',
);
const UV_POLL = 8;
const UV_READABLE = 1;
/** Where a `uv_handle_t` has its links in its loop's list of handles. */
const LINKS_AT = 32n;

/**
 * Has Node's loop call `onReadable` while `fd` is readable, without keeping the process alive.
 * Makes `fd` non-blocking. Returns the way to stop, which must come before the fd is closed.
 *
 * A call from native code into a worker that is being terminated aborts the process. So libuv calls
 * time(2), which stamps the handle's first word, and an immediate looks for the stamp. Having no
 * ref, that runs only when Node's loop has woken anyway.
 */
export function watchFromNode(fd: number, onReadable: () => void): () => void {
  const handle = calloc(1, uvHandleSize(UV_POLL));
  const result = uvPollInit(nodeLoop(), handle, fd);
  if (result < 0) free(handle);
  orThrow(result, 'uv_poll_init');
  uvPollStart(handle, UV_READABLE, symbol('time'));
  uvUnref(handle);
  // Run last first. They stand in for uv_close, which takes one argument more than a hook gets.
  const exitHooks = [
    atWorkerExit('free', handle),
    atWorkerExit('remque', handle + LINKS_AT),
    atWorkerExit('uv_poll_stop', handle),
  ];

  const stamp = new Int32Array(koffi().view(handle, 4));
  let next: NodeJS.Immediate | undefined = setImmediate(look).unref();
  function look(): void {
    next = setImmediate(look).unref();
    if (stamp[0] === 0) return;
    stamp[0] = 0;
    onReadable();
  }

  return () => {
    if (!next) return;
    clearImmediate(next);
    next = undefined;
    for (const cancel of exitHooks) cancel();
    uvClose(handle, symbol('free'));
  };
}
