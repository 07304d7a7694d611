/** What calls take and return, other than splines. */

/** A degree and a full knot vector. */
export interface Basis<Values = ArrayLike<number>> {
  readonly degree: number;
  readonly knots: Values;
  readonly periodic?: boolean;
}

/** Cartesian points of `dim` coordinates each, and weights unless the spline is polynomial. */
export interface Net<Values = ArrayLike<number>> {
  readonly dim: number;
  readonly points: Values;
  readonly weights?: Values;
}

/** Raise the degree by `raiseBy`, then insert `knots`. */
export interface Refinement {
  readonly raiseBy?: number;
  readonly knots?: ArrayLike<number>;
}

/** Settings for a call. Each means what its `bs_options_set_` function does. */
export interface Options {
  readonly method?: "auto" | "derivative" | "blend";
  readonly knotMode?: "add" | "atLeast";
  readonly knotTolerance?: number;
  readonly ends?: "keep" | "clamped";
  readonly outerKnots?: readonly [below: ArrayLike<number>, above: ArrayLike<number>];
  readonly maxValues?: number;
  readonly keepTangents?: boolean;
  readonly compatibleTolerance?: number;
  /**
   * Asked often during a long call. If it returns true, the call throws a `RefineError` with
   * BS_ERR_CANCELLED. If it throws, the call stops and throws the same. Since 1.2.
   */
  readonly cancel?: () => boolean;
}

/** A result, and a true upper bound on its distance from the original at equal parameters. */
export interface Approximation<T> {
  readonly result: T;
  readonly errorBound: number;
}

/** An approximation, and how many copies of the knot went. */
export interface Removal<T> extends Approximation<T> {
  readonly removed: number;
}

/** The repairs, in the order of their `BS_REPAIR_` bits. */
export const REPAIRS = [
  "knots_completed",
  "period_unwrapped",
  "knots_levelled",
  "points_dropped",
  "weights_negated",
  "knots_wrapped",
  "points_wrapped",
  "ends_clamped",
  "ends_welded",
  "flag_dropped",
] as const;

export type Repair = (typeof REPAIRS)[number];

/** A spline read from stored data, and all that was done to it. */
export interface Stored<T> extends Approximation<T> {
  readonly repairs: Repair[];
}

/** The ends of the spans, and the net of one piece after another. */
export interface BezierPieces extends Net<Float64Array> {
  readonly breaks: Float64Array;
}
