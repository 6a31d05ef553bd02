// What is said of the model as a whole: its sums, its faulty walls and its materials.

import { colourOf } from "../colours";
import { button, find, html } from "../dom";
import type { DrawnSolid, DrawnWall } from "../kernel/drawn";
import { inPlainWords } from "../message";
import { act, emit, nameOf, on, select, state } from "../store";

function showSummary(walls: DrawnWall[]): void {
  const volume = walls.reduce((sum, wall) => sum + wall.volume, 0);
  const noun = walls.length === 1 ? "wall" : "walls";
  find("#summary").textContent = `${walls.length} ${noun} · ${volume.toFixed(3)} m³`;
}

/** A failed wall has nothing to click on, so this list is the way to it. */
function showFaults(walls: DrawnWall[]): void {
  const faulty = walls.filter(({ status }) => status !== "ok");
  const rows = faulty.map(({ id, warnings }) => {
    const name = button(nameOf(id), () => act(() => select(id)));
    const reason = inPlainWords(warnings.join("; ") || "it has no body", nameOf);
    return html("p", { className: "warning" }, name, " ", reason);
  });

  find("#faults").hidden = faulty.length === 0;
  find("#faults div").replaceChildren(...rows);
}

function materialRow(name: string, sample: DrawnSolid): HTMLElement {
  const swatch = html("span", { className: "swatch" });
  swatch.style.background = colourOf(sample);

  const toggle = (): Promise<void> => {
    if (!state.hidden.delete(name)) state.hidden.add(name);
    return emit("hidden");
  };
  const box = html("input", { type: "checkbox", checked: !state.hidden.has(name), onchange: () => act(toggle) });
  return html("label", { className: "check" }, box, swatch, name || "No material");
}

function showMaterials(walls: DrawnWall[]): void {
  const solids = walls.flatMap((wall) => wall.solids);
  const samples = new Map(solids.map((solid) => [solid.material ?? "", solid]));
  const sorted = [...samples].sort(([a], [b]) => a.localeCompare(b));
  find("#materials").replaceChildren(...sorted.map(([name, sample]) => materialRow(name, sample)));
}

on("changed", () => {
  const walls = [...state.walls.values()];
  showSummary(walls);
  if (state.isDragging) return;

  showFaults(walls);
  showMaterials(walls);
});
