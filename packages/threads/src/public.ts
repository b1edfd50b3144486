/**
 * Threads with their own contexts, and the ways between them.
 * @module gmain/threads
 */

export { FdHandoff } from './fd-handoff.js';
export { ContextHandle, type PostOptions } from './handle/context-handle.js';
export type { ContextHandleOptions } from './handle/receiver.js';
export { getMaxUnusedThreads, getNumUnusedThreads, setMaxUnusedThreads } from './pool/pool.js';
export { threadNew, type ThreadOptions } from './pool/thread-new.js';
export { AsyncQueue } from './queue/async-queue.js';
export type { AsyncQueueCallback } from './queue/queue-source.js';
export { SharedCancellable } from './shared-cancellable.js';
export type { Shareable } from './shared/shareable.js';
export * from './thread-context.js';
