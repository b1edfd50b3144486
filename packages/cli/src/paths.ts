import { fstatSync, type Stats, statSync } from 'node:fs';
import { ErrorDomain, GError, IOChannel, IOFlags } from 'gmain';
import { STDOUT } from './print.js';

export interface PathInput {
  name: string;
  open: () => IOChannel;
}

/** An fd that we hold already is read as it is: a socket, for one, cannot be opened again. */
function inheritedFd(path: string): number | undefined {
  if (path === '-' || path === '/dev/stdin') return 0;
  const digits = /^\/dev\/fd\/(\d{1,9})$/.exec(path)?.[1];
  return digits === undefined ? undefined : Number(digits);
}

function statOf(path: string): Stats | undefined {
  const fd = inheritedFd(path);
  try {
    return fd === undefined ? statSync(path) : fstatSync(fd);
  } catch {
    // Opening it tells why.
    return undefined;
  }
}

const identityOf = ({ dev, ino }: Stats) => `${dev}:${ino}`;
const refusal = (message: string) => new GError(ErrorDomain.IO, 'INVALID_ARGUMENT', message);

function open(path: string, stats: Stats | undefined): IOChannel {
  if (stats?.isFile() && stats.size > 0 && identityOf(stats) === identityOf(fstatSync(STDOUT))) {
    throw refusal('This input is also the output');
  }
  const fd = stats && inheritedFd(path);
  if (fd === undefined) return IOChannel.newFile(path, 'r', { mayBlock: false });
  const channel = IOChannel.unixNew(fd);
  if (channel.flags & IOFlags.IS_READABLE) return channel;
  throw refusal('Not open for reading');
}

/** Parts the paths into files, to be read in turn, and streams, to be read all at once. */
export function sortPaths(paths: readonly string[]): { files: PathInput[]; streams: PathInput[] } {
  const files: PathInput[] = [];
  // Two readers of one stream would tear its lines, so each is read once.
  const streams = new Map<string, PathInput>();
  for (const path of paths) {
    const stats = statOf(path);
    const input = { name: path === '-' ? 'stdin' : path, open: () => open(path, stats) };
    if (!stats || stats.isFile() || stats.isDirectory()) files.push(input);
    else streams.set(identityOf(stats), input);
  }
  return { files, streams: [...streams.values()] };
}
