/** Surfaces and volumes. */

import type { Pointer, Status } from "./abi.js";
import { double, lengthOf, size } from "./arguments.js";
import { patchCalls } from "./calls.js";
import { type Curve, curves } from "./curve.js";
import { Direction } from "./direction.js";
import { evaluate } from "./evaluate.js";
import { plainBasis, plainNet } from "./json.js";
import { Kind, type Out } from "./kind.js";
import {
  readBasis,
  readNet,
  writeBases,
  writeNet,
  writeRefinements,
  writeSizes,
} from "./marshal.js";
import { readWord, Scope } from "./memory.js";
import { check, wasm } from "./module.js";
import { writeOptions } from "./options.js";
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

/** Has the library check and copy a patch's arrays. */
function create(
  scope: Scope,
  { bases, net }: { bases: readonly Basis[]; net: Net },
  out: Out<"bs_patch">,
): Status {
  const count = lengthOf("bases", bases);
  return wasm.bs_patch_new(writeBases(scope, bases), count, writeNet(scope, net), out);
}

/** Copies a patch out of its handle. It skips the constructor, which would check it again. */
function read(scope: Scope, handle: Pointer<"bs_patch">): Patch {
  const count = scope.allocate("size_t");
  check(wasm.bs_patch_basis_count(handle, count));
  const length = readWord(count);
  const bases = scope.allocate("bs_basis", length);
  const net = scope.allocate("bs_net");
  check(wasm.bs_patch_get(handle, bases, length, net));
  const fields = {
    bases: Array.from({ length }, (_, index) => readBasis(bases, index)),
    net: readNet(net),
  };
  return Object.assign(Object.create(Patch.prototype), fields);
}

const patches = new Kind<Patch, "bs_patch">({ create, read, free: wasm.bs_patch_free });

/** The operations along one direction of a patch. */
function along(direction: number): Direction<Patch, "bs_patch"> {
  return new Direction(patches, patchCalls(size("direction", direction)));
}

/** A tensor-product surface or volume. In its net, the first direction runs fastest. */
export class Patch {
  readonly bases: readonly Basis<Float64Array>[];
  readonly net: Net<Float64Array>;

  /** Checks and copies its arguments. */
  constructor(bases: readonly Basis[], net: Net) {
    const made = patches.make((scope, out) => create(scope, { bases, net }, out));
    this.bases = made.bases;
    this.net = made.net;
  }

  /** A patch whose periodic directions are given as one period. */
  static fromOnePeriod(bases: readonly Basis[], net: Net): Patch {
    const count = lengthOf("bases", bases);
    return patches.make((scope, out) =>
      wasm.bs_patch_from_one_period(writeBases(scope, bases), count, writeNet(scope, net), out),
    );
  }

  /** `Curve.fromStored` in each direction. `counts` has the stored points along each. */
  static fromStored(
    bases: readonly Basis[],
    counts: readonly number[],
    net: Net,
    tolerance: number,
  ): Stored<Patch> {
    const count = lengthOf("bases", bases);
    if (lengthOf("counts", counts) !== count) throw new RangeError("each basis needs one count");
    return patches.repair((scope, out, bound, flags) =>
      wasm.bs_patch_from_stored(
        writeBases(scope, bases),
        writeSizes(scope, "counts", counts),
        count,
        writeNet(scope, net),
        double("tolerance", tolerance),
        out,
        bound,
        flags,
      ),
    );
  }

  /** The arguments of the constructor, with plain arrays, for `JSON.stringify`. Since 1.2. */
  toJSON(): { bases: Basis<number[]>[]; net: Net<number[]> } {
    return { bases: this.bases.map(plainBasis), net: plainNet(this.net) };
  }

  /** The basis of one direction, counted from 0. */
  basis(direction: number): Basis<Float64Array> {
    if (size("direction", direction) >= this.bases.length) {
      throw new RangeError(`the patch has no direction ${direction}`);
    }
    return this.bases[direction];
  }

  /**
   * For each site, which has one parameter a direction, the point and then up to 2 orders of
   * `derivatives`: for a surface u, v, and then uu, uv, vv.
   */
  evaluate(parameters: ArrayLike<number>, derivatives = 0): Float64Array {
    const directions = this.bases.length;
    const length = lengthOf("parameters", parameters);
    if (length % directions !== 0) throw new RangeError(`each site needs ${directions} parameters`);
    const order = size("derivatives", derivatives);
    let vectorsPerSite = 1;
    if (order >= 1) vectorsPerSite += directions;
    if (order >= 2) vectorsPerSite += (directions * (directions + 1)) / 2;
    return evaluate(patches, wasm.bs_patch_evaluate, this as Patch, {
      parameters,
      siteCount: length / directions,
      derivatives: order,
      vectorsPerSite,
    });
  }

