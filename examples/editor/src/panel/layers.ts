// The selected wall's type and layers.

import type { Layer, Wall } from "wythe";
import { button, find, html } from "../dom";
import { layersOf } from "../faces";
import { numberField, textField } from "../fields";
import { act, edit, state } from "../store";
import { currentWall } from "./selected";
import { type Row, table } from "./table";

const types = find<HTMLSelectElement>("#type");
const forType = find("#for-type");

const wallsOf = (type: Wall["type"]): string[] =>
  [...state.walls.values()].filter((wall) => wall.type === type).map((wall) => wall.id);

async function change(make: (layers: Layer[]) => Layer[]): Promise<void> {
  const wall = await currentWall();
  if (layersOf(wall).length === 0)
    throw new Error("This wall is one solid with no layers, so none can be added to it.");

  const layers = make(layersOf(wall));
  if (!layers.some((layer) => layer.thickness > 0)) throw new Error("A wall needs a layer that is thicker than 0 mm.");
  await edit({ kind: "layers", id: wall.id, layers, isForType: forType.checked || wallsOf(wall.type).length === 1 });
}

function makeRow(replace: (make: (layer: Layer) => Layer) => Promise<void>): Row<Layer> {
  const set = (keys: Partial<Layer>): Promise<void> => replace((layer) => ({ ...layer, ...keys }));

  // What belonged to the old material goes with it.
  const renamed = (layer: Layer, material: string): Layer =>
    material === layer.material
      ? layer
      : { ...layer, material, color: undefined, density: undefined, ventilated: /^air$/i.test(material) };

  const material = textField("Material", (name) => replace((layer) => renamed(layer, name)));
  const thickness = numberField({ label: "Thickness", unit: "mm", least: 0, most: 5000 }, (it) =>
    set({ thickness: it }),
  );
  const priority = numberField({ label: "Priority", unit: "", least: 0, most: 100, isWhole: true }, (it) =>
    set({ priority: it }),
  );
  const air = html("input", { type: "checkbox", className: "check", ariaLabel: "Ventilated" });
  air.onchange = (): void => {
    const ventilated = air.checked;
    act(() => set({ ventilated }));
  };

  return {
    cells: [material.input, thickness.input, priority.input, air],
    show(layer): void {
      material.show(layer.material ?? "");
      thickness.show(layer.thickness);
      priority.show(layer.priority ?? 0);
      air.checked = layer.ventilated ?? false;
    },
  };
}

const layers = table({ noun: "layer", heads: ["Material", "Thickness mm", "Priority 0–100", "Air"], change, makeRow });
const addLayer = (): Promise<void> => change((all) => [...all, { material: "Plaster", thickness: 0.015 }]);
find("#layers").append(
  layers.element,
  button("Add layer", () => act(addLayer)),
);

types.onchange = (): void => {
  const [like] = wallsOf(types.value);
  act(async () => {
    const wall = await currentWall();
    // The list goes back to the wall's own type, in case the other is refused.
    types.value = wall.type || "";
    await edit({ kind: "type", id: wall.id, like });
  });
};

export function showLayers(wall: Wall): void {
  const names = new Set([...state.walls.values()].flatMap(({ type }) => type ?? []));
  const options = [...names].sort().map((name) => new Option(name, name));
  types.replaceChildren(html("option", { value: "", disabled: true }, "None"), ...options);
  types.value = wall.type || "";

  const count = wallsOf(wall.type).length;
  find("#for-type-label").hidden = count < 2;
  find("#for-type-label span").textContent = `Change all ${count} walls of this type`;
  layers.show(layersOf(wall));
}
