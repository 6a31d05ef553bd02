import assert from "node:assert/strict";
import { test } from "node:test";
import { runInNewContext } from "node:vm";

import { build } from "wythe";

const layers = [
  { material: "a", thickness: 0.1 },
  { material: "b", thickness: 0.2 },
];
const wall = (id, start, end) => ({ id, axis: { start, end }, height: 3, layers, type: "outer" });
const corner = {
  format: "wythe/1",
  joins: "auto",
  walls: [wall("south", [0, 0], [4, 0]), wall("east", [4, 0], [4, 4])],
};

test("neighbours follow a move, and a bad one is refused", async () => {
  const model = await build(corner);
  assert.deepEqual(model.junctions("south"), [{ other: "east", at: "end", otherAt: "start", point: [4, 0] }]);
  assert.deepEqual(model.moveWall("east", -1), ["south", "east"]);
  model.moveEnd("east", "start", [6, 0]);
  assert.deepEqual(model.describe("south").axis.end, [6, 0]);
  assert.throws(() => model.moveEnd("south", "end", [0, 0]), /no length/);
});

test("a wall is split, turned, merged and given other layers", async () => {
  const model = await build(corner);
  model.splitWall("south", 1, "rest");
  model.reverseWall("rest");
  model.mergeWalls("south", "rest");
  assert.equal(model.walls.length, 2);

  model.flipWall("south");
  const hit = model.pick([1, -5, 1], [0, 1, 0]);
  assert.deepEqual([hit.layer, hit.side, hit.openingId], [1, "right", null]);

  model.setType("outer", [{ material: "c", thickness: 0.5 }], { keep: "left" });
  assert.ok(Math.abs(model.pick([1, -5, 1], [0, 1, 0]).point[1] + 0.2) < 1e-9);
});

test("a buffer may be shared, or from another realm", async () => {
  const bytes = new TextEncoder().encode(JSON.stringify(corner));
  for (const buffer of [new SharedArrayBuffer(bytes.length), runInNewContext(`new ArrayBuffer(${bytes.length})`)]) {
    new Uint8Array(buffer).set(bytes);
    assert.equal((await build(buffer)).walls.length, 2);
  }
});
