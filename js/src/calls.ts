/** The C functions that act along one direction, in one form for curves and patches. */

import type { Double, Pointer, Size, Status } from "./abi.js";
import { wasm } from "./module.js";

/** The signatures of a curve's functions, for a handle to any C type `C`. */
export interface DirectionCalls<C> {
  insertKnot: (spline: Pointer<C>, knot: Double, times: Size, out: Pointer<Pointer<C>>) => Status;
  removeKnot: (
    spline: Pointer<C>,
    knot: Double,
    times: Size,
    tolerance: Double,
    options: Pointer<"bs_options">,
    out: Pointer<Pointer<C>>,
    removed: Pointer<"size_t">,
    errorBound: Pointer<"double">,
  ) => Status;
  simplify: (
    spline: Pointer<C>,
    tolerance: Double,
    options: Pointer<"bs_options">,
    out: Pointer<Pointer<C>>,
    errorBound: Pointer<"double">,
  ) => Status;
  reduceDegree: (
    spline: Pointer<C>,
    lowerBy: Size,
    tolerance: Double,
    options: Pointer<"bs_options">,
    out: Pointer<Pointer<C>>,
    errorBound: Pointer<"double">,
  ) => Status;
  toPolynomial: (
    spline: Pointer<C>,
    degree: Size,
    tolerance: Double,
    options: Pointer<"bs_options">,
    out: Pointer<Pointer<C>>,
    errorBound: Pointer<"double">,
  ) => Status;
  makePeriodic: (
    spline: Pointer<C>,
    tolerance: Double,
    options: Pointer<"bs_options">,
    out: Pointer<Pointer<C>>,
    errorBound: Pointer<"double">,
  ) => Status;
  derivative: (spline: Pointer<C>, out: Pointer<Pointer<C>>) => Status;
  reverse: (spline: Pointer<C>, out: Pointer<Pointer<C>>) => Status;
  withDomain: (spline: Pointer<C>, start: Double, end: Double, out: Pointer<Pointer<C>>) => Status;
  moveSeam: (
    spline: Pointer<C>,
    parameter: Double,
    options: Pointer<"bs_options">,
    out: Pointer<Pointer<C>>,
  ) => Status;
  extend: (
    spline: Pointer<C>,
    start: Double,
    end: Double,
    options: Pointer<"bs_options">,
    out: Pointer<Pointer<C>>,
  ) => Status;
  trim: (
    spline: Pointer<C>,
    start: Double,
    end: Double,
    options: Pointer<"bs_options">,
    out: Pointer<Pointer<C>>,
  ) => Status;
  split: (
    spline: Pointer<C>,
    parameters: Pointer<"double">,
    parameterCount: Size,
    options: Pointer<"bs_options">,
    out: Pointer<Pointer<C>>,
    capacity: Size,
    count: Pointer<"size_t">,
  ) => Status;
  bezierPieces: (
    spline: Pointer<C>,
    breaks: Pointer<"double">,
    breaksCapacity: Size,
    points: Pointer<"double">,
    pointsCapacity: Size,
    weights: Pointer<"double">,
    weightsCapacity: Size,
  ) => Status;
  join: (
    splines: Pointer<Pointer<C>>,
    count: Size,
    tolerance: Double,
    options: Pointer<"bs_options">,
    out: Pointer<Pointer<C>>,
    errorBound: Pointer<"double">,
  ) => Status;
  makeCompatible: (
    splines: Pointer<Pointer<C>>,
    count: Size,
    domain: Pointer<"double">,
    options: Pointer<"bs_options">,
    out: Pointer<Pointer<C>>,
    capacity: Size,
    errorBound: Pointer<"double">,
  ) => Status;
}

/** The functions of a curve, which has only one direction. */
export const curveCalls: DirectionCalls<"bs_curve"> = {
  insertKnot: wasm.bs_insert_knot,
  removeKnot: wasm.bs_remove_knot,
  simplify: wasm.bs_simplify,
  reduceDegree: wasm.bs_reduce_degree,
  toPolynomial: wasm.bs_to_polynomial,
  makePeriodic: wasm.bs_make_periodic,
  derivative: wasm.bs_curve_derivative,
  reverse: wasm.bs_reverse,
  withDomain: wasm.bs_with_domain,
  moveSeam: wasm.bs_move_seam,
  extend: wasm.bs_extend,
  trim: wasm.bs_trim,
  split: wasm.bs_split,
  bezierPieces: wasm.bs_bezier_pieces,
  join: wasm.bs_join,
  makeCompatible: wasm.bs_make_compatible,
};

/** The functions of a patch, with `direction` filled in. */
export function patchCalls(direction: Size): DirectionCalls<"bs_patch"> {
  return {
    insertKnot: (patch, ...rest) => wasm.bs_patch_insert_knot(patch, direction, ...rest),
    removeKnot: (patch, ...rest) => wasm.bs_patch_remove_knot(patch, direction, ...rest),
    simplify: (patch, ...rest) => wasm.bs_patch_simplify(patch, direction, ...rest),
    reduceDegree: (patch, ...rest) => wasm.bs_patch_reduce_degree(patch, direction, ...rest),
    toPolynomial: (patch, ...rest) => wasm.bs_patch_to_polynomial(patch, direction, ...rest),
    makePeriodic: (patch, ...rest) => wasm.bs_patch_make_periodic(patch, direction, ...rest),
    derivative: (patch, ...rest) => wasm.bs_patch_derivative(patch, direction, ...rest),
    reverse: (patch, ...rest) => wasm.bs_patch_reverse(patch, direction, ...rest),
    withDomain: (patch, ...rest) => wasm.bs_patch_with_domain(patch, direction, ...rest),
    moveSeam: (patch, ...rest) => wasm.bs_patch_move_seam(patch, direction, ...rest),
    extend: (patch, ...rest) => wasm.bs_patch_extend(patch, direction, ...rest),
    trim: (patch, ...rest) => wasm.bs_patch_trim(patch, direction, ...rest),
    split: (patch, ...rest) => wasm.bs_patch_split(patch, direction, ...rest),
    bezierPieces: (patch, ...rest) => wasm.bs_patch_bezier_pieces(patch, direction, ...rest),
    join: (patches, count, ...rest) => wasm.bs_patch_join(patches, count, direction, ...rest),
    makeCompatible: (patches, count, ...rest) =>
      wasm.bs_patch_make_compatible(patches, count, direction, ...rest),
  };
}
