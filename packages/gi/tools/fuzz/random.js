import { createHash } from 'node:crypto';

/** Random choices that depend on nothing but `seed`. */
export function createRandom(seed) {
  let pool = Buffer.from(seed);
  let used = pool.length;
  const below = (limit) => {
    if (used === pool.length) [pool, used] = [createHash('sha512').update(pool).digest(), 0];
    used += 2;
    return pool.readUInt16LE(used - 2) % limit;
  };
  const pick = (choices) => choices[below(choices.length)];
  return {
    below,
    pick,
    chance: (percent) => below(100) < percent,
    list: (min, max, make) => Array.from({ length: min + below(max - min + 1) }, make),
    /** Picks a key of `weights`, as often as its value says. */
    weighted: (weights) =>
      pick(Object.entries(weights).flatMap(([key, weight]) => Array(weight).fill(key))),
  };
}
