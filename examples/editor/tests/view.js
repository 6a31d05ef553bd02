import assert from "node:assert/strict";
import { documentOf, scenario, tidy, wall } from "./user.js";

const LAYERS = [
  { material: "Red", thickness: 0.3, color: "#f00" },
  { material: "Green", thickness: 0.3, color: "#0f0" },
];

/** How many pixels of the 3D view are red, and how many green. */
async function colours(user) {
  await user.idle();
  const picture = await user.page.locator("#view canvas").screenshot();
  return user.page.evaluate(async (base64) => {
    const image = await createImageBitmap(new Blob([Uint8Array.from(atob(base64), (it) => it.charCodeAt(0))]));
    const context = new OffscreenCanvas(image.width, image.height).getContext("2d");
    context.drawImage(image, 0, 0);
    const { data } = context.getImageData(0, 0, image.width, image.height);

    const counts = { red: 0, green: 0 };
    for (let at = 0; at < data.length; at += 4) {
      if (data[at] > data[at + 1] + 80) counts.red++;
      if (data[at + 1] > data[at] + 80 && data[at + 2] < 80) counts.green++;
    }
    return counts;
  }, picture.toString("base64"));
}

const volume = async (user) => Number((await user.summary()).split(" ")[3]);

scenario("the house follows its roof, and fits the window", async (user, page) => {
  await user.click([11, 6.8]);
  assert.equal(await user.text("#name"), "east gable");
  await user.shoot("house");

  const before = await volume(user);
  await page.hover("#roof");
  await page.mouse.down();
  await page.mouse.move(700, 100, { steps: 3 });
  await page.mouse.up();
  assert.ok((await volume(user)) > before + 5);
  await user.keys("Control+z");
  assert.equal(await volume(user), before);

  const places = async () => tidy([await user.onScreen([0, 0]), await page.locator("#roof").boundingBox()]);
  await user.press("Fit");
  const fitted = await places();
  for (const x of [200, 700]) await user.zoom(x, 600, -400);
  assert.notDeepEqual(await places(), fitted);
  await user.keys("f");
  assert.deepEqual(await places(), fitted);

  await user.slide("Section", 0.45);
  await user.slide("Layers apart", 0.5);
  await user.shoot("section");
});

scenario("a section shows cut faces with the layers apart, and another model starts whole", async (user) => {
  // Seen from the south-east, the green layer shows only its top and its end.
  const walls = [wall("w", [0, 0], [0.1, 2], { layers: LAYERS })];
  await user.open(documentOf(walls));
  const whole = await colours(user);

  await user.slide("Section", 0.85);
  await user.slide("Layers apart", 0.3);
  await user.field("Red").click();
  const cut = await colours(user);
  await user.shoot("cut");

  // Of the stub that is left, the cut face is as large as that end. A hollow one shows under half as much.
  assert.equal(cut.red, 0);
  assert.ok(cut.green > 0.7 * whole.green, JSON.stringify({ whole, cut }));

  await user.press("New");
  assert.deepEqual([await user.value("Section"), await user.value("Layers apart")], ["0", "0"]);
  await user.open(documentOf(walls));
  assert.deepEqual(await colours(user), whole);
});

scenario(
  "500 walls take few draw calls",
  async (user, page) => {
    const place = (index) => [(index % 25) * 4, Math.floor(index / 25) * 4];
    const walls = Array.from({ length: 500 }, (_, index) =>
      wall(`w${index}`, place(index), [place(index)[0] + 3, place(index)[1]], { layers: LAYERS }),
    );
    await user.open(documentOf(walls));
    await user.drag([1.5, 0], [1.5, -2]);
    assert.ok((await user.saved()).axis("w0")[0][1] < -1);

    const calls = await page.evaluate(() => window.calls);
    assert.ok(calls > 0 && calls <= 20, `${calls} calls`);
  },
  () => {
    const gl = WebGL2RenderingContext.prototype;
    const { clear, drawElements } = gl;
    gl.clear = function (...values) {
      window.calls = 0;
      clear.apply(this, values);
    };
    gl.drawElements = function (...values) {
      window.calls++;
      drawElements.apply(this, values);
    };
  },
);

scenario(
  "without WebGL there is the plan, and a message",
  async (user) => {
    assert.match(await user.text("#no-webgl"), /needs WebGL/);
    await user.shoot("no-webgl");
    await user.press("New");
    await user.press("Wall");
    await user.click([0, 0], [5, 0]);
    assert.deepEqual([await user.summary(), await user.page.locator(".cut").count()], ["1 wall · 2.600 m³", 3]);
  },
  () => {
    HTMLCanvasElement.prototype.getContext = () => null;
  },
);
