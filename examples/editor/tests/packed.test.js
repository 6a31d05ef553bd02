// The packed package, installed in an empty folder, as its users have it.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, before, test } from "node:test";
import { build, createServer, preview } from "vite";
import { launch } from "./browser.js";

const root = mkdtempSync(join(tmpdir(), "wythe-"));
const run = (program, ...words) => execFileSync(program, words, { cwd: root, encoding: "utf8" }).trim();
const FILES = {
  "package.json": `{"type": "module"}`,
  "volumes.js": `import { build } from "wythe";
    export async function volumes() {
      const wall = { id: "w", axis: { start: [0, 0], end: [4, 0] }, height: 3, layers: [{ thickness: 0.25 }] };
      const model = await build({ format: "wythe/1", walls: [wall] });
      return [model, await build(model.toBytes("ifc"))].map((it) => it.walls[0].solids[0].volume).join();
    }`,
  "node.js": `import { volumes } from "./volumes.js"; console.log(await volumes());`,
  "worker.js": `import { volumes } from "./volumes.js"; volumes().then((text) => postMessage(text));`,
  "index.html": `<script type="module">import { volumes } from "./volumes.js";
    const worker = new Worker(new URL("./worker.js", import.meta.url), { type: "module" });
    worker.onmessage = async ({ data }) => (document.body.innerHTML = "<p>" + data + ";" + (await volumes()));</script>`,
};

before(() => {
  for (const [name, text] of Object.entries(FILES)) writeFileSync(join(root, name), text);
  // The package is built already, so its folder is packed as it is.
  const packed = run("npm", "pack", "--silent", "--ignore-scripts", join(process.cwd(), "../../bindings/js"));
  run("npm", "install", "--offline", "--no-audit", `./${packed}`);
});

after(() => rmSync(root, { recursive: true }));

test("it builds a document and an IFC file in Node", () => assert.equal(run(process.execPath, "node.js"), "3,3"));

test("it does so installed as a folder, and from the root that a git URL gives", () => {
  const manifests = ["../..", "../../bindings/js"].map((folder) => JSON.parse(readFileSync(`${folder}/package.json`)));
  assert.equal(manifests[0].version, manifests[1].version);

  const fromRoot = run("npm", "pack", "--silent", "--ignore-scripts", join(process.cwd(), "../.."));
  const sources = { folder: join(process.cwd(), "../../bindings/js"), git: join(root, fromRoot) };
  for (const [name, source] of Object.entries(sources)) {
    mkdirSync(join(root, name));
    for (const file of ["package.json", "volumes.js", "node.js"]) writeFileSync(join(root, name, file), FILES[file]);
    run("npm", "install", "--offline", "--no-audit", "--prefix", name, source);
    assert.equal(run(process.execPath, join(name, "node.js")), "3,3");
  }
});

test("it does so in a Vite page and its worker, served or bundled", async () => {
  const [browser, address] = [await launch(), { host: "127.0.0.1", port: 0 }];
  const settings = { root, configFile: false, logLevel: "error", server: address, preview: address };
  await build(settings);
  const servers = [await preview(settings), await (await createServer(settings)).listen()];
  try {
    for (const server of servers) {
      const page = await browser.newPage();
      await page.goto(server.resolvedUrls.local[0]);
      assert.equal(await page.textContent("p"), "3,3;3,3");
    }
  } finally {
    await Promise.all([browser, ...servers].map((it) => it.close()));
  }
});
