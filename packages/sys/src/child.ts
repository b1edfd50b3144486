import { syscall } from './native.js';
import { SYSCALL, WAIT } from './platform.js';

const rawSyscall = syscall<[number: number, number, number]>('long syscall(long, long, long)');
const waitid = syscall<[type: number, pid: number, info: Int32Array, flags: number]>(
  'int waitid(int, int, void *, int)',
);

/** An fd that becomes readable when process `pid` ends, or `-errno`. */
export const pidfdOpen = (pid: number) => rawSyscall(SYSCALL.PIDFD_OPEN, pid, 0);

/**
 * The status of an ended child as wait(2) encodes it, null while the child runs, or `-errno`.
 * Unless `reap` is set, the child is left for someone else to collect.
 */
export function waitStatus(pid: number, reap: boolean): number | null {
  const info = new Int32Array(WAIT.INFO_WORDS);
  const result = waitid(
    WAIT.P_PID,
    pid,
    info,
    WAIT.EXITED | WAIT.NOHANG | (reap ? 0 : WAIT.NOWAIT),
  );
  if (result < 0) return result;
  if (info[WAIT.PID_WORD] === 0) return null;
  const status = info[WAIT.STATUS_WORD] ?? 0;
  if (info[WAIT.CODE_WORD] === WAIT.CLD_EXITED) return status << 8;
  return info[WAIT.CODE_WORD] === WAIT.CLD_DUMPED ? status | 0x80 : status;
}
