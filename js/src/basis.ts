/** Questions about a basis. */

import { size } from "./arguments.js";
import { writeBases } from "./marshal.js";
import { readDoubles, readWord, Scope } from "./memory.js";
import { check, wasm } from "./module.js";
import type { Basis } from "./types.js";

/** The number of control points. */
export function pointCount({ degree, knots }: Basis): number {
  return Math.max(knots.length - degree - 1, 0);
}

/** The start and the end of the domain. */
export function domain(basis: Basis): [start: number, end: number] {
  return [basis.knots[basis.degree], basis.knots[pointCount(basis)]];
}

/** The number of spans of the domain that are not empty. */
export function spanCount(basis: Basis): number {
  return Scope.run((scope) => {
    const count = scope.allocate("size_t");
    check(wasm.bs_span_count(writeBases(scope, [basis]), count));
    return readWord(count);
  });
}

/** The knots that cut every span into `parts` equal parts. */
export function uniformKnots(basis: Basis, parts: number): Float64Array {
  return Scope.run((scope) => {
    const given = writeBases(scope, [basis]);
    const partCount = size("parts", parts);
    const capacity = spanCount(basis) * Math.max(partCount - 1, 0);
    const knots = scope.allocate("double", capacity);
    const count = scope.allocate("size_t");
    check(wasm.bs_uniform_knots(given, partCount, knots, size("capacity", capacity), count));
    return readDoubles(knots, readWord(count));
  });
}

/** The Greville abscissae: for each control point, the mean of its knots. */
export function greville(basis: Basis): Float64Array {
  return Scope.run((scope) => {
    const given = writeBases(scope, [basis]);
    const count = size("the number of points", pointCount(basis));
    const abscissae = scope.allocate("double", count);
    check(wasm.bs_greville(given, abscissae, count));
    return readDoubles(abscissae, count);
  });
}
