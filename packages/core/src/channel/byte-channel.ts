import { close, errnoName } from '@gmain/sys';
import { checkBytes, checkFd, checkInteger, checkOptions } from '../arguments.js';
import { SeekType } from '../constants.js';
import { codeForErrno, ErrorDomain } from '../error-domains.js';
import { ChannelBase, type ChannelOptions } from './channel-base.js';
import {
  type IOError,
  IOFlags,
  type IOResult,
  IOStatus,
  type ReadResult,
  type WriteResult,
} from './constants.js';
import { withIOError } from './deprecated.js';
import { statusOf } from './input.js';
import { type FileMode, openFile } from './unix-backend.js';

/**
 * A GIOChannel without an encoding: buffered bytes on an fd, or on functions of your own.
 * `Data` is for IOChannel, which can give strings.
 */
// eslint-disable-next-line @typescript-eslint/no-unnecessary-type-parameters -- the subclass uses it too
export class ByteChannel<Data extends string | Uint8Array = Uint8Array> extends ChannelBase {
  /** A channel on an open fd, which it closes only in `shutdown`, or with `closeOnUnref`. */
  static unixNew(fd: number, options?: ChannelOptions): ByteChannel {
    return new this(checkFd(fd), options);
  }

  /** Opens a file. The channel starts with `closeOnUnref` on. */
  static newFile(path: string, mode: FileMode = 'r', options: ChannelOptions = {}): ByteChannel {
    const fd = openFile(path, mode, checkOptions(options).mayBlock ?? true);
    try {
      return new this(fd, { closeOnUnref: true, ...options });
    } catch (error) {
      close(fd);
      throw error;
    }
  }

  /** The code, in `ErrorDomain.IO_CHANNEL`, for a positive errno. */
  static errorFromErrno(errno: number): string {
    return codeForErrno(ErrorDomain.IO_CHANNEL, errnoName(checkInteger('errno', errno)));
  }

  /** Fills `buffer`, as far as the input goes and the channel may wait. */
  readChars(buffer: Uint8Array): ReadResult {
    const { input, mayBlock } = this;
    this.checkCan(IOFlags.IS_READABLE);
    if (checkBytes('buffer', buffer).length === 0) return { status: IOStatus.NORMAL, bytesRead: 0 };
    if (!this.buffered) {
      const count = input.readThrough(buffer, mayBlock);
      return { status: statusOf(count), bytesRead: Math.max(count, 0) };
    }
    let status: IOStatus = IOStatus.NORMAL;
    while (input.queue.length < buffer.length && status === IOStatus.NORMAL) {
      status = input.queue.length > 0 ? input.fillOrDefer(mayBlock) : input.fill(mayBlock);
    }
    const bytesRead = input.queue.shiftInto(buffer);
    return { status: this.endRead(bytesRead > 0 ? IOStatus.NORMAL : status), bytesRead };
  }

  /** The next `count` bytes of the file, left unread. With EOF or AGAIN there are fewer. */
  peek(count: number): { status: IOStatus; bytes: Uint8Array } {
    const status = this.#fillTo(checkInteger('count', count));
    return { status, bytes: Buffer.from(this.input.queue.bytes.subarray(0, count)) };
  }

  /** All that is left. It never gives EOF, and after AGAIN what it has read is still buffered. */
  readToEnd(): IOResult<{ data: Data }> {
    if (this.#fillTo(Infinity) === IOStatus.AGAIN) return { status: IOStatus.AGAIN };
    const data = Buffer.from(this.input.queue.bytes) as Uint8Array as Data;
    this.input.queue.clear();
    this.tellWatches();
    return { status: IOStatus.NORMAL, data };
  }

  /** Writes the first `count` bytes of `data`, by default all. */
  writeChars(data: Uint8Array, count?: number): WriteResult {
    const { length } = checkBytes('data', data);
    const isAll = count === undefined || checkInteger('count', count, -1, length) === -1;
    return this.writeBytes(isAll ? data : data.subarray(0, count), false);
  }

  /** Flushes, moves and drops the buffered input. CUR counts from what has been read. */
  seekPosition(offset: number, type: SeekType = SeekType.SET): IOStatus {
    checkSeek(offset, type);
    const backend = this.checkCan(IOFlags.IS_SEEKABLE);
    const { input, output } = this;
    if (type === SeekType.CUR) this.settleInput();
    output.filter?.finish(output.queue);
    if (this.flush() === IOStatus.AGAIN) return IOStatus.AGAIN;
    const readAhead = type === SeekType.CUR ? input.queue.length : 0;
    const position = backend.seek(offset - readAhead, type);
    input.queue.skip(input.queue.length);
    if (type !== SeekType.CUR || offset !== 0) this.restartInput(position);
    return this.endRead(IOStatus.NORMAL);
  }

  /** @deprecated Use `readChars`. This passes the buffer and the encoding by. */
  read(buffer: Uint8Array): { error: IOError; bytesRead: number } {
    checkBytes('buffer', buffer);
    const read = () => (buffer.length > 0 ? this.checkOpen().read(buffer, this.mayBlock) : 0);
    const [error, bytesRead] = withIOError(read);
    return { error, bytesRead };
  }

  /** @deprecated Use `writeChars`. This passes the buffer and the encoding by. */
  write(bytes: Uint8Array): { error: IOError; bytesWritten: number } {
    checkBytes('bytes', bytes);
    const write = () => (bytes.length > 0 ? this.checkOpen().write(bytes, this.mayBlock) : 0);
    const [error, bytesWritten] = withIOError(write);
    return { error, bytesWritten };
  }

  /** @deprecated Use `seekPosition`. This leaves the buffers as they are. */
  seek(offset: number, type: SeekType): IOError {
    checkSeek(offset, type);
    return withIOError(() => this.checkCan(IOFlags.IS_SEEKABLE).seek(offset, type))[0];
  }

  /** @deprecated Use `shutdown`. This hides a failure to flush or to close. */
  close(): void {
    withIOError(() => this.shutdown());
  }

  /** @internal */
  protected writeBytes(bytes: Uint8Array, isWhole: boolean): WriteResult {
    const { abilities } = this.checkCan(IOFlags.IS_WRITABLE);
    if (bytes.length === 0) return { status: IOStatus.NORMAL, bytesWritten: 0 };
    if (abilities & IOFlags.IS_SEEKABLE && this.input.queue.length > 0) {
      this.seekPosition(0, SeekType.CUR);
    }
    if (!this.buffered) return this.output.writeUnbuffered(bytes, this.mayBlock);
    this.beginBufferedWrite();
    try {
      return this.output.write(bytes, this.mayBlock, isWhole);
    } finally {
      this.tellWatches();
    }
  }

  #fillTo(count: number): IOStatus {
    this.beginBufferedRead();
    this.settleInput();
    let status: IOStatus = IOStatus.NORMAL;
    try {
      while (this.input.queue.length < count && status === IOStatus.NORMAL) {
        status = this.input.fill(this.mayBlock);
      }
      return status;
    } finally {
      this.endRead(status === IOStatus.AGAIN ? status : IOStatus.NORMAL);
    }
  }
}

function checkSeek(offset: number, type: SeekType): void {
  checkInteger('offset', offset, Number.MIN_SAFE_INTEGER);
  checkInteger('type', type, SeekType.CUR, SeekType.END);
}
