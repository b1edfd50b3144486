import type * as net from 'gmain/net';
import { defineProperties, type Properties, readProperties } from '../../interop/gobject.js';
import { Wrapper } from '../../interop/wrapper.js';

export const SocketFamily = { INVALID: 0, UNIX: 1, IPV4: 2, IPV6: 10 } as const;
export const SocketType = { INVALID: 0, STREAM: 1, DATAGRAM: 2, SEQPACKET: 3 } as const;
export const SocketProtocol = { UNKNOWN: -1, DEFAULT: 0, TCP: 6, UDP: 17, SCTP: 132 } as const;

/** A numeric IPv4 or IPv6 address. */
export class InetAddress {
  static new_from_string(text: string): InetAddress | null {
    const { isIP, SocketAddress } = process.getBuiltinModule('node:net');
    if (isIP(text) === 0) return null;
    const family = isIP(text) === 4 ? 'ipv4' : 'ipv6';
    return new InetAddress(new SocketAddress({ address: text, family }).address);
  }

  static new_loopback(family: number): InetAddress {
    return new InetAddress(family === SocketFamily.IPV6 ? '::1' : '127.0.0.1');
  }

  static new_any(family: number): InetAddress {
    return new InetAddress(family === SocketFamily.IPV6 ? '::' : '0.0.0.0');
  }

  readonly #text: string;

  constructor(text: string) {
    this.#text = text;
  }

  to_string(): string {
    return this.#text;
  }

  get_family(): number {
    return this.#text.includes(':') ? SocketFamily.IPV6 : SocketFamily.IPV4;
  }

  get_is_loopback(): boolean {
    return this.#text === '::1' || this.#text.startsWith('127.');
  }

  equal(other: InetAddress): boolean {
    return this.#text === other.#text;
  }
}

/** Anything that a client can connect to. */
export abstract class SocketConnectable<
  Native extends net.SocketAddress = net.SocketAddress,
> extends Wrapper<Native> {
  to_string(): string {
    const address: net.SocketAddress = this.native;
    if ('path' in address) return address.path;
    return `${address.host.includes(':') ? `[${address.host}]` : address.host}:${address.port}`;
  }
}

/** A host's name, or numeric address, and a port. */
export class NetworkAddress extends SocketConnectable<net.InetSocketAddress> {
  static new(host: string, port: number): NetworkAddress {
    return new NetworkAddress({ host, port });
  }

  /** Takes `host`, `host:port`, a bare IPv6 address, and `[address]:port`. */
  static parse(host_and_port: string, default_port: number): NetworkAddress {
    const match =
      /^\[(.*)\](?::(\d+))?$/.exec(host_and_port) ?? /^([^:]*):(\d+)$/.exec(host_and_port);
    return NetworkAddress.new(match?.[1] ?? host_and_port, Number(match?.[2] ?? default_port));
  }

  get_hostname(): string {
    return this.native.host;
  }

  get_port(): number {
    return this.native.port;
  }
}

/** An address that a socket can have. */
export abstract class SocketAddress<
  Native extends net.SocketAddress = net.SocketAddress,
> extends SocketConnectable<Native> {
  abstract get_family(): number;
}

export class InetSocketAddress extends SocketAddress<net.InetSocketAddress> {
  static {
    defineProperties(this, 'address', 'port', 'family');
  }

  static new(address: InetAddress, port: number): InetSocketAddress {
    return new InetSocketAddress({ address, port });
  }

  static new_from_string(text: string, port: number): InetSocketAddress | null {
    const address = InetAddress.new_from_string(text);
    return address && new InetSocketAddress({ address, port });
  }

  declare readonly address: InetAddress;
  declare readonly port: number;
  declare readonly family: number;

  constructor(properties: Properties<{ address: InetAddress; port: number }>) {
    const { address, port = 0 } = readProperties(InetSocketAddress, properties, [
      'address',
      'port',
    ]);
    super({ host: address?.to_string() ?? '', port });
  }

  get_address(): InetAddress {
    return new InetAddress(this.native.host);
  }

  get_port(): number {
    return this.native.port;
  }

  get_family(): number {
    return this.get_address().get_family();
  }
}

export class UnixSocketAddress extends SocketAddress<net.UnixSocketAddress> {
  static {
    defineProperties(this, 'path', 'family');
  }

  static new(path: string): UnixSocketAddress {
    return new UnixSocketAddress({ path });
  }

  declare readonly path: string;
  declare readonly family: number;

  constructor(properties: Properties<{ path: string }>) {
    super({ path: readProperties(UnixSocketAddress, properties, ['path']).path ?? '' });
  }

  get_path(): string {
    return this.native.path;
  }

  get_family(): number {
    return SocketFamily.UNIX;
  }
}

export function wrapAddress(address: net.SocketAddress): InetSocketAddress | UnixSocketAddress {
  if ('path' in address) return UnixSocketAddress.new(address.path);
  return InetSocketAddress.new(new InetAddress(address.host), address.port);
}
