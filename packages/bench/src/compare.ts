import { type Contender, type Row, Unavailable } from './row.js';
import type { Score } from './table.js';

async function attempt(contender: Contender): Promise<Score> {
  try {
    return await contender.run();
  } catch (error) {
    if (error instanceof Unavailable) return error.message;
    throw error;
  }
}

/** Runs the contenders in turn, `rounds` times, and keeps each one's best. All must agree. */
export async function compare(row: Row, rounds: number): Promise<Map<Contender, Score>> {
  const scores = new Map<Contender, Score>();
  let expected: string | undefined;
  for (let round = 0; round < rounds; round++) {
    for (const contender of row.contenders) {
      const score = await attempt(contender);
      const best = scores.get(contender);
      if (
        typeof score === 'object' &&
        String(score.result) !== (expected ??= String(score.result))
      ) {
        throw new Error(`${row.id}: ${contender.name} computed ${score.result}, not ${expected}`);
      }
      const isBetter =
        typeof best !== 'object' || (typeof score === 'object' && score.ns < best.ns);
      if (isBetter) scores.set(contender, score);
    }
  }
  return scores;
}
