export { ioAddWatch } from './add-watch.js';
export type { IOFuncs } from './backend.js';
export { ByteChannel, type ChannelOptions } from './byte-channel.js';
export { ByteQueue } from './byte-queue.js';
export * from './constants.js';
export type { ChannelInput } from './input.js';
export { afterWriting, type OutputFilter } from './output.js';
export type { FileMode } from './unix-backend.js';
export { type IOWatchCallback, IOWatchSource } from './watch.js';
