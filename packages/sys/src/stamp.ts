import { native, type Pointer, symbol } from './native.js';

// A call from native code into a worker that is being terminated aborts the process. So libuv never
// calls JavaScript: its callback is time(2), which stamps the word that it is pointed at. That is
// the `data` field, with which every handle and request begins.

const getData = native<[Pointer]>('intptr_t uv_req_get_data(void *)');
const setData = native<[Pointer, data: number], undefined>(
  'void uv_req_set_data(void *, intptr_t)',
);

/** The callback to give libuv. */
export const stamper = () => symbol('time');

/** Whether libuv has called back for this handle or request since the last look. */
export function takeStamp(pointer: Pointer): boolean {
  if (getData(pointer) === 0) return false;
  setData(pointer, 0);
  return true;
}
