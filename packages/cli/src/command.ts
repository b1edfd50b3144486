import { constants } from 'node:os';
import {
  childWatchAdd,
  closeFd,
  getMonotonicTime,
  IOChannel,
  parseWaitStatus,
  spawnAsync,
  timeoutAdd,
} from 'gmain';

/** How long a command has, after SIGTERM, before it gets SIGKILL. */
const GRACE_US = 1_000_000;
const GROUP_CHECK_MS = 10;

function failureOf(waitStatus: number): string | undefined {
  const { exitCode, signal } = parseWaitStatus(waitStatus);
  if (exitCode !== null) return exitCode === 0 ? undefined : `Exited with status ${exitCode}`;
  const name = Object.entries(constants.signals).find(([, number]) => number === signal)?.[0];
  return `Killed by ${name ?? `signal ${signal ?? 0}`}`;
}

/** A shell command, in a process group of its own so that all it starts can be ended with it. */
export class Command {
  readonly stdout: IOChannel;
  readonly #pid: number;
  #exit: { failure: string | undefined } | undefined;
  #onExit: (() => void) | undefined;
  #isTerminating = false;

  constructor(line: string) {
    const { pid, stdout } = spawnAsync(['/bin/sh', '-c', '--', line], {
      stdout: 'pipe',
      newProcessGroup: true,
    });
    this.#pid = pid;
    try {
      childWatchAdd(pid, (_pid, waitStatus) => {
        this.#exit = { failure: failureOf(waitStatus) };
        this.#onExit?.();
      });
    } catch (error) {
      this.#signalGroup('SIGKILL');
      closeFd(stdout);
      throw error;
    }
    this.stdout = IOChannel.unixNew(stdout, { closeOnUnref: true });
  }

  /** Calls back once the shell has ended, with how it failed, unless that was our doing. */
  whenExited(callback: (failure: string | undefined) => void): void {
    this.#onExit = () => callback(this.#isTerminating ? undefined : this.#exit?.failure);
    if (this.#exit) this.#onExit();
  }

  /** Calls back once the whole group is gone. */
  terminate(onGone: () => void): void {
    this.#isTerminating = this.#exit === undefined;
    this.#signalGroup('SIGTERM');
    const deadline = getMonotonicTime() + GRACE_US;
    // Only our own child's end can be watched for, not that of its children.
    timeoutAdd(GROUP_CHECK_MS, () => {
      const isOverdue = getMonotonicTime() >= deadline;
      if (this.#signalGroup(isOverdue ? 'SIGKILL' : 0) && !isOverdue) return true;
      onGone();
      return false;
    });
  }

  /** False if the group is empty. */
  #signalGroup(signal: NodeJS.Signals | 0): boolean {
    try {
      return process.kill(-this.#pid, signal);
    } catch {
      return false;
    }
  }
}
