// The package, as a user has it: installed from its tarball.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { test } from "node:test";
import { Curve, domain, greville, Patch, RefineError, uniformKnots, version } from "bsrefine";

const LINE = { degree: 1, knots: [0, 0, 1, 1] };
const line = new Curve(LINE, { dim: 1, points: [0, 8] });
const twisted = new Patch([LINE, LINE], { dim: 1, points: [0, 1, 2, 7] });

function close(found, expected, tolerance = 1e-13) {
  assert.ok(found instanceof Float64Array);
  assert.equal(found.length, expected.length);
  found.forEach((x, i) => assert.ok(Math.abs(x - expected[i]) <= tolerance, `${found}`));
}

test("the module has the version of the package", () => {
  const manifest = new URL("../package.json", import.meta.resolve("bsrefine"));
  assert.equal(version, JSON.parse(readFileSync(manifest)).version);
});

test("a curve refines, and comes back", () => {
  const fine = line.elevateRefine(1, Float32Array.of(0.5), { method: "derivative" });
  close(fine.basis.knots, [0, 0, 0, 0.5, 1, 1, 1]);
  close(fine.net.points, [0, 2, 6, 8]);
  close(fine.evaluate([0.25], 1), [2, 8]);
  close(fine.bezierPieces().points, [0, 2, 4, 4, 6, 8]);
  close(greville(fine.basis), [0, 0.25, 0.75, 1]);
  const back = fine.simplify(1e-9).result.reduceDegree(1, 1e-9);
  close(back.result.net.points, [0, 8]);
  assert.ok(back.errorBound <= 1e-9);
  assert.equal(line.insertKnot(0.25, 2).removeKnot(0.25, 5, 1e-9).removed, 2);
  const snapped = { knotMode: "atLeast", knotTolerance: 0.1, outerKnots: [[-1], []] };
  close(line.elevateRefine(0, [0.95], snapped).basis.knots, [-1, 0, 1, 1]);
});

test("a refined arc stays on its circle, and a polynomial within its bound", () => {
  const basis = { degree: 2, knots: [0, 0, 0, 1, 1, 1] };
  const arc = new Curve(basis, { dim: 2, points: [1, 0, 1, 1, 0, 1], weights: [1, 1, 2] });
  const radii = (curve) => {
    const sites = uniformKnots(basis, 500);
    const points = curve.evaluate(sites);
    return sites.map((_, i) => Math.hypot(points[2 * i], points[2 * i + 1]));
  };
  close(radii(arc.elevateRefine(3, uniformKnots(basis, 7))), Array(499).fill(1), 1e-15);
  const cubic = arc.toPolynomial(3, 1e-5, { keepTangents: true });
  assert.ok(cubic.errorBound <= 1e-5 && !cubic.result.net.weights);
  close(radii(cubic.result), Array(499).fill(1), cubic.errorBound);
});

test("curves are cut, joined and reshaped", () => {
  close(Curve.join(line.split([0.5, 0.25]), 1e-9).result.net.points, [0, 8]);
  close(line.trim(0.25, 0.5).net.points, [2, 4]);
  close(line.withDomain(2, 4).extend(0, 4).derivative().net.points, [4]);
  const loop = Curve.join([line, line.reverse()], 1e-9).result.makePeriodic(1e-9).result;
  close(loop.moveSeam(1).net.points, [8, 0, 8]);
  const [first] = Curve.makeCompatible([line, line.insertKnot(0.5)], [0, 2]).result;
  assert.deepEqual([domain(first.basis), first.basis.knots[2]], [[0, 2], 1]);
  const period = { degree: 2, knots: [0, 1, 2], periodic: true };
  close(Curve.fromOnePeriod(period, { dim: 1, points: [5, 6] }).net.points, [5, 6, 5, 6]);
});

test("stored data names its repairs", () => {
  const short = { degree: 1, knots: [0, 1] };
  const read = Curve.fromStored(short, { dim: 1, points: [0, 8], weights: [-1, -1] }, 0);
  assert.deepEqual(read.repairs, ["knots_completed", "weights_negated"]);
  assert.deepEqual(Patch.fromStored([LINE, short], [2, 2], twisted.net, 0).result, twisted);
  const flagged = Curve.fromStored({ ...LINE, periodic: true }, line.net, 1e-3);
  assert.deepEqual(flagged.repairs, ["flag_dropped"]);
});

