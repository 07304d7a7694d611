/** Surfaces and volumes. */

import { type Curve, curves } from "./curve.js";
import { readBasis, readNet, writeBases, writeNet, writeOptions } from "./marshal.js";
import { call, readWords, Scope, size } from "./module.js";
import { Operations, withOptions } from "./operations.js";
import type {
  Approximation,
  Basis,
  BezierPieces,
  Net,
  Options,
  Refinement,
  Removal,
  Stored,
} from "./types.js";

function parts(scope: Scope, bases: readonly Basis[], net: Net): number[] {
  return [writeBases(scope, bases), bases.length, writeNet(scope, net)];
}

const patches = new Operations<Patch>(
  "patch",
  (scope, patch) => scope.make("patch", "bs_patch_new", parts(scope, patch.bases, patch.net)),
  (scope, handle) => {
    const [count, first, net] = [scope.room(4), scope.room(3 * 16), scope.room(16)];
    call("bs_patch_basis_count", handle, count);
    call("bs_patch_get", handle, first, 3, net);
    const [length] = readWords(count, 1);
    const bases = Array.from({ length }, (_, i) => readBasis(first + 16 * i));
    return Object.assign(Object.create(Patch.prototype), { bases, net: readNet(net) });
  },
);

/** A tensor-product surface or volume. In its net, the first direction runs fastest. */
export class Patch {
  readonly bases: readonly Basis<Float64Array>[];
  readonly net: Net<Float64Array>;

  /** Checks and copies its arguments. */
  constructor(bases: readonly Basis[], net: Net) {
    const made = patches.create("bs_patch_new", (scope) => parts(scope, bases, net));
    this.bases = made.bases;
    this.net = made.net;
  }

  /** A patch whose periodic directions are given as one period. */
  static fromOnePeriod(bases: readonly Basis[], net: Net): Patch {
    return patches.create("bs_patch_from_one_period", (scope) => parts(scope, bases, net));
  }

  /** `Curve.fromStored` in each direction. `counts` has the stored points along each. */
  static fromStored(
    bases: readonly Basis[],
    counts: readonly number[],
    net: Net,
    tolerance: number,
  ): Stored<Patch> {
    if (counts.length !== bases.length) throw new RangeError("each basis needs one count");
    return patches.stored((scope) => {
      const [given, ...rest] = parts(scope, bases, net);
      return [given, scope.words(counts), ...rest, tolerance];
    });
  }

  /** The basis of one direction, counted from 0. */
  basis(direction: number): Basis<Float64Array> {
    if (size(direction) >= this.bases.length) {
      throw new RangeError(`the patch has no direction ${direction}`);
    }
    return this.bases[direction];
  }

  /**
   * For each site, which has one parameter a direction, the point and then up to 2 orders of
   * `derivatives`: for a surface u, v, and then uu, uv, vv.
   */
  evaluate(parameters: ArrayLike<number>, derivatives = 0): Float64Array {
    const each = this.bases.length;
    if (parameters.length % each) throw new RangeError(`each site needs ${each} parameters`);
    const rows = [1, 1 + each, ((each + 1) * (each + 2)) / 2][Math.min(size(derivatives), 2)];
    return patches.evaluate(this, parameters, parameters.length / each, derivatives, rows);
  }

  /** Refines each direction on its own terms. */
  elevateRefine(perBasis: readonly Refinement[], options?: Options): Patch {
    return patches.derive("bs_patch_elevate_refine", this, (scope) => [
      scope.words(
        perBasis.flatMap(({ raiseBy = 0, knots = [] }) => [
          raiseBy,
          scope.doubles(knots),
          knots.length,
        ]),
      ),
      perBasis.length,
      writeOptions(scope, options),
    ]);
  }

  /** The patch whose direction i is direction `order[i]` of this one. */
  permute(order: readonly number[]): Patch {
    return patches.derive("bs_patch_permute", this, (scope) => [scope.words(order), order.length]);
  }

  /** The patch with one direction held: a surface's isocurve, or a volume's section. */
  slice(direction: number, parameter: number): Curve | Patch {
    return Scope.run((scope) => {
      const [handle, out] = [patches.write(scope, this), scope.room(8)];
      call("bs_patch_slice", handle, size(direction), parameter, out, out + 4);
      const [[curve], [section]] = [scope.own("curve", out), scope.own("patch", out + 4)];
      return curve ? curves.read(scope, curve) : patches.read(scope, section);
    });
  }

