/**
 * Threads with their own contexts, and the ways between them.
 * @module gmain/threads
 */

export { AsyncQueue, type AsyncQueueCallback } from './async-queue.js';
export { FdHandoff } from './fd-handoff.js';
export { ContextHandle, type PostOptions } from './handle/context-handle.js';
export type { ContextHandleOptions } from './handle/receiver.js';
export { getMaxUnusedThreads, getNumUnusedThreads, setMaxUnusedThreads } from './pool/pool.js';
export { threadNew, type ThreadOptions } from './pool/thread-new.js';
export { SharedCancellable } from './shared-cancellable.js';
export type { Shareable } from './shared/shareable.js';
export * from './thread-context.js';
