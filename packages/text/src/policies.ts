import { wrongType } from '@gmain/core';

/**
 * What becomes of bytes that are illegal in the encoding, and of characters that it lacks.
 * `replace` reads U+FFFD and writes `?`. `skip` drops the whole line where lines are read, and
 * elsewhere just the offender.
 */
export type InvalidPolicy = 'fail' | 'replace' | 'skip';

/** What becomes of a line that is longer than the limit. */
export type LongLinePolicy = 'fail' | 'skip' | 'truncate';

export const INVALID_POLICIES = ['fail', 'replace', 'skip'] as const;
export const LONG_LINE_POLICIES = ['fail', 'skip', 'truncate'] as const;

export const DEFAULT_MAX_LINE_LENGTH = 64 * 2 ** 20;

export function checkPolicy<Policy extends string>(
  name: string,
  value: Policy,
  allowed: readonly Policy[],
): Policy {
  if (!allowed.includes(value)) throw wrongType(name, `one of ${allowed.join(', ')}`, value);
  return value;
}
