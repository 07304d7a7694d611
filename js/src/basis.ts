/** Questions about a basis. */

import { writeBases } from "./marshal.js";
import { call, readDoubles, readWords, Scope, size } from "./module.js";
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
    const count = scope.room(4);
    call("bs_span_count", writeBases(scope, [basis]), count);
    return readWords(count, 1)[0];
  });
}

/** The knots that cut every span into `parts` equal parts. */
export function uniformKnots(basis: Basis, parts: number): Float64Array {
  return Scope.run((scope) => {
    const capacity = spanCount(basis) * Math.max(size(parts) - 1, 0);
    const [knots, count] = [scope.room(8 * capacity), scope.room(4)];
    call("bs_uniform_knots", writeBases(scope, [basis]), parts, knots, capacity, count);
    return readDoubles(knots, readWords(count, 1)[0]);
  });
}

/** The Greville abscissae: for each control point, the mean of its knots. */
export function greville(basis: Basis): Float64Array {
  return Scope.run((scope) => {
    const [given, count] = [writeBases(scope, [basis]), pointCount(basis)];
    const abscissae = scope.room(8 * count);
    call("bs_greville", given, abscissae, count);
    return readDoubles(abscissae, count);
  });
}
