/** Knot insertion and degree elevation for B-splines and NURBS, exact to rounding. */

export { domain, greville, pointCount, spanCount, uniformKnots } from "./basis.js";
export { Curve } from "./curve.js";
export { RefineError, version } from "./module.js";
export { Patch } from "./patch.js";
export type {
  Approximation,
  Basis,
  BezierPieces,
  Net,
  Options,
  Refinement,
  Removal,
  Repair,
  Stored,
} from "./types.js";
