import assert from "node:assert/strict";
import { scenario, tidy, wall } from "./user.js";

const ROUND = { origin: [4, 0.5, 2], z_axis: [0, -1, 0], depth: 1, profile: { center: [0, 0], radius: 0.4 } };
const WINDOW = { center: 1.5, width: 1, sill: 1, height: 1 };
const HOUSE = [
  wall("south", [0, 0], [6, 0], { openings: [ROUND, WINDOW] }),
  wall("east", [6, 0], [6, 4]),
  wall("north", [6, 4], [0, 4]),
  wall("west", [0, 4], [0, 0]),
  wall("partition", [3, 0], [3, 4], { offset: "center" }),
  wall("counter", [5, 0], [5, 2], { offset: "center", height: 0.9 }),
];

/** Each wall's axis in the saved document, as text. */
async function axes(user) {
  const model = await user.saved();
  const textOf = (id) => tidy(model.axis(id)).map(([x, y]) => `${x},${y}`);
  return Object.fromEntries(model.ids.map((id) => [id, textOf(id).join(" ")]));
}

scenario("openings and partitions follow a corner, also below the cut", async (user) => {
  await user.openWalls(HOUSE);
  await user.click([0.1, 2]);
  await user.drag([0, 0], [3, 4], [0, -1.2]);

  const { south, west, partition, counter } = await axes(user);
  assert.deepEqual([south, west, partition, counter], ["0,-1.2 6,0", "0,4 0,-1.2", "3,-0.6 3,4", "5,-0.2 5,2"]);

  const model = await user.saved();
  const [round, window] = model.quantities("south").openings;
  assert.ok(Math.abs(round.area - Math.PI * 0.16) < 0.005 && Math.abs(window.area - 1) < 1e-6);
  assert.equal(tidy(Math.hypot(6, 1.2) - model.describe("south").openings[1].center), 4.5);

  await user.keys("Control+z");
  assert.equal((await axes(user)).south, "0,0 6,0");
  assert.ok(await user.page.isDisabled("#undo"));
});

scenario("a drag shows its length, takes a typed one, and is cancelled by Esc", async (user, page) => {
  await user.openWalls(HOUSE);
  const before = await user.summary();
  await user.pull([6, 3], [7, 3]);
  assert.equal(await user.text("#measure"), "1 m");
  assert.notEqual(await user.summary(), before);
  await user.shoot("drag");
  await user.keys("Escape");
  await page.mouse.up();
  assert.deepEqual([await user.summary(), await page.isDisabled("#undo")], [before, true]);

  await user.pull([6, 3], [7, 3]);
  await user.keys(..."0.75", "Enter");
  await page.mouse.up();
  assert.equal((await axes(user)).east, "6.75,0 6.75,4");

  // A place that is refused leaves the wall at the last that was not.
  await user.drag([6.75, 3], [5.75, 3]);
  await user.pull([5.75, 3], [5.25, 3]);
  await page.mouse.move(...(await user.onScreen([4, 3])));
  assert.match(await user.message(), /^Counter: the move would take it off “south”/);
  await page.mouse.up();
  assert.equal((await axes(user)).east, "5.25,0 5.25,4");
});

scenario("a room is drawn by typed lengths, and shows its area", async (user) => {
  await user.press("New");
  await user.press("Wall");
  await user.click([0, 0]);
  await user.point([3, 0.05]);
  assert.deepEqual([await user.text("#measure"), await user.text("#scale")], ["3 m", "2 m"]);

  await user.keys(..."4.29", "Backspace", "5", "Enter");
  await user.point([4.2, 2]);
  await user.keys("3", "Enter");
  await user.click([0, 3], [0.05, 0.05]);
  assert.deepEqual(Object.values(await axes(user)), ["0,0 4.25,0", "4.25,0 4.25,3", "4.25,3 0,3", "0,3 0,0"]);
  assert.deepEqual([await user.summary(), await user.text(".area")], ["4 walls · 7.540 m³", "11.34 m²"]);

  await user.press("Arc");
  await user.click([0, 3], [4.25, 3], [2, 5]);
  assert.equal((await user.text(".area")).split("|").length, 2);
  await user.shoot("room");
});

scenario("a chain goes on from the last point that is left", async (user) => {
  await user.openWalls([wall("old", [0, 5], [6, 5]), wall("older", [0, -1], [6, -1])]);
  await user.click([3, 5.1]);
  await user.keys("w");
  await user.click([0, 0], [2, 0], [2, 2], [4, 2]);
  await user.keys("Control+z", "Backspace");
  await user.click([5, 0]);
  assert.deepEqual(Object.values(await axes(user)), ["0,5 6,5", "0,-1 6,-1", "0,0 2,0", "2,0 5,0"]);

  await user.press("New");
  await user.click([1, 1]);
  assert.equal(await user.summary(), "0 walls · 0.000 m³");

  await user.openWalls(HOUSE);
  await user.click([1, 2]);
  assert.match(await user.summary(), /^6 walls/);
});

scenario("a path is one wall, whose corners can be taken back and dragged", async (user) => {
  await user.press("New");
  await user.press("Path");
  await user.click([0, 0], [4, 0], [4, 3], [6, 5], [7, 2]);
  await user.keys("Backspace");
  await user.click([2, 6]);
  await user.keys("Control+z", "Backspace");
  await user.click([0, 3], [0, 0]);
  assert.deepEqual([await user.summary(), await user.text(".area")], ["1 wall · 7.280 m³", "10.64 m²"]);

  await user.keys("Escape");
  await user.click([2, 0]);
  await user.drag([4, 3], [5, 4]);
  assert.deepEqual(await axes(user), { "Wall 1": "0,0 4,0 5,4 0,3 0,0" });

  await user.drag([2, 0], [2, -0.5]);
  assert.match(await user.message(), /^A path cannot be moved/);
});

scenario("a wall is split, and a part of it deleted", async (user) => {
  await user.openWalls(HOUSE);
  const before = await user.summary();
  await user.press("Split");
  await user.click([6, 1]);
  assert.equal(await user.summary(), before.replace("6 walls", "7 walls"));

  await user.keys("Delete");
  const { east, "Wall 1": rest } = await axes(user);
  assert.deepEqual([east, rest], [undefined, "6,1 6,4"]);
});

scenario("a new wall stands on the chosen storey, wherever the cut is", async (user) => {
  const storeys = { Cellar: { elevation: -3 }, Ground: { elevation: 0 } };
  const cellar = wall("cellar", [0, 4], [6, 4], { storey: "Cellar", base: -3 });
  await user.openWalls([cellar, wall("ground", [0, 0], [6, 0], { storey: "Ground" })], { storeys });
  assert.equal(await user.text("#storey"), "Ground · 0 mCellar · -3 m");

  await user.type("Cut at", "2\n");
  await user.press("Wall");
  await user.click([0, 1], [3, 1]);
  await user.field("Storey").focus();
  await user.keys("ArrowDown");
  await user.click([0, 2], [3, 2]);
  await user.press("Add storey");
  await user.click([0, 3], [3, 3]);
  assert.equal(await user.page.getAttribute(".below", "d"), "M0,0L6,0M0,-1L3,-1");

  const model = await user.saved();
  const placed = model.walls.slice(2).map(({ id, storey }) => `${storey} ${model.axis(id)[0][2]}`);
  assert.deepEqual(placed, ["Ground 0", "Cellar -3", "Floor 2 3"]);
});
