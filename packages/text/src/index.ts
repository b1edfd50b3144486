export { openIconv } from './charset/iconv.js';
export { checkUtf8, textOf } from './charset/utf8.js';
export { IOChannel, type IOChannelOptions, type TextOptions } from './io-channel.js';
export { ByteLineScanner, type LineEnd } from './lines/byte-scanner.js';
export type { DrainOptions } from './lines/feed.js';
export {
  checkPolicy,
  DEFAULT_MAX_LINE_LENGTH,
  type InvalidPolicy,
  LONG_LINE_POLICIES,
  type LongLinePolicy,
} from './policies.js';
export { forEachLine, lines, type ReadableLinesOptions } from './readable-lines.js';
