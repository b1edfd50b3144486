import { nodeProgram, selfTimed } from '../launch.js';
import type { Row, Scale } from '../row.js';

export function streamRows(scale: Scale): Row[] {
  const mebibytes = scale(2048);
  const copy = (contender: string) => () => selfTimed(nodeProgram('splice', contender, mebibytes));
  return [
    {
      id: 'splice',
      work: `splice, pipe to pipe, for each of ${mebibytes} MiB; peak memory of the process`,
      contenders: [
        { name: 'gmain', run: copy('gmain') },
        { name: "Node's pipeline", run: copy('node'), target: 2 },
      ],
    },
  ];
}
