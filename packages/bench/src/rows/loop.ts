import { execFileSync } from 'node:child_process';
import { cProgram, gjsProgram, nodeProgram, selfTimed } from '../launch.js';
import type { Contender, Row, Scale } from '../row.js';

const SPARE_FDS = 100;

/** Each contender dispatches for this long, as they differ in speed a thousandfold. */
const RUN_MS = 1000;

function dispatchContenders(
  scale: Scale,
  work: 'idle' | 'ping-pong',
  bystanders: number,
  target: number,
): Contender[] {
  const args = [work, bystanders, Math.min(scale(RUN_MS), RUN_MS)];
  const gjs = { name: 'gjs', run: () => selfTimed(gjsProgram('idle', ...args)) };
  return [
    { name: 'gmain', run: () => selfTimed(nodeProgram('dispatch', ...args)) },
    { name: 'GLib in C', run: () => selfTimed(cProgram('dispatch', ...args)), target },
    ...(work === 'idle' ? [gjs] : []),
  ];
}

export function loopRows(scale: Scale): Row[] {
  const fdLimit = Number(execFileSync('sh', ['-c', 'ulimit -n'], { encoding: 'utf8' }));
  const timers = scale(10_000);
  const fds = Math.min(scale(10_000), fdLimit - SPARE_FDS);
  const timeouts = scale(1_000_000);
  const churn = (library: string) => () => {
    const [node = '', ...rest] = nodeProgram('timeouts', library, timeouts);
    return selfTimed([node, '--expose-gc', '--max-old-space-size=8192', ...rest]);
  };
  return [
    {
      id: 'idle',
      work: 'one idle source, run()',
      contenders: dispatchContenders(scale, 'idle', 0, 3),
    },
    {
      id: 'idle-timers',
      work: `the same beside ${timers.toLocaleString('en-US')} timers`,
      contenders: dispatchContenders(scale, 'idle', timers, 1000),
    },
    {
      id: 'ping-pong',
      work: 'one-byte pipe ping-pong',
      contenders: dispatchContenders(scale, 'ping-pong', 0, 0.7),
    },
    {
      id: 'ping-pong-fds',
      work: `the same beside ${fds.toLocaleString('en-US')} quiet fds`,
      contenders: dispatchContenders(scale, 'ping-pong', fds, 200),
    },
    {
      id: 'timeouts',
      work: `add and destroy ${timeouts.toLocaleString('en-US')} timeouts; time and memory of each`,
      contenders: [
        { name: 'gmain', run: churn('gmain') },
        { name: "Node's timers", run: churn('node'), target: 2 },
      ],
    },
  ];
}
