import { addressOf, koffi, native, type Pointer } from './native.js';

// Node's binary exports the zlib that it was built with.

/** A `z_stream`, in 64-bit words. */
type Struct = BigUint64Array;
const Word = {
  NEXT_IN: 0,
  AVAIL_IN: 1,
  NEXT_OUT: 3,
  AVAIL_OUT: 4,
  MESSAGE: 6,
  ALLOCATE: 8,
  FREE: 9,
};
const STRUCT_BYTES = 112;
const MOST_AT_ONCE = 2 ** 30;
const DEFLATED = 8;
const DEFAULT_MEMORY_LEVEL = 8;
const DEFAULT_STRATEGY = 0;

export const ZLIB = {
  NO_FLUSH: 0,
  SYNC_FLUSH: 2,
  FINISH: 4,
  OK: 0,
  STREAM_END: 1,
  NEED_DICT: 2,
  DATA_ERROR: -3,
  BUF_ERROR: -5,
} as const;

const zlibVersion = native<[], string>('const char *zlibVersion()');
const deflateInit = native<[Struct, ...number[], version: string, size: number]>(
  'int deflateInit2_(void *, int, int, int, int, int, const char *, int)',
);
const inflateInit = native<[Struct, windowBits: number, version: string, size: number]>(
  'int inflateInit2_(void *, int, const char *, int)',
);
const deflate = native<[Struct, flush: number]>('int deflate(void *, int)');
const inflate = native<[Struct, flush: number]>('int inflate(void *, int)');
const inflateReset = native<[Struct]>('int inflateReset(void *)');

/** The memory of the stream that zlib is working on. */
let currentBlocks: Uint8Array[] = [];
let allocator: { allocate: Pointer; release: Pointer } | undefined;

function createAllocator(): NonNullable<typeof allocator> {
  const { register, pointer, proto } = koffi();
  const allocate = (_opaque: unknown, count: number, size: number) => {
    const block = new Uint8Array(new ArrayBuffer(count * size));
    currentBlocks.push(block);
    return addressOf(block);
  };
  return {
    allocate: register(allocate, pointer(proto('uintptr_t', ['void *', 'uint32_t', 'uint32_t']))),
    release: register(() => undefined, pointer(proto('void', ['void *', 'void *']))),
  };
}

export interface ZlibStep {
  /** One of {@link ZLIB}'s, or another failure. */
  readonly status: number;
  readonly bytesRead: number;
  readonly bytesWritten: number;
}

/**
 * A deflation or an inflation in progress. zlib works in memory that JavaScript owns, so there is
 * nothing to free, and the collector knows what an abandoned stream weighs.
 */
export class ZStream {
  static deflating(windowBits: number, level: number): ZStream {
    const settings = [level, DEFLATED, windowBits, DEFAULT_MEMORY_LEVEL, DEFAULT_STRATEGY];
    return new ZStream(deflate, (z) => deflateInit(z, ...settings, zlibVersion(), STRUCT_BYTES));
  }

  static inflating(windowBits: number): ZStream {
    return new ZStream(inflate, (z) => inflateInit(z, windowBits, zlibVersion(), STRUCT_BYTES));
  }

  readonly #struct = new BigUint64Array(new ArrayBuffer(STRUCT_BYTES));
  readonly #blocks: Uint8Array[] = [];
  readonly #work: typeof deflate;

  private constructor(work: typeof deflate, init: (struct: Struct) => number) {
    this.#work = work;
    allocator ??= createAllocator();
    this.#struct[Word.ALLOCATE] = allocator.allocate;
    this.#struct[Word.FREE] = allocator.release;
    const status = this.#call(init);
    if (status !== ZLIB.OK) throw new Error(`zlib cannot start: status ${status}`);
  }

  /** zlib's words for the last failure. */
  get message(): string {
    const address = this.#struct[Word.MESSAGE];
    return address ? (koffi().decode(address, 'char', -1) as string) : 'no reason given';
  }

  step(input: Uint8Array, output: Uint8Array, flush: number): ZlibStep {
    const struct = this.#struct;
    const available = Math.min(input.byteLength, MOST_AT_ONCE);
    const room = Math.min(output.byteLength, MOST_AT_ONCE);
    struct[Word.NEXT_IN] = available > 0 ? addressOf(input) : 0n;
    struct[Word.AVAIL_IN] = BigInt(available);
    struct[Word.NEXT_OUT] = addressOf(output);
    struct[Word.AVAIL_OUT] = BigInt(room);
    const isAll = available === input.byteLength;
    const status = this.#call((z) => this.#work(z, isAll ? flush : ZLIB.NO_FLUSH));
    return {
      status,
      bytesRead: available - Number(struct[Word.AVAIL_IN]),
      bytesWritten: room - Number(struct[Word.AVAIL_OUT]),
    };
  }

  /** Readies an inflation for more compressed data of the same format. */
  restartInflating(): void {
    this.#call(inflateReset);
  }

  #call(call: (struct: Struct) => number): number {
    currentBlocks = this.#blocks;
    const status = call(this.#struct);
    currentBlocks = [];
    return status;
  }
}
