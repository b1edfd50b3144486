import { Deserializer, Serializer } from 'node:v8';
import { claimParcel, sendParcel } from './parcels.js';
import { revive, type Shareable } from './shareable.js';

/** JSON is the quickest by far, for the small and plain values that most messages are. */
export const Format = { JSON: 0, CLONE: 1, PARCEL: 2 } as const;

/** A value on its way through shared memory. */
export type Encoded =
  | { format: typeof Format.JSON | typeof Format.PARCEL; body: string }
  | { format: typeof Format.CLONE; body: Buffer };

const MOST_PLAIN_OBJECTS = 32;

/** Whether JSON gives back just what a structured clone would. */
function isPlain(value: unknown, seen: object[]): boolean {
  if (typeof value === 'number') return Number.isFinite(value) && !Object.is(value, -0);
  if (typeof value === 'string' || typeof value === 'boolean' || value === null) return true;
  if (typeof value !== 'object' || seen.includes(value)) return false;
  if (seen.push(value) > MOST_PLAIN_OBJECTS) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  const isArray = Array.isArray(value);
  if (prototype !== (isArray ? Array.prototype : Object.prototype)) return false;
  let count = 0;
  for (const key in value) {
    // JSON keeps neither the holes of an array nor its named properties.
    if (isArray && key !== String(count++)) return false;
    if (!isPlain((value as Record<string, unknown>)[key], seen)) return false;
  }
  return !isArray || count === value.length;
}

/** Copies `value` as `postMessage` would. If it holds shared memory, that goes to `parcelAddress`. */
export function encode(value: unknown, parcelAddress: number): Encoded {
  if (isPlain(value, [])) return { format: Format.JSON, body: JSON.stringify(value) };
  try {
    const serializer = new Serializer();
    serializer.writeHeader();
    serializer.writeValue(value);
    return { format: Format.CLONE, body: serializer.releaseBuffer() };
  } catch {
    // If it cannot be cloned at all, this throws Node's own DataCloneError.
    return { format: Format.PARCEL, body: sendParcel(parcelAddress, value) };
  }
}

export function decode({ format, body }: Encoded): unknown {
  if (format !== Format.CLONE) return format === Format.JSON ? JSON.parse(body) : claimParcel(body);
  const deserializer = new Deserializer(body);
  deserializer.readHeader();
  const value: unknown = deserializer.readValue();
  // Searching the bytes for the key is far quicker than walking the value.
  return body.includes('gmainShared' satisfies keyof Shareable) ? revive(value) : value;
}
