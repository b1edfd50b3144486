export { ioError, isIoError } from './errors.js';
export { blockThroughContext, runBlocking } from './operation/blocking.js';
export { FdWait } from './operation/fd-wait.js';
export { type Operation, perform, type Run, type Steps, type Wait } from './operation/operation.js';
export { SourceWait } from './operation/source-wait.js';
export { runAsTask } from './operation/task-run.js';
export * from './public.js';
