// Draws the plan: cut layers, axes, rooms, and the selected wall's handles.

import type { Point, Polygon, Room } from "wythe";
import { colourOf } from "../colours";
import { svg } from "../dom";
import type { DrawnWall } from "../kernel/drawn";
import { ask } from "../line";
import { boxOf, isShown, on, selectedWall, solidOf, state } from "../store";
import { fit, layers, pathOf, pinned } from "./sheet";
import { chooseStorey, storeyOf, wallsBelow } from "./storeys";

const LABEL_PIXELS = 60;

/** The drawing of each wall that the plan shows. */
const groups = new Map<string, SVGElement>();

/** Those that the cut passes through, and the storey's others. */
export const shownWalls = (): DrawnWall[] => [...groups.keys()].flatMap((id) => state.walls.get(id) ?? []);

/** The storey below is there to be traced. */
export const wallsToSnapTo = (): DrawnWall[] => [...shownWalls(), ...wallsBelow()];

const level = (): number => state.storey.elevation + state.cutAt;

const areaOf = ({ outline, holes }: Polygon | Room): string =>
  [outline, ...holes].map((ring) => `${pathOf(ring)}Z`).join("");

function drawWall(id: string, cuts: Polygon[]): void {
  groups.get(id)?.remove();
  groups.delete(id);
  const wall = state.walls.get(id);
  if (!wall || (cuts.length === 0 && storeyOf(wall).name !== state.storey.name)) return;

  const group = svg("g", { "data-wall": id });
  for (const cut of cuts) {
    const solid = solidOf(cut);
    if (solid && isShown(solid)) group.append(svg("path", { class: "cut", d: areaOf(cut), fill: colourOf(solid) }));
  }

  const d = pathOf(wall.axis);
  group.append(svg("path", { class: "axis", d }), svg("path", { class: "reach", d }));
  groups.set(id, group);
  layers.walls.append(group);
}

/** The middle of the widest stretch of the room, on one of a few level lines. Its centre may lie outside it. */
function labelPlace({ outline, holes }: Room): { point: Point; width: number } {
  const heights = outline.map(([, y]) => y);
  const low = Math.min(...heights);
  const high = Math.max(...heights);
  const sides = [outline, ...holes].flatMap((ring) => ring.map((a, at) => ({ a, b: ring[(at + 1) % ring.length] })));

  let best = { width: 0, point: outline[0] };
  for (const y of [0.5, 0.3, 0.7].map((share) => low + share * (high - low))) {
    const crossing = sides.filter(({ a, b }) => a[1] < y !== b[1] < y);
    const xs = crossing.map(({ a, b }) => a[0] + ((y - a[1]) / (b[1] - a[1])) * (b[0] - a[0])).sort((a, b) => a - b);
    for (let index = 0; index < xs.length; index += 2) {
      const width = xs[index + 1] - xs[index];
      if (width > 1.2 * best.width) best = { width, point: [xs[index] + width / 2, y] };
    }
  }
  return best;
}

function labelOf(room: Room): SVGElement {
  const label = svg("text", { class: "area" });
  label.textContent = `${room.area.toFixed(2)} m²`;

  // From afar a label shrinks with its room, and does not run into the next.
  const { point, width } = labelPlace(room);
  return pinned(label, point, width / LABEL_PIXELS);
}

async function drawRooms(): Promise<void> {
  // Rooms cost as much as the whole storey, so they wait for the end of a drag.
  const rooms = state.isDragging ? [] : await ask("rooms", level());
  layers.rooms.replaceChildren(...rooms.map((room) => svg("path", { class: "room", d: areaOf(room) })));
  layers.labels.replaceChildren(...rooms.map(labelOf));
}

function drawSelection(): void {
  for (const [id, group] of groups) group.classList.toggle("selected", id === state.selected);

  const wall = selectedWall();
  const handles = wall && groups.has(wall.id) ? wall.handles : [];
  const circles = handles.map(({ point }, index) => pinned(svg("circle", { r: 6, "data-handle": index }), point));
  layers.handles.replaceChildren(...circles);
}

/** Draws the walls with these ids again, or else all. */
async function draw(ids?: string[]): Promise<void> {
  const all = ids ?? [...groups.keys(), ...state.walls.keys()];
  const cuts = new Map(all.map((id): [string, Polygon[]] => [id, []]));
  for (const cut of await ask("plan", level(), ids)) cuts.get(cut.wallId)?.push(cut);

  for (const [id, own] of cuts) drawWall(id, own);
  const below = wallsBelow().map(({ axis }) => pathOf(axis));
  layers.below.setAttribute("d", below.join(""));
  drawSelection();
  await drawRooms();
}

on("changed", ({ walls, removed }) => draw([...removed, ...walls.map((wall) => wall.id)]));
on("level", () => draw());
on("hidden", () => draw());
on("selected", () => {
  const wall = selectedWall();
  return wall && !groups.has(wall.id) ? chooseStorey(storeyOf(wall)) : drawSelection();
});
on("fit", () => fit(boxOf(groups.size ? shownWalls() : state.walls.values())));
on("opened", () => {
  groups.clear();
  layers.walls.replaceChildren();
});
