import { fstatSync } from 'node:fs';
import { GError, ioAddWatch, IOChannel, IOCondition, IOStatus } from 'gmain';
import type { LinesOptions } from './options.js';
import { isReaderGone, STDOUT } from './print.js';

const { OUT, ERR, HUP, NVAL } = IOCondition;

/** Standard output. It never blocks the loop: while it is congested, the inputs wait. */
export class Output {
  readonly #channel: IOChannel;
  /** Encodes into nothing, to try a line out before any of it is written. */
  readonly #trial: IOChannel | undefined;
  readonly #onBroken: (error: GError | undefined) => void;
  #waiting: (() => void)[] | undefined;
  #isBroken = false;

  /** `onBroken` gets no error if the reader has merely left. */
  constructor({ toEncoding, onError }: LinesOptions, onBroken: (error?: GError) => void) {
    const encoding = toEncoding ?? null;
    this.#channel = IOChannel.unixNew(STDOUT, { encoding, onInvalid: onError, mayBlock: false });
    this.#onBroken = onBroken;
    if (encoding !== null && onError !== 'replace') {
      const write = ({ length }: Uint8Array) => ({ status: IOStatus.NORMAL, bytesWritten: length });
      this.#trial = new IOChannel({ write }, { encoding });
    }
    // So that quiet inputs do not keep us waiting long after `head` has had enough.
    if (fstatSync(STDOUT).isFIFO()) ioAddWatch(this.#channel, ERR, () => this.#noteReaderGone());
  }

  get isCongested(): boolean {
    return this.#waiting !== undefined;
  }

  /** Whether {@link refusalOf} has to be asked about each line. */
  get isChoosy(): boolean {
    return this.#trial !== undefined;
  }

  /** Why the output's encoding cannot hold `line`, if it cannot. */
  refusalOf(line: string): string | undefined {
    try {
      this.#trial?.writeChars(line);
      return undefined;
    } catch (error) {
      if (error instanceof GError) return error.message;
      throw error;
    }
  }

  /** Takes whole lines, and sends as much as it can at once. Not for use while congested. */
  write(lines: string | Uint8Array): void {
    if (this.#flushAfter(() => this.#channel.writeLines([lines]))) return;
    this.#waiting = [];
    ioAddWatch(this.#channel, OUT | ERR | HUP | NVAL, () => {
      if (!this.#flushAfter(() => undefined)) return true;
      this.#resume();
      return false;
    });
  }

  /** Calls `callback` once all that was written is out, and before anything more is written. */
  whenClear(callback: () => void): void {
    if (this.#waiting) this.#waiting.push(callback);
    else callback();
  }

  /** Ends the shift state of an encoding that has one. */
  finish(): void {
    this.#flushAfter(() => this.#channel[Symbol.dispose]());
  }

  /** A congested output finds that out by its next write. */
  #noteReaderGone(): void {
    if (!this.isCongested) this.#break();
  }

  #resume(): void {
    const waiting = this.#waiting ?? [];
    this.#waiting = undefined;
    for (const callback of waiting) this.whenClear(callback);
  }

  /** False if some of the output has to wait. */
  #flushAfter(action: () => unknown): boolean {
    if (this.#isBroken) return true;
    try {
      action();
      return this.#channel.flush() === IOStatus.NORMAL;
    } catch (error) {
      if (!(error instanceof GError)) throw error;
      this.#break(isReaderGone(error) ? undefined : error);
      return true;
    }
  }

  #break(error?: GError): void {
    if (this.#isBroken) return;
    this.#isBroken = true;
    this.#onBroken(error);
  }
}
