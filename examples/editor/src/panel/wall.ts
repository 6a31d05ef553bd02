// The panel of the selected wall.

import type { Quantities, Wall } from "wythe";
import { find, html } from "../dom";
import { numberField } from "../fields";
import { ROOF } from "../kernel/drawn";
import { ask } from "../line";
import { inPlainWords } from "../message";
import { act, edit, nameOf, on, selectedWall, state } from "../store";
import { showLayers } from "./layers";
import { showOpenings } from "./openings";
import { updateWall } from "./selected";
import { showSweeps } from "./sweeps";

const FIGURES = [
  { label: "Length", key: "length", unit: "m" },
  { label: "Gross side area", key: "grossSideArea", unit: "m²" },
  { label: "Net side area", key: "netSideArea", unit: "m²" },
  { label: "Net volume", key: "netVolume", unit: "m³" },
  { label: "Weight", key: "netWeight", unit: "kg" },
] as const;

function withHeight(wall: Wall, height: number): Partial<Wall> {
  if (wall.top === undefined) return { height };
  throw new Error("This wall follows the roof. Clear “Follows the roof” to give it a height of its own.");
}

const height = numberField({ label: "Height", unit: "m", least: 0.01 }, (value) =>
  updateWall((wall) => withHeight(wall, value)),
);
find("#height").replaceWith(height.input);

const follows = find("#follows");
follows.onchange = (): void => {
  const top = follows.checked ? ROOF : undefined;
  act(() => updateWall(() => ({ top })).finally(showWall));
};

export function editSelected(kind: "flip" | "remove"): void {
  act(() => state.selected !== undefined && edit({ kind, id: state.selected }));
}
find("#flip").onclick = (): void => editSelected("flip");
find("#delete").onclick = (): void => editSelected("remove");

function showQuantities(quantities: Quantities): void {
  const rows = FIGURES.flatMap(({ label, key, unit }) => {
    const value = quantities[key]?.toFixed(unit === "kg" ? 0 : 3) ?? "–";
    return [html("dt", {}, label), html("dd", { id: key }, `${value} ${unit}`)];
  });
  find("#quantities").replaceChildren(...rows);
}

async function showWall(): Promise<void> {
  // Measuring takes as long as building, so it waits for the end of a drag.
  if (state.isDragging) return;
  const built = selectedWall();
  const inspected = built && (await ask("inspect", built.id));

  find("#wall").hidden = !inspected;
  find("#welcome").hidden = Boolean(inspected);
  if (!built || !inspected) return;

  const warnings = built.warnings.map((text) => html("p", { className: "warning" }, inPlainWords(text, nameOf)));
  find("#name").textContent = nameOf(built.id);
  find("#warnings").replaceChildren(...warnings);

  const { wall, quantities } = inspected;
  height.show(wall.height);
  follows.checked = wall.top !== undefined;
  find("#follows-label").hidden = !state.roof && !follows.checked;

  showLayers(wall);
  showOpenings(wall);
  showSweeps(wall);
  showQuantities(quantities);
}

on("selected", showWall);
on("changed", showWall);
