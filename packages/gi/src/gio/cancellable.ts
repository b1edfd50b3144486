import { readSync, writeSync } from 'node:fs';
import * as gmain from 'gmain';
import { namedSource, type Source } from '../glib/source.js';
import { guarded } from '../interop/callbacks.js';
import { nativeOf, Wrapper } from '../interop/wrapper.js';

const currentStack: Cancellable[] = [];

/** A pipe that holds one byte for as long as a Cancellable is cancelled. */
class Alarm {
  readonly #fds = gmain.pipe();
  #isRinging = false;
  users = 0;

  get fd(): number {
    return this.#fds[0];
  }

  set(isRinging: boolean): void {
    if (isRinging === this.#isRinging) return;
    this.#isRinging = isRinging;
    if (isRinging) writeSync(this.#fds[1], '!');
    else readSync(this.#fds[0], new Uint8Array(1));
  }

  close(): void {
    for (const fd of this.#fds) gmain.closeFd(fd);
  }
}

/** A request to stop, which operations look at. */
export class Cancellable extends Wrapper<gmain.Cancellable> {
  static new(): Cancellable {
    return new Cancellable();
  }

  static get_current(): Cancellable | null {
    return currentStack.at(-1) ?? null;
  }

  #alarm: Alarm | undefined;

  constructor() {
    super(new gmain.Cancellable());
    this.native.connect(() => this.#alarm?.set(true));
  }

  cancel(): void {
    this.native.cancel();
  }

  reset(): void {
    this.native.reset();
    this.#alarm?.set(false);
  }

  is_cancelled(): boolean {
    return this.native.isCancelled;
  }

  /** Throws if cancelled. */
  set_error_if_cancelled(): boolean {
    this.native.throwIfCancelled();
    return false;
  }

  connect(callback: () => unknown): number {
    return this.native.connect(guarded(callback));
  }

  disconnect(id: number): void {
    this.native.disconnect(id);
  }

  source_new(): Source {
    return namedSource(this.native.createSource(), 'GCancellable');
  }

  /** An fd that is readable while this is cancelled. Each call wants its `release_fd`. */
  get_fd(): number {
    const alarm = (this.#alarm ??= new Alarm());
    alarm.users++;
    alarm.set(this.is_cancelled());
    return alarm.fd;
  }

  release_fd(): void {
    if (!this.#alarm || --this.#alarm.users > 0) return;
    this.#alarm.close();
    this.#alarm = undefined;
  }

  push_current(): void {
    currentStack.push(this);
  }

  pop_current(): void {
    if (Cancellable.get_current() !== this) throw new TypeError('The Cancellable is not current');
    currentStack.pop();
  }
}

/** The last argument of a blocking call. */
export type MaybeCancellable = Cancellable | null;

export function cancelOptions(cancellable: MaybeCancellable | undefined): gmain.CancelOptions {
  return { cancellable: cancellable && nativeOf(cancellable, Cancellable) };
}
