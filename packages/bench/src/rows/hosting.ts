import { nodeProgram, selfTimed, wholeProcess } from '../launch.js';
import type { Row, Scale } from '../row.js';

export function hostingRows(scale: Scale): Row[] {
  const dispatches = scale(3_000_000);
  const ms = Math.min(scale(2000), 2000);
  const hosted = (work: string, size: number) => () => selfTimed(nodeProgram('hosted', work, size));
  const started = (name: string) => () => wholeProcess(nodeProgram(name), 1);
  return [
    {
      id: 'hosted-idle',
      work: 'hosted idle dispatch',
      contenders: [
        { name: 'gmain', run: hosted('idle', dispatches) },
        { name: 'setImmediate chain', run: hosted('immediate', dispatches), target: 5 },
      ],
    },
    {
      id: 'hosted-delay',
      work: "p90 of Node's event-loop delay beside a saturating idle source",
      contenders: [{ name: 'gmain', run: hosted('delay', ms) }],
    },
    {
      id: 'hosted-asleep',
      work: `CPU time in ${ms} ms with a quiet fd and a far timer`,
      contenders: [{ name: 'gmain', run: hosted('asleep', ms) }],
    },
    {
      id: 'start',
      work: 'import and one idle dispatch, whole process',
      contenders: [
        { name: 'gmain', run: started('start-gmain') },
        { name: 'bare node', run: started('start-bare') },
      ],
    },
  ];
}
