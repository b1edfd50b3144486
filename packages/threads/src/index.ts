export { builtFile } from './pool/built-files.js';
export { threadNew } from './pool/thread-new.js';
