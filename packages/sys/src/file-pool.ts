import { orThrow } from './errno.js';
import type { FileCall } from './file-calls.js';
import { calloc, free, native, type Pointer, symbol } from './native.js';
import { atWorkerExit, uvBackendFd } from './node-env.js';

const uvLoopSize = native<[]>('size_t uv_loop_size()');
const uvLoopInit = native<[Pointer]>('int uv_loop_init(void *)');
const uvLoopClose = native<[Pointer]>('int uv_loop_close(void *)');
const uvRun = native<[Pointer, mode: number]>('int uv_run(void *, int)');
const uvReqSize = native<[type: number]>('size_t uv_req_size(int)');
const uvReqData = native<[request: Pointer]>('intptr_t uv_req_get_data(void *)');
const uvFsResult = native<[request: Pointer]>('intptr_t uv_fs_get_result(void *)');
const uvFsCleanup = native<[request: Pointer], undefined>('void uv_fs_req_cleanup(void *)');
const UV_RUN_NOWAIT = 2;
const UV_FS = 6;

// A callback into JavaScript aborts the process if its worker is being terminated. So the callback
// of a request is time(2), which stamps the word that it is pointed at: the request's `data`.
let stamp: Pointer | null | undefined;
const isStamped = (request: Pointer) => uvReqData(request) !== 0;

const newRequest = () => calloc(1, uvReqSize(UV_FS));

function conclude(call: FileCall, request: Pointer, result: number): number {
  uvFsCleanup(request);
  free(request);
  call.finish?.(result);
  return result;
}

/** Makes `call` on this thread. */
export function callNow(call: FileCall): number {
  const request = newRequest();
  return conclude(call, request, call.start(null, request, null));
}

/**
 * This thread's way to libuv's thread pool, which works under a blocking `run()` too: poll
 * {@link fd}, and {@link collect} when it is readable.
 */
export class FilePool {
  static #current: FilePool | undefined;

  /** It exists from the first call until each call has had its {@link release}. */
  static retain(): FilePool {
    const pool = (this.#current ??= new FilePool());
    pool.#users++;
    return pool;
  }

  readonly fd: number;
  /** Not the PrivateLoop, where another user's pump would take our wake-up. */
  readonly #loop = calloc(1, uvLoopSize());
  readonly #inFlight = new Map<Pointer, () => void>();
  readonly #cancelExitHook: () => void;
  #users = 0;
  #hasRun = false;

  private constructor() {
    const result = uvLoopInit(this.#loop);
    if (result < 0) free(this.#loop);
    orThrow(result, 'uv_loop_init');
    this.fd = uvBackendFd(this.#loop);
    this.#cancelExitHook = atWorkerExit('uv_loop_close', this.#loop);
  }

  /** Starts `call`. `onDone` must not throw. */
  submit(call: FileCall, onDone: (result: number) => void): void {
    const request = newRequest();
    const refusal = call.start(this.#loop, request, (stamp ??= symbol('time')));
    if (refusal < 0) return onDone(conclude(call, request, refusal));
    // A worker's fds are closed when it ends, and a call still queued would meet their next owners.
    const cancelExitHook = atWorkerExit('uv_cancel', request);
    this.#inFlight.set(request, () => {
      cancelExitHook();
      onDone(conclude(call, request, uvFsResult(request)));
    });
    // The fd hears of nothing until the loop has run once with work to wait for.
    if (!this.#hasRun) this.collect();
  }

  /** Calls `onDone` for each call that has ended. */
  collect(): void {
    this.#hasRun = true;
    uvRun(this.#loop, UV_RUN_NOWAIT);
    for (const [request, complete] of this.#inFlight) {
      if (!isStamped(request)) continue;
      this.#inFlight.delete(request);
      complete();
    }
  }

  release(): void {
    // With a call still in flight, it stays for the next user.
    if (--this.#users > 0 || uvLoopClose(this.#loop) < 0) return;
    this.#cancelExitHook();
    free(this.#loop);
    FilePool.#current = undefined;
  }
}