test("patches", () => {
  const fine = twisted.elevateRefine([{ raiseBy: 1 }, { knots: [0.5] }]);
  close(fine.evaluate([0, 0], 2), [0, 1, 2, 0, 4, 0]);
  close(fine.simplify(1, 1e-9).result.reduceDegree(0, 1, 1e-9).result.net.points, [0, 1, 2, 7]);
  assert.equal(twisted.insertKnot(0, 0.5).removeKnot(0, 0.5, 1, 1e-9).removed, 1);
  close(twisted.permute([1, 0]).reverse(1).net.points, [1, 7, 0, 2]);
  close(twisted.withDomain(0, 0, 2).extend(0, 0, 4).slice(0, 4).net.points, [2, 12]);
  close(twisted.trim(1, 0, 0.5).derivative(0).net.points, [1, 3]);
  close(fine.bezierPieces(1).points, fine.split(1, [0.5]).flatMap(({ net }) => [...net.points]));
  const tube = Patch.join([twisted, twisted.reverse(0)], 0, 1e-9).result.makePeriodic(0, 1e-9);
  close(tube.result.moveSeam(0, 1).toPolynomial(1, 1, 1e-9).result.net.points, [1, 0, 1, 7, 2, 7]);
  assert.deepEqual(Patch.makeCompatible([twisted, fine], 1).result[0].basis(1), fine.basis(1));
  const cube = Patch.fromOnePeriod([LINE, LINE, LINE], { dim: 1, points: [0, 0, 0, 0, 0, 2, 4, 14] });
  assert.deepEqual(cube.slice(2, 0.5), twisted);
});

test("a refusal is an exception, and the module goes on", () => {
  for (const [bad, statusName, message] of [
    [() => line.insertKnot(7), "BS_ERR_DOMAIN", /7\.0/],
    [() => new Curve(LINE, { dim: 1, points: [0, NaN] }), "BS_ERR_NOT_FINITE", /points/],
    [() => line.elevateRefine(1, [], { maxValues: 3 }), "BS_ERR_LIMIT", /limit of 3/],
    [() => twisted.trim(2, 0, 1), "BS_ERR_ARGUMENT", /direction/],
    [() => uniformKnots(LINE, 2 ** 31), "BS_ERR_MEMORY", /no memory/],
  ]) {
    assert.throws(bad, RefineError);
    assert.throws(bad, { statusName, message });
  }
  for (const bad of [
    () => line.elevateRefine(2 ** 32 + 1),
    () => line.insertKnot(0.5, -1),
    () => line.trim(0, 1, { ends: "open" }),
    () => new Curve(LINE, { dim: 2, points: [0, 1, 2] }),
    () => new Curve(LINE, { dim: 1, points: [0, 1], weights: [1] }),
    () => twisted.evaluate([0.5]),
  ]) {
    assert.throws(bad, RangeError);
  }
  close(line.evaluate([0.5]), [4]);
});

test("one parameter needs no array", () => {
  close(line.evaluate(0.5, 1), [4, 8]);
});

test("splines come back from JSON", () => {
  const weighted = new Curve(LINE, { dim: 1, points: [0.1, 8], weights: [1, 1 / 3] });
  const curve = JSON.parse(JSON.stringify(weighted));
  assert.deepEqual(new Curve(curve.basis, curve.net), weighted);
  const patch = JSON.parse(JSON.stringify(twisted));
  assert.deepEqual(new Patch(patch.bases, patch.net), twisted);
});

test("a value of the wrong type is named in a TypeError", () => {
  for (const [bad, message] of [
    [() => line.insertKnot(null), /knot is null/],
    [() => line.simplify(), /tolerance is of type undefined/],
    [() => line.trim("", 1), /start is of type string/],
    [() => line.evaluate([0.5, null]), /parameters\[1\] is null/],
    [() => line.split(0.5), /parameters is of type number, not an array/],
    [() => line.elevateRefine(1, [], { knotTolerence: 1 }), /"knotTolerence"/],
    [() => line.simplify(1, { cancel: true }), /cancel is not a function/],
    [() => new Curve({ degree: 1, knots: { 0: 0 } }, line.net), /knots is of type object/],
    [() => twisted.reverse(null), /direction is null/],
    [() => twisted.elevateRefine([{ raise: 1 }, {}]), /"raise"/],
  ]) {
    assert.throws(bad, { name: "TypeError", message });
  }
  close(line.insertKnot("0.5").net.points, [0, 4, 8]);
});

test("the package can be required, so it has no top-level await", () => {
  assert.equal(createRequire(import.meta.url)("bsrefine").Curve, Curve);
});

test("results outlast the growth of the memory, and no call leaks", () => {
  // Together these would take more than the 4 GiB that a module can have.
  const wide = new Curve(LINE, { dim: 2 ** 19, points: new Float64Array(2 ** 20).fill(3) });
  for (let i = 0; i < 520; ++i) assert.throws(() => wide.insertKnot(7), /7\.0/);
  assert.equal(wide.insertKnot(0.5).net.points[2 ** 19], 3);
  close(line.net.points, [0, 8]);
});
