// The list of storeys, and the height of the cut.

import { figure, find } from "../dom";
import { numberField } from "../fields";
import type { DrawnWall, Storey } from "../kernel/drawn";
import { act, boxOf, emit, GROUND, on, state } from "../store";

const USUAL_CUT = 1.2;
const list = find<HTMLSelectElement>("#storey");
/** From the top down. */
let storeys: Storey[] = [];

/** Walls that have none are sorted into levels, by the nearest metre to their undersides. */
export function storeyOf(wall: DrawnWall): Storey {
  if (wall.storey) return wall.storey;
  const elevation = Math.round(boxOf([wall]).min[2]);
  return elevation === 0 ? GROUND : { name: `Level ${elevation}`, elevation };
}

const wallsOn = ({ name }: Storey): DrawnWall[] =>
  [...state.walls.values()].filter((wall) => storeyOf(wall).name === name);

export function wallsBelow(): DrawnWall[] {
  const below = storeys.find(({ elevation }) => elevation < state.storey.elevation);
  return below ? wallsOn(below) : [];
}

function usedStoreys(): Storey[] {
  const all = [...state.walls.values()].map(storeyOf);
  return [...new Map(all.map((storey) => [storey.name, storey])).values()];
}

/** The chosen storey is listed even while it has no walls. */
function showList(): void {
  const others = usedStoreys().filter(({ name }) => name !== state.storey.name);
  storeys = [...others, state.storey].sort((a, b) => b.elevation - a.elevation);

  list.replaceChildren(...storeys.map(({ name, elevation }) => new Option(`${name} · ${figure(elevation)} m`)));
  list.selectedIndex = storeys.indexOf(state.storey);
}

export async function chooseStorey(storey: Storey): Promise<void> {
  state.storey = storey;
  showList();
  await emit("level");
}

async function addStorey(): Promise<void> {
  const below = wallsOn(storeys[0]);
  if (below.length === 0) throw new Error(`${storeys[0].name} has no walls yet for a storey to stand on.`);

  let number = storeys.length;
  while (storeys.some(({ name }) => name === `Floor ${number}`)) number++;
  await chooseStorey({ name: `Floor ${number}`, elevation: boxOf(below).max[2] });
}

const cutAt = numberField({ label: "Cut at", unit: "m" }, (height) => {
  state.cutAt = height;
  cutAt.show(height);
  return emit("level");
});
find("#cut-at").replaceWith(cutAt.input);

find("#add-storey").onclick = (): void => act(addStorey);
list.onchange = (): void => {
  const chosen = storeys[list.selectedIndex];
  act(() => chooseStorey(chosen));
};

on("changed", () => state.isDragging || showList());
on("opened", () => {
  const nearestToGround = usedStoreys().sort((a, b) => Math.abs(a.elevation) - Math.abs(b.elevation));
  state.storey = nearestToGround[0] ?? GROUND;

  // Low walls, as of a garden, are cut half way up.
  const { min, max } = boxOf(wallsOn(state.storey));
  const usual = state.storey.elevation + USUAL_CUT;
  const level = min[2] < usual && usual < max[2] ? usual : (min[2] + max[2]) / 2;
  state.cutAt = Number(figure(level - state.storey.elevation));
  cutAt.show(state.cutAt);
});
