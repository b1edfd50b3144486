import { Errno } from '@gmain/sys';
import { checkFd, checkInteger, checkOptions } from '../arguments.js';
import { IOCondition } from '../constants.js';
import { ErrorDomain } from '../error-domains.js';
import { GError } from '../gerror.js';
import { type Backend, type IOFuncs, UserBackend } from './backend.js';
import { IOFlags, IOStatus } from './constants.js';
import { ChannelInput } from './input.js';
import { ChannelOutput, DEFAULT_BUFFER_SIZE } from './output.js';
import { guardOutput, unguardOutput } from './unflushed.js';
import { UnixBackend } from './unix-backend.js';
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

/** What every channel has, whatever it carries: a file, two buffers, watches and an end. */
export abstract class ChannelBase implements Disposable {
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
    this.checkOpen().setFlags(checkInteger('flags', flags) & IOFlags.SET_MASK);
    return IOStatus.NORMAL;
  }

  /** How much output is gathered, and, once it is set, how much is read at a time. 0 resets it. */
  get bufferSize(): number {
    return this.output.size;
  }

  set bufferSize(size: number) {
    const isDefault = checkInteger('bufferSize', size, 0, MAX_BUFFER_SIZE) === 0;
    this.output.size = isDefault ? DEFAULT_BUFFER_SIZE : Math.max(size, MIN_BUFFER_SIZE);
    this.input.fixedReadSize = isDefault ? undefined : this.output.size;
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
    return !this.#isClosed && this.#backend.isOwned;
  }

  set closeOnUnref(closes: boolean) {
    if (!this.#isClosed) this.#backend.isOwned = closes;
  }

  flush(): IOStatus {
    this.checkOpen();
    try {
      return this.output.flush(this.mayBlock);
    } finally {
      this.tellWatches();
    }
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
    const backend = this.checkOpen();
    if (backend.abilities & ability) return backend;
    if (ability === IOFlags.IS_SEEKABLE) {
      throw GError.fromErrno(ErrorDomain.IO_CHANNEL, Errno.ESPIPE, 'Cannot seek');
    }
    const use = ability === IOFlags.IS_READABLE ? 'reading' : 'writing';
    throw new TypeError(`The channel is not open for ${use}`);
  }

  /** From now on there may be output to lose. @internal */
  protected beginBufferedWrite(): void {
    if (!this.#hasBufferedOutput) guardOutput(this, this.output);
    this.#hasBufferedOutput = true;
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

  /** A buffer that the user has found of no use makes no watch ready, or the watch would spin. @internal */
  protected tellWatches(): void {
    if (this.#watches.size === 0) return;
    const useless =
      (this.input.isStarved ? IOCondition.IN : 0) | (this.output.isStalled ? IOCondition.OUT : 0);
    const condition = this.#isClosed ? IOCondition.NVAL : this.bufferCondition & ~useless;
    for (const watch of this.#watches) watch.update(condition);
  }

  /** @internal */
  protected checkOpen(): Backend {
    if (this.#isClosed) throw new GError(ErrorDomain.IO, 'CLOSED', 'The channel is closed');
    return this.#backend;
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
