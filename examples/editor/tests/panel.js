import assert from "node:assert/strict";
import { build } from "wythe";
import { documentOf, ifcOf, scenario, tidy, wall } from "./user.js";

const CAVITY = [
  { material: "Stone", thickness: 0.17 },
  { material: "Air", thickness: 0.05, ventilated: true },
  { material: "Block", thickness: 0.1 },
];
const WINDOW = { center: 2, width: 1, sill: 0.9, height: 1.2 };

async function selectOne(user, keys, others) {
  await user.openWalls([wall("w", [0, 0], [5, 0], { layers: CAVITY, openings: [WINDOW], ...keys })], others);
  await user.click([4, 0.05]);
}

const savedWall = async (user) => tidy((await user.saved()).describe("w"));
const thicknesses = async (user) => (await savedWall(user)).layers.map((layer) => layer.thickness);

scenario("values that are tabbed through arrive as they were typed", async (user) => {
  await selectOne(user);
  await user.type("Opening centre", "1.2\t0.9\t0\t2.1\n");
  await user.type("Material", "Brick\t100\n");

  const { openings, layers } = await savedWall(user);
  assert.deepEqual({ sill: 0, ...openings[0] }, { center: 1.2, width: 0.9, sill: 0, height: 2.1 });
  assert.deepEqual([layers[0].material, layers[0].thickness], ["Brick", 0.1]);

  // The answer to one field may also come while the next is half typed.
  await user.type("Opening centre", "3\t1");
  await user.keys(",", "5", "Tab");
  assert.deepEqual([await user.value("Opening centre"), await user.value("Opening width")], ["3", "1.5"]);
});

scenario("a value and the click that follows it both count", async (user) => {
  await selectOne(user);
  await user.type("Thickness", "120");
  await user.press("Add layer");
  assert.deepEqual(await thicknesses(user), [0.12, 0.05, 0.1, 0.015]);

  await user.type("Thickness", "140", 2);
  await user.press("Remove layer", 1);
  assert.deepEqual(await thicknesses(user), [0.12, 0.14, 0.015]);

  await user.type("Thickness", "90");
  await user.click([2, 2]);
  assert.deepEqual(await thicknesses(user), [0.09, 0.14, 0.015]);
});

scenario("a new opening finds room between the others", async (user) => {
  await selectOne(user, { openings: [{ ...WINDOW, width: 3 }] });
  await user.press("Add opening");
  assert.deepEqual([await user.value("Opening centre", 1), await user.value("Opening width", 1)], ["4.25", "0.75"]);
});

scenario("a renamed air layer is solid, and any layer can be ventilated", async (user) => {
  await selectOne(user);
  await user.type("Material", "Wool\n", 1);
  assert.equal((await user.saved()).wall("w").solids[1].ventilated, false);

  await user.field("Ventilated", 1).click();
  assert.equal((await user.saved()).wall("w").solids[1].ventilated, true);
});

scenario("a value that cannot count is refused in the user's words", async (user) => {
  const points = [-1, 6].flatMap((x) => [-1, 1].map((y) => [x, y, 4]));
  await selectOne(user, { top: "roof" }, { surfaces: { roof: { points, faces: [[0, 1, 3, 2]] } } });
  const before = await user.summary();

  for (const [label, text, reason, old] of [
    ["Height", "2", /^This wall follows the roof/, "3"],
    ["Opening centre", "50", /^The wall is 5 m long, so an opening at 50 m would miss it/, "2"],
    ["Thickness", "abc", /^Thickness must be a number from 0 to 5000 mm/, "170"],
    ["Thickness", "-5", /^Thickness must be a number from 0 to 5000 mm/, "170"],
    ["Priority", "1.5", /^Priority must be a whole number from 0 to 100/, "0"],
  ]) {
    await user.type(label, `${text}\n`);
    assert.match(await user.message(), reason);
    assert.deepEqual([await user.value(label), await user.summary()], [old, before]);
  }
  await user.shoot("refusal");

  await user.type("Opening sill", "50\n");
  assert.match(await user.text("#warnings"), /opening 1/i);

  await user.field("Follows the roof").click();
  await user.type("Height", "2\n");
  assert.equal(await user.summary(), "1 wall · 3.200 m³");
});

scenario("undo and save work from a field", async (user) => {
  await selectOne(user);
  await user.type("Height", "2\n");
  await user.keys("9", "Control+z");
  assert.equal(await user.value("Height"), "2");
  await user.keys("Control+z");
  assert.equal(await user.value("Height"), "3");

  await user.type("Height", "4");
  const { bytes } = await user.download(() => user.keys("Control+s"));
  assert.equal((await build(bytes)).describe("w").height, 4);
});

scenario("an imported wall that has no layers gets none", async (user) => {
  const profile = [0, 5].flatMap((x) => (x ? [0, 0.3] : [0.3, 0]).map((y) => [x, y]));
  await user.open(await ifcOf([{ id: "w", material: "Concrete", body: { profile, depth: 3 } }]), "plain.ifc");
  await user.click([2, 0.15]);
  await user.press("Add layer");
  assert.match(await user.message(), /no layers/);
  assert.deepEqual([await user.text("#materials label"), await user.summary()], ["Concrete", "1 wall · 4.500 m³"]);
});

scenario("a type is changed for all its walls, given to another, and left", async (user) => {
  const outer = { type: "Outer", layers: CAVITY };
  await user.open(
    documentOf([wall("a", [0, 0], [5, 0], outer), wall("b", [0, 2], [5, 2], outer), wall("c", [0, 4], [5, 4])]),
  );
  await user.click([2, 0.1]);
  await user.field("Change all 2 walls of this type").click();
  await user.type("Thickness", "250\n");
  assert.equal(await user.summary(), "3 walls · 15.000 m³");

  await user.click([2, 4.1]);
  await user.field("Type").focus();
  await user.keys("O");
  assert.equal(await user.summary(), "3 walls · 18.000 m³");

  await user.field("Change all 3 walls of this type").click();
  await user.type("Thickness", "50\n");
  const types = (await user.saved()).walls.map(({ type }) => type);
  assert.deepEqual([await user.summary(), types], ["3 walls · 15.000 m³", ["Outer", "Outer", null]]);
});

scenario("a wall is flipped, and gets a plinth and a coping", async (user) => {
  await selectOne(user, { openings: [] });
  await user.press("Flip");
  assert.equal((await user.saved()).pick([1, -5, 1], [0, 1, 0]).layer, 2);

  await user.press("Add plinth");
  await user.press("Add coping");
  const sweeps = (await user.saved()).wall("w").solids.filter(({ sweep }) => sweep !== null);
  assert.deepEqual(tidy(sweeps.map(({ volume }) => volume)), tidy([5 * 0.38 * 0.3, 5 * 0.38 * 0.07]));
  await user.shoot("sweeps");

  await user.press("Remove sweep");
  assert.equal(await user.summary(), "1 wall · 4.933 m³");
});
