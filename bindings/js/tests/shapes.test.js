import assert from "node:assert/strict";
import { test } from "node:test";

import { build, update } from "wythe";

const near = (got, expected) => assert.ok(Math.abs(got - expected) < 1e-5, `${got} is not ${expected}`);
const textOf = (bytes) => Buffer.from(bytes).toString();
const documentOf = (...walls) => ({ format: "wythe/1", joins: "auto", walls });
const rectangle = (u, v, du, dv) => [
  [u, v],
  [u + du, v],
  [u + du, v + dv],
  [u, v + dv],
];

const layers = [{ material: "Block", thickness: 0.2 }];
const PLAIN = { id: "plain", axis: { start: [0, 0], end: [4, 0] }, height: 3, layers };
const RING = { id: "ring", axis: { points: rectangle(0, 0, 3.4, 4.4), closed: true }, height: 3, layers };

test("ids and axes are given in the model's coordinates", async () => {
  const placed = { ...PLAIN, base: 1, placement: { origin: [10, 20, 3], x_axis: [0, 1, 0] } };
  const block = { id: "block", body: { profile: rectangle(30, 0, 1, 1), depth: 1 } };
  const model = await build(documentOf(placed, RING, block));

  assert.deepEqual(model.ids, ["plain", "ring", "block"]);
  assert.deepEqual(model.axis("plain").flat(), [10, 20, 4, 10, 24, 4]);
  assert.deepEqual([model.axis("ring").length, model.axis("ring").at(-1)], [5, [0, 0, 0]]);
  assert.equal(model.axis("block"), null);
  assert.throws(() => model.axis("none"), /no wall has the id/);
});

test("a path is one wall, and encloses a room", async () => {
  const model = await build(documentOf(RING));
  assert.deepEqual([model.describe("ring").axis, model.wall("ring").solids.length], [RING.axis, 1]);
  assert.throws(() => model.moveWall("ring", 1), /path/);

  const [room] = model.rooms(1.2);
  near(room.area, 12);
  near(room.perimeter, 14);
  assert.deepEqual([room.faces[0].wall, room.faces[0].side], ["ring", "left"]);
  assert.deepEqual(model.rooms(5), []);
  assert.throws(() => model.rooms(NaN), /finite/);

  model.updateWall("ring", { axis: { points: RING.axis.points } });
  assert.deepEqual(model.rooms(1.2), []);
});

test("a sweep is a solid of its own", async () => {
  const sweeps = [{ profile: rectangle(-0.05, 0, 0.3, 0.1), material: "Stone", from: "top" }];
  const model = await build(documentOf({ ...PLAIN, sweeps }));

  const [block, coping] = model.wall("plain").solids;
  assert.deepEqual([block.sweep, coping.sweep, coping.layer, coping.material], [null, 0, null, "Stone"]);
  near(coping.volume, 4 * 0.3 * 0.1);
  assert.deepEqual([model.plan(3.05)[0].sweep, model.pick([1, 0.1, 9], [0, 0, -1]).sweep], [0, 0]);
});

test("a void cuts the walls that it meets, until it is removed", async () => {
  const model = await build(documentOf(PLAIN));
  assert.deepEqual(model.setVoid("duct", { origin: [1, -1, 1], profile: rectangle(0, 0, 0.5, 2), depth: 1 }), [
    "plain",
  ]);
  assert.deepEqual([Object.keys(model.voids), model.voids.duct.depth], [["duct"], 1]);
  near(model.wall("plain").volume, 2.3);
  near(model.quantities("plain").openings[0].area, 0.5);

  assert.deepEqual([model.removeVoid("duct"), model.voids], [["plain"], {}]);
  near(model.wall("plain").volume, 2.4);
  assert.throws(() => model.removeVoid("duct"), /no void/);
});

test("openings keep their keys, and are measured and billed", async () => {
  const openings = [
    { id: "small", center: 1, sill: 1, outline: rectangle(-0.25, 0, 0.5, 1), wrap_to: [0.05, 0.15] },
    { id: "large", center: 3, sill: 0.5, width: 1, height: 2, radial: true },
  ];
  const model = await build(documentOf({ ...PLAIN, openings }));
  assert.deepEqual(model.describe("plain").openings, openings);

  const [small, large] = model.quantities("plain").openings;
  assert.deepEqual([small.id, large.id], ["small", "large"]);
  near(small.area, 0.5);
  near(large.revealArea, 6 * 0.2);
  assert.match(textOf(model.toBytes("report", { deductOver: 1 })), /"billed_side_area": ?10\b/);
});

test("a DXF plan has its rooms if they are asked for", async () => {
  const model = await build(documentOf(RING));
  const [plain, withRooms] = [false, true].map((rooms) => textOf(model.toBytes("dxf", { rooms })));
  assert.match(plain, /HATCH/);
  assert.doesNotMatch(plain, /12\.00? m/);
  assert.match(withRooms, /12\.00? m/);
});

test("edits are written into the file that the model was read from, and into no other", async () => {
  const [own, other] = await Promise.all([PLAIN, RING].map(async (it) => (await build(documentOf(it))).toBytes("ifc")));
  const model = await build(own);
  assert.deepEqual((await update(own, { model })).bytes, own);

  model.updateWall(model.ids[0], { height: 2 });
  const { bytes, complete } = await update(own, { model });
  const again = await build(bytes);
  assert.deepEqual([complete, again.ids], [true, model.ids]);
  near(again.walls[0].volume, 1.6);
  await assert.rejects(update(other, { model }), /not read from this file/);
});
