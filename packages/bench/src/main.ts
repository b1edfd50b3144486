import { cpus, release } from 'node:os';
import { parseArgs } from 'node:util';
import { compare } from './compare.js';
import { allRows } from './rows/index.js';
import { format, HEADER } from './table.js';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    rounds: { type: 'string', default: '3' },
    scale: { type: 'string', default: '1' },
    alone: { type: 'boolean', default: false },
    list: { type: 'boolean', default: false },
  },
});
const [rounds, scale] = [Number(values.rounds), Number(values.scale)];
if (!(rounds >= 1 && scale > 0)) throw new RangeError('--rounds and --scale take positive numbers');

const rows = allRows((size) => Math.max(Math.round(size * scale), 1)).filter(
  ({ id }) => positionals.length === 0 || positionals.some((prefix) => id.startsWith(prefix)),
);
if (rows.length === 0) throw new RangeError(`No row is called ${positionals.join(' or ')}`);

if (values.list) {
  for (const { id, work } of rows) console.log(`${id.padEnd(20)} ${work}`);
} else {
  const machine = `${cpus().length} cores of ${cpus()[0]?.model ?? 'a CPU'}, Linux ${release()}`;
  console.log(`Node ${process.version}, ${machine}; best of ${rounds}\n\n${HEADER}`);
  for (const row of rows) {
    const contenders = values.alone ? row.contenders.slice(0, 1) : row.contenders;
    console.log(format(row, await compare({ ...row, contenders }, rounds)));
  }
}
