import { Priority } from 'gmain';
import { flags } from '../interop/enums.js';

export { IOCondition, IOError, IOFlags, IOStatus, SeekType } from 'gmain';

export const PRIORITY_HIGH: number = Priority.HIGH;
export const PRIORITY_DEFAULT: number = Priority.DEFAULT;
export const PRIORITY_HIGH_IDLE: number = Priority.HIGH_IDLE;
export const PRIORITY_DEFAULT_IDLE: number = Priority.DEFAULT_IDLE;
export const PRIORITY_LOW: number = Priority.LOW;

export const SOURCE_CONTINUE = true;
export const SOURCE_REMOVE = false;

export const MainContextFlags = flags('NONE OWNERLESS_POLLING');

/** The release of GLib whose behaviour gmain is compared with. */
export const MAJOR_VERSION = 2;
export const MINOR_VERSION = 74;
export const MICRO_VERSION = 6;

export const USEC_PER_SEC = 1_000_000;
export const TIME_SPAN_MILLISECOND = 1000;
export const TIME_SPAN_SECOND = USEC_PER_SEC;

export const MININT16 = -(2 ** 15);
export const MAXINT16 = 2 ** 15 - 1;
export const MAXUINT16 = 2 ** 16 - 1;
export const MININT32 = -(2 ** 31);
export const MAXINT32 = 2 ** 31 - 1;
export const MAXUINT32 = 2 ** 32 - 1;
