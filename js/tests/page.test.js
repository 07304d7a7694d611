// The page, in headless Chromium. SCREENSHOTS may name a folder for pictures of it.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { test } from "node:test";
import { fileURLToPath } from "node:url";
import puppeteer from "puppeteer-core";

test("the page", async (context) => {
  const script = fileURLToPath(new URL("../demo/serve.js", import.meta.url));
  const server = spawn(process.execPath, [script], { env: { ...process.env, PORT: "0" } });
  context.after(() => server.kill());
  const address = String(await once(server.stdout, "data")).trim();
  const browser = await puppeteer.launch({
    executablePath: process.env.CHROMIUM ?? "/usr/bin/chromium",
    // Chromium refuses to start its sandbox as root.
    args: process.getuid?.() === 0 ? ["--no-sandbox"] : [],
  });
  context.after(() => browser.close());
  const [page, errors] = [await browser.newPage(), []];
  page.on("pageerror", (error) => errors.push(error));
  await page.setViewport({ width: 940, height: 790 });
  await page.goto(address);
  await page.waitForSelector(".point");

  const text = (id) => page.$eval(id, (part) => part.textContent);
  const count = (kind) => page.$$eval(kind, (parts) => parts.length);
  const shape = () => page.$eval(".curve", (part) => part.getAttribute("points"));
  const centre = async (selector) => {
    const box = await (await page.$(selector)).boundingBox();
    return [box.x + box.width / 2, box.y + box.height / 2];
  };
  const enter = async (id, value) => {
    await page.click(id, { count: 3 });
    await page.keyboard.type(`${value}\n`);
  };
  const photograph = (name) =>
    process.env.SCREENSHOTS && page.screenshot({ path: `${process.env.SCREENSHOTS}/${name}.png` });

  const [first, [x, y]] = [await shape(), await centre('[data-index="2"]')];
  await page.mouse.move(x, y);
  await page.mouse.down();
  await page.mouse.move(x + 30, y + 20);
  await page.mouse.up();
  const [moved, [newX, newY]] = [await shape(), await centre('[data-index="2"]')];
  assert.ok(moved !== first && Math.hypot(newX - x - 30, newY - y - 20) < 1);
  await enter("#weight", 2.5);
  assert.notEqual(await shape(), moved);

  await page.mouse.click(...(await centre("#basis")));
  assert.match(await text("#knots"), / 0\.3 0\.5 0\.55 /);
  await page.mouse.click(...(await centre("#curve .knot:nth-of-type(15)")));
  assert.match(await text("#knots"), / 0\.75 0\.75 /);
  await page.click("#raise");
  assert.match(await text("#status"), /^Degree 4, 14 points/);
  assert.deepEqual(await Promise.all([".point", "circle.before", ".function"].map(count)), [14, 9, 14]);
  await photograph("raised");

  await enter("#tolerance", 1e-6);
  await page.click("#reduce");
  await page.click("#simplify");
  assert.match(await text("#status"), /^Degree 3, 7 points\. It moved by at most \d\.\d+e-/);
  await enter("#tolerance", 3);
  await page.click("#halve");
  await page.click("#reduce");
  const [, bound] = (await text("#status")).match(/^Degree 2, .* at most (.*)\.$/);
  assert.ok(0 < Number(bound) && Number(bound) <= 3);
  await photograph("reduced");

  const kept = await shape();
  await enter("#weight", -1);
  assert.match(await text("#status.refused"), /^BS_ERR_WEIGHT: .*-1/);
  assert.equal(await shape(), kept);
  await photograph("refused");
  await page.click("#reset");
  assert.equal(await shape(), first);

  // A worker must get a message that is posted before it has loaded the package.
  const answer = await page.evaluate(() => {
    const source = `import { pointCount } from "${location.origin}/dist/index.js";
      onmessage = ({ data }) => postMessage(pointCount(data));`;
    const url = URL.createObjectURL(new Blob([source], { type: "text/javascript" }));
    const worker = new Worker(url, { type: "module" });
    worker.postMessage({ degree: 1, knots: [0, 0, 1, 1] });
    return new Promise((resolve, reject) => {
      worker.onmessage = ({ data }) => resolve(data);
      worker.onerror = reject;
    });
  });
  assert.equal(answer, 2);
  assert.deepEqual(errors, []);
});
