import { Errno, errnoName } from '@gmain/sys';
import { checkBytes, checkFd, checkInteger, checkOptions } from '../arguments.js';
import { IOCondition, SeekType } from '../constants.js';
import { codeForErrno, ErrorDomain } from '../error-domains.js';
import { GError } from '../gerror.js';
import { type Backend, type IOFuncs, UserBackend } from './backend.js';
import {
  type IOError,
  IOFlags,
  type IOResult,
  IOStatus,
  type ReadResult,
  type WriteResult,
} from './constants.js';
import { withIOError } from './deprecated.js';
import { ChannelInput, DEFAULT_READ_SIZE, statusOf } from './input.js';
import { ChannelOutput, DEFAULT_BUFFER_SIZE } from './output.js';
import { guardOutput, unguardOutput } from './unflushed.js';
import { type FileMode, openFile, UnixBackend } from './unix-backend.js';
import { IOWatchSource } from './watch.js';

/** First values for the properties of the same names. */
export interface ChannelOptions {
  bufferSize?: number;
  closeOnUnref?: boolean;
  /** If false, `newFile` does not wait for the other end of a FIFO either. */
  mayBlock?: boolean;
}

const MIN_BUFFER_SIZE = 10;
const MAX_BUFFER_SIZE = 2 ** 30;

