export { ioError } from './errors.js';
export { blockThroughContext, runBlocking } from './operation/blocking.js';
export type { Operation, Steps, Wait } from './operation/operation.js';
export { SourceWait } from './operation/source-wait.js';
export { runAsTask } from './operation/task-run.js';
export * from './public.js';
