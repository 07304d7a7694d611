// Builds the WebAssembly module into dist/. CARGO may name another cargo.
import { execFileSync } from "node:child_process";
import { copyFileSync, mkdirSync } from "node:fs";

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
mkdirSync("dist", { recursive: true });
copyFileSync(built, "dist/bsrefine.wasm");
