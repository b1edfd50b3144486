import type { Stats } from 'node:fs';
import { enumeration, flags } from '../interop/enums.js';

export const FileType = enumeration(
  'UNKNOWN REGULAR DIRECTORY SYMBOLIC_LINK SPECIAL SHORTCUT MOUNTABLE',
);
export const FileQueryInfoFlags = flags('NONE NOFOLLOW_SYMLINKS');

export const FILE_ATTRIBUTE_STANDARD_SIZE = 'standard::size';
export const FILE_ATTRIBUTE_STANDARD_TYPE = 'standard::type';

/** A file's size and type, whichever attributes were asked for. */
export class FileInfo {
  readonly #stats: Stats;

  constructor(stats: Stats) {
    this.#stats = stats;
  }

  get_size(): number {
    return this.#stats.size;
  }

  get_file_type(): number {
    if (this.#stats.isFile()) return FileType.REGULAR;
    if (this.#stats.isDirectory()) return FileType.DIRECTORY;
    return this.#stats.isSymbolicLink() ? FileType.SYMBOLIC_LINK : FileType.SPECIAL;
  }
}
