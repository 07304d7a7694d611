/** A caller's options as a `bs_options`. */

import type { Pointer } from "./abi.js";
import { checkKeys, double, lengthOf, size } from "./arguments.js";
import { NULL, readPointers, type Scope } from "./memory.js";
import { cancelCallbacks, check, wasm } from "./module.js";
import type { Options } from "./types.js";

type Handle = Pointer<"bs_options">;

const KEYS: readonly (keyof Options)[] = [
  "method",
  "knotMode",
  "knotTolerance",
  "ends",
  "outerKnots",
  "maxValues",
  "keepTangents",
  "compatibleTolerance",
  "cancel",
];

/** The C constant for `value`. The `choices` are in the order of their constants. */
function choice(name: string, value: string, choices: string[]): number {
  if (!choices.includes(value)) {
    throw new RangeError(`${name} is "${value}", but must be one of ${choices.join(", ")}`);
  }
  return choices.indexOf(value);
}

/** Sets the options that are a choice among constants. */
function setChoices(handle: Handle, options: Options): void {
  const method = choice("method", options.method ?? "auto", ["auto", "derivative", "blend"]);
  const knotMode = choice("knotMode", options.knotMode ?? "add", ["add", "atLeast"]);
  const ends = choice("ends", options.ends ?? "keep", ["keep", "clamped"]);
  check(wasm.bs_options_set_method(handle, method));
  check(wasm.bs_options_set_knot_mode(handle, knotMode));
  check(wasm.bs_options_set_ends(handle, ends));
  check(wasm.bs_options_set_keep_tangents(handle, options.keepTangents ? 1 : 0));
}

/** Sets the tolerances and the limit on a result's size. */
function setLimits(handle: Handle, options: Options): void {
  const knotTolerance = double("knotTolerance", options.knotTolerance ?? 0);
  const compatibleTolerance = double("compatibleTolerance", options.compatibleTolerance ?? 0);
  check(wasm.bs_options_set_knot_tolerance(handle, knotTolerance));
  check(wasm.bs_options_set_compatible_tolerance(handle, compatibleTolerance));
  if (options.maxValues !== undefined) {
    check(wasm.bs_options_set_max_values(handle, size("maxValues", options.maxValues)));
  }
}

/** Sets the result's knots below and above the domain. */
function setOuterKnots(scope: Scope, handle: Handle, options: Options): void {
  const [below, above] = options.outerKnots ?? [[], []];
  check(
    wasm.bs_options_set_outer_knots(
      handle,
      scope.writeDoubles("outerKnots[0]", below),
      lengthOf("outerKnots[0]", below),
      scope.writeDoubles("outerKnots[1]", above),
      lengthOf("outerKnots[1]", above),
    ),
  );
}

/** Registers `cancel` until the operation ends. The handle is unique, so it is the context. */
function setCancel(scope: Scope, handle: Handle, cancel: () => boolean): void {
  if (typeof cancel !== "function") throw new TypeError("cancel is not a function");
  cancelCallbacks.set(handle, cancel);
  scope.defer(() => cancelCallbacks.delete(handle));
  check(wasm.bs_options_set_cancel(handle, wasm.cancel_callback(), handle));
}

/** A handle with these options, or the null pointer, which stands for the defaults. */
export function writeOptions(scope: Scope, options: Options | undefined): Handle {
  if (!options) return NULL;
  checkKeys("options", options, KEYS);
  const out = scope.allocateHandles(wasm.bs_options_free);
  check(wasm.bs_options_new(out));
  const [handle] = readPointers(out, 1);
  setChoices(handle, options);
  setLimits(handle, options);
  setOuterKnots(scope, handle, options);
  if (options.cancel !== undefined) setCancel(scope, handle, options.cancel);
  return handle;
}
