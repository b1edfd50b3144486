import { ErrorDomain, GError, type GErrorDetails } from '@gmain/core';

export const ioError = (code: string, message: string, details?: GErrorDetails) =>
  new GError(ErrorDomain.IO, code, message, details);

export const isIoError = (error: unknown, code: string): error is GError =>
  error instanceof GError && error.matches(ErrorDomain.IO, code);

/** Notes on `error` how far the operation got. A subclass may have thrown anything. */
export function withProgress(
  error: unknown,
  progress: Pick<GErrorDetails, 'bytesRead' | 'bytesWritten'>,
): unknown {
  return error instanceof Error && Object.isExtensible(error)
    ? Object.assign(error, progress)
    : error;
}
