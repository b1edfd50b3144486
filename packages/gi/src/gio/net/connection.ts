import type * as net from 'gmain/net';
import { defineProperties } from '../../interop/gobject.js';
import { IOStream } from '../streams/io-stream.js';
import { UnixInputStream, UnixOutputStream } from '../streams/unix.js';
import { type InetSocketAddress, type UnixSocketAddress, wrapAddress } from './addresses.js';

/** The socket of a connection. There is no other way to get one. */
export class Socket {
  readonly #connection: net.SocketConnection;

  constructor(connection: net.SocketConnection) {
    this.#connection = connection;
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
