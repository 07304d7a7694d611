// Serves the page on loopback, with the package under /dist. PORT=0 takes any free port.
import { createServer } from "node:http";
import { fileURLToPath } from "node:url";
import sirv from "sirv";

/** A handler for the files beside the one at `url`. @param {string} url */
function serveFolderOf(url) {
  return sirv(fileURLToPath(new URL(".", url)), { dev: true });
}

const servePage = serveFolderOf(import.meta.url);
const serveLibrary = serveFolderOf(import.meta.resolve("bsrefine"));

const server = createServer((request, response) => {
  const inLibrary = request.url?.match(/^\/dist(\/.*)/);
  if (inLibrary) {
    request.url = inLibrary[1];
    serveLibrary(request, response);
  } else {
    servePage(request, response);
  }
});
server.listen(Number(process.env.PORT ?? 8080), "127.0.0.1", () => {
  const { port } = /** @type {import("node:net").AddressInfo} */ (server.address());
  console.log(`http://127.0.0.1:${port}/`);
});
