import type { Measurement } from './measure.js';

export interface Contender {
  name: string;
  /** Throws {@link Unavailable} where what it needs is not installed. */
  run: () => Promise<Measurement>;
  /** For a peer: how many times as fast gmain is meant to be. */
  target?: number;
}

export interface Row {
  id: string;
  work: string;
  /** gmain first. */
  contenders: Contender[];
}

/** Gives `size` multiplied by `--scale`, as a whole number of at least 1. */
export type Scale = (size: number) => number;

export class Unavailable extends Error {}
