import { orThrow } from './errno.js';
import { calloc, free, native, type Pointer } from './native.js';
import { atWorkerExit, uvBackendFd } from './node-env.js';

const uvLoopSize = native<[]>('size_t uv_loop_size()');
const uvLoopInit = native<[Pointer]>('int uv_loop_init(void *)');
const uvLoopClose = native<[Pointer]>('int uv_loop_close(void *)');
const uvRun = native<[Pointer, mode: number]>('int uv_run(void *, int)');
const UV_RUN_NOWAIT = 2;

/**
 * A libuv loop of this thread's own. It brings libuv's signals and thread pool to a blocking
 * `run()`, under which Node's loop stands still: poll {@link fd}, and {@link pump} when it is readable.
 */
export class PrivateLoop {
  static #current: PrivateLoop | undefined;

  /** The loop exists from the first call until each call has had its {@link release}. */
  static retain(): PrivateLoop {
    const loop = (this.#current ??= new PrivateLoop());
    loop.#users++;
    return loop;
  }

  readonly address = calloc(1, uvLoopSize());
  readonly fd: number;
  readonly #cancelExitHook: () => void;
  #users = 0;

  private constructor() {
    const result = uvLoopInit(this.address);
    if (result < 0) free(this.address);
    orThrow(result, 'uv_loop_init');
    this.fd = uvBackendFd(this.address);
    this.#cancelExitHook = atWorkerExit('uv_loop_close', this.address);
  }

  /** Runs the callbacks that are due, which must not call it again. Arms what was just started. */
  pump(): void {
    uvRun(this.address, UV_RUN_NOWAIT);
  }

  release(): void {
    // A loop that is still busy closing a handle stays, for the next user.
    if (--this.#users > 0 || uvLoopClose(this.address) < 0) return;
    this.#cancelExitHook();
    free(this.address);
    PrivateLoop.#current = undefined;
  }
}
