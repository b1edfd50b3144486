import { checkInteger, type SpawnOptions } from '@gmain/core';

/** By default a child reads /dev/null and shares our outputs. The flags combine with `|`. */
export const SubprocessFlags = {
  NONE: 0,
  STDIN_PIPE: 1,
  STDIN_INHERIT: 2,
  STDOUT_PIPE: 4,
  STDOUT_SILENCE: 8,
  STDERR_PIPE: 16,
  STDERR_SILENCE: 32,
  /** Sends standard error wherever standard output goes. */
  STDERR_MERGE: 64,
} as const;
export type SubprocessFlags = number;

type Name = keyof typeof SubprocessFlags;

function choose<const T>(flags: number, choices: Partial<Record<Name, T>>): T | undefined {
  const [name, rival] = (Object.keys(choices) as Name[]).filter((n) => flags & SubprocessFlags[n]);
  if (rival) throw new RangeError(`${name ?? ''} and ${rival} exclude each other`);
  return name && choices[name];
}

export function stdioOf(flags: SubprocessFlags): Pick<SpawnOptions, 'stdin' | 'stdout' | 'stderr'> {
  checkInteger('flags', flags, 0, 2 * SubprocessFlags.STDERR_MERGE - 1);
  return {
    stdin: choose(flags, { STDIN_PIPE: 'pipe', STDIN_INHERIT: 'inherit' }),
    stdout: choose(flags, { STDOUT_PIPE: 'pipe', STDOUT_SILENCE: 'ignore' }),
    stderr: choose(flags, {
      STDERR_PIPE: 'pipe',
      STDERR_SILENCE: 'ignore',
      STDERR_MERGE: 'stdout',
    }),
  };
}
