import { translateError } from '../glib/error.js';

type Callable = (this: unknown, ...args: unknown[]) => unknown;

/** What `await`, `JSON.stringify` and module loaders look for on any object. */
const PROBED_NAMES = new Set(['then', 'toJSON', '__esModule']);

/** The error for a part of GLib or GJS that gmain does not have. */
export function unsupported(symbol: string): TypeError {
  return new TypeError(`${symbol} is not supported by gmain/gi`);
}

/** Makes reading a missing member an error that names it, where it would give `undefined`. */
export function closed<T extends object>(name: string, members: T): T {
  return new Proxy(members, {
    get(target, key) {
      if (key in target || typeof key === 'symbol' || PROBED_NAMES.has(key)) {
        return Reflect.get(target, key);
      }
      throw unsupported(`${name}.${key}`);
    },
  });
}

/** Runs `action`, and turns a GError that it throws into a `GLib.Error`. */
export function translating<T>(action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw translateError(error);
  }
}

function withTranslation(original: Callable): Callable {
  return function (...args) {
    return translating(() => original.apply(this, args));
  };
}

const translated = new WeakSet<object>([
  Object.prototype,
  Function.prototype,
  Error,
  Error.prototype,
]);

/** Covers inherited methods too, as not every base class is a member of a namespace. */
function translateMethods(holder: object | null): void {
  if (holder === null || translated.has(holder)) return;
  translated.add(holder);
  translateMethods(Reflect.getPrototypeOf(holder));
  for (const [key, { value }] of Object.entries(Object.getOwnPropertyDescriptors(holder))) {
    if (typeof value !== 'function' || key === 'constructor') continue;
    Object.defineProperty(holder, key, { value: withTranslation(value as Callable) });
  }
}

/** A namespace such as `GLib`, whose functions and methods all throw their failures as GJS does. */
export function defineNamespace<T extends object>(name: string, exports: T): T {
  const members = { ...exports } as Record<string, unknown>;
  for (const [key, member] of Object.entries(members)) {
    if (typeof member !== 'function') continue;
    if (/^[A-Z]/.test(key)) {
      translateMethods(member);
      translateMethods(member.prototype as object);
    } else {
      members[key] = withTranslation(member as Callable);
    }
  }
  return closed(name, members as T);
}
