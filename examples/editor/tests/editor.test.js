// Drives the built editor as a user does. Screenshots are left in `screenshots`.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { after, before, test } from "node:test";
import { build as bundle, preview } from "vite";
import { build } from "wythe";
import { launch } from "./browser.js";

let browser, server, page;
const faults = [];

before(async () => {
  await bundle({ logLevel: "warn" });
  server = await preview({ preview: { host: "127.0.0.1", port: 0 } });
  const [url] = server.resolvedUrls.local;
  browser = await launch();
  page = await browser.newPage({ viewport: { width: 1500, height: 820 } });
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("request", (request) => {
    const isOwn = request.url().startsWith(url) || /^(blob|data):/.test(request.url());
    if (!isOwn || request.method() !== "GET") faults.push(request.url());
  });
  page.on("dialog", (dialog) => dialog.accept());
  await page.goto(url);
});

after(async () => {
  await browser?.close();
  await server?.close();
});

const idle = () => page.waitForSelector("body[aria-busy=false]");
const shows = (text) => page.locator("#summary", { hasText: text }).waitFor().then(idle);
const summary = () => idle().then(() => page.textContent("#summary"));
const shoot = (name) => idle().then(() => page.screenshot({ path: `screenshots/${name}.png` }));
const press = (name) => page.getByRole("button", { name, exact: true }).click();
const fill = (label, value) =>
  page
    .getByLabel(label, { exact: true })
    .first()
    .fill(value)
    .then(() => page.keyboard.press("Enter"))
    .then(idle);

/** Where a point of the plan is on the screen, in a model that stands at the origin. */
function onScreen(x, y) {
  return page.$eval(
    "#plan svg",
    (sheet, [x, y]) => {
      const point = new DOMPoint(x, -y).matrixTransform(sheet.getScreenCTM());
      return [point.x, point.y];
    },
    [x, y],
  );
}

async function clickAt(x, y) {
  await page.mouse.click(...(await onScreen(x, y)));
  await idle();
}

async function dragBetween(from, to) {
  await page.mouse.move(...from);
  await page.mouse.down();
  await page.mouse.move(...to, { steps: 4 });
  await page.mouse.up();
  await idle();
}

async function download(name) {
  const [file] = await Promise.all([page.waitForEvent("download"), press(name)]);
  return readFileSync(await file.path());
}

async function drop(name, bytes) {
  const dataTransfer = await page.evaluateHandle(
    ([name, bytes]) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([new Uint8Array(bytes)], name));
      return transfer;
    },
    [name, [...bytes]],
  );
  await page.dispatchEvent("body", "drop", { dataTransfer });
}

const volumeOf = async (bytes) => (await build(bytes)).walls.reduce((sum, wall) => sum + wall.volume, 0).toFixed(3);

test("the walls of the house follow its roof", async () => {
  const house = `11 walls · ${await volumeOf(readFileSync("../house.json"))} m³`;
  await shows(house);
  await page.locator('.reach[data-wall="east gable"]').dispatchEvent("pointerdown", { button: 0, pointerId: 1 });
  await page.getByRole("heading", { name: "east gable" }).waitFor();
  await shoot("house");
  const { x, y } = await page.locator("#roof").boundingBox();
  await dragBetween([x + 9, y + 9], [x + 9, y - 30]);
  assert.ok(Number(await volumeOf(await download("Save"))) > Number(house.split(" ")[3]) + 5);
  await page.keyboard.press("Control+z");
  await shows(house);

  await page.getByLabel("Section").fill("0.45");
  await shoot("section");
  await page.getByLabel("Section").fill("0");
  await page.getByLabel("Layers apart").fill("0.35");
  const before = await page.locator(".cut").count();
  await page.getByRole("checkbox", { name: "Air" }).uncheck();
  assert.ok((await page.locator(".cut").count()) < before);
  await shoot("apart");
  await page.getByLabel("Layers apart").fill("0");
});

test("a room is drawn, dragged, undone and saved", async () => {
  await press("New");
  await shows("0 walls");
  await press("Wall");
  for (const [x, y] of [
    [0, 0],
    [4.02, 0.01],
    [4, 3],
    [0, 3],
    [0.08, 0.05],
  ])
    await clickAt(x, y);
  await page.keyboard.press("Escape");
  // Mitred walls hold their length along the middle, by 0.2 by 2.6.
  await shows("4 walls · 7.280 m³");
  await clickAt(4, 1.5);
  await dragBetween(await onScreen(4, 3), await onScreen(8, 3));
  await shows("4 walls · 10.400 m³");
  await page.keyboard.press("Control+z");
  await shows("7.280 m³");
  await page.keyboard.press("Control+Shift+z");
  await shows("10.400 m³");

  await press("Add opening");
  await shows("10.160 m³");
  assert.equal(await page.textContent("#netVolume"), "2.360 m³");
  await fill("Height", "-1");
  assert.match(await page.textContent("#message"), /height/);
  assert.equal(await page.getByLabel("Height", { exact: true }).inputValue(), "2.6");
  assert.equal(await volumeOf(await download("Save")), "10.160");

  await press("Arc");
  for (const [x, y] of [
    [0, 3],
    [4, 3],
    [2, 5],
  ])
    await clickAt(x, y);
  await page.keyboard.press("Escape");
  await shows("5 walls");
  await shoot("room");
  assert.equal((await download("glTF")).subarray(0, 4).toString(), "glTF");
  assert.match((await download("CSV")).toString(), /Concrete block/);
  assert.equal(`5 walls · ${await volumeOf(await download("IFC"))} m³`, await summary());
});

test("an IFC file is dropped, and a bad one loses nothing", async () => {
  const name = "<img src=x onerror=alert(1)>";
  const layers = [
    { material: name, thickness: 0.1 },
    { material: "Block", thickness: 0.2 },
  ];
  const wall = { id: "w", name, axis: { start: [500000, 5400000], end: [500004, 5400000] }, height: 3, layers };
  const ifc = (await build({ format: "wythe/1", walls: [wall] })).toBytes("ifc");
  await drop("wall.ifc", ifc);
  await shows("1 wall · 3.600 m³");
  await page.locator(".reach").click({ force: true });
  assert.equal(await page.getByRole("heading", { level: 3 }).textContent(), name);
  await fill("Height", "2");
  await shows("2.400 m³");
  await shoot("ifc");
  await drop("short.ifc", ifc.slice(0, 700));
  await page.locator("#message").waitFor();
  assert.equal(await volumeOf(await download("Save")), "2.400");
  assert.deepEqual([await page.locator("img").count(), faults], [0, []]);
});
