/**
 * GIO's streams: every operation blocking and as a Task, on fds, files, memory and each other.
 * @module gmain/streams
 */

export { InputStream, type PollableInputStream } from './base/input-stream.js';
export { IOStream, IOStreamSpliceFlags, SimpleIOStream } from './base/io-stream.js';
export { OutputStream, type PollableOutputStream } from './base/output-stream.js';
export { PollableReturn, type PollableSource } from './base/pollable.js';
export { OutputStreamSpliceFlags } from './base/splice.js';
export { type Seekable, Stream } from './base/stream.js';
export { MemoryInputStream } from './memory/memory-input-stream.js';
export { type MemoryOutputOptions, MemoryOutputStream } from './memory/memory-output-stream.js';
export type { BlockingOptions } from './operation/blocking.js';
export type { UnixStreamOptions } from './unix/fd-handle.js';
export { UnixInputStream } from './unix/unix-input-stream.js';
export { UnixOutputStream } from './unix/unix-output-stream.js';
