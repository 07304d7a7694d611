/** The shapes of call that curves and patches share. */

import { pointCount, spanCount } from "./basis.js";
import { writeOptions } from "./marshal.js";
import { call, readDoubles, readWords, Scope } from "./module.js";
import {
  type Approximation,
  type Basis,
  type BezierPieces,
  type Net,
  type Options,
  type Removal,
  REPAIRS,
  type Stored,
} from "./types.js";

/** The arguments of a C function that lie between its splines and its outputs. */
export type Parts = (scope: Scope) => number[];

/** `numbers`, and then the settings. */
export function withOptions(options: Options | undefined, ...numbers: number[]): Parts {
  return (scope) => [...numbers, writeOptions(scope, options)];
}

/** Calls on one kind of spline. A spline lives in JavaScript, and has a handle only during a call. */
export class Operations<T extends { net: Net }> {
  constructor(
    private readonly kind: "curve" | "patch",
    readonly write: (scope: Scope, spline: T) => number,
    readonly read: (scope: Scope, handle: number) => T,
  ) {}

  /** The spline that `name` makes from `parts` alone. */
  create(name: string, parts: Parts): T {
    return Scope.run((scope) => this.read(scope, scope.make(this.kind, name, parts(scope))));
  }

  derive(name: string, spline: T, parts: Parts = () => []): T {
    return this.create(name, (scope) => [this.write(scope, spline), ...parts(scope)]);
  }

  approximate(name: string, spline: T, parts: Parts): Approximation<T> {
    return this.bounded(name, (scope) => [this.write(scope, spline), ...parts(scope)]);
  }

  join(name: string, splines: readonly T[], parts: Parts): Approximation<T> {
    return this.bounded(name, (scope) => [...this.list(scope, splines), ...parts(scope)]);
  }

  remove(name: string, spline: T, parts: Parts): Removal<T> {
    return Scope.run((scope) => {
      const [removed, bound] = [scope.room(4), scope.room(8)];
      const given = [this.write(scope, spline), ...parts(scope)];
      const result = this.read(scope, scope.make(this.kind, name, given, [removed, bound]));
      return { result, errorBound: readDoubles(bound, 1)[0], removed: readWords(removed, 1)[0] };
    });
  }

  stored(parts: Parts): Stored<T> {
    return Scope.run((scope) => {
      const [name, bound, bits] = [`bs_${this.kind}_from_stored`, scope.room(8), scope.room(4)];
      const result = this.read(scope, scope.make(this.kind, name, parts(scope), [bound, bits]));
      const repairs = REPAIRS.filter((_, bit) => readWords(bits, 1)[0] & (1 << bit));
      return { result, errorBound: readDoubles(bound, 1)[0], repairs };
    });
  }

  /** `along` is the direction of a patch, or empty. So it is below. */
  split(name: string, spline: T, along: number[], cuts: ArrayLike<number>, options?: Options): T[] {
    return Scope.run((scope) => {
      const [out, count] = [scope.room(4 * (cuts.length + 1)), scope.room(4)];
      const given = [this.write(scope, spline), ...along, scope.doubles(cuts), cuts.length];
      call(name, ...given, writeOptions(scope, options), out, cuts.length + 1, count);
      return this.readAll(scope, out, readWords(count, 1)[0]);
    });
  }

  compatible(
    name: string,
    splines: readonly T[],
    along: number[],
    domain?: readonly [number, number],
    options?: Options,
  ): Approximation<T[]> {
    return Scope.run((scope) => {
      const [out, bound] = [scope.room(4 * splines.length), scope.room(8)];
      const ends = domain ? scope.doubles([domain[0], domain[1]]) : 0;
      const given = [...this.list(scope, splines), ...along, ends, writeOptions(scope, options)];
      call(name, ...given, out, splines.length, bound);
      const result = this.readAll(scope, out, splines.length);
      return { result, errorBound: readDoubles(bound, 1)[0] };
    });
  }

  bezierPieces(name: string, spline: T, along: number[], basis: Basis): BezierPieces {
    return Scope.run((scope) => {
      const [handle, spans, { dim, points, weights }] = [
        this.write(scope, spline),
        spanCount(basis),
        spline.net,
      ];
      const count = spans * (basis.degree + 1) * (points.length / dim / pointCount(basis));
      const lengths = [spans + 1, count * dim, weights ? count : 0];
      const outputs = lengths.map((length) => [scope.room(8 * length), length] as const);
      call(name, handle, ...along, ...outputs.flat());
      const made = outputs.map((output) => readDoubles(...output));
      return { breaks: made[0], dim, points: made[1], ...(weights && { weights: made[2] }) };
    });
  }

  /** `rows` points for each of `count` sites. */
  evaluate(
    spline: T,
    parameters: ArrayLike<number>,
    count: number,
    derivatives: number,
    rows: number,
  ): Float64Array {
    return Scope.run((scope) => {
      const given = [this.write(scope, spline), scope.doubles(parameters), count, derivatives];
      const length = count * rows * spline.net.dim;
      const values = scope.room(8 * length);
      call(`bs_${this.kind}_evaluate`, ...given, values, length);
      return readDoubles(values, length);
    });
  }

  private bounded(name: string, parts: Parts): Approximation<T> {
    return Scope.run((scope) => {
      const bound = scope.room(8);
      const result = this.read(scope, scope.make(this.kind, name, parts(scope), [bound]));
      return { result, errorBound: readDoubles(bound, 1)[0] };
    });
  }

  private list(scope: Scope, splines: readonly T[]): number[] {
    return [scope.words(splines.map((spline) => this.write(scope, spline))), splines.length];
  }

  private readAll(scope: Scope, address: number, count: number): T[] {
    return scope.own(this.kind, address, count).map((handle) => this.read(scope, handle));
  }
}
