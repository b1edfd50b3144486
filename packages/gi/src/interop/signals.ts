import { guarded } from './callbacks.js';
import { unsupported } from './namespace.js';

/** The handlers of an object's signals. A handler's true result keeps a signal from the rest. */
export class Signals {
  readonly #owner: object;
  readonly #names: readonly string[];
  readonly #handlers = new Map<number, { name: string; call: (...args: unknown[]) => boolean }>();
  #lastId = 0;

  constructor(owner: object, ...names: string[]) {
    this.#owner = owner;
    this.#names = names;
  }

  connect(name: string, handler: (...args: never[]) => unknown): number {
    if (!this.#names.includes(name)) {
      throw unsupported(`Gio.${this.#owner.constructor.name}::${name}`);
    }
    const call = guarded(handler as (...args: unknown[]) => unknown);
    this.#handlers.set(++this.#lastId, { name, call });
    return this.#lastId;
  }

  disconnect(id: number): void {
    this.#handlers.delete(id);
  }

  emit(name: string, ...args: unknown[]): void {
    for (const call of this.#connectedTo(name)) if (call(this.#owner, ...args)) return;
  }

  /** Tells every handler, whatever they return, that a property has changed. */
  notify(property: string): void {
    for (const call of this.#connectedTo(`notify::${property}`)) {
      call(this.#owner, { name: property });
    }
  }

  /** Leaves out the handlers that are connected or disconnected meanwhile. */
  *#connectedTo(name: string) {
    for (const [id, handler] of [...this.#handlers]) {
      if (handler.name === name && this.#handlers.has(id)) yield handler.call;
    }
  }
}
