import { copyBytes, NO_BYTES } from '../bytes.js';

/** Bytes that come in at one end and leave at the other, in one piece of memory. */
export class ByteQueue {
  #memory = NO_BYTES;
  #start = 0;
  #end = 0;

  get length(): number {
    return this.#end - this.#start;
  }

  /** A view of the contents, good until the next change. */
  get bytes(): Uint8Array {
    return this.#memory.subarray(this.#start, this.#end);
  }

  /** Room for `count` bytes after the contents. `commit` says how much of it was filled. */
  reserve(count: number): Uint8Array {
    if (this.#end + count > this.#memory.length) this.#relocate(count);
    return this.#memory.subarray(this.#end, this.#end + count);
  }

  commit(count: number): void {
    this.#end += count;
  }

  append(bytes: Uint8Array): void {
    this.commit(copyBytes(bytes, this.reserve(bytes.length)));
  }

  /** Moves bytes from the front into `buffer`, and gives their count. */
  take(buffer: Uint8Array): number {
    const count = copyBytes(this.bytes, buffer);
    this.consume(count);
    return count;
  }

  consume(count: number): void {
    this.#start += count;
  }

  /** Empties the queue and gives its memory back. */
  clear(): void {
    this.#memory = NO_BYTES;
    this.#start = this.#end = 0;
  }

  #relocate(room: number): void {
    const { bytes, length } = this;
    // Each move leaves room for as many bytes as it moved, which keeps the total cost linear.
    const needed = length + Math.max(room, length);
    if (needed > this.#memory.length) this.#memory = new Uint8Array(needed);
    this.#memory.set(bytes);
    this.#start = 0;
    this.#end = length;
  }
}
