/** The module's memory. Any call may move it, so no view of it is kept. */

import type { Pointer, Size } from "./abi.js";
import { checkNumbers, LARGEST_SIZE, lengthOf } from "./arguments.js";
import { RefineError, wasm } from "./module.js";

const BS_ERR_MEMORY = 11;

/** A word is a `size_t`, a `uint32_t` or a pointer. */
const WORD_BYTES = 4;

/** The size of each C type that JavaScript allocates. Every field of these structs is a word. */
export const BYTES = {
  double: 8,
  size_t: WORD_BYTES,
  uint32_t: WORD_BYTES,
  pointer: WORD_BYTES,
  bs_basis: 4 * WORD_BYTES,
  bs_net: 4 * WORD_BYTES,
  bs_refinement: 3 * WORD_BYTES,
} as const;

/** The null pointer, of any type. */
export const NULL = 0 as Pointer<never>;

/** Copies `count` words out of the memory. */
export function readWords(address: Pointer<unknown>, count: number): number[] {
  return [...new Uint32Array(wasm.memory.buffer, address, count)];
}

/** Reads one count or set of flags. */
export function readWord(address: Pointer<"size_t" | "uint32_t">): Size {
  return readWords(address, 1)[0] as Size;
}

/** Copies `count` pointers out of the memory. */
export function readPointers<T>(address: Pointer<Pointer<T>>, count: number): Pointer<T>[] {
  return readWords(address, count) as Pointer<T>[];
}

/** Copies `count` doubles out of the memory. */
export function readDoubles(address: Pointer<"double">, count: number): Float64Array {
  return new Float64Array(wasm.memory.buffer, address, count).slice();
}

/** Owns the blocks and handles of one operation. */
export class Scope {
  readonly #releases: (() => void)[] = [];

  /** Runs `work`, and then releases all that it took, the newest first. */
  static run<T>(work: (scope: Scope) => T): T {
    const scope = new Scope();
    try {
      return work(scope);
    } finally {
      for (const release of scope.#releases.reverse()) release();
    }
  }

  /** Has `release` called when the operation ends. */
  defer(release: () => void): void {
    this.#releases.push(release);
  }

  /** Allocates `count` values of a C type, all zero. */
  allocate<T extends keyof typeof BYTES>(type: T, count = 1): Pointer<T> {
    return this.#block(BYTES[type] * count);
  }

  /** Allocates `count` places for a call to write handles to. Each is given to `free` at the end. */
  allocateHandles<T>(free: (handle: Pointer<T>) => void, count = 1): Pointer<Pointer<T>> {
    const places = this.#block<Pointer<T>>(BYTES.pointer * count);
    this.defer(() => {
      for (const handle of readPointers(places, count)) free(handle);
    });
    return places;
  }

  /** Checks a caller's array and copies it in. `name` is for the message. */
  writeDoubles(name: string, values: ArrayLike<number>): Pointer<"double"> {
    const length = lengthOf(name, values);
    const address = this.allocate("double", length);
    checkNumbers(name, values);
    new Float64Array(wasm.memory.buffer, address, length).set(values);
    return address;
  }

  /** Copies in an array of `T`, given as its words in order. */
  writeWords<T>(words: readonly (Size | Pointer<unknown>)[]): Pointer<T> {
    const address = this.#block<T>(WORD_BYTES * words.length);
    new Uint32Array(wasm.memory.buffer, address, words.length).set(words);
    return address;
  }

  /** Allocates `bytes` zeros. */
  #block<T>(bytes: number): Pointer<T> {
    const address = bytes <= LARGEST_SIZE ? wasm.block_new(bytes) >>> 0 : 0;
    if (!address) throw new RefineError(BS_ERR_MEMORY, `there is no memory for ${bytes} bytes`);
    this.defer(() => wasm.block_free(address, bytes));
    return address as Pointer<T>;
  }
}
