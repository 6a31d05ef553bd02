// Drives the built editor as a user does, with real keys and clicks. Screenshots are left in `screenshots`.

import assert from "node:assert/strict";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, before, test } from "node:test";
import { build as bundle, preview } from "vite";
import { build } from "wythe";
import { launch } from "./browser.js";

const outDir = mkdtempSync(join(tmpdir(), "wythe-editor-"));
let browser, server;

before(async () => {
  await bundle({ logLevel: "error", build: { outDir } });
  server = await preview({ build: { outDir }, preview: { host: "127.0.0.1", port: 0 } });
  browser = await launch();
});

after(async () => {
  await browser?.close();
  await server?.close();
  rmSync(outDir, { recursive: true });
});

/** A test in a page of its own, which fails on any uncaught error or request to elsewhere. `prepare` runs in it first. */
export function scenario(name, steps, prepare = () => {}) {
  test(name, async () => {
    const [url] = server.resolvedUrls.local;
    const page = await browser.newPage({ viewport: { width: 1280, height: 800 } });
    const user = new User(page);
    const faults = [];

    page.setDefaultTimeout(120_000);
    page.on("pageerror", (error) => faults.push(error.message));
    page.on("request", (request) => {
      const isOwn = request.url().startsWith(url) || /^(blob|data):/.test(request.url());
      if (!isOwn || request.method() !== "GET") faults.push(request.url());
    });
    page.on("dialog", (dialog) => {
      user.dialogs.push(dialog.type());
      return dialog.accept();
    });

    try {
      await page.addInitScript(prepare);
      await page.goto(url);
      await user.idle();
      await steps(user, page);
      assert.deepEqual(faults, []);
    } finally {
      await page.close();
    }
  });
}

export const BLOCK = [{ material: "Block", thickness: 0.2 }];
export const wall = (id, start, end, keys) => ({ id, axis: { start, end }, height: 3, layers: BLOCK, ...keys });
export const documentOf = (walls, keys) => ({ format: "wythe/1", joins: "auto", walls, ...keys });
export const ifcOf = async (walls, keys) => (await build(documentOf(walls, keys))).toBytes("ifc");

/** Rounds every number in a value to a tenth of a millimetre. */
export const tidy = (value) =>
  JSON.parse(JSON.stringify(value, (_, it) => (typeof it === "number" ? Number(it.toFixed(4)) : it)));

class User {
  dialogs = [];

  constructor(page) {
    this.page = page;
  }

  /** Waits until all that was asked for is done and drawn. */
  async idle() {
    await this.page.waitForSelector("body[aria-busy=false]");
    await this.page.evaluate(() => new Promise(requestAnimationFrame));
  }

  async text(selector) {
    await this.idle();
    return (await this.page.locator(selector).filter({ visible: true }).allTextContents()).join("|");
  }

  summary = () => this.text("#summary");
  message = () => this.text("#message");
  field = (label, row = 0) => this.page.getByLabel(label, { exact: true }).nth(row);

  async value(label, row) {
    await this.idle();
    return this.field(label, row).inputValue();
  }

  async press(name, row = 0) {
    // A person holds the button down for a while, in which the worker may answer.
    await this.page.getByRole("button", { name, exact: true }).nth(row).click({ delay: 50 });
    await this.idle();
  }

  /** Presses keys, with no wait for the page between them. */
  async keys(...keys) {
    for (const key of keys) await this.page.keyboard.press(key);
    await this.idle();
  }

  /** Types over a field's text, and does not leave it. A tab in the text is the Tab key. */
  async type(label, text, row) {
    await this.field(label, row).click({ clickCount: 3 });
    await this.keys(...Array.from(text, (key) => ({ "\t": "Tab", "\n": "Enter" })[key] ?? key));
  }

  /** Where a point of the plan is on the screen, in a model that stands near the origin. */
  onScreen(point) {
    const place = (sheet, [x, y]) => {
      const found = new DOMPoint(x, -y).matrixTransform(sheet.getScreenCTM());
      return [found.x, found.y];
    };
    return this.page.$eval("#plan svg", place, point);
  }

  async point(point) {
    await this.page.mouse.move(...(await this.onScreen(point)), { steps: 3 });
    await this.idle();
  }

  async click(...points) {
    for (const point of points) await this.page.mouse.click(...(await this.onScreen(point)));
    await this.idle();
  }

  /** Drags, and does not let go. */
  async pull(from, ...points) {
    await this.point(from);
    await this.page.mouse.down();
    for (const point of points) await this.point(point);
  }

  async drag(...points) {
    await this.pull(...points);
    await this.page.mouse.up();
    await this.idle();
  }

  /** Clicks a slider at a share of its length. */
  async slide(label, share) {
    const { width, height } = await this.field(label).boundingBox();
    await this.field(label).click({ position: { x: share * width, y: height / 2 } });
    await this.idle();
  }

  async open(content, name = "test.json") {
    const buffer = Buffer.from(content.format ? JSON.stringify(content) : content);
    const [chooser] = await Promise.all([this.page.waitForEvent("filechooser"), this.press("Open")]);
    await chooser.setFiles({ name, mimeType: "application/octet-stream", buffer });
    await this.idle();
  }

  /** Opens some walls, and leaves room around them in the plan. */
  async openWalls(walls, keys) {
    await this.open(documentOf(walls, keys));
    await this.zoom(240, 420, 300);
  }

  /** Playwright does not wait for the page to hear the wheel. */
  async zoom(x, y, delta) {
    await this.page.evaluate(() => {
      window.wheeled = new Promise((resolve) => addEventListener("wheel", () => resolve(), { once: true }));
    });
    await this.page.mouse.move(x, y);
    await this.page.mouse.wheel(0, delta);
    await this.page.evaluate(() => window.wheeled);
    await this.idle();
  }

  async download(start) {
    const [file] = await Promise.all([this.page.waitForEvent("download"), start()]);
    return { name: file.suggestedFilename(), bytes: readFileSync(await file.path()) };
  }

  export = (button) => this.download(() => this.press(button));
  saved = async () => build((await this.export("Save")).bytes);

  async shoot(name) {
    await this.idle();
    await this.page.screenshot({ path: `screenshots/${name}.png` });
  }
}
