/** The operations along one direction, written once for curves and patches. */

import { double, lengthOf, size } from "./arguments.js";
import { pointCount, spanCount } from "./basis.js";
import type { DirectionCalls } from "./calls.js";
import type { Kind } from "./kind.js";
import { NULL, readDoubles, readWord, Scope } from "./memory.js";
import { check } from "./module.js";
import { writeOptions } from "./options.js";
import type { Approximation, Basis, BezierPieces, Net, Options, Removal } from "./types.js";

/**
 * One direction of the splines of class `T` and C type `C`. Each method checks its arguments,
 * forwards them and reads the result. `Curve`'s method of the same name says what it does.
 */
export class Direction<T extends { net: Net }, C> {
  constructor(
    private readonly kind: Kind<T, C>,
    private readonly calls: DirectionCalls<C>,
  ) {}

  insertKnot(spline: T, knot: number, times: number): T {
    return this.kind.make((scope, out) =>
      this.calls.insertKnot(
        this.kind.write(scope, spline),
        double("knot", knot),
        size("times", times),
        out,
      ),
    );
  }

  removeKnot(
    spline: T,
    knot: number,
    times: number,
    tolerance: number,
    options?: Options,
  ): Removal<T> {
    return Scope.run((outer) => {
      const removed = outer.allocate("size_t");
      const made = this.kind.approximate((scope, out, bound) =>
        this.calls.removeKnot(
          this.kind.write(scope, spline),
          double("knot", knot),
          size("times", times),
          double("tolerance", tolerance),
          writeOptions(scope, options),
          out,
          removed,
          bound,
        ),
      );
      return { ...made, removed: readWord(removed) };
    });
  }

  simplify(spline: T, tolerance: number, options?: Options): Approximation<T> {
    return this.kind.approximate((scope, out, bound) =>
      this.calls.simplify(
        this.kind.write(scope, spline),
        double("tolerance", tolerance),
        writeOptions(scope, options),
        out,
        bound,
      ),
    );
  }

  reduceDegree(spline: T, lowerBy: number, tolerance: number, options?: Options): Approximation<T> {
    return this.kind.approximate((scope, out, bound) =>
      this.calls.reduceDegree(
        this.kind.write(scope, spline),
        size("lowerBy", lowerBy),
        double("tolerance", tolerance),
        writeOptions(scope, options),
        out,
        bound,
      ),
    );
  }

  toPolynomial(spline: T, degree: number, tolerance: number, options?: Options): Approximation<T> {
    return this.kind.approximate((scope, out, bound) =>
      this.calls.toPolynomial(
        this.kind.write(scope, spline),
        size("degree", degree),
        double("tolerance", tolerance),
        writeOptions(scope, options),
        out,
        bound,
      ),
    );
  }

  makePeriodic(spline: T, tolerance: number, options?: Options): Approximation<T> {
    return this.kind.approximate((scope, out, bound) =>
      this.calls.makePeriodic(
        this.kind.write(scope, spline),
        double("tolerance", tolerance),
        writeOptions(scope, options),
        out,
        bound,
      ),
    );
  }

  derivative(spline: T): T {
    return this.kind.make((scope, out) =>
      this.calls.derivative(this.kind.write(scope, spline), out),
    );
  }

  reverse(spline: T): T {
    return this.kind.make((scope, out) =>
      this.calls.reverse(this.kind.write(scope, spline), out),
    );
  }

  withDomain(spline: T, start: number, end: number): T {
    return this.kind.make((scope, out) =>
      this.calls.withDomain(
        this.kind.write(scope, spline),
        double("start", start),
        double("end", end),
        out,
      ),
    );
  }

  moveSeam(spline: T, parameter: number, options?: Options): T {
    return this.kind.make((scope, out) =>
      this.calls.moveSeam(
        this.kind.write(scope, spline),
        double("parameter", parameter),
        writeOptions(scope, options),
        out,
      ),
    );
  }

  extend(spline: T, start: number, end: number, options?: Options): T {
    return this.kind.make((scope, out) =>
      this.calls.extend(
        this.kind.write(scope, spline),
        double("start", start),
        double("end", end),
        writeOptions(scope, options),
        out,
      ),
    );
  }

  trim(spline: T, start: number, end: number, options?: Options): T {
    return this.kind.make((scope, out) =>
      this.calls.trim(
        this.kind.write(scope, spline),
        double("start", start),
        double("end", end),
        writeOptions(scope, options),
        out,
      ),
    );
  }

  split(spline: T, parameters: ArrayLike<number>, options?: Options): T[] {
    return Scope.run((scope) => {
      const cutCount = lengthOf("parameters", parameters);
      const capacity = size("the number of pieces", cutCount + 1);
      const out = this.kind.allocate(scope, capacity);
      const count = scope.allocate("size_t");
      const status = this.calls.split(
        this.kind.write(scope, spline),
        scope.writeDoubles("parameters", parameters),
        cutCount,
        writeOptions(scope, options),
        out,
        capacity,
        count,
      );
      check(status);
      return this.kind.readAll(scope, out, readWord(count));
    });
  }

  /** `basis` is the spline's basis in this direction. */
  bezierPieces(spline: T, basis: Basis): BezierPieces {
    return Scope.run((scope) => {
      const handle = this.kind.write(scope, spline);
      const { dim, points, weights } = spline.net;
      const spans = spanCount(basis);
      const pointsAcross = points.length / dim / pointCount(basis);
      const newPointCount = spans * (basis.degree + 1) * pointsAcross;

      const breakCount = spans + 1;
      const valueCount = newPointCount * dim;
      const weightCount = weights ? newPointCount : 0;
      const breaks = scope.allocate("double", breakCount);
      const values = scope.allocate("double", valueCount);
      const newWeights = scope.allocate("double", weightCount);
      const status = this.calls.bezierPieces(
        handle,
        breaks,
        size("the number of breaks", breakCount),
        values,
        size("the number of coordinates", valueCount),
        newWeights,
        size("the number of weights", weightCount),
      );
      check(status);

      const pieces = {
        breaks: readDoubles(breaks, breakCount),
        dim,
        points: readDoubles(values, valueCount),
      };
      return weights ? { ...pieces, weights: readDoubles(newWeights, weightCount) } : pieces;
    });
  }

  join(all: readonly T[], tolerance: number, options?: Options): Approximation<T> {
    const count = lengthOf("all", all);
    return this.kind.approximate((scope, out, bound) =>
      this.calls.join(
        this.kind.writeAll(scope, all),
        count,
        double("tolerance", tolerance),
        writeOptions(scope, options),
        out,
        bound,
      ),
    );
  }

  makeCompatible(
    all: readonly T[],
    domain?: readonly [start: number, end: number],
    options?: Options,
  ): Approximation<T[]> {
    return Scope.run((scope) => {
      const count = lengthOf("all", all);
      const out = this.kind.allocate(scope, count);
      const bound = scope.allocate("double");
      const status = this.calls.makeCompatible(
        this.kind.writeAll(scope, all),
        count,
        domain ? scope.writeDoubles("domain", [domain[0], domain[1]]) : NULL,
        writeOptions(scope, options),
        out,
        count,
        bound,
      );
      check(status);
      return { result: this.kind.readAll(scope, out, count), errorBound: readDoubles(bound, 1)[0] };
    });
  }
}
