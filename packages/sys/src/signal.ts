import { orThrow } from './errno.js';
import { calloc, native, nativeCallback, type Pointer, symbol } from './native.js';
import { atWorkerExit } from './node-env.js';
import { PrivateLoop } from './private-loop.js';

const uvHandleSize = native<[type: number]>('size_t uv_handle_size(int)');
const uvSignalInit = native<[loop: Pointer, handle: Pointer]>('int uv_signal_init(void *, void *)');
const uvSignalStart = native<[handle: Pointer, callback: Pointer, signum: number]>(
  'int uv_signal_start(void *, void *, int)',
);
const uvClose = native<[handle: Pointer, onClosed: Pointer | null], undefined>(
  'void uv_close(void *, void *)',
);
const UV_SIGNAL = 16;

const listeners = new Map<Pointer, () => void>();
let onSignal: Pointer | undefined;

/** Catches a signal beside `process.on`, which shares libuv's handler with it. */
export class SignalWatch {
  readonly loop = PrivateLoop.retain();
  readonly #handle = calloc(1, uvHandleSize(UV_SIGNAL));
  readonly #cancelExitHook = atWorkerExit('uv_signal_stop', this.#handle);

  /** `listener` is called from `loop.pump()`. */
  constructor(signum: number, listener: () => void) {
    onSignal ??= nativeCallback(['void *', 'int'], (handle: Pointer) => listeners.get(handle)?.());
    listeners.set(this.#handle, listener);
    uvSignalInit(this.loop.address, this.#handle);
    const result = uvSignalStart(this.#handle, onSignal, signum);
    if (result < 0) this.close();
    orThrow(result, 'sigaction');
    this.loop.pump();
  }

  close(): void {
    if (!listeners.delete(this.#handle)) return;
    this.#cancelExitHook();
    uvClose(this.#handle, symbol('free'));
    this.loop.pump();
    this.loop.release();
  }
}
