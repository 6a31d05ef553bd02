import assert from "node:assert/strict";
import { build } from "wythe";
import { documentOf, ifcOf, scenario, tidy, wall } from "./user.js";

const STOREYS = { storeys: { Upper: { elevation: 3 } } };
const upstairs = (id, start, end) => wall(id, start, end, { name: id, storey: "Upper", base: 3 });
const CORNER = [upstairs("south", [0, 0], [5, 0]), upstairs("east", [5, 0], [5, 4])];
const textOf = (bytes) => Buffer.from(bytes).toString();

scenario("an edited IFC model is saved as the user's own file", async (user) => {
  const chair = "#9000=IFCFURNISHINGELEMENT('0chair0000000000000000',$,'Chair',$,$,$,$,$);\n";
  const file = textOf(await ifcOf(CORNER, STOREYS)).replace(/ENDSEC;\s*END-ISO/, (end) => chair + end);
  await user.open(file, "My flat.ifc");
  assert.equal(await user.text("#file-name"), "My flat.ifc");
  await user.click([2, 0.1]);
  await user.type("Height", "2\n");
  await user.type("Cut at", "0.5\n");
  await user.press("Wall");
  await user.click([0, 2], [3, 2]);

  const { name, bytes } = await user.export("IFC");
  const model = await build(bytes);
  assert.deepEqual([name, await user.message()], ["My flat.ifc", "My flat.ifc is your own file, with the edits."]);
  assert.ok(textOf(bytes).includes(chair));
  assert.deepEqual(tidy(model.walls.map(({ id, name, storey }) => [name, storey, model.quantities(id).height])), [
    ["south", "Upper", 2],
    ["east", "Upper", 3],
    ["Wall 1", "Upper", 2],
  ]);
  assert.equal(await user.text("#file-name"), "My flat.ifc");
});

scenario("a file that gives no wall is refused with the cause, and the model stays", async (user) => {
  const ifc = textOf(await ifcOf(CORNER, STOREYS));
  const before = await user.summary();

  for (const [content, cause] of [
    [ifc.replace(/=IFCWALL\w*\(/g, "=IFCCOLUMN("), /^bad.ifc was not opened: it has no walls/],
    [ifc.replace(/(=IFCEXTRUDEDAREASOLID\(.*,)[^,]*\);/g, "$1$$);"), /none of its walls could be built.\nsouth: \S/],
    [ifc.slice(0, 700), /^bad.ifc was not opened: \S/],
  ]) {
    await user.open(content, "bad.ifc");
    assert.match(await user.message(), cause);
    assert.deepEqual([await user.summary(), await user.text("#file-name")], [before, "house.json"]);
  }
});

scenario("a failed wall's reason can be read, and the wall mended", async (user) => {
  await user.open(documentOf([wall("good", [0, 0], [5, 0]), wall("bad", [0, 2], [5, 2], { height: -1 })]));
  assert.match(await user.text("#faults p"), /^bad .*height/i);
  await user.press("bad");
  await user.shoot("failed");
  await user.type("Height", "3\n");
  assert.deepEqual([await user.summary(), await user.text("#faults")], ["2 walls · 6.000 m³", ""]);
});

scenario("leaving warns of what differs from the last save", async (user, page) => {
  const edit = async () => {
    await user.open(documentOf([wall("w", [0, 0], [5, 0])]));
    await user.click([2, 0.1]);
    await user.type("Height", "2\n");
    await user.export("Save");
  };

  await edit();
  await page.reload();
  assert.deepEqual(user.dialogs, []);

  await edit();
  await user.press("Undo");
  await page.reload();
  assert.deepEqual(user.dialogs, ["beforeunload"]);
});

scenario("each export has the file's name and its content", async (user) => {
  await user.open(documentOf(CORNER, STOREYS), "shed.v2.json");
  for (const [button, name, content] of [
    ["glTF", "shed.v2.glb", /^glTF/],
    ["DXF", "shed.v2.dxf", /HATCH[^]*Block/],
    ["CSV", "shed.v2.csv", /south.*Block/],
    ["IFC", "shed.v2.ifc", /IFCWALL/],
  ]) {
    const file = await user.export(button);
    assert.equal(file.name, name);
    assert.match(textOf(file.bytes), content);
  }
  assert.match(await user.message(), /holds the walls, and nothing else/);
});

scenario("a dropped file may stand far away, and its names stay text", async (user, page) => {
  const name = "<img src=x onerror=alert(1)>";
  const layers = [{ material: name, thickness: 0.3 }];
  const ifc = await ifcOf([wall("w", [500000, 5400000], [500004, 5400000], { name, type: name, layers })]);
  const transferOf = (text) => {
    const transfer = new DataTransfer();
    transfer.items.add(new File([text], "far.ifc"));
    return transfer;
  };
  await page.dispatchEvent("body", "drop", { dataTransfer: await page.evaluateHandle(transferOf, textOf(ifc)) });
  assert.equal(await user.summary(), "1 wall · 3.600 m³");

  await page.click("#view canvas");
  assert.deepEqual([await user.text("#name"), await page.locator("img").count()], [name, 0]);
});
