import { Buffer } from 'node:buffer';
import { LIMIT } from '@gmain/sys';

/** The bytes that a connection has been given and its socket has not yet taken. */
export class SendQueue {
  /** How many bytes are waiting. */
  length = 0;
  #chunks: Uint8Array[] = [];
  #first = 0;

  /** Keeps a copy, as the caller may use its memory again. */
  push(bytes: Uint8Array): void {
    if (bytes.length === 0) return;
    this.#chunks.push(Buffer.from(bytes));
    this.length += bytes.length;
  }

  /** As much as one system call can take. */
  peek(): Uint8Array[] {
    return this.#chunks.slice(this.#first, this.#first + LIMIT.IOV_MAX);
  }

  drop(count: number): void {
    this.length -= count;
    for (let chunk; count > 0 && (chunk = this.#chunks[this.#first]); count -= chunk.length) {
      if (count < chunk.length) this.#chunks[this.#first] = chunk.subarray(count);
      else this.#first++;
    }
    if (2 * this.#first < this.#chunks.length) return;
    this.#chunks = this.#chunks.slice(this.#first);
    this.#first = 0;
  }
}
