import { constants } from 'node:os';
import { GError, IOChannel, IOFlags } from 'gmain';

// process.stdout and process.stderr are never touched: they change the flags of fds that others share.

export const STDOUT = 1;
const STDERR = 2;

/** Whether a write failed only because the reader has left, as `head` does. */
export function isReaderGone({ errno }: GError): boolean {
  return errno === constants.errno.EPIPE || errno === constants.errno.ECONNRESET;
}

export const isWritable = (fd: number) => (IOChannel.unixNew(fd).flags & IOFlags.IS_WRITABLE) !== 0;

function writeAll(fd: number, text: string): GError | undefined {
  try {
    const channel = IOChannel.unixNew(fd, { onInvalid: 'replace' });
    channel.writeChars(text);
    channel.unref();
    return undefined;
  } catch (error) {
    if (error instanceof GError) return error;
    throw error;
  }
}

export function complain(message: string): void {
  if (isWritable(STDERR)) writeAll(STDERR, `gmain: ${message}\n`);
}

/** Gives the exit status. */
export function print(text: string): number {
  const error = writeAll(STDOUT, text);
  if (!error || isReaderGone(error)) return 0;
  complain(`stdout: ${error.message}`);
  return 1;
}

/** A name with its control characters spelled out, so that it cannot break a line or steer a terminal. */
export function printable(name: string): string {
  return name.replace(/\p{Cc}/gu, (c) => `\\x${c.charCodeAt(0).toString(16).padStart(2, '0')}`);
}