  /** `Curve.insertKnot` along one direction. */
  insertKnot(direction: number, knot: number, times = 1): Patch {
    return patches.derive("bs_patch_insert_knot", this, () => [size(direction), knot, size(times)]);
  }

  /** `Curve.removeKnot` along one direction. */
  removeKnot(
    direction: number,
    knot: number,
    times: number,
    tolerance: number,
    options?: Options,
  ): Removal<Patch> {
    return patches.remove(
      "bs_patch_remove_knot",
      this,
      withOptions(options, size(direction), knot, size(times), tolerance),
    );
  }

  /** `Curve.simplify` along one direction. */
  simplify(direction: number, tolerance: number, options?: Options): Approximation<Patch> {
    return patches.approximate(
      "bs_patch_simplify",
      this,
      withOptions(options, size(direction), tolerance),
    );
  }

  /** `Curve.reduceDegree` along one direction. */
  reduceDegree(
    direction: number,
    lowerBy: number,
    tolerance: number,
    options?: Options,
  ): Approximation<Patch> {
    return patches.approximate(
      "bs_patch_reduce_degree",
      this,
      withOptions(options, size(direction), size(lowerBy), tolerance),
    );
  }

  /** `Curve.toPolynomial` along one direction. */
  toPolynomial(
    direction: number,
    degree: number,
    tolerance: number,
    options?: Options,
  ): Approximation<Patch> {
    return patches.approximate(
      "bs_patch_to_polynomial",
      this,
      withOptions(options, size(direction), size(degree), tolerance),
    );
  }

  /** `Curve.makePeriodic` along one direction. */
  makePeriodic(direction: number, tolerance: number, options?: Options): Approximation<Patch> {
    return patches.approximate(
      "bs_patch_make_periodic",
      this,
      withOptions(options, size(direction), tolerance),
    );
  }

  /** `Curve.derivative` along one direction. */
  derivative(direction: number): Patch {
    return patches.derive("bs_patch_derivative", this, () => [size(direction)]);
  }

  /** `Curve.reverse` along one direction. */
  reverse(direction: number): Patch {
    return patches.derive("bs_patch_reverse", this, () => [size(direction)]);
  }

  /** `Curve.withDomain` along one direction. */
  withDomain(direction: number, start: number, end: number): Patch {
    return patches.derive("bs_patch_with_domain", this, () => [size(direction), start, end]);
  }

  /** `Curve.moveSeam` along one direction. */
  moveSeam(direction: number, parameter: number, options?: Options): Patch {
    return patches.derive(
      "bs_patch_move_seam",
      this,
      withOptions(options, size(direction), parameter),
    );
  }

  /** `Curve.extend` along one direction. */
  extend(direction: number, start: number, end: number, options?: Options): Patch {
    return patches.derive(
      "bs_patch_extend",
      this,
      withOptions(options, size(direction), start, end),
    );
  }

  /** `Curve.trim` along one direction. */
  trim(direction: number, start: number, end: number, options?: Options): Patch {
    return patches.derive("bs_patch_trim", this, withOptions(options, size(direction), start, end));
  }

  /** `Curve.split` along one direction. */
  split(direction: number, parameters: ArrayLike<number>, options?: Options): Patch[] {
    return patches.split("bs_patch_split", this, [size(direction)], parameters, options);
  }

  /** `Curve.bezierPieces` along one direction. */
  bezierPieces(direction: number): BezierPieces {
    return patches.bezierPieces(
      "bs_patch_bezier_pieces",
      this,
      [size(direction)],
      this.basis(direction),
    );
  }

  /** `Curve.join` along one direction. */
  static join(
    all: readonly Patch[],
    direction: number,
    tolerance: number,
    options?: Options,
  ): Approximation<Patch> {
    return patches.join("bs_patch_join", all, withOptions(options, size(direction), tolerance));
  }

  /** `Curve.makeCompatible` along one direction. */
  static makeCompatible(
    all: readonly Patch[],
    direction: number,
    domain?: readonly [start: number, end: number],
    options?: Options,
  ): Approximation<Patch[]> {
    return patches.compatible("bs_patch_make_compatible", all, [size(direction)], domain, options);
  }
}
