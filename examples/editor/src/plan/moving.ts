// Drags a wall, or a point of its axis.

import { drag } from "../drag";
import type { DrawnWall, Handle } from "../kernel/drawn";
import { distance, footOn, isSame, rounded, toward } from "./points";
import { under } from "./sheet";
import { GRID, snapped } from "./snap";
import { shownWalls, wallsToSnapTo } from "./walls";

export function dragHandle(press: PointerEvent, wall: DrawnWall, index: number): void {
  const { key, point: from }: Handle = wall.handles[index];
  // The length is measured from the point before it, or from the one after the first.
  const anchor = wall.handles[key === "through" ? 0 : Math.abs(index - 1)].point;

  // The walls that meet here move too, so they are nothing to snap to. Their far ends keep them square.
  const meets = ({ handles }: DrawnWall): boolean => handles.some(({ point }) => isSame(point, from));
  const others = wallsToSnapTo().filter((it) => !meets(it));
  const guides = shownWalls()
    .filter(meets)
    .flatMap(({ handles }) => handles.map(({ point }) => point));

  drag(press, (pointer, typed) => {
    const pointed = snapped(under(pointer), others, guides);
    const to = typed === undefined ? pointed : toward(anchor, pointed, typed);
    return { edit: { kind: "point", id: wall.id, key, to }, length: distance(anchor, to) };
  });
}

export function dragWall(press: PointerEvent, { id, axis }: DrawnWall): void {
  if (axis.length === 0) return;
  const grip = footOn(axis, under(press)).left;

  drag(press, (pointer, typed) => {
    const pulled = footOn(axis, under(pointer)).left - grip;
    const length = typed ?? rounded(Math.abs(pulled), GRID);
    return { edit: { kind: "move", id, distance: pulled < 0 ? -length : length }, length };
  });
}
