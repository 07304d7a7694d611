/** Checks on a caller's values, which WebAssembly would otherwise convert without a word. */

import type { Double, Size } from "./abi.js";

/** The largest `size_t` in WebAssembly. */
export const LARGEST_SIZE = 2 ** 32 - 1;

/** The type of `value`, for a message. */
function typeName(value: unknown): string {
  return value === null ? "null" : `of type ${typeof value}`;
}

/** Whether `value` is a number, or a string that spells one, as a form's field does. */
function isNumeric(value: unknown): boolean {
  if (typeof value === "string") return value.trim() !== "" && !Number.isNaN(Number(value));
  return typeof value === "number";
}

/** `value` as a `double`. Without the check, `null` would read as 0. */
export function double(name: string, value: number): Double {
  if (!isNumeric(value)) throw new TypeError(`${name} is ${typeName(value)}, not a number`);
  return Number(value) as Double;
}

/** `value` as a `size_t`. Without the check, a negative or huge value would wrap around. */
export function size(name: string, value: number): Size {
  if (!isNumeric(value)) throw new TypeError(`${name} is ${typeName(value)}, not a number`);
  if (!Number.isInteger(value) || value < 0 || value > LARGEST_SIZE) {
    throw new RangeError(`${name} is ${value}, which is not a valid count or index`);
  }
  return value as Size;
}

/** The length of `values`, which must be an array or like one. */
export function lengthOf(name: string, values: ArrayLike<unknown>): Size {
  if (typeof values !== "object" || typeof values?.length !== "number") {
    throw new TypeError(`${name} is ${typeName(values)}, not an array`);
  }
  return size(`the length of ${name}`, values.length);
}

/** Throws unless each of `values` is a number. Those of a typed array always are. */
export function checkNumbers(name: string, values: ArrayLike<number>): void {
  if (ArrayBuffer.isView(values)) return;
  for (let i = 0; i < values.length; ++i) {
    if (!isNumeric(values[i])) {
      throw new TypeError(`${name}[${i}] is ${typeName(values[i])}, not a number`);
    }
  }
}

/** Throws unless `settings` is an object whose keys are all `known`, so that a misspelling shows. */
export function checkKeys(name: string, settings: object, known: readonly string[]): void {
  if (typeof settings !== "object" || settings === null) {
    throw new TypeError(`${name} is ${typeName(settings)}, not an object`);
  }
  for (const key of Object.keys(settings)) {
    if (!known.includes(key)) {
      throw new TypeError(`${name} has "${key}", which is not one of ${known.join(", ")}`);
    }
  }
}
