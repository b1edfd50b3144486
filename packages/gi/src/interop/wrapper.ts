const wrappers = new WeakMap<object, object>();

/** An object in GJS's dialect that stands for one of gmain's own, its `native`. */
export abstract class Wrapper<Native extends object> {
  /** The gmain object behind this one, for code that uses both dialects. */
  readonly native: Native;

  constructor(native: Native) {
    this.native = native;
    wrappers.set(native, this);
  }

  /** Does nothing: the garbage collector keeps what is in use. */
  ref(): this {
    return this;
  }

  /** Does nothing: the garbage collector frees what is not in use. */
  unref(): void {
    return;
  }
}

/** The wrapper of an object that the program has passed in before. */
export const existingWrapper = (native: object): object | undefined => wrappers.get(native);

/** The one wrapper of `native`, which `create` makes if there is none yet. */
export function wrapperOf<Native extends object, W extends Wrapper<Native>>(
  native: Native,
  create: (native: Native) => W,
): W {
  return (wrappers.get(native) as W | undefined) ?? create(native);
}

/** The gmain object behind an argument, which must be an instance of `type`. */
export function nativeOf<Native extends object>(
  value: Wrapper<Native> | null | undefined,
  type: { readonly name: string; readonly prototype: Wrapper<object> },
): Native {
  if (value && Object.prototype.isPrototypeOf.call(type.prototype, value)) return value.native;
  throw new TypeError(
    `Expected an object of type ${type.name}, not ${value ? typeof value : value}`,
  );
}
