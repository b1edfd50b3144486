import { GError } from 'gmain';
import * as net from 'gmain/net';
import { guarded } from '../../interop/callbacks.js';
import { defineProperties, type Properties, readProperties } from '../../interop/gobject.js';
import { unsupported } from '../../interop/namespace.js';
import { nativeOf, Wrapper } from '../../interop/wrapper.js';
import {
  type InetSocketAddress,
  SocketAddress,
  SocketType,
  type UnixSocketAddress,
  wrapAddress,
} from './addresses.js';
import { SocketConnection } from './connection.js';

/** A true result keeps the connection from the handlers that follow. */
type IncomingHandler = (
  service: SocketService,
  connection: SocketConnection,
  source_object: null,
) => unknown;

/** Listens, and emits `incoming` for each client. */
export class SocketService extends Wrapper<net.SocketService> {
  static {
    defineProperties(this, 'active');
  }

  static new(): SocketService {
    return new SocketService();
  }

  declare readonly active: boolean;
  readonly #handlers = new Map<number, IncomingHandler>();
  #lastHandlerId = 0;
  #backlog: number | undefined;

  constructor(properties: Properties<{ active: boolean; listen_backlog: number }> = {}) {
    super(new net.SocketService());
    const own = readProperties(SocketService, properties, ['active', 'listen_backlog']);
    this.#backlog = own.listen_backlog;
    if (own.active === false) this.stop();
    this.native.on('incoming', (native) => {
      const connection = new SocketConnection(native);
      [...this.#handlers.keys()].some((id) => this.#handlers.get(id)?.(this, connection, null));
    });
  }

  connect(signal: 'incoming', handler: IncomingHandler): number {
    if ((signal as string) !== 'incoming') throw unsupported(`Gio.SocketService::${signal}`);
    this.#handlers.set(++this.#lastHandlerId, guarded(handler));
    return this.#lastHandlerId;
  }

  disconnect(id: number): void {
    this.#handlers.delete(id);
  }

  set_backlog(backlog: number): void {
    this.#backlog = backlog;
  }

  add_address(
    address: SocketAddress,
    type: number,
    _protocol: number,
    source_object: null,
  ): [ok: boolean, bound: InetSocketAddress | UnixSocketAddress] {
    if (type !== SocketType.STREAM) throw unsupported('A Gio.SocketType other than STREAM');
    return [true, wrapAddress(this.#listen(nativeOf(address, SocketAddress), source_object))];
  }

  /** Listens on every interface. */
  add_inet_port(port: number, source_object: null): boolean {
    this.#listenEverywhere(port, source_object);
    return true;
  }

  /** Listens on every interface, and gives the port that the system picked. */
  add_any_inet_port(source_object: null): number {
    return (this.#listenEverywhere(0, source_object) as net.InetSocketAddress).port;
  }

  is_active(): boolean {
    return this.native.isActive;
  }

  start(): void {
    this.native.start();
  }

  stop(): void {
    this.native.stop();
  }

  close(): void {
    this.native.close();
  }

  #listen(address: net.SocketAddress, sourceObject: unknown): net.SocketAddress {
    if (sourceObject) throw unsupported('The source_object of a listener');
    return this.native.addAddress(address, { backlog: this.#backlog });
  }

  #listenEverywhere(port: number, sourceObject: null): net.SocketAddress {
    try {
      return this.#listen({ host: '::', port }, sourceObject);
    } catch (error) {
      const lacksIPv6 = error instanceof GError && error.code === 'NOT_SUPPORTED';
      if (!lacksIPv6) throw error;
      return this.#listen({ host: '0.0.0.0', port }, sourceObject);
    }
  }
}
