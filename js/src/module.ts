/** The WebAssembly module: loading it, its memory, and statuses as exceptions. */

type Exports = Record<string, (...parts: number[]) => number> & { memory: WebAssembly.Memory };

async function load(): Promise<Exports> {
  const url = new URL("./bsrefine.wasm", import.meta.url);
  // The name is computed so that a bundler for browsers does not look for the module.
  const files = ["node:fs", "promises"].join("/");
  const bytes: BufferSource =
    url.protocol === "file:"
      ? await (await import(/* webpackIgnore: true */ /* @vite-ignore */ files)).readFile(url)
      : await (await fetch(url)).arrayBuffer();
  return (await WebAssembly.instantiate(bytes)).instance.exports as Exports;
}

const wasm = await load();
const OUT_OF_MEMORY = 11;
const LARGEST_SIZE = 2 ** 32 - 1;

function text(address: number): string {
  const bytes = new Uint8Array(wasm.memory.buffer, address >>> 0);
  return new TextDecoder().decode(bytes.subarray(0, bytes.indexOf(0)));
}

/** The version of the library. */
export const version: string = text(wasm.bs_version());

/** A call that the library refused. The message names the cause. */
export class RefineError extends Error {
  override readonly name = "RefineError";
  /** The `bs_status`. */
  readonly status: number;
  /** The name of the status, such as "BS_ERR_DOMAIN". */
  readonly statusName: string;

  constructor(status: number, message: string) {
    super(message);
    this.status = status;
    this.statusName = text(wasm.bs_status_name(status));
  }
}

/** `value` as a `size_t`, which WebAssembly would let wrap around. */
export function size(value: number): number {
  if (!Number.isInteger(value) || value < 0 || value > LARGEST_SIZE) {
    throw new RangeError(`${value} is not a valid count or index`);
  }
  return value;
}

/** Calls a function of the C ABI, and throws unless it succeeds. */
export function call(name: string, ...parts: number[]): void {
  const status = wasm[name](...parts);
  if (status !== 0) throw new RefineError(status, text(wasm.bs_last_error()));
}

/** `count` sizes or addresses. The memory may have moved since any call, so each read looks anew. */
export function readWords(address: number, count: number): number[] {
  return [...new Uint32Array(wasm.memory.buffer, address, count)];
}

export function readDoubles(address: number, count: number): Float64Array {
  return new Float64Array(wasm.memory.buffer, address, count).slice();
}

/** The blocks and handles of one operation. */
export class Scope {
  readonly #releases: (() => void)[] = [];

  /** Runs `work`, and then releases all that it took. */
  static run<T>(work: (scope: Scope) => T): T {
    const scope = new Scope();
    try {
      return work(scope);
    } finally {
      for (const release of scope.#releases) release();
    }
  }

  /** The address of `bytes` zeros. */
  room(bytes: number): number {
    const address = bytes <= LARGEST_SIZE ? wasm.block_new(bytes) >>> 0 : 0;
    if (!address) throw new RefineError(OUT_OF_MEMORY, `there is no memory for ${bytes} bytes`);
    this.#releases.push(() => wasm.block_free(address, bytes));
    return address;
  }

  doubles(values: ArrayLike<number>): number {
    const address = this.room(8 * values.length);
    new Float64Array(wasm.memory.buffer, address, values.length).set(values);
    return address;
  }

  /** An array of sizes and addresses. Each struct of the C ABI is one, too. */
  words(values: readonly number[]): number {
    const address = this.room(4 * values.length);
    new Uint32Array(wasm.memory.buffer, address, values.length).set(values.map(size));
    return address;
  }

  /** The `count` handles at `address`, which it takes over. */
  own(kind: string, address: number, count = 1): number[] {
    const handles = readWords(address, count);
    this.#releases.push(() => handles.forEach((handle) => wasm[`bs_${kind}_free`](handle)));
    return handles;
  }

  /** The handle that `name` writes to the argument between `before` and `after`. */
  make(kind: string, name: string, before: number[], after: number[] = []): number {
    const out = this.room(4);
    call(name, ...before, out, ...after);
    return this.own(kind, out)[0];
  }
}
