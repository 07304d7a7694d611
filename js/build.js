// Builds the WebAssembly module, and embeds it in dist/bytes.js. CARGO may name another cargo.
import { execFileSync } from "node:child_process";
import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";

const command = "build --release --locked --package bsrefine-wasm --target wasm32-unknown-unknown";
const output = execFileSync(
  process.env.CARGO ?? "cargo",
  [...command.split(" "), "--message-format=json-render-diagnostics"],
  {
    encoding: "utf8",
    env: { ...process.env, CARGO_PROFILE_RELEASE_STRIP: "true" },
    stdio: ["ignore", "pipe", "inherit"],
  },
);
const built = output
  .trim()
  .split("\n")
  .flatMap((line) => JSON.parse(line).filenames ?? [])
  .find((name) => name.endsWith("bsrefine_wasm.wasm"));
// All of dist/ is packed, so nothing may remain from an earlier build.
rmSync("dist", { recursive: true, force: true });
mkdirSync("dist");
writeFileSync("dist/bytes.js", `export const base64 = "${readFileSync(built, "base64")}";\n`);