  /** Refines each direction on its own terms. */
  elevateRefine(perBasis: readonly Refinement[], options?: Options): Patch {
    const count = lengthOf("perBasis", perBasis);
    return patches.make((scope, out) =>
      wasm.bs_patch_elevate_refine(
        patches.write(scope, this),
        writeRefinements(scope, perBasis),
        count,
        writeOptions(scope, options),
        out,
      ),
    );
  }

  /** The patch whose direction i is direction `order[i]` of this one. */
  permute(order: readonly number[]): Patch {
    return patches.make((scope, out) =>
      wasm.bs_patch_permute(
        patches.write(scope, this),
        writeSizes(scope, "order", order),
        lengthOf("order", order),
        out,
      ),
    );
  }

  /** The patch with one direction held: a surface's isocurve, or a volume's section. */
  slice(direction: number, parameter: number): Curve | Patch {
    return Scope.run((scope) => {
      const isocurve = curves.allocate(scope);
      const section = patches.allocate(scope);
      const status = wasm.bs_patch_slice(
        patches.write(scope, this),
        size("direction", direction),
        double("parameter", parameter),
        isocurve,
        section,
      );
      check(status);
      const isSurface = this.bases.length === 2;
      if (isSurface) return curves.readAll(scope, isocurve, 1)[0];
      return patches.readAll(scope, section, 1)[0];
    });
  }

  /** `Curve.insertKnot` along one direction. */
  insertKnot(direction: number, knot: number, times = 1): Patch {
    return along(direction).insertKnot(this, knot, times);
  }

  /** `Curve.removeKnot` along one direction. */
  removeKnot(
    direction: number,
    knot: number,
    times: number,
    tolerance: number,
    options?: Options,
  ): Removal<Patch> {
    return along(direction).removeKnot(this, knot, times, tolerance, options);
  }

  /** `Curve.simplify` along one direction. */
  simplify(direction: number, tolerance: number, options?: Options): Approximation<Patch> {
    return along(direction).simplify(this, tolerance, options);
  }

  /** `Curve.reduceDegree` along one direction. */
  reduceDegree(
    direction: number,
    lowerBy: number,
    tolerance: number,
    options?: Options,
  ): Approximation<Patch> {
    return along(direction).reduceDegree(this, lowerBy, tolerance, options);
  }

  /** `Curve.toPolynomial` along one direction. */
  toPolynomial(
    direction: number,
    degree: number,
    tolerance: number,
    options?: Options,
  ): Approximation<Patch> {
    return along(direction).toPolynomial(this, degree, tolerance, options);
  }

  /** `Curve.makePeriodic` along one direction. */
  makePeriodic(direction: number, tolerance: number, options?: Options): Approximation<Patch> {
    return along(direction).makePeriodic(this, tolerance, options);
  }

  /** `Curve.derivative` along one direction. */
  derivative(direction: number): Patch {
    return along(direction).derivative(this);
  }

  /** `Curve.reverse` along one direction. */
  reverse(direction: number): Patch {
    return along(direction).reverse(this);
  }

  /** `Curve.withDomain` along one direction. */
  withDomain(direction: number, start: number, end: number): Patch {
    return along(direction).withDomain(this, start, end);
  }

  /** `Curve.moveSeam` along one direction. */
  moveSeam(direction: number, parameter: number, options?: Options): Patch {
    return along(direction).moveSeam(this, parameter, options);
  }

  /** `Curve.extend` along one direction. */
  extend(direction: number, start: number, end: number, options?: Options): Patch {
    return along(direction).extend(this, start, end, options);
  }

  /** `Curve.trim` along one direction. */
  trim(direction: number, start: number, end: number, options?: Options): Patch {
    return along(direction).trim(this, start, end, options);
  }

  /** `Curve.split` along one direction. */
  split(direction: number, parameters: ArrayLike<number>, options?: Options): Patch[] {
    return along(direction).split(this, parameters, options);
  }

  /** `Curve.bezierPieces` along one direction. */
  bezierPieces(direction: number): BezierPieces {
    return along(direction).bezierPieces(this, this.basis(direction));
  }

  /** `Curve.join` along one direction. */
  static join(
    all: readonly Patch[],
    direction: number,
    tolerance: number,
    options?: Options,
  ): Approximation<Patch> {
    return along(direction).join(all, tolerance, options);
  }

  /** `Curve.makeCompatible` along one direction. */
  static makeCompatible(
    all: readonly Patch[],
    direction: number,
    domain?: readonly [start: number, end: number],
    options?: Options,
  ): Approximation<Patch[]> {
    return along(direction).makeCompatible(all, domain, options);
  }
}
