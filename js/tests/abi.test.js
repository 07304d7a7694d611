// The declarations in src/abi.ts agree with the C header. BSREFINE_ROOT names the checkout.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";

const read = (path) => readFileSync(`${process.env.BSREFINE_ROOT}/${path}`, "utf8");
const header = read("include/bsrefine.h").replace(/\/\*.*?\*\//gs, "");

/** The C types that are not written as a pointer to their own name. */
const TYPES = {
  void: "void",
  double: "Double",
  size_t: "Size",
  uint32_t: "number",
  bs_status: "Status",
  bs_cancel: 'Pointer<"bs_cancel">',
  "void*": "Pointer<unknown>",
};

/** The TypeScript type for a C type. */
function translate(cType) {
  const bare = cType.replace(/\b(const|struct)\b|\s/g, "");
  if (bare in TYPES) return TYPES[bare];
  const depth = bare.split("*").length - 1;
  return `${"Pointer<".repeat(depth)}"${bare.replaceAll("*", "")}"${">".repeat(depth)}`;
}

/** The declaration that the header calls for. */
function expected(name) {
  const found = header.match(new RegExp(`BS_API([^;(#]*)\\b${name}\\(([^)]*)\\);`));
  assert.ok(found, `the header has no ${name}`);
  const [, result, list] = found;
  const parameters = (list === "void" ? [] : list.split(",")).map((parameter) => {
    const [, type, parameterName] = parameter.match(/^(.*?)(\w+)$/s);
    return `${parameterName}: ${translate(type)}`;
  });
  return `${name}(${parameters.join(", ")}): ${translate(result)};`;
}

test("each function has the header's parameters and result", () => {
  const body = read("js/src/abi.ts").match(/interface Abi \{(.*)\}/s)[1];
  const declarations = body.replace(/\(\s+/g, "(").replace(/,\s+\)/g, ")").replace(/,\s+/g, ", ");
  for (const line of declarations.trim().split(/\n\s*/)) {
    assert.equal(line, expected(line.split("(")[0]));
  }
});

test("the repairs are in the order of their bits", () => {
  const names = read("js/src/types.ts").match(/REPAIRS = \[(.*?)\]/s)[1].match(/\w+/g);
  assert.deepEqual(
    names.map((name, bit) => `#define BS_REPAIR_${name.toUpperCase()} ${1 << bit}`),
    header.match(/#define BS_REPAIR_.*/g),
  );
});
