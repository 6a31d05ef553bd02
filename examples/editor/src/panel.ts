// The side panel: the selected wall, and the materials.

import type { Layer, Opening, Quantities, Wall } from "wythe";
import { find, html } from "./dom";
import { apply, ask, colourOf, emit, on, state } from "./store";

const FIGURES: [string, Exclude<keyof Quantities, "layers">, string][] = [
  ["Length", "length", "m"],
  ["Gross side area", "grossSideArea", "m²"],
  ["Net side area", "netSideArea", "m²"],
  ["Net volume", "netVolume", "m³"],
  ["Weight", "netWeight", "kg"],
];

function numberInput(label: string, value: number | undefined, set: (value: number) => void): HTMLElement {
  const input = html("input", {
    type: "number",
    step: "any",
    ariaLabel: label,
    value: value === undefined ? "" : String(Number(value.toFixed(4))),
  });
  input.onchange = (): void => set(input.valueAsNumber);
  return input;
}

/** A row for each item, with buttons to remove it and to add `fresh`. */
function table<Item>(
  noun: string,
  heads: string[],
  items: Item[],
  fresh: Item,
  set: (items: Item[]) => void,
  cells: (item: Item, replace: (item: Item) => void) => HTMLElement[],
): HTMLElement {
  const rows = items.map((item, index) => {
    const own = cells(item, (changed) => set(items.with(index, changed)));
    const remove = html("button", { ariaLabel: `Remove ${noun}`, onclick: () => set(items.toSpliced(index, 1)) }, "×");
    return html(
      "tr",
      {},
      ...own.map((cell) => html("td", { colSpan: heads.length / own.length }, cell)),
      html("td", {}, remove),
    );
  });
  const head = html("tr", { hidden: items.length === 0 }, ...[...heads, ""].map((text) => html("th", {}, text)));
  return html(
    "div",
    {},
    html("table", { className: `${noun}s` }, head, ...rows),
    html("button", { onclick: () => set([...items, fresh]) }, `Add ${noun}`),
  );
}

function layerTable(layers: Layer[], set: (layers: Layer[]) => void): HTMLElement {
  return table(
    "layer",
    ["Material", "mm", "Priority"],
    layers,
    { material: "Plaster", thickness: 0.015 },
    set,
    (layer, replace) => {
      const name = html("input", { type: "text", ariaLabel: "Material", value: layer.material ?? "" });
      name.onchange = (): void => replace({ ...layer, material: name.value, color: undefined, density: undefined });
      return [
        name,
        numberInput("Thickness", layer.thickness * 1000, (mm) => replace({ ...layer, thickness: mm / 1000 })),
        numberInput("Priority", layer.priority ?? 0, (priority) => replace({ ...layer, priority })),
      ];
    },
  );
}

function openingTable(openings: Opening[], length: number, set: (openings: Opening[]) => void): HTMLElement {
  const keys = ["center", "width", "sill", "height"] as const;
  const fresh: Opening = { center: length / 2, width: Math.min(1, length / 2), sill: 0.9, height: 1.2 };
  return table<Opening>("opening", ["At", "Width", "Sill", "Height"], openings, fresh, set, (opening, replace) =>
    "center" in opening
      ? keys.map((key) =>
          numberInput(`Opening ${key}`, opening[key] ?? 0, (value) => replace({ ...opening, [key]: value })),
        )
      : [html("span", { className: "quiet" }, opening.id ?? "A shaped opening")],
  );
}

async function showWall(): Promise<void> {
  const [panel, id] = [find("#wall"), state.selected];
  const [built, inspected] = id === undefined ? [] : [state.walls.get(id), await ask("inspect", id)];
  if (id !== state.selected) return;
  if (!built || !inspected) {
    return panel.replaceChildren(
      html(
        "p",
        { className: "quiet" },
        "Select a wall to edit it, or drop an IFC file here. The file never leaves your browser.",
      ),
    );
  }
  const { wall, quantities } = inspected;
  // A refused edit puts the fields back as they were.
  const edit = (keys: Partial<Wall>): void =>
    void apply(ask("updateWall", wall.id, keys)).then((change) => (change ? undefined : showWall()));
  const follows = html("input", {
    type: "checkbox",
    checked: wall.top !== undefined,
    onchange: () => edit({ top: follows.checked ? "roof" : undefined }),
  });
  const figure = ([label, key, unit]: (typeof FIGURES)[number]): HTMLElement[] => [
    html("dt", {}, label),
    html("dd", { id: key }, `${quantities[key]?.toFixed(unit === "kg" ? 0 : 3) ?? "–"} ${unit}`),
  ];
  const focused = [...panel.querySelectorAll("input")].indexOf(document.activeElement as HTMLInputElement);
  panel.replaceChildren(
    html("h3", {}, built.name ?? built.id),
    ...built.warnings.map((warning) => html("p", { className: "warning" }, warning)),
    html(
      "label",
      {},
      "Height",
      numberInput("Height", wall.height, (height) => edit({ height })),
      "m",
    ),
    html("label", { hidden: !state.roof }, follows, "Follows the roof"),
    html("h2", {}, "Layers"),
    layerTable(Array.isArray(wall.layers) ? wall.layers : [], (layers) => edit({ layers: layers as Wall["layers"] })),
    html("h2", {}, "Openings"),
    openingTable(wall.openings ?? [], quantities.length ?? 1, (openings) => edit({ openings })),
    html("h2", {}, "Quantities"),
    html("dl", {}, ...FIGURES.flatMap(figure)),
    html("p", {}, html("button", { onclick: () => apply(ask("removeWall", wall.id)) }, "Delete wall")),
  );
  panel.querySelectorAll("input")[focused]?.focus();
}

function showMaterials(): void {
  const samples = new Map(
    [...state.walls.values()].flatMap((wall) => wall.solids.map((solid) => [solid.material ?? "", solid] as const)),
  );
  const row = ([name, solid]: [string, Parameters<typeof colourOf>[0]]): HTMLElement => {
    const swatch = html("span", { className: "swatch" });
    swatch.style.background = colourOf(solid);
    const onchange = (): void => {
      if (!state.hidden.delete(name)) state.hidden.add(name);
      emit("looks");
    };
    return html(
      "label",
      {},
      html("input", { type: "checkbox", checked: !state.hidden.has(name), onchange }),
      swatch,
      name || "No material",
    );
  };
  find("#materials").replaceChildren(...[...samples].sort(([a], [b]) => a.localeCompare(b)).map(row));
}

on("looks", showWall);
on("changed", showWall);
on("changed", showMaterials);
