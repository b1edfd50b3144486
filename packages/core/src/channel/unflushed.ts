import { writeSync } from 'node:fs';
import { GError } from '../gerror.js';
import { IOStatus } from './constants.js';
import type { ChannelOutput } from './output.js';

// Output that its user never flushed is written when the channel is collected or the process exits.

/** How long an exit waits for a reader that takes nothing. */
const EXIT_PATIENCE_MS = 1000;

const outputs = new Set<ChannelOutput>();
let isWatchingExit = false;

function reportLoss({ queue, backend }: ChannelOutput, reason: string): void {
  const where = backend.fd < 0 ? 'a channel' : `the channel on fd ${backend.fd}`;
  try {
    writeSync(2, `gmain: ${queue.length} unflushed bytes of ${where} are lost: ${reason}\n`);
  } catch {
    // Standard error may be the very file that failed.
  }
}

/** False if the file takes no more for now. */
function rescue(output: ChannelOutput, patienceMs: number): boolean {
  const wasTold = output.hasFailed;
  try {
    if (output.backend.isIntact) return output.drain(patienceMs) === IOStatus.NORMAL;
    if (output.queue.length > 0 && !wasTold) reportLoss(output, 'its fd was closed');
  } catch (error) {
    if (wasTold) return true;
    reportLoss(output, error instanceof Error ? error.message : String(error));
    const isReaderGone = error instanceof GError && error.code === 'PIPE';
    if (!isReaderGone && (process.exitCode ?? 0) === 0) process.exitCode = 1;
  }
  return true;
}

function rescueAll(): void {
  for (const output of outputs) {
    if (!rescue(output, EXIT_PATIENCE_MS)) reportLoss(output, 'nothing reads them');
  }
}

const abandoned = new FinalizationRegistry<ChannelOutput>((output) => {
  if (rescue(output, 0)) outputs.delete(output);
});

/** Looks after the output of `channel` from now on. */
export function guardOutput(channel: object, output: ChannelOutput): void {
  if (!isWatchingExit) process.once('exit', rescueAll);
  isWatchingExit = true;
  outputs.add(output);
  abandoned.register(channel, output, output);
}

export function unguardOutput(output: ChannelOutput): void {
  if (outputs.delete(output)) abandoned.unregister(output);
}
