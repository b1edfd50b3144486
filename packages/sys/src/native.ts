import { createRequire } from 'node:module';
import type * as Koffi from 'koffi';
import { holdingExit } from './exit-gate.js';
import { Errno, isSupportedPlatform } from './platform.js';

/** An address in native memory. */
export type Pointer = bigint;

type NativeFunction<Args extends unknown[], Result> = (...args: Args) => Result;

let loaded: { koffi: typeof Koffi; symbols: Koffi.LibraryHandle } | undefined;

/**
 * koffi's loader reads every export of node:util. From Node 22 on, that opens `process.stderr` to ask
 * about colours, which would put an inherited pipe into non-blocking mode.
 */
function withoutStderr<T>(action: () => T): T {
  const real = Object.getOwnPropertyDescriptor(process, 'stderr');
  if (!real?.configurable) return action();
  Object.defineProperty(process, 'stderr', { value: { isTTY: false } });
  try {
    return action();
  } finally {
    Object.defineProperty(process, 'stderr', real);
  }
}

function load(): NonNullable<typeof loaded> {
  if (!isSupportedPlatform) {
    throw new Error(
      `gmain reaches file descriptors on 64-bit Linux only, not on ${process.platform} ${process.arch}`,
    );
  }
  try {
    // A bundler that emits CommonJS leaves import.meta empty.
    const location = (import.meta as Partial<ImportMeta>).url ?? __filename;
    return holdingExit(() => {
      const koffi = withoutStderr(() => createRequire(location)('koffi') as typeof Koffi);
      return { koffi, symbols: koffi.load(null) };
    });
  } catch (cause) {
    throw new Error(
      'gmain cannot load koffi, its bridge to libc. koffi holds a native binary, which no bundle ' +
        'can contain: install koffi where the bundle can resolve it, with its optional dependencies.',
      { cause },
    );
  }
}

/** koffi, loaded on first use: programs with only timers and idles never pay for it. */
export function koffi(): typeof Koffi {
  return (loaded ??= load()).koffi;
}

const addresses = new Map<string, Pointer | null>();

/** The address of a function of libc or of Node's binary, or null where there is none. */
export function symbol(name: string): Pointer | null {
  if (!addresses.has(name)) addresses.set(name, lookUp(name));
  return addresses.get(name) ?? null;
}

function lookUp(name: string): Pointer | null {
  const { symbols } = (loaded ??= load());
  try {
    return holdingExit(() => symbols.symbol(name) as Pointer);
  } catch {
    return null;
  }
}

/** Declares a function of libc or of Node's binary, to be bound at its first call. */
export function native<Args extends unknown[], Result = number>(
  prototype: string,
): NativeFunction<Args, Result> {
  let bound: NativeFunction<Args, Result> | undefined;
  const bind = (): NativeFunction<Args, Result> => {
    const { symbols } = (loaded ??= load());
    return holdingExit(() => symbols.func(prototype));
  };
  return (...args) => (bound ??= bind())(...args);
}

/** Like {@link native}, for a call that sets errno: gives its result or `-errno`, never EINTR. */
export function syscall<Args extends unknown[]>(prototype: string): NativeFunction<Args, number> {
  const call = native<Args>(prototype);
  return (...args) => {
    for (;;) {
      const result = call(...args);
      if (result !== -1) return result;
      const errno = lastErrno();
      if (errno !== Errno.EINTR) return -errno;
    }
  };
}

export function lastErrno(): number {
  return koffi().errno();
}

export function addressOf(view: ArrayBufferView): Pointer {
  return koffi().address(view);
}

export const calloc = native<[count: number, size: number], Pointer>(
  'void *calloc(size_t, size_t)',
);
export const free = native<[Pointer], undefined>('void free(void *)');
