/** Any 32-bit integer is a priority, and the lower number is the more urgent. */
export const Priority = {
  HIGH: -100,
  DEFAULT: 0,
  HIGH_IDLE: 100,
  DEFAULT_IDLE: 200,
  LOW: 300,
} as const;

/** What an fd or a channel is ready for. The bits combine with `|`. */
export const IOCondition = { IN: 1, PRI: 2, OUT: 4, ERR: 8, HUP: 16, NVAL: 32 } as const;
export type IOCondition = number;

/** The conditions that are reported whether or not they were asked for. */
export const UNASKED_CONDITIONS = IOCondition.ERR | IOCondition.HUP | IOCondition.NVAL;

/** Where a seek counts from. */
export const SeekType = { CUR: 0, SET: 1, END: 2 } as const;
export type SeekType = (typeof SeekType)[keyof typeof SeekType];
