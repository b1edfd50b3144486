import { Buffer } from 'node:buffer';

/** What GJS takes for an array of bytes. A string counts as its UTF-8. */
export type ByteInput = Uint8Array | string | readonly number[];

export function toBytes(input: ByteInput | null): Uint8Array {
  if (typeof input === 'string') return Buffer.from(input);
  return ArrayBuffer.isView(input) ? input : Uint8Array.from(input ?? []);
}

/** The same memory as a plain Uint8Array: a Buffer would slice and print otherwise. */
export function plain(bytes: Uint8Array): Uint8Array {
  return new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** Text as it arrives through a C string, which ends at the first NUL. */
export function asCString(text: string): string {
  const end = text.indexOf('\0');
  return end < 0 ? text : text.slice(0, end);
}

const utf8 = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });

/** As in GJS, bytes that are not UTF-8 are a TypeError. */
export const decodeUtf8 = (bytes: Uint8Array): string => utf8.decode(bytes);

export function beforeNul(bytes: Uint8Array): Uint8Array {
  const end = bytes.indexOf(0);
  return end < 0 ? bytes : bytes.subarray(0, end);
}

export const decodeCString = (bytes: Uint8Array): string => decodeUtf8(beforeNul(bytes));

/** An immutable array of bytes. */
export class Bytes {
  static new(data: ByteInput | null): Bytes {
    return new Bytes(data);
  }

  static new_take(data: ByteInput | null): Bytes {
    return new Bytes(data);
  }

  readonly #data: Uint8Array;

  constructor(data: ByteInput | null = null) {
    this.#data = new Uint8Array(toBytes(data));
  }

  get_size(): number {
    return this.#data.length;
  }

  get_data(): Uint8Array {
    return this.#data;
  }

  toArray(): Uint8Array {
    return this.#data;
  }

  unref_to_array(): Uint8Array {
    return this.#data;
  }

  unref_to_data(): Uint8Array {
    return this.#data;
  }

  new_from_bytes(offset: number, length: number): Bytes {
    return new Bytes(this.#data.subarray(offset, offset + length));
  }

  compare(other: Bytes): number {
    return Buffer.compare(this.#data, other.#data);
  }

  equal(other: Bytes): boolean {
    return this.compare(other) === 0;
  }
}

/** The bytes of an argument that is a `GLib.Bytes`, or a copy of an array, which GJS takes too. */
export function contentsOf(bytes: Bytes | Uint8Array): Uint8Array {
  return bytes instanceof Bytes ? bytes.toArray() : new Uint8Array(toBytes(bytes));
}