/** A GIOChannel without an encoding: buffered bytes on an fd, or on functions of your own. */
export class ByteChannel implements Disposable {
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
      new UnixBackend(fd).close();
      throw error;
    }
  }

  /** The code, in `ErrorDomain.IO_CHANNEL`, for a positive errno. */
  static errorFromErrno(errno: number): string {
    return codeForErrno(ErrorDomain.IO_CHANNEL, errnoName(checkInteger('errno', errno)));
  }

  /** If false, calls give AGAIN rather than wait. Unlike NONBLOCK, no other user of the fd notices. */
  mayBlock: boolean;

  /** @internal */
  protected readonly input: ChannelInput;
  /** @internal */
  protected readonly output: ChannelOutput;
  readonly #backend: Backend;
  readonly #watches = new Set<{ update(condition: IOCondition): void }>();
  #references = 1;
  #isBuffered = true;
  #hasBufferedOutput = false;
  #isClosed = false;

  /** A channel on an fd, or on a backend of your own. */
  constructor(file: number | IOFuncs, options: ChannelOptions = {}) {
    const { bufferSize = 0, closeOnUnref = false, mayBlock = true } = checkOptions(options);
    const backend =
      typeof file === 'number' ? new UnixBackend(checkFd(file)) : new UserBackend(file);
    this.#backend = backend;
    this.output = new ChannelOutput(backend);
    this.input = new ChannelInput(backend, this.output);
    this.mayBlock = mayBlock;
    this.bufferSize = bufferSize;
    this.closeOnUnref = closeOnUnref;
  }

  /** -1 for a channel on a backend of your own. */
  get fd(): number {
    return this.#backend.fd;
  }

  /** 0 once the channel is closed. */
  get flags(): IOFlags {
    return this.#isClosed ? IOFlags.NONE : this.#backend.getFlags() | this.#backend.abilities;
  }

  /** Replaces APPEND and NONBLOCK, for all who share the open file. Other bits are ignored. */
  setFlags(flags: IOFlags): IOStatus {
    this.#open().setFlags(checkInteger('flags', flags) & IOFlags.SET_MASK);
    return IOStatus.NORMAL;
  }

  /** How much output is gathered, and, once it is set, how much is read at a time. 0 resets it. */
  get bufferSize(): number {
    return this.output.size;
  }

  set bufferSize(size: number) {
    const isDefault = checkInteger('bufferSize', size, 0, MAX_BUFFER_SIZE) === 0;
    this.output.size = isDefault ? DEFAULT_BUFFER_SIZE : Math.max(size, MIN_BUFFER_SIZE);
    this.input.readSize = isDefault ? DEFAULT_READ_SIZE : this.output.size;
    this.tellWatches();
  }

  /** It can be turned off only with no encoding and with both buffers empty. */
  get buffered(): boolean {
    return this.#isBuffered;
  }

  set buffered(isBuffered: boolean) {
    if (!isBuffered) {
      if (this.output.filter)
        throw new TypeError('Only a channel with no encoding can be unbuffered');
      this.settleInput();
      if (this.input.queue.length + this.output.queue.length > 0) {
        throw new TypeError('The channel holds data: flush it, or read it, to make it unbuffered');
      }
    }
    this.#isBuffered = isBuffered;
  }

  /** IN if there is buffered input; OUT if output has been buffered and there is room for more. */
  get bufferCondition(): IOCondition {
    const hasRoom = this.#hasBufferedOutput && this.output.queue.length < this.output.size;
    return (this.hasInput() ? IOCondition.IN : 0) | (hasRoom ? IOCondition.OUT : 0);
  }

  /** Whether the file is closed by the last `unref`, by disposal, or once the channel is garbage. */
  get closeOnUnref(): boolean {
    return this.#backend.isOwned;
  }

  set closeOnUnref(closes: boolean) {
    if (!this.#isClosed) this.#backend.isOwned = closes;
  }

  /** Fills `buffer`, as far as the input goes and the channel may wait. */
  readChars(buffer: Uint8Array): ReadResult {
    const { input, mayBlock } = this;
    this.checkCan(IOFlags.IS_READABLE);
    if (checkBytes('buffer', buffer).length === 0) return { status: IOStatus.NORMAL, bytesRead: 0 };
    if (!this.#isBuffered) {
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
  readToEnd(): IOResult<{ data: Uint8Array | string }> {
    if (this.#fillTo(Infinity) === IOStatus.AGAIN) return { status: IOStatus.AGAIN };
    const data = Buffer.from(this.input.queue.bytes);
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

  flush(): IOStatus {
    this.#open();
    try {
      return this.output.flush(this.mayBlock);
    } finally {
      this.tellWatches();
    }
  }

  /** Flushes, moves and drops the buffered input. CUR counts from what has been read. */
  seekPosition(offset: number, type: SeekType = SeekType.SET): IOStatus {
    checkSeek(offset, type);
    this.checkCan(IOFlags.IS_SEEKABLE);
    const { input, output } = this;
    if (type === SeekType.CUR) this.settleInput();
    output.filter?.finish(output.queue);
    if (this.flush() === IOStatus.AGAIN) return IOStatus.AGAIN;
    const readAhead = type === SeekType.CUR ? input.queue.length : 0;
    const position = this.#backend.seek(offset - readAhead, type);
    input.queue.skip(input.queue.length);
    if (type !== SeekType.CUR || offset !== 0) this.restartInput(position);
    return this.endRead(IOStatus.NORMAL);
  }

  /** Closes the file, even if that or the flush fails. A flush waits, whatever the blocking mode. */
  shutdown(flush = true): IOStatus {
    if (this.#isClosed) return IOStatus.NORMAL;
    // With no fd to wait on, the rest is kept for another try.
    let status: IOStatus = IOStatus.NORMAL;
    try {
      if (flush) status = this.output.drain();
    } finally {
      if (status === IOStatus.NORMAL) this.#close();
    }
    return status;
  }

  /** A source for `setCallback` and `attach`. `ioAddWatch` does all three. */
  createWatch(condition: IOCondition): IOWatchSource<this> {
    const watch = new IOWatchSource(this, this.#isClosed ? undefined : this.#backend, condition);
    this.#watches.add(watch);
    this.ref().tellWatches();
    return watch;
  }

  /** Puts off the effect of `unref`. Each watch holds a reference too. */
  ref(): this {
    this.#references++;
    return this;
  }

  /** Drops a reference. The last one disposes of the channel. */
  unref(): void {
    if (--this.#references === 0) this[Symbol.dispose]();
  }

  /** Flushes, and with `closeOnUnref` closes the file. */
  [Symbol.dispose](): void {
    if (this.closeOnUnref) this.shutdown();
    else if (!this.#isClosed) this.output.drain();
  }

  /** @deprecated Use `readChars`. This passes the buffer and the encoding by. */
  read(buffer: Uint8Array): { error: IOError; bytesRead: number } {
    checkBytes('buffer', buffer);
    const read = () => (buffer.length > 0 ? this.#open().read(buffer, this.mayBlock) : 0);
    const [error, bytesRead] = withIOError(read);
    return { error, bytesRead };
  }

  /** @deprecated Use `writeChars`. This passes the buffer and the encoding by. */
  write(bytes: Uint8Array): { error: IOError; bytesWritten: number } {
    checkBytes('bytes', bytes);
    const write = () => (bytes.length > 0 ? this.#open().write(bytes, this.mayBlock) : 0);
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
  forgetWatch(watch: { update(condition: IOCondition): void }): void {
    if (this.#watches.delete(watch)) this.unref();
  }

  /** @internal */
  [Symbol.for('nodejs.util.inspect.custom')](): string {
    return `${this.constructor.name} { ${this.describe().join(', ')} }`;
  }

  /** @internal */
  protected describe(): string[] {
    const file = this.fd < 0 ? 'custom' : `fd ${this.fd}`;
    if (this.#isClosed) return [file, 'closed'];
    const { abilities } = this.#backend;
    const unflushed = this.output.queue.length;
    return [
      file,
      ...(abilities & IOFlags.IS_READABLE ? ['readable'] : []),
      ...(abilities & IOFlags.IS_WRITABLE ? ['writable'] : []),
      ...(unflushed > 0 ? [`${unflushed} bytes unflushed`] : []),
    ];
  }

  /** Whether a read would find something in the buffer. @internal */
  protected hasInput(): boolean {
    return this.input.queue.length > 0;
  }

  /** A subclass that reads ahead in the input queue leaves just the unread bytes there. @internal */
  protected settleInput(): void {
    // Bytes are taken from the queue as they are read.
  }

  /** The input queue is empty, and goes on at `position`; at -1 if the channel is closed. @internal */
  protected restartInput(_position: number): void {
    // Bytes have no state to carry over.
  }

  /** @internal */
  protected checkCan(ability: IOFlags): Backend {
    const backend = this.#open();
    if (backend.abilities & ability) return backend;
    if (ability === IOFlags.IS_SEEKABLE) {
      throw GError.fromErrno(ErrorDomain.IO_CHANNEL, Errno.ESPIPE, 'Cannot seek');
    }
    const use = ability === IOFlags.IS_READABLE ? 'reading' : 'writing';
    throw new TypeError(`The channel is not open for ${use}`);
  }

  /** @internal */
  protected beginBufferedRead(): void {
    this.checkCan(IOFlags.IS_READABLE);
    if (this.#isBuffered) return;
    throw new GError(
      ErrorDomain.CONVERT,
      'FAILED',
      'An unbuffered channel reads only by readChars',
    );
  }

  /** Every read ends here, so that watches follow the buffer. @internal */
  protected endRead<Status extends IOStatus>(status: Status): Status {
    this.input.isStarved = status !== IOStatus.NORMAL;
    this.tellWatches();
    return status;
  }

  /** @internal */
  protected writeBytes(bytes: Uint8Array, isWhole: boolean): WriteResult {
    const { abilities } = this.checkCan(IOFlags.IS_WRITABLE);
    if (bytes.length === 0) return { status: IOStatus.NORMAL, bytesWritten: 0 };
    if (abilities & IOFlags.IS_SEEKABLE && this.input.queue.length > 0) {
      this.seekPosition(0, SeekType.CUR);
    }
    if (!this.#isBuffered) return this.output.writeUnbuffered(bytes, this.mayBlock);
    if (!this.#hasBufferedOutput) guardOutput(this, this.output);
    this.#hasBufferedOutput = true;
    try {
      return this.output.write(bytes, this.mayBlock, isWhole);
    } finally {
      this.tellWatches();
    }
  }

  /** A buffer that the user has found of no use makes no watch ready, or the watch would spin. @internal */
  protected tellWatches(): void {
    if (this.#watches.size === 0) return;
    const useless =
      (this.input.isStarved ? IOCondition.IN : 0) | (this.output.isStalled ? IOCondition.OUT : 0);
    const condition = this.#isClosed ? IOCondition.NVAL : this.bufferCondition & ~useless;
    for (const watch of this.#watches) watch.update(condition);
  }

  #open(): Backend {
    if (this.#isClosed) throw new GError(ErrorDomain.IO, 'CLOSED', 'The channel is closed');
    return this.#backend;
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

  #close(): void {
    this.#isClosed = true;
    this.#hasBufferedOutput = false;
    unguardOutput(this.output);
    this.output.queue.clear();
    this.input.queue.clear();
    this.restartInput(-1);
    this.tellWatches();
    this.#backend.close();
  }
}

function checkSeek(offset: number, type: SeekType): void {
  checkInteger('offset', offset, Number.MIN_SAFE_INTEGER);
  checkInteger('type', type, SeekType.CUR, SeekType.END);
}
