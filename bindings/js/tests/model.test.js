import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { build, check, update } from "wythe";

const HOUSE = readFileSync(new URL("../../../examples/house.json", import.meta.url));
const near = (got, expected) => assert.ok(Math.abs(got - expected) < 1e-9, `${got} is not ${expected}`);
const contents = (model) => structuredClone(model.walls);
const wall = (id, start, end) => ({ id, axis: { start, end }, height: 3, layers: "block" });
const CORNER = {
  format: "wythe/1",
  layer_sets: { block: [{ material: "Block", thickness: 0.2 }] },
  walls: [wall("a", [0, 0], [4, 0]), wall("b", [4, 0], [4, 4])],
  joins: "auto",
};

test("every kind of source gives the same walls", async () => {
  const expected = contents(await build(HOUSE));
  const padded = Buffer.concat([Buffer.from("xx"), HOUSE]).subarray(2);
  for (const source of [HOUSE.toString(), JSON.parse(HOUSE), new Blob([HOUSE]), new Uint8Array(HOUSE).buffer, padded]) {
    assert.deepEqual(contents(await build(source)), expected);
  }
  const told = [];
  await build(CORNER, { onProgress: (...counts) => told.push(counts) });
  assert.deepEqual(told, [
    [1, 2],
    [2, 2],
  ]);
});

test("edits are undone, and the document builds the same", async () => {
  const model = await build(CORNER);
  const first = contents(model);
  assert.deepEqual(model.setJoin({ walls: ["a", "b"], kind: "butt" }), ["a", "b"]);
  near(model.wall("a").volume, 2.4);
  model.beginGroup();
  model.setSurface("slab", {
    points: [
      [-9, -9, 2],
      [19, -9, 2],
      [0, 19, 2],
    ],
    faces: [[0, 1, 2]],
  });
  model.setWall({ ...model.describe("a"), top: "slab" });
  model.setWall(wall("c", [9, 0], [9, 1]));
  model.endGroup();
  near(model.quantities("a").netVolume, 1.6);
  assert.deepEqual(contents(await build(model.toDocument())), contents(model));
  assert.ok(model.undo().includes("c") && model.wall("c") === undefined);
  model.undo();
  assert.deepEqual([contents(model), model.canUndo, model.canRedo, model.joins], [first, false, true, []]);
});

test("meshes stay valid after an edit, after memory grows and after the model is freed", async () => {
  const model = await build(CORNER);
  const [solid] = model.walls[0].solids;
  const mesh = solid.renderMesh();
  const copies = structuredClone([solid, mesh]);
  assert.deepEqual([mesh.positions.length, mesh.uvs.length, mesh.edges.length], [72, 48, 24]);
  model.updateWall("a", { height: 2 });
  assert.throws(() => solid.renderMesh(), /has changed/);
  (await build(JSON.stringify(CORNER) + " ".repeat(30e6))).free();
  model.free();
  assert.deepEqual([solid, mesh], copies);
  assert.throws(() => model.undo(), /freed/);
});

test("a model is picked and cut", async () => {
  const model = await build(CORNER);
  assert.deepEqual([model.pick([1, 0.1, 9], [0, 0, -1]).role, model.pick([9, 9, 9], [0, 0, 1])], ["top", null]);
  assert.deepEqual(model.wallsIn([3, 2, 0], [5, 3, 1]), ["b"]);
  near(model.plan(1)[1].area, 0.78);
  near(model.section([1, -1], [1, 1])[0].area, 0.6);
});

test("bad input names its cause, and the module goes on working", async () => {
  const model = await build(CORNER);
  const before = contents(model);
  await assert.rejects(build("ISO-10303-21;"), Error);
  await assert.rejects(build({ ...CORNER, colour: 1 }), /colour/);
  await assert.rejects(build(CORNER, { tolernce: 1 }), /tolernce/);
  await assert.rejects(build(undefined), TypeError);
  await assert.rejects(build(new ArrayBuffer(2 ** 30 + 1)), /too large/);
  await assert.rejects(build(CORNER, { onProgress: () => assert.fail("stop") }), /stop/);
  assert.throws(() => model.updateWall("a", { height: -1 }), /height/);
  assert.throws(() => model.updateWall("a", { base: NaN }), /base: NaN/);
  assert.throws(() => model.describe("attic"), /attic/);
  assert.throws(() => model.describe(7), TypeError);
  assert.throws(() => model.toBytes("dwg"), /dwg/);
  assert.deepEqual([contents(model), contents(await build(CORNER))], [before, before]);
});

test("IFC is written, checked and updated", async () => {
  const ifc = (await build(CORNER)).toBytes("ifc", { schema: "ifc2x3" });
  assert.deepEqual((await check(ifc)).findings, []);
  const updated = await update(ifc, { quantities: true, rebuild: true });
  assert.deepEqual([updated.complete, updated.walls[0].newBody], [true, false]);
  near((await build(updated.bytes)).walls[1].volume, 2.34);
});

test("a thousand builds and edits do not grow memory", async () => {
  const model = await build(HOUSE);
  model.setHistoryLimit(10);
  const sizes = [];
  for (let round = 0; round < 1100; round++) {
    (await build(CORNER)).free();
    for (const id of model.updateWall("kitchen counter", { height: 1 + (round % 7) / 10 }))
      model.wall(id).solids[0].renderMesh();
    if (round % 1000 === 99) sizes.push(await settledMemory());
  }
  assert.ok(sizes[1] - sizes[0] < 2 ** 18, `${sizes}`);
});

async function settledMemory() {
  for (let pass = 0; pass < 3; pass++) {
    globalThis.gc();
    await new Promise((resolve) => setTimeout(resolve, 20));
  }
  return process.memoryUsage().external;
}
