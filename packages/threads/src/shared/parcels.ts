import { BroadcastChannel, type MessagePort, receiveMessageOnPort } from 'node:worker_threads';
import { currentThread, isThreadAlive } from '@gmain/sys';
import { revive } from './shareable.js';

// Shared memory cannot be written down as bytes: only Node can carry it to another thread. So a
// value that holds any goes ahead as a parcel, and a ticket takes its place in the queue.
//
// Only a BroadcastChannel reaches a thread by name, and all who are on one get a copy of each
// parcel. So a sender uses the receiver's common channel just until that has opened one for the two.

interface Parcel {
  from: number;
  ticket: string;
  value: unknown;
  /** On the common channel: the receiver sets this once the sender can leave. */
  isPaired: Int32Array | null;
}

interface Route {
  channel: BroadcastChannel;
  isPaired: Int32Array | null;
}

/** An address tells its thread, and differs for each copy of this module there. */
const ADDRESSES_PER_THREAD = 2 ** 30;
const COMMON = 0;

const inbound = new Map<number, Route>();
const outbound = new Map<number, Route>();
const arrived = new Map<string, unknown>();
let address: number | undefined;
let sent = 0;

export const ownAddress = () =>
  (address ??= Math.floor((currentThread() + Math.random()) * ADDRESSES_PER_THREAD));

const channelFor = (to: number, from: number) =>
  new BroadcastChannel(`gmain.${to}.${from}`).unref();

function takeAll({ channel }: Route, take?: (parcel: Parcel) => void): void {
  // Node's types leave out that it reads a BroadcastChannel too.
  const port = channel as unknown as MessagePort;
  for (let next; (next = receiveMessageOnPort(port));) take?.(next.message as Parcel);
}

function dropDead(routes: Map<number, Route>, take?: (parcel: Parcel) => void): void {
  for (const [peer, route] of routes) {
    if (peer === COMMON || isThreadAlive(Math.floor(peer / ADDRESSES_PER_THREAD))) continue;
    routes.delete(peer);
    takeAll(route, take);
    route.channel.close();
  }
}

function listenTo(from: number): void {
  if (inbound.has(from)) return;
  dropDead(inbound, store);
  const channel = channelFor(ownAddress(), from);
  channel.onmessage = (event) => store((event as { data: Parcel }).data);
  inbound.set(from, { channel, isPaired: null });
}

function store({ from, ticket, value, isPaired }: Parcel): void {
  arrived.set(ticket, value);
  if (!isPaired) return;
  listenTo(from);
  Atomics.store(isPaired, 0, 1);
}

function routeTo(to: number): Route {
  let route = outbound.get(to);
  if (!route) {
    dropDead(outbound);
    const isPaired = new Int32Array(new SharedArrayBuffer(4));
    outbound.set(to, (route = { channel: channelFor(to, COMMON), isPaired }));
  }
  if (!route.isPaired) return route;
  takeAll(route);
  if (Atomics.load(route.isPaired, 0) === 0) return route;
  route.channel.close();
  outbound.set(to, (route = { channel: channelFor(to, ownAddress()), isPaired: null }));
  return route;
}

/** Has this thread take parcels from now on, at {@link ownAddress}. */
export const acceptParcels = () => listenTo(COMMON);

/** Gives the ticket. */
export function sendParcel(to: number, value: unknown): string {
  const from = ownAddress();
  const ticket = `${from} ${++sent}`;
  const { channel, isPaired } = routeTo(to);
  channel.postMessage({ from, ticket, value, isPaired } satisfies Parcel);
  return ticket;
}

export function claimParcel(ticket: string): unknown {
  for (const from of [COMMON, parseInt(ticket)]) {
    const route = inbound.get(from);
    if (route) takeAll(route, store);
  }
  const value = arrived.get(ticket);
  arrived.delete(ticket);
  return revive(value);
}
