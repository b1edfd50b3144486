import { expect, test } from '@jest/globals';
import { compare } from '../src/compare.js';
import { Unavailable } from '../src/row.js';
import { format } from '../src/table.js';

const contender = (name, times, more = {}) => ({
  name,
  run: async () => ({ ns: times.shift(), result: more.result ?? 1 }),
  ...more,
});
const rowOf = (...contenders) => ({ id: 'row', work: 'work', contenders });

test('the table has the best times, their ratios and the verdicts', async () => {
  const missing = { name: 'absent', run: () => Promise.reject(new Unavailable('needs it')) };
  const row = rowOf(
    contender('gmain', [700, 500]),
    contender('slow', [2000, 3000], { target: 3 }),
    contender('fast', [250, 900], { target: 0.7 }),
    missing,
  );
  expect(format(row, await compare(row, 2)).split('\n')).toEqual([
    '| work | gmain | 500 ns |  |  |',
    '|  | slow | 2 µs | 4x | 3x met |',
    '|  | fast | 250 ns | 0.5x | 0.7x MISSED |',
    '|  | absent | skipped: needs it |  |  |',
  ]);
});

test('contenders that disagree fail the run', async () => {
  const row = rowOf(contender('gmain', [1]), contender('peer', [1], { result: 2 }));
  await expect(compare(row, 1)).rejects.toThrow('row: peer computed 2, not 1');
});
