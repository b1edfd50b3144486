import { SeekType } from '../constants.js';
import { type Backend, WOULD_BLOCK } from './backend.js';
import { ByteQueue } from './byte-queue.js';
import { IOFlags, IOStatus } from './constants.js';
import type { ChannelOutput } from './output.js';

const FIRST_READ_SIZE = 2 ** 16;
const LARGEST_READ_SIZE = 2 ** 18;

/** The reading half of a channel. */
export class ChannelInput {
  readonly queue = new ByteQueue();
  /** How much to read at a time. Without it, reads grow for as long as they come back full. */
  fixedReadSize: number | undefined;
  /** Whether the reader has seen what is buffered and needs more, as with half a line. */
  isStarved = false;

  readonly #backend: Backend;
  /** The output, if it shares one position with the input. */
  readonly #sharing: ChannelOutput | undefined;
  #readSize = FIRST_READ_SIZE;
  #total = 0;
  #deferred: { error: unknown } | undefined;

  constructor(backend: Backend, output: ChannelOutput) {
    this.#backend = backend;
    this.#sharing = backend.abilities & IOFlags.IS_SEEKABLE ? output : undefined;
  }

  /** Where the end of the queue lies: in the file, or else among all the bytes that were read. */
  get endOffset(): number {
    const position = this.#sharing ? this.#backend.seek(0, SeekType.CUR) : 0;
    // A device such as /dev/zero takes seeks, but stays at 0 however much is read.
    return position > 0 ? position : this.#total;
  }

  /** One read that passes the buffer by. */
  readThrough(buffer: Uint8Array, mayBlock: boolean): number {
    const deferred = this.#deferred;
    this.#deferred = undefined;
    if (deferred) throw deferred.error;
    if (this.#sharing?.flush(mayBlock) === IOStatus.AGAIN) return WOULD_BLOCK;
    const count = this.#backend.read(buffer, mayBlock);
    if (count > 0) this.#total += count;
    return count;
  }

  /** One read into the queue. */
  fill(mayBlock: boolean): IOStatus {
    const size = this.fixedReadSize ?? this.#readSize;
    const count = this.readThrough(this.queue.reserve(size), mayBlock);
    if (count > 0) this.queue.commit(count);
    if (count === this.#readSize && count < LARGEST_READ_SIZE) this.#readSize *= 2;
    return statusOf(count);
  }

  /** Like `fill`, for a caller with data to deliver first: a failure is left for the next read. */
  fillOrDefer(mayBlock: boolean): IOStatus {
    try {
      return this.fill(mayBlock);
    } catch (error) {
      this.#deferred = { error };
      return IOStatus.AGAIN;
    }
  }
}

export function statusOf(count: number): IOStatus {
  if (count === WOULD_BLOCK) return IOStatus.AGAIN;
  return count === 0 ? IOStatus.EOF : IOStatus.NORMAL;
}
