// The cancel option.
import assert from "node:assert/strict";
import { test } from "node:test";

// The package hides its module's memory, so it is noted here as the module is made.
let memory;
WebAssembly.Instance = class extends WebAssembly.Instance {
  constructor(...parts) {
    super(...parts);
    memory = this.exports.memory;
  }
};
const { Curve, Patch } = await import("bsrefine");

const COUNT = 200;
const list = (length, value) => Array.from({ length }, (_, i) => value(i));
const basis = { degree: 3, knots: list(COUNT + 4, (i) => i) };
const weights = list(COUNT, (i) => 2 + Math.cos(0.07 * i));
const wave = new Curve(basis, { dim: 1, points: list(COUNT, (i) => Math.sin(0.1 * i)), weights });
const fit = (cancel) => wave.toPolynomial(3, 1e-3, { cancel });

test("true stops the call", () => {
  assert.throws(() => fit(() => true), { name: "RefineError", statusName: "BS_ERR_CANCELLED" });
  const strip = new Patch([basis, { degree: 0, knots: [0, 1] }], wave.net);
  assert.throws(() => strip.toPolynomial(0, 3, 1e-3, { cancel: () => true }), /cancel/);
});

test("false changes nothing, even if the callback uses the library", () => {
  let asked = 0;
  const result = fit(() => {
    ++asked;
    if (asked === 1) assert.throws(() => fit(() => true), /cancel/);
    return false;
  });
  assert.ok(asked > 0);
  assert.deepEqual(result, fit(undefined));
});

test("an exception in the callback propagates, and leaks nothing", () => {
  const exception = new Error("from the callback");
  const fail = () => {
    throw exception;
  };
  const attempt = () => assert.throws(() => fit(fail), (thrown) => thrown === exception);
  attempt();
  const before = memory.buffer.byteLength;
  // Each call copies in several kilobytes, so a leak would outgrow the memory that is free.
  for (let i = 0; i < 500; ++i) attempt();
  assert.equal(memory.buffer.byteLength, before);
  assert.ok(fit(() => false).errorBound <= 1e-3);
});
