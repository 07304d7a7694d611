// Serves the page on loopback, with the package under /dist. PORT=0 takes any free port.
import { createServer } from "node:http";
import { fileURLToPath } from "node:url";
import sirv from "sirv";

const folder = (/** @type {string} */ url) => sirv(fileURLToPath(new URL(".", url)), { dev: true });
const [page, library] = [folder(import.meta.url), folder(import.meta.resolve("bsrefine"))];

const server = createServer((request, response) => {
  const inLibrary = request.url?.match(/^\/dist(\/.*)/);
  request.url = inLibrary?.[1] ?? request.url;
  (inLibrary ? library : page)(request, response);
});
server.listen(Number(process.env.PORT ?? 8080), "127.0.0.1", () => {
  const { port } = /** @type {import("node:net").AddressInfo} */ (server.address());
  console.log(`http://127.0.0.1:${port}/`);
});
