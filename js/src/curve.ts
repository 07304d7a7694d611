/** Curves. */

import { readBasis, readNet, writeBases, writeNet, writeOptions } from "./marshal.js";
import { call, type Scope, size } from "./module.js";
import { Operations, withOptions } from "./operations.js";
import type { Approximation, Basis, BezierPieces, Net, Options, Removal, Stored } from "./types.js";

function parts(scope: Scope, basis: Basis, net: Net): number[] {
  return [writeBases(scope, [basis]), writeNet(scope, net)];
}

/** @internal */
export const curves = new Operations<Curve>(
  "curve",
  (scope, curve) => scope.make("curve", "bs_curve_new", parts(scope, curve.basis, curve.net)),
  (scope, handle) => {
    const [basis, net] = [scope.room(16), scope.room(16)];
    call("bs_curve_get", handle, basis, net);
    const fields = { basis: readBasis(basis), net: readNet(net) };
    return Object.assign(Object.create(Curve.prototype), fields);
  },
);

/** A B-spline or NURBS curve. It is plain data, with nothing to release. Operations return new curves. */
export class Curve {
  readonly basis: Basis<Float64Array>;
  readonly net: Net<Float64Array>;

  /** Checks and copies its arguments. */
  constructor(basis: Basis, net: Net) {
    const made = curves.create("bs_curve_new", (scope) => parts(scope, basis, net));
    this.basis = made.basis;
    this.net = made.net;
  }

  /** A periodic curve from one period of knots and its distinct points. */
  static fromOnePeriod(basis: Basis, net: Net): Curve {
    return curves.create("bs_curve_from_one_period", (scope) => parts(scope, basis, net));
  }

  /** A curve from the arrays and the closed flag as a file has them, within `tolerance`. */
  static fromStored(basis: Basis, net: Net, tolerance: number): Stored<Curve> {
    return curves.stored((scope) => [...parts(scope, basis, net), tolerance]);
  }

  /** For each parameter, the point and then its `derivatives`. */
  evaluate(parameters: ArrayLike<number>, derivatives = 0): Float64Array {
    return curves.evaluate(this, parameters, parameters.length, size(derivatives), derivatives + 1);
  }

  /** Raises the degree and then inserts `knots`, in one pass. */
  elevateRefine(raiseBy: number, knots: ArrayLike<number> = [], options?: Options): Curve {
    return curves.derive("bs_elevate_refine", this, (scope) => [
      size(raiseBy),
      scope.doubles(knots),
      knots.length,
      writeOptions(scope, options),
    ]);
  }

  /** Inserts one knot, by Boehm's rule. */
  insertKnot(knot: number, times = 1): Curve {
    return curves.derive("bs_insert_knot", this, () => [knot, size(times)]);
  }

  /** Removes `knot` up to `times` times, within `tolerance`. */
  removeKnot(knot: number, times: number, tolerance: number, options?: Options): Removal<Curve> {
    return curves.remove(
      "bs_remove_knot",
      this,
      withOptions(options, knot, size(times), tolerance),
    );
  }

  /** Removes every knot that it can within `tolerance`. */
  simplify(tolerance: number, options?: Options): Approximation<Curve> {
    return curves.approximate("bs_simplify", this, withOptions(options, tolerance));
  }

  /** Lowers the degree within `tolerance`, adding knots where it must. */
  reduceDegree(lowerBy: number, tolerance: number, options?: Options): Approximation<Curve> {
    return curves.approximate(
      "bs_reduce_degree",
      this,
      withOptions(options, size(lowerBy), tolerance),
    );
  }

  /** A curve of `degree` with no weights, within `tolerance`. */
  toPolynomial(degree: number, tolerance: number, options?: Options): Approximation<Curve> {
    return curves.approximate(
      "bs_to_polynomial",
      this,
      withOptions(options, size(degree), tolerance),
    );
  }

  /** The periodic form of a closed curve, with its seam as smooth as `tolerance` allows. */
  makePeriodic(tolerance: number, options?: Options): Approximation<Curve> {
    return curves.approximate("bs_make_periodic", this, withOptions(options, tolerance));
  }

  /** The derivative of a polynomial curve, one degree lower. */
  derivative(): Curve {
    return curves.derive("bs_curve_derivative", this);
  }

  /** The curve run backwards, over the same domain. */
  reverse(): Curve {
    return curves.derive("bs_reverse", this);
  }

  /** The curve with its knots mapped linearly onto the domain from `start` to `end`. */
  withDomain(start: number, end: number): Curve {
    return curves.derive("bs_with_domain", this, () => [start, end]);
  }

  /** The same periodic curve on the period that starts at `parameter`. */
  moveSeam(parameter: number, options?: Options): Curve {
    return curves.derive("bs_move_seam", this, withOptions(options, parameter));
  }

  /** The curve with its end spans carried on to the wider domain from `start` to `end`. */
  extend(start: number, end: number, options?: Options): Curve {
    return curves.derive("bs_extend", this, withOptions(options, start, end));
  }

  /** The clamped curve from `start` to `end`. */
  trim(start: number, end: number, options?: Options): Curve {
    return curves.derive("bs_trim", this, withOptions(options, start, end));
  }

  /** The clamped pieces between `parameters`, in order. */
  split(parameters: ArrayLike<number>, options?: Options): Curve[] {
    return curves.split("bs_split", this, [], parameters, options);
  }

  /** One Bézier piece for each span. */
  bezierPieces(): BezierPieces {
    return curves.bezierPieces("bs_bezier_pieces", this, [], this.basis);
  }

  /** One curve from `all` in order: the inverse of `split`. */
  static join(all: readonly Curve[], tolerance: number, options?: Options): Approximation<Curve> {
    return curves.join("bs_join", all, withOptions(options, tolerance));
  }

  /** Brings `all` to one degree and one knot vector, on `domain` if that is given. */
  static makeCompatible(
    all: readonly Curve[],
    domain?: readonly [start: number, end: number],
    options?: Options,
  ): Approximation<Curve[]> {
    return curves.compatible("bs_make_compatible", all, [], domain, options);
  }
}
