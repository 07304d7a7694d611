/** Curves. */

import type { Pointer, Status } from "./abi.js";
import { double, lengthOf, size } from "./arguments.js";
import { curveCalls } from "./calls.js";
import { Direction } from "./direction.js";
import { evaluate } from "./evaluate.js";
import { plainBasis, plainNet } from "./json.js";
import { Kind, type Out } from "./kind.js";
import { readBasis, readNet, writeBases, writeNet } from "./marshal.js";
import type { Scope } from "./memory.js";
import { check, wasm } from "./module.js";
import { writeOptions } from "./options.js";
import type { Approximation, Basis, BezierPieces, Net, Options, Removal, Stored } from "./types.js";

/** Has the library check and copy a curve's arrays. */
function create(scope: Scope, curve: { basis: Basis; net: Net }, out: Out<"bs_curve">): Status {
  return wasm.bs_curve_new(writeBases(scope, [curve.basis]), writeNet(scope, curve.net), out);
}

/** Copies a curve out of its handle. It skips the constructor, which would check it again. */
function read(scope: Scope, handle: Pointer<"bs_curve">): Curve {
  const basis = scope.allocate("bs_basis");
  const net = scope.allocate("bs_net");
  check(wasm.bs_curve_get(handle, basis, net));
  const fields = { basis: readBasis(basis), net: readNet(net) };
  return Object.assign(Object.create(Curve.prototype), fields);
}

/** @internal */
export const curves = new Kind<Curve, "bs_curve">({ create, read, free: wasm.bs_curve_free });

/** A curve's only direction. */
const direction = new Direction(curves, curveCalls);

/** A B-spline or NURBS curve. It is plain data, with nothing to release. Operations return new curves. */
export class Curve {
  readonly basis: Basis<Float64Array>;
  readonly net: Net<Float64Array>;

  /** Checks and copies its arguments. */
  constructor(basis: Basis, net: Net) {
    const made = curves.make((scope, out) => create(scope, { basis, net }, out));
    this.basis = made.basis;
    this.net = made.net;
  }

  /** A periodic curve from one period of knots and its distinct points. */
  static fromOnePeriod(basis: Basis, net: Net): Curve {
    return curves.make((scope, out) =>
      wasm.bs_curve_from_one_period(writeBases(scope, [basis]), writeNet(scope, net), out),
    );
  }

  /** A curve from the arrays and the closed flag as a file has them, within `tolerance`. */
  static fromStored(basis: Basis, net: Net, tolerance: number): Stored<Curve> {
    return curves.repair((scope, out, bound, flags) =>
      wasm.bs_curve_from_stored(
        writeBases(scope, [basis]),
        writeNet(scope, net),
        double("tolerance", tolerance),
        out,
        bound,
        flags,
      ),
    );
  }

  /** The arguments of the constructor, with plain arrays, for `JSON.stringify`. Since 1.2. */
  toJSON(): { basis: Basis<number[]>; net: Net<number[]> } {
    return { basis: plainBasis(this.basis), net: plainNet(this.net) };
  }

  /** For each parameter, the point and then its `derivatives`. Since 1.2, one number will do. */
  evaluate(parameters: number | ArrayLike<number>, derivatives = 0): Float64Array {
    const list = typeof parameters === "number" ? [parameters] : parameters;
    return evaluate(curves, wasm.bs_curve_evaluate, this as Curve, {
      parameters: list,
      siteCount: lengthOf("parameters", list),
      derivatives: size("derivatives", derivatives),
      vectorsPerSite: derivatives + 1,
    });
  }

  /** Raises the degree and then inserts `knots`, in one pass. */
  elevateRefine(raiseBy: number, knots: ArrayLike<number> = [], options?: Options): Curve {
    return curves.make((scope, out) =>
      wasm.bs_elevate_refine(
        curves.write(scope, this),
        size("raiseBy", raiseBy),
        scope.writeDoubles("knots", knots),
        lengthOf("knots", knots),
        writeOptions(scope, options),
        out,
      ),
    );
  }

  /** Inserts one knot, by Boehm's rule. */
  insertKnot(knot: number, times = 1): Curve {
    return direction.insertKnot(this, knot, times);
  }

  /** Removes `knot` up to `times` times, within `tolerance`. */
  removeKnot(knot: number, times: number, tolerance: number, options?: Options): Removal<Curve> {
    return direction.removeKnot(this, knot, times, tolerance, options);
  }

  /** Removes every knot that it can within `tolerance`. */
  simplify(tolerance: number, options?: Options): Approximation<Curve> {
    return direction.simplify(this, tolerance, options);
  }

  /** Lowers the degree within `tolerance`, adding knots where it must. */
  reduceDegree(lowerBy: number, tolerance: number, options?: Options): Approximation<Curve> {
    return direction.reduceDegree(this, lowerBy, tolerance, options);
  }

  /** A curve of `degree` with no weights, within `tolerance`. */
  toPolynomial(degree: number, tolerance: number, options?: Options): Approximation<Curve> {
    return direction.toPolynomial(this, degree, tolerance, options);
  }

  /** The periodic form of a closed curve, with its seam as smooth as `tolerance` allows. */
  makePeriodic(tolerance: number, options?: Options): Approximation<Curve> {
    return direction.makePeriodic(this, tolerance, options);
  }

  /** The derivative of a polynomial curve, one degree lower. */
  derivative(): Curve {
    return direction.derivative(this);
  }

  /** The curve run backwards, over the same domain. */
  reverse(): Curve {
    return direction.reverse(this);
  }

  /** The curve with its knots mapped linearly onto the domain from `start` to `end`. */
  withDomain(start: number, end: number): Curve {
    return direction.withDomain(this, start, end);
  }

  /** The same periodic curve on the period that starts at `parameter`. */
  moveSeam(parameter: number, options?: Options): Curve {
    return direction.moveSeam(this, parameter, options);
  }

  /** The curve with its end spans carried on to the wider domain from `start` to `end`. */
  extend(start: number, end: number, options?: Options): Curve {
    return direction.extend(this, start, end, options);
  }

  /** The clamped curve from `start` to `end`. */
  trim(start: number, end: number, options?: Options): Curve {
    return direction.trim(this, start, end, options);
  }

  /** The clamped pieces between `parameters`, in order. */
  split(parameters: ArrayLike<number>, options?: Options): Curve[] {
    return direction.split(this, parameters, options);
  }

  /** One Bézier piece for each span. */
  bezierPieces(): BezierPieces {
    return direction.bezierPieces(this, this.basis);
  }

  /** One curve from `all` in order: the inverse of `split`. */
  static join(all: readonly Curve[], tolerance: number, options?: Options): Approximation<Curve> {
    return direction.join(all, tolerance, options);
  }

  /** Brings `all` to one degree and one knot vector, on `domain` if that is given. */
  static makeCompatible(
    all: readonly Curve[],
    domain?: readonly [start: number, end: number],
    options?: Options,
  ): Approximation<Curve[]> {
    return direction.makeCompatible(all, domain, options);
  }
}
