/// <reference lib="es2024.sharedmemory" />
import { ErrorDomain, GError } from '@gmain/core';
import { addressSpaceLimit } from '@gmain/sys';
import { Lock } from './lock.js';

const HEAD = 0;
const TAIL = 1;
const COUNT = 2;
const CONTROL_BYTES = Lock.BYTES + 12;
const PREFIX_BYTES = 4;

const FIRST_BYTES = 4096;
/** Address space only: memory is taken as the queue grows. */
const MOST_BYTES = 2 ** 30;
/** Where address space is limited, one queue reserves this much of it. */
const SHARE_OF_LIMIT = 1 / 256;

/** Records of bytes in shared memory, first in, first out, for any number of threads. */
export class ByteQueue {
  static allocate(): SharedArrayBuffer {
    const maxByteLength = Math.min(Math.floor(addressSpaceLimit() * SHARE_OF_LIMIT), MOST_BYTES);
    try {
      return new SharedArrayBuffer(FIRST_BYTES, { maxByteLength });
    } catch {
      const message = 'There is no address space left for another queue or handle between threads';
      throw new GError(ErrorDomain.IO, 'NO_SPACE', message);
    }
  }

  readonly #memory: SharedArrayBuffer;
  readonly #lock: Lock;
  readonly #words: Int32Array;
  readonly #recordsAt: number;
  #records: Buffer;

  /** Uses all of `memory` from `offset` on. */
  constructor(memory: SharedArrayBuffer, offset: number) {
    this.#memory = memory;
    this.#lock = new Lock(memory, offset);
    this.#words = new Int32Array(memory, offset + Lock.BYTES, 3);
    this.#recordsAt = offset + CONTROL_BYTES;
    this.#records = this.#view();
  }

  get length(): number {
    return Atomics.load(this.#words, COUNT);
  }

  /** Adds a record of `size` bytes, which `write` fills in. */
  push(size: number, write: (bytes: Buffer, at: number) => void): void {
    const words = this.#words;
    this.#lock.acquire();
    try {
      const at = this.#makeRoom(PREFIX_BYTES + size);
      write(this.#records, this.#records.writeInt32LE(size, at));
      const count = this.length;
      words[TAIL] = at + PREFIX_BYTES + size;
      words[COUNT] = count + 1;
    } finally {
      this.#lock.release();
    }
  }

  /** Gives what `read` makes of the oldest record, which stays if that throws. Null if there is none. */
  shift<T>(read: (bytes: Buffer, start: number, end: number) => T): T | null {
    if (this.length === 0) return null;
    const words = this.#words;
    this.#lock.acquire();
    try {
      const count = this.length;
      if (count === 0) return null;
      const records = this.#reach(words[TAIL] ?? 0);
      const start = (words[HEAD] ?? 0) + PREFIX_BYTES;
      const end = start + records.readInt32LE(start - PREFIX_BYTES);
      const result = read(records, start, end);
      words[HEAD] = end;
      words[COUNT] = count - 1;
      return result;
    } finally {
      this.#lock.release();
    }
  }

  /** Gives the place for `size` more bytes. */
  #makeRoom(size: number): number {
    const words = this.#words;
    const head = words[HEAD] ?? 0;
    let tail = words[TAIL] ?? 0;
    // Only to where no record lies, so that a move which is cut short spoils nothing.
    if (head >= tail - head) {
      if (tail > head) this.#reach(tail).copyWithin(0, head, tail);
      words[HEAD] = 0;
      words[TAIL] = tail -= head;
    }
    this.#reach(tail + size);
    return tail;
  }

  /** The records, in a view that holds at least `end` bytes. */
  #reach(end: number): Buffer {
    if (end <= this.#records.length) return this.#records;
    const needed = this.#recordsAt + end;
    const most = this.#memory.maxByteLength;
    if (needed > most) {
      const message = `A queue between threads is full, at ${most} bytes`;
      throw new GError(ErrorDomain.IO, 'NO_SPACE', message);
    }
    if (needed > this.#memory.byteLength) this.#memory.grow(Math.min(2 * needed, most));
    return (this.#records = this.#view());
  }

  #view(): Buffer {
    return Buffer.from(this.#memory, this.#recordsAt, this.#memory.byteLength - this.#recordsAt);
  }
}
