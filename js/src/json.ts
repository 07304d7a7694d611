/** Bases and nets with plain arrays. JSON would write a typed array as an object. */

import type { Basis, Net } from "./types.js";

/** A copy of `basis` that JSON keeps. */
export function plainBasis(basis: Basis): Basis<number[]> {
  return { ...basis, knots: Array.from(basis.knots) };
}

/** A copy of a net that JSON keeps. */
export function plainNet({ dim, points, weights }: Net): Net<number[]> {
  const net = { dim, points: Array.from(points) };
  return weights ? { ...net, weights: Array.from(weights) } : net;
}
