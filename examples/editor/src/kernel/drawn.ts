// What the page is told of the model.

import type { BuiltWall, Model, PathWall, Point, Point3, Quantities, RenderMesh, Solid, Surface, Wall } from "wythe";

export const ROOF = "roof";

export interface Storey {
  name: string;
  elevation: number;
  id?: string;
}

export interface Box {
  min: Point3;
  max: Point3;
}

/** A point of an axis that can be dragged. A number is that of a path's corner. */
export interface Handle {
  key: "start" | "end" | "through" | number;
  point: Point;
}

export type DrawnSolid = Pick<Solid, "material" | "color" | "layer" | "part" | "sweep" | "ventilated"> & {
  mesh: RenderMesh;
  box: Box;
};

/** A wall as the page draws it, in the model's coordinates. */
export type DrawnWall = Omit<BuiltWall, "solids" | "storey"> & {
  storey?: Storey;
  /** It is empty if the wall has none. */
  axis: Point[];
  handles: Handle[];
  solids: DrawnSolid[];
};

/** What the page must take in after an edit. */
export interface Change {
  walls: DrawnWall[];
  removed: string[];
  roof?: Surface;
  canUndo: boolean;
  canRedo: boolean;
}

export interface Inspected {
  wall: Wall;
  quantities: Quantities;
}

export function inspect(model: Model, id: string): Inspected {
  return { wall: model.describe(id), quantities: model.quantities(id) };
}

export function changeOf(model: Model, ids: string[]): Change {
  const { canUndo, canRedo } = model;
  const change: Change = { walls: [], removed: [], roof: model.surfaces[ROOF], canUndo, canRedo };

  for (const id of new Set(ids)) {
    const built = model.wall(id);
    if (built) change.walls.push(drawnWall(model, built));
    else change.removed.push(id);
  }
  return change;
}

function drawnWall(model: Model, built: BuiltWall): DrawnWall {
  const wall = model.describe(built.id);
  const axis = (model.axis(built.id) ?? []).map(([x, y]): Point => [x, y]);
  const storey = typeof wall.storey === "object" ? wall.storey : undefined;
  return { ...built, storey, axis, handles: handlesOf(wall, axis), solids: built.solids.map(drawnSolid) };
}

function drawnSolid(solid: Solid): DrawnSolid {
  const box: Box = { min: [Infinity, Infinity, Infinity], max: [-Infinity, -Infinity, -Infinity] };
  solid.vertices.forEach((value, index) => {
    box.min[index % 3] = Math.min(box.min[index % 3], value);
    box.max[index % 3] = Math.max(box.max[index % 3], value);
  });

  const { material, color, layer, part, sweep, ventilated } = solid;
  return { material, color, layer, part, sweep, ventilated, box, mesh: solid.renderMesh() };
}

function handlesOf({ axis: own, placement }: Wall | PathWall, axis: Point[]): Handle[] {
  if (!own || axis.length === 0) return [];
  const ends: Handle[] = [
    { key: "start", point: axis[0] },
    { key: "end", point: axis[axis.length - 1] },
  ];

  // The tools take ends in the model's coordinates. Other points are the wall's own, which a placement would move.
  if (placement) return ends;
  if (!("points" in own && own.points)) {
    return "through" in own && own.through ? [...ends, { key: "through", point: own.through }] : ends;
  }

  const corners = own.points.map((it, key): Handle => ({ key, point: Array.isArray(it) ? it : it.point }));
  return own.closed ? corners : [ends[0], ...corners.slice(1, -1), ends[1]];
}
