import type { IOCondition } from '../constants.js';
import { addSource, type SourceOptions } from '../loop/add-source.js';
import { Source, type SourceResult, type UnixFdTag } from '../loop/source.js';

export type UnixFdCallback = (fd: number, condition: IOCondition) => SourceResult;

/** Ready for as long as `fd` has one of `condition`, or ERR, HUP or NVAL. It never closes the fd. */
export class UnixFdSource extends Source<UnixFdCallback> {
  readonly #tag: UnixFdTag;

  constructor(fd: number, condition: IOCondition) {
    super();
    this.#tag = this.addUnixFd(fd, condition);
  }

  override dispatch(callback: UnixFdCallback | null): SourceResult {
    return callback?.(this.#tag.fd, this.queryUnixFd(this.#tag));
  }
}

/** Calls `callback` in every iteration that finds `fd` ready, for as long as it returns true. */
export function unixFdAdd(
  fd: number,
  condition: IOCondition,
  callback: UnixFdCallback,
  options?: SourceOptions,
): UnixFdSource {
  return addSource(new UnixFdSource(fd, condition), callback, options);
}
