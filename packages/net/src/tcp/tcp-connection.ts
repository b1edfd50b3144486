import { checkBytes, checkDuration, checkInteger, throwCollected } from '@gmain/core';
import { ioError } from '@gmain/streams';
import { checkAddress, formatAddress, type SocketAddress, toNative } from '../address.js';
import { Emitter, type RunOrder } from '../emitter.js';
import { type Placement, placementOf } from '../placement.js';
import { SocketConnection } from '../socket/socket-connection.js';
import {
  type TcpConnectionEvents,
  type TcpConnectionOptions,
  TcpStatus,
} from './connection-types.js';
import { Session } from './session.js';

/**
 * A connection that tells what happens through events, and is made to be subclassed. Like a socket
 * of Node's, it needs no loop to be started, and keeps the process alive while it is open.
 *
 * @typeParam Added The events that a subclass adds, each with the types of its arguments.
 */
export class TcpConnection<Added = object>
  extends Emitter<TcpConnectionEvents & Added>
  implements Disposable
{
  static override events: Record<string, RunOrder> = {
    lookup: 'first',
    connectDone: 'first',
    recv: 'first',
    sent: 'first',
    drain: 'first',
    closed: 'first',
  };

  /** With its own events alone, whose arguments TypeScript can check. */
  readonly #self: TcpConnection = this;
  readonly #address: SocketAddress | undefined;
  readonly #timeout: number;
  readonly #highWaterMark: number;
  #placement: Placement;
  #session: Session | undefined;
  #status: TcpStatus = TcpStatus.CLOSED;
  #socket: SocketConnection | undefined;
  #owesDrain = false;
  #isPaused = false;

  constructor(options: TcpConnectionOptions = {}) {
    super();
    this.#placement = placementOf(options);
    const { host = 'localhost', port, path, timeout = 0, highWaterMark = 64 * 1024 } = options;
    if ((port ?? path) !== undefined) this.#address = checkAddress({ host, port, path });
    this.#timeout = checkDuration('timeout', timeout);
    this.#highWaterMark = checkInteger('highWaterMark', highWaterMark);
  }

  /** Each change emits `notify`. */
  get status(): TcpStatus {
    return this.#status;
  }

  /** Null until connected; it stays after the end. */
  get remoteAddress(): SocketAddress | null {
    return this.#socket?.remoteAddress ?? null;
  }

  /** Null unless connected. */
  get localAddress(): SocketAddress | null {
    return this.#socket?.isClosed === false ? this.#socket.localAddress : null;
  }

  /** How many bytes wait to be sent. After `closed`, how many never were. */
  get queuedBytes(): number {
    return this.#session?.queue.length ?? 0;
  }

  /**
   * Connects, by default to the address that the constructor was given, or takes over a socket that
   * is connected already. A closed connection can be opened again.
   */
  open(target: SocketAddress | SocketConnection | undefined = this.#address): this {
    if (target instanceof SocketConnection) {
      this.#begin().adopt(target);
      return this;
    }
    const address = checkAddress(target);
    const isName = toNative(address) === null;
    this.#begin().dial(address, isName, this.#timeout);
    this.#setStatus(isName ? TcpStatus.LOOKUP : TcpStatus.CONNECTING);
    return this;
  }

  /**
   * Sends bytes, or text as UTF-8, and queues a copy of what cannot go at once, also while it is
   * connecting. False means that the queue is long: wait for `drain` before sending more.
   */
  send(data: Uint8Array | string): boolean {
    const bytes = typeof data === 'string' ? Buffer.from(data) : checkBytes('data', data);
    const session = this.#session;
    if (!session || session.isRequested || this.#status === TcpStatus.CLOSED) {
      throw ioError('CLOSED', `Cannot send: the connection is ${this.#status}`);
    }
    session.send(bytes);
    const hasRoom = session.queue.length <= this.#highWaterMark;
    this.#owesDrain ||= !hasRoom;
    return hasRoom;
  }

  /** Stops `recv` until `resume` or the end, which in time makes the peer wait. It may precede `open`. */
  pause(): void {
    this.#isPaused = true;
    this.#session?.setPaused(true);
  }

  resume(): void {
    this.#isPaused = false;
    this.#session?.setPaused(false);
  }

  /** Closes once all that was queued is sent. Nothing more is received. */
  close(): void {
    if (this.#status === TcpStatus.CLOSED) return;
    this.#session?.close();
    this.#setStatus(TcpStatus.CLOSING);
  }

  /** Closes at once, and drops what is queued. */
  abort(): void {
    if (this.#status === TcpStatus.CLOSED) return;
    this.#session?.abort();
    this.#setStatus(TcpStatus.CLOSING);
  }

  [Symbol.dispose](): void {
    this.close();
  }

  /* eslint-disable @typescript-eslint/no-empty-function -- for subclasses to override */
  protected onLookup(_addresses: SocketAddress[]): void {}
  protected onConnectDone(_status: TcpStatus): void {}
  protected onRecv(_data: Buffer): void {}
  protected onSent(_byteCount: number): void {}
  protected onDrain(): void {}
  protected onClosed(_requested: boolean): void {}
  /* eslint-enable @typescript-eslint/no-empty-function */

  /** Moves a connection that is not yet open to its server's context and priority. @internal */
  place(placement: Placement): void {
    this.#placement = placement;
  }

  /** @internal */
  [Symbol.for('nodejs.util.inspect.custom')](): string {
    const address = this.remoteAddress ?? this.#address;
    const parts = [this.#status, address && formatAddress(address)];
    if (this.queuedBytes > 0) parts.push(`${this.queuedBytes} bytes queued`);
    return `${this.constructor.name} { ${parts.filter(Boolean).join(', ')} }`;
  }

  #begin(): Session {
    if (this.#status !== TcpStatus.CLOSED) {
      throw new TypeError(`Cannot open a connection that is ${this.#status}`);
    }
    this.#socket = undefined;
    this.#owesDrain = false;
    const session: Session = new Session(
      {
        lookedUp: (addresses) => {
          this.#setStatus(TcpStatus.CONNECTING);
          this.#self.emit('lookup', addresses);
        },
        connected: (socket) => {
          this.#socket = socket;
          this.#setStatus(TcpStatus.CONNECTED);
          this.#self.emit('connectDone', TcpStatus.CONNECTED);
        },
        received: (data) => this.#self.emit('recv', data),
        sent: (byteCount) => this.#noteSent(byteCount),
        ended: (error) => this.#noteEnd(error, session.isRequested),
      },
      this.#placement,
    );
    session.setPaused(this.#isPaused);
    return (this.#session = session);
  }

  #noteSent(byteCount: number): void {
    // It follows every write, and most connections have no use for it.
    if (this.onSent !== TcpConnection.prototype.onSent || this.#self.listenerCount('sent') > 0) {
      this.#self.emit('sent', byteCount);
    }
    if (!this.#owesDrain || this.queuedBytes > 0 || this.#status !== TcpStatus.CONNECTED) return;
    this.#owesDrain = false;
    this.#self.emit('drain');
  }

  /** Each event comes, whatever the listeners of the one before it throw. */
  #noteEnd(error: unknown, isRequested: boolean): void {
    this.#isPaused = false;
    const wasConnected = this.#socket !== undefined;
    const steps = [
      () => this.#setStatus(TcpStatus.CLOSED),
      () => error !== undefined && this.#self.emit('error', error as Error),
      () => wasConnected || this.#self.emit('connectDone', TcpStatus.CLOSED),
      () => this.#self.emit('closed', isRequested),
    ];
    const thrown: unknown[] = [];
    for (const step of steps) {
      try {
        step();
      } catch (failure) {
        thrown.push(failure);
      }
    }
    throwCollected(thrown);
  }

  /** From CLOSING, the only way on is to CLOSED. */
  #setStatus(status: TcpStatus): void {
    const isHeld = this.#status === TcpStatus.CLOSING && status !== TcpStatus.CLOSED;
    if (isHeld || status === this.#status) return;
    this.#status = status;
    this.notify('status');
  }
}
