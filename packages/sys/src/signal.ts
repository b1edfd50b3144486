import { orThrow } from './errno.js';
import { calloc, native, type Pointer, symbol } from './native.js';
import { atWorkerExit } from './node-env.js';
import { PrivateLoop } from './private-loop.js';
import { stamper } from './stamp.js';

const uvHandleSize = native<[type: number]>('size_t uv_handle_size(int)');
const uvSignalInit = native<[loop: Pointer, handle: Pointer]>('int uv_signal_init(void *, void *)');
const uvSignalStart = native<[handle: Pointer, callback: Pointer | null, signum: number]>(
  'int uv_signal_start(void *, void *, int)',
);
const uvClose = native<[handle: Pointer, onClosed: Pointer | null], undefined>(
  'void uv_close(void *, void *)',
);
const UV_SIGNAL = 16;

/** Catches a signal beside `process.on`, which shares libuv's handler with it. */
export class SignalWatch {
  readonly loop = PrivateLoop.retain();
  readonly #handle = calloc(1, uvHandleSize(UV_SIGNAL));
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
    uvClose(this.#handle, symbol('free'));
    this.loop.pump();
    this.loop.release();
  }
}
