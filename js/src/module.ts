/** The WebAssembly module: loading it, its calls back to JavaScript, and statuses as exceptions. */

import type { Abi, Pointer, Status } from "./abi.js";
import { base64 } from "./bytes.js";

/** What the module exports: the C ABI, and the functions of rust/lib.rs. */
interface Exports extends Abi {
  readonly memory: WebAssembly.Memory;
  block_new(bytes: number): number;
  block_free(block: number, bytes: number): void;
  cancel_callback(): Pointer<"bs_cancel">;
}

/** The cancel callbacks of the calls in progress, by the context that the module passes back. */
export const cancelCallbacks = new Map<number, () => boolean>();

/** What a cancel callback has thrown, kept until the call that asked it has returned. */
let pending: { readonly exception: unknown } | undefined;

/**
 * Answers the module's question whether to stop, with 1 or 0. An exception would pass through the
 * module without releasing its memory, so it cancels the call instead, and `check` throws it.
 */
function isCancelled(context: number): number {
  if (pending) return 1;
  try {
    return cancelCallbacks.get(context >>> 0)?.() ? 1 : 0;
  } catch (exception) {
    pending = { exception };
    return 1;
  }
}

/**
 * Compiles the embedded module. Fetching it would need a top-level `await`, which breaks `require`
 * and several bundlers, and makes a worker miss its first message.
 */
function load(): Exports {
  const characters = atob(base64);
  const bytes = new Uint8Array(characters.length);
  for (let i = 0; i < bytes.length; ++i) bytes[i] = characters.charCodeAt(i);
  const imports = { host: { is_cancelled: isCancelled } };
  const instance = new WebAssembly.Instance(new WebAssembly.Module(bytes), imports);
  return instance.exports as unknown as Exports;
}

/** @internal */
export const wasm = load();

/** Reads a C string. WebAssembly returns an address as a signed number, which `>>>` undoes. */
function readText(address: Pointer<"char">): string {
  const bytes = new Uint8Array(wasm.memory.buffer, address >>> 0);
  return new TextDecoder().decode(bytes.subarray(0, bytes.indexOf(0)));
}

/** The version of the library. */
export const version: string = readText(wasm.bs_version());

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
    this.statusName = readText(wasm.bs_status_name(status as Status));
  }
}

/** Throws unless the call that returned `status` succeeded. */
export function check(status: Status): void {
  if (pending) {
    const { exception } = pending;
    pending = undefined;
    throw exception;
  }
  if (status !== 0) throw new RefineError(status, readText(wasm.bs_last_error()));
}
