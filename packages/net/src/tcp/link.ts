import { Buffer } from 'node:buffer';
import { ErrorDomain, GError, holdReady, IOCondition, Source, type UnixFdTag } from '@gmain/core';
import * as sys from '@gmain/sys';
import { formatAddress } from '../address.js';
import type { SocketConnection } from '../socket/socket-connection.js';
import type { SendQueue } from './send-queue.js';

const READ_SIZE = 256 * 1024;
const WOULD_BLOCK = -sys.Errno.EAGAIN;
const BROKEN = IOCondition.ERR | IOCondition.HUP | IOCondition.NVAL;
/** How long a peer that is still talking has to read our last bytes, and to end. */
const LINGER_MICROSECONDS = 5e6;
let scratch: Buffer | undefined;

/** Up to this many bytes, a loop is quicker than the views and calls that `copy` needs. */
const SHORT = 256;

function copyOf(bytes: Buffer, length: number): Buffer {
  const copy = Buffer.allocUnsafe(length);
  if (length > SHORT) bytes.copy(copy, 0, 0, length);
  else for (let index = 0; index < length; index++) copy[index] = bytes[index] ?? 0;
  return copy;
}

/** What a link tells its connection, always from dispatch. */
export interface LinkOwner {
  received(data: Buffer): void;
  sent(byteCount: number): void;
}

/**
 * The one source of an open connection. It reads and writes the socket directly, so a message that
 * is answered costs two system calls and no task. The socket closes when the source ends.
 */
export class Link extends Source {
  /** Why it ended, if that was not in good order. */
  error: GError | undefined;

  readonly #socket: SocketConnection;
  readonly #descriptor: sys.Descriptor;
  readonly #queue: SendQueue;
  readonly #owner: LinkOwner;
  #tag: UnixFdTag | undefined;
  #events = 0;
  #unreported = 0;
  #writeErrno = 0;
  #isPaused = false;
  #hasPeerEnded = false;
  /** Whatever arrives from now on is dropped. */
  #isClosing = false;
  #hasDroppedInput = false;
  #isDispatching = false;

  constructor(socket: SocketConnection, queue: SendQueue, owner: LinkOwner) {
    super();
    this.name = 'TcpConnection';
    // So that nobody else reads the socket, or closes it.
    socket.inputStream.setPending();
    this.#socket = socket;
    this.#descriptor = new sys.Descriptor(socket.fd, 'socket');
    this.#queue = queue;
    this.#owner = owner;
    this.#updateInterest();
  }

  send(bytes: Uint8Array): void {
    const isNext = this.#queue.length === 0 && this.#writeErrno === 0;
    const written = isNext ? this.#noteWrite(sys.send(this.#descriptor.fd, bytes)) : 0;
    if (written < bytes.length) this.#queue.push(bytes.subarray(written));
    this.#updateInterest();
  }

  setPaused(isPaused: boolean): void {
    this.#isPaused = isPaused;
    this.#updateInterest();
  }

  /** Ends the link once all is sent. */
  close(): void {
    this.#isClosing = true;
    this.#updateInterest();
  }

  override dispatch(): boolean {
    const condition = this.#tag ? this.queryUnixFd(this.#tag) : 0;
    this.#isDispatching = true;
    const mayHaveInput = (condition & (IOCondition.IN | BROKEN)) !== 0 || this.#writeErrno !== 0;
    if (mayHaveInput && this.#isReading()) this.#read();
    if (condition & (IOCondition.OUT | BROKEN) && !this.isDestroyed) this.#flush();
    this.#reportSent();
    this.#isDispatching = false;
    if (this.isDestroyed || this.#isFinished()) return false;
    this.#updateInterest();
    return true;
  }

  override finalize(): void {
    this.#socket.inputStream.clearPending();
    this.#socket.close();
  }

  #isReading(): boolean {
    return !this.#hasPeerEnded && (!this.#isPaused || this.#isClosing);
  }

  #isLingering(): boolean {
    return this.readyTime >= 0;
  }

  #read(): void {
    const result = sys.receive(
      this.#descriptor.fd,
      (scratch ??= Buffer.allocUnsafeSlow(READ_SIZE)),
    );
    if (result === WOULD_BLOCK) {
      this.#hasPeerEnded = this.#writeErrno !== 0;
    } else if (result <= 0) {
      this.#hasPeerEnded = true;
      if (result < 0) this.#fail(-result);
    } else if (this.#isClosing) {
      this.#hasDroppedInput = true;
    } else {
      this.#owner.received(copyOf(scratch, result));
    }
  }

  #flush(): void {
    if (this.#queue.length === 0 || this.#writeErrno !== 0) return;
    this.#queue.drop(this.#noteWrite(this.#descriptor.writeNow(this.#queue.peek())));
  }

  /** Gives the number of bytes written. */
  #noteWrite(result: number): number {
    if (result < 0 && result !== WOULD_BLOCK) this.#writeErrno = -result;
    this.#unreported += Math.max(result, 0);
    return Math.max(result, 0);
  }

  #reportSent(): void {
    const count = this.#unreported;
    this.#unreported = 0;
    if (count > 0 && !this.isDestroyed) this.#owner.sent(count);
  }

  /** After a failed write, what the peer sent before it left is still read to the end. */
  #isFinished(): boolean {
    if (this.#hasPeerEnded && this.#writeErrno !== 0) this.#fail(this.#writeErrno);
    if (this.error) return true;
    if (this.#queue.length > 0 || this.#unreported > 0) return false;
    return this.#hasPeerEnded || (this.#isClosing && this.#isSafeToClose());
  }

  /** Input that comes after close(2) resets the connection, and what is still on its way is lost. */
  #isSafeToClose(): boolean {
    if (this.#isLingering()) return this.time >= this.readyTime;
    const { fd } = this.#descriptor;
    // With this option, the socket is writable only once the system holds nothing unsent.
    sys.setSocketOption(fd, sys.SOCKET_OPTION.TCP_NOTSENT_LOWAT, 1);
    if (sys.pollFd(fd, sys.POLL.OUT, 0) === 0) return false;
    if (!this.#hasDroppedInput) return true;
    sys.shutdown(fd, sys.SHUT.WR);
    this.readyTime = this.time + LINGER_MICROSECONDS;
    return false;
  }

  #fail(errno: number): void {
    const what = `The connection to ${formatAddress(this.#socket.remoteAddress) || 'a client'} failed`;
    this.error ??= GError.fromErrno(ErrorDomain.IO, errno, what);
  }

  #updateInterest(): void {
    if (this.#isDispatching || this.isDestroyed) return;
    const hasOutput = this.#queue.length > 0 || (this.#isClosing && !this.#isLingering());
    const isWriting = hasOutput && this.#writeErrno === 0;
    const events = (this.#isReading() ? IOCondition.IN : 0) | (isWriting ? IOCondition.OUT : 0);
    holdReady(this, this.#unreported > 0 || (this.#writeErrno !== 0 && this.#isReading()));
    if (events === this.#events) return;
    this.#events = events;
    if (this.#tag && events !== 0) return this.modifyUnixFd(this.#tag, events);
    // An fd that is asked nothing would still report a hang-up, again and again.
    if (this.#tag) this.removeUnixFd(this.#tag);
    this.#tag = events === 0 ? undefined : this.addUnixFd(this.#descriptor.fd, events);
  }
}
