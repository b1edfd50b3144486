import { orThrow } from './errno.js';
import { native, type Pointer } from './native.js';
import { atWorkerExit } from './node-env.js';
import { PrivateLoop } from './private-loop.js';
import { stamper } from './stamp.js';
import { closeHandle, newHandle } from './uv-handle.js';

const uvSignalInit = native<[loop: Pointer, handle: Pointer]>('int uv_signal_init(void *, void *)');
const uvSignalStart = native<[handle: Pointer, callback: Pointer | null, signum: number]>(
  'int uv_signal_start(void *, void *, int)',
);

/** Catches a signal beside `process.on`, which shares libuv's handler with it. */
export class SignalWatch {
  readonly loop = PrivateLoop.retain();
  readonly #handle = newHandle('signal');
  readonly #cancelExitHook = atWorkerExit('uv_signal_stop', this.#handle);

  /** `listener` is called from `loop.pump()`. */
  constructor(signum: number, listener: () => void) {
    uvSignalInit(this.loop.address, this.#handle);
    const result = uvSignalStart(this.#handle, stamper(), signum);
    this.loop.listen(this.#handle, listener);
    if (result < 0) this.close();
    orThrow(result, 'sigaction');
  }

  close(): void {
    if (!this.loop.forget(this.#handle)) return;
    this.#cancelExitHook();
    closeHandle(this.#handle);
    this.loop.pump();
    this.loop.release();
  }
}
