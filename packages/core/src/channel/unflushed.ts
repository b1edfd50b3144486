import { writeSync } from 'node:fs';
import { Errno } from '@gmain/sys';
import { GError } from '../gerror.js';

// Output that its user never flushed is written when its owner is collected or the process exits.

/** Buffered output. It must not refer to its owner, whose end it outlives. */
export interface HeldOutput {
  /** For the report of its loss, such as `12 unflushed bytes of the channel on fd 4`. */
  describe(): string;
  /** Writes what is held. False if the file takes no more for now; a throw is reported as the loss. */
  rescue(patienceMs: number): boolean;
}

/** How long an exit waits for a reader that takes nothing. */
const EXIT_PATIENCE_MS = 1000;

const outputs = new Set<HeldOutput>();
let isWatchingExit = false;

/** True once the exit is so far along that nothing will rescue what is written from now on. */
export let isPastRescue = false;

function reportLoss(output: HeldOutput, reason: string): void {
  try {
    writeSync(2, `gmain: lost ${output.describe()}: ${reason}\n`);
  } catch {
    // Standard error may be the very file that failed.
  }
}

/** False if it is worth another try. */
function rescue(output: HeldOutput, patienceMs: number): boolean {
  try {
    return output.rescue(patienceMs);
  } catch (error) {
    reportLoss(output, error instanceof Error ? error.message : String(error));
    const errno = error instanceof GError ? error.errno : undefined;
    // A reader that left, or an fd that the program closed itself, is no failure of the process.
    const isExcusable = errno === Errno.EPIPE || errno === Errno.EBADF;
    if (!isExcusable && (process.exitCode ?? 0) === 0) process.exitCode = 1;
    return true;
  }
}

export function rescueAtExit(output: HeldOutput): void {
  if (!rescue(output, EXIT_PATIENCE_MS)) reportLoss(output, 'nothing reads the other end');
}

function rescueAll(): void {
  // Newest first, as a filter's output goes into its base's.
  [...outputs].reverse().forEach(rescueAtExit);
  isPastRescue = true;
}

function watchExit(): void {
  isWatchingExit = true;
  // Node does not call a listener that is added while the exit is under way.
  if ((process as { _exiting?: boolean })._exiting) isPastRescue = true;
  else process.once('exit', rescueAll);
}

const abandoned = new FinalizationRegistry<HeldOutput>((output) => {
  if (rescue(output, 0)) outputs.delete(output);
});

/** Looks after the output of `owner` from now on. */
export function guardOutput(owner: object, output: HeldOutput): void {
  if (!isWatchingExit) watchExit();
  outputs.add(output);
  abandoned.register(owner, output, output);
}

export function unguardOutput(output: HeldOutput): void {
  if (outputs.delete(output)) abandoned.unregister(output);
}
