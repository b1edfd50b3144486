import {
  BroadcastChannel,
  type MessagePort,
  receiveMessageOnPort,
  threadId,
} from 'node:worker_threads';
import { revive } from './shareable.js';

// Shared memory cannot be written down as bytes: only Node can carry it to another thread. So a
// value that holds any goes ahead as a parcel, and a ticket takes its place in the queue.

interface Parcel {
  ticket: string;
  value: unknown;
}

// Each copy of this module in a thread has an address of its own, and sees only its own parcels.
const address = Math.floor(Math.random() * Number.MAX_SAFE_INTEGER) + 1;
const arrived = new Map<string, unknown>();
let depot: BroadcastChannel | undefined;
let sent = 0;

const channelFor = (to: number) => new BroadcastChannel(`gmain.${to}`);
const store = ({ ticket, value }: Parcel) => void arrived.set(ticket, value);

/** The address at which this thread takes parcels from now on. */
export function parcelAddress(): number {
  if (!depot) {
    depot = channelFor(address).unref();
    depot.onmessage = (event) => store((event as { data: Parcel }).data);
  }
  return address;
}

/** Gives the ticket. */
export function sendParcel(to: number, value: unknown): string {
  const ticket = `${threadId}.${address}.${++sent}`;
  // A channel that stayed open would get a copy of every parcel from every other sender.
  const channel = channelFor(to);
  try {
    channel.postMessage({ ticket, value } satisfies Parcel);
  } finally {
    channel.close();
  }
  return ticket;
}

export const isOwnAddress = (candidate: number) => candidate === address;

export function claimParcel(ticket: string): unknown {
  // Node's types leave out that it reads a BroadcastChannel too.
  const port = depot as unknown as MessagePort;
  for (let next; (next = receiveMessageOnPort(port));) store(next.message as Parcel);
  const value = arrived.get(ticket);
  arrived.delete(ticket);
  return revive(value);
}
