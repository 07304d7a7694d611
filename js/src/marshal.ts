/** Bases, nets and settings, into the module's memory and out of it. */

import { call, readDoubles, readWords, type Scope, size } from "./module.js";
import type { Basis, Net, Options } from "./types.js";

export function writeBases(scope: Scope, bases: readonly Basis[]): number {
  return scope.words(
    bases.flatMap(({ degree, knots, periodic }) => [
      degree,
      scope.doubles(knots),
      knots.length,
      periodic ? 1 : 0,
    ]),
  );
}

export function readBasis(address: number): Basis<Float64Array> {
  const [degree, knots, count, flags] = readWords(address, 4);
  return { degree, knots: readDoubles(knots, count), periodic: flags !== 0 };
}

export function writeNet(scope: Scope, { dim, points, weights }: Net): number {
  const count = size(dim) && points.length / dim;
  if (!Number.isInteger(count)) {
    throw new RangeError(`the length of points is ${points.length}, not a multiple of ${dim}`);
  }
  if (weights && weights.length !== count) {
    throw new RangeError(`there are ${weights.length} weights for ${count} points`);
  }
  return scope.words([dim, count, scope.doubles(points), weights ? scope.doubles(weights) : 0]);
}

export function readNet(address: number): Net<Float64Array> {
  const [dim, count, points, weights] = readWords(address, 4);
  const net = { dim, points: readDoubles(points, count * dim) };
  return weights ? { ...net, weights: readDoubles(weights, count) } : net;
}

function choice(name: string, value: string, choices: string[]): number {
  if (!choices.includes(value)) {
    throw new RangeError(`${name} is "${value}", but must be one of ${choices.join(", ")}`);
  }
  return choices.indexOf(value);
}

export function writeOptions(scope: Scope, options: Options | undefined): number {
  if (!options) return 0;
  const handle = scope.make("options", "bs_options_new", []);
  const set = (name: string, ...parts: number[]): void =>
    call(`bs_options_set_${name}`, handle, ...parts);
  const [below, above] = options.outerKnots ?? [[], []];
  set("method", choice("method", options.method ?? "auto", ["auto", "derivative", "blend"]));
  set("knot_mode", choice("knotMode", options.knotMode ?? "add", ["add", "atLeast"]));
  set("ends", choice("ends", options.ends ?? "keep", ["keep", "clamped"]));
  set("knot_tolerance", options.knotTolerance ?? 0);
  set("outer_knots", scope.doubles(below), below.length, scope.doubles(above), above.length);
  set("keep_tangents", options.keepTangents ? 1 : 0);
  set("compatible_tolerance", options.compatibleTolerance ?? 0);
  if (options.maxValues !== undefined) set("max_values", size(options.maxValues));
  return handle;
}
