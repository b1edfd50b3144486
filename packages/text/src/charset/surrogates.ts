const LONE_SURROGATE = /\p{Surrogate}/u;

export const isHighSurrogate = (unit: number) => (unit & 0xfc00) === 0xd800;

/** The index of the first half of a surrogate pair that lacks its other half, or -1. */
export function findLoneSurrogate(text: string): number {
  // Node 20 has this method, which is far faster than the search; the ES2023 types lack it.
  const isWellFormed = (text as string & { isWellFormed(): boolean }).isWellFormed();
  return isWellFormed ? -1 : text.search(LONE_SURROGATE);
}
