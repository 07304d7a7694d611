/** The structs of the C ABI, into the module's memory and out of it. */

import type { Pointer, Size } from "./abi.js";
import { checkKeys, lengthOf, size } from "./arguments.js";
import { BYTES, NULL, readDoubles, readWords, type Scope } from "./memory.js";
import type { Basis, Net, Refinement } from "./types.js";

/** The flags of a `bs_basis`. */
const OPEN = 0 as Size;
const PERIODIC = 1 as Size;

/** Writes an array of `bs_basis`. */
export function writeBases(scope: Scope, bases: readonly Basis[]): Pointer<"bs_basis"> {
  const words = bases.flatMap(({ degree, knots, periodic }) => [
    size("degree", degree),
    scope.writeDoubles("knots", knots),
    lengthOf("knots", knots),
    periodic ? PERIODIC : OPEN,
  ]);
  return scope.writeWords(words);
}

/** Copies out one of an array of `bs_basis`, with its knots. */
export function readBasis(bases: Pointer<"bs_basis">, index = 0): Basis<Float64Array> {
  const address = (bases + index * BYTES.bs_basis) as Pointer<"bs_basis">;
  const [degree, knots, count, flags] = readWords(address, 4);
  return {
    degree,
    knots: readDoubles(knots as Pointer<"double">, count),
    periodic: flags === PERIODIC,
  };
}

/** Writes a `bs_net`. The library sees only a count of points, so the lengths are checked here. */
export function writeNet(scope: Scope, { dim, points, weights }: Net): Pointer<"bs_net"> {
  const length = lengthOf("points", points);
  // A dimension of 0 is left for the library to refuse.
  const count = size("dim", dim) === 0 ? 0 : length / dim;
  if (!Number.isInteger(count)) {
    throw new RangeError(`the length of points is ${length}, not a multiple of ${dim}`);
  }
  if (weights && lengthOf("weights", weights) !== count) {
    throw new RangeError(`there are ${weights.length} weights for ${count} points`);
  }
  return scope.writeWords([
    size("dim", dim),
    size("the number of points", count),
    scope.writeDoubles("points", points),
    weights ? scope.writeDoubles("weights", weights) : NULL,
  ]);
}

/** Copies out a `bs_net`, with its arrays. */
export function readNet(address: Pointer<"bs_net">): Net<Float64Array> {
  const [dim, count, points, weights] = readWords(address, 4);
  const net = { dim, points: readDoubles(points as Pointer<"double">, count * dim) };
  if (weights === NULL) return net;
  return { ...net, weights: readDoubles(weights as Pointer<"double">, count) };
}

/** Writes an array of `bs_refinement`. */
export function writeRefinements(
  scope: Scope,
  refinements: readonly Refinement[],
): Pointer<"bs_refinement"> {
  const words = refinements.flatMap((refinement) => {
    checkKeys("a refinement", refinement, ["raiseBy", "knots"]);
    const { raiseBy = 0, knots = [] } = refinement;
    return [size("raiseBy", raiseBy), scope.writeDoubles("knots", knots), lengthOf("knots", knots)];
  });
  return scope.writeWords(words);
}

/** Writes an array of counts or indices. */
export function writeSizes(
  scope: Scope,
  name: string,
  values: readonly number[],
): Pointer<"size_t"> {
  const length = lengthOf(name, values);
  return scope.writeWords(Array.from({ length }, (_, i) => size(`${name}[${i}]`, values[i])));
}
