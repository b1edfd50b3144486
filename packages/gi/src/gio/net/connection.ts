import * as net from 'gmain/net';
import { defineProperties } from '../../interop/gobject.js';
import { wrapperOf } from '../../interop/wrapper.js';
import { IOStream } from '../streams/io-stream.js';
import { UnixInputStream, UnixOutputStream } from '../streams/unix.js';
import { type InetSocketAddress, type UnixSocketAddress, wrapAddress } from './addresses.js';

/** A stream socket that is connected. */
export class Socket {
  static new_from_fd(fd: number): Socket {
    return new SocketConnection(net.SocketConnection.fromFd(fd)).get_socket();
  }

  readonly #connection: net.SocketConnection;

  constructor(connection: net.SocketConnection) {
    this.#connection = connection;
  }

  connection_factory_create_connection(): SocketConnection {
    return wrapperOf(this.#connection, (native) => new SocketConnection(native));
  }

  close(): boolean {
    this.#connection.close();
    return true;
  }

  get_fd(): number {
    return this.#connection.fd;
  }

  is_closed(): boolean {
    return this.#connection.isClosed;
  }

  set_keepalive(keepalive: boolean): void {
    this.#connection.setKeepAlive(keepalive);
  }

  shutdown(shutdown_read: boolean, shutdown_write: boolean): boolean {
    if (shutdown_read) this.#connection.shutdown(shutdown_write ? 'both' : 'read');
    else if (shutdown_write) this.#connection.shutdown('write');
    return true;
  }
}

/** A connected socket, as a stream with two pollable halves. */
export class SocketConnection extends IOStream<net.SocketConnection> {
  static {
    defineProperties(this, 'socket');
  }

  declare readonly socket: Socket;
  readonly #socket = new Socket(this.native);

  constructor(native: net.SocketConnection) {
    super(
      native,
      new UnixInputStream(native.inputStream),
      new UnixOutputStream(native.outputStream),
    );
  }

  get_socket(): Socket {
    return this.#socket;
  }

  is_connected(): boolean {
    return !this.native.isClosed;
  }

  get_local_address(): InetSocketAddress | UnixSocketAddress {
    return wrapAddress(this.native.localAddress);
  }

  get_remote_address(): InetSocketAddress | UnixSocketAddress {
    return wrapAddress(this.native.remoteAddress);
  }
}
