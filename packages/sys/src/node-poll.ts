import { clearImmediate, setImmediate } from 'node:timers';
import { orThrow } from './errno.js';
import { free, native, type Pointer } from './native.js';
import { atWorkerExit, nodeLoop } from './node-env.js';
import { stamper, takeStamp } from './stamp.js';
import { closeHandle, newHandle } from './uv-handle.js';

const uvPollInit = native<[loop: Pointer, handle: Pointer, fd: number]>(
  'int uv_poll_init(void *, void *, int)',
);
const uvPollStart = native<[handle: Pointer, events: number, callback: Pointer | null]>(
  'int uv_poll_start(void *, int, void *)',
);
const uvUnref = native<[handle: Pointer], undefined>('void uv_unref(void *)');
const UV_READABLE = 1;
/** Where a `uv_handle_t` has its links in its loop's list of handles. */
const LINKS_AT = 32n;

/**
 * Has Node's loop call `onReadable` while `fd` is readable, without keeping the process alive.
 * Makes `fd` non-blocking. Returns the way to stop, which must come before the fd is closed.
 *
 * libuv only stamps the handle, and an immediate looks for the stamp. Having no ref, that runs only
 * when Node's loop has woken anyway.
 */
export function watchFromNode(fd: number, onReadable: () => void): () => void {
  const handle = newHandle('poll');
  const result = uvPollInit(nodeLoop(), handle, fd);
  if (result < 0) free(handle);
  orThrow(result, 'uv_poll_init');
  uvPollStart(handle, UV_READABLE, stamper());
  uvUnref(handle);
  // Run last first. They stand in for uv_close, which takes one argument more than a hook gets.
  const exitHooks = [
    atWorkerExit('free', handle),
    atWorkerExit('remque', handle + LINKS_AT),
    atWorkerExit('uv_poll_stop', handle),
  ];

  let next: NodeJS.Immediate | undefined = setImmediate(look).unref();
  function look(): void {
    next = setImmediate(look).unref();
    if (takeStamp(handle)) onReadable();
  }

  return () => {
    if (!next) return;
    clearImmediate(next);
    next = undefined;
    for (const cancel of exitHooks) cancel();
    closeHandle(handle);
  };
}
