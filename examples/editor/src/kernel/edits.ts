// Each edit that the page can ask for. The geometry is left to Wythe's tools.

import type { Axis, Layer, Model, PathWall, Point, Surface, Wall } from "wythe";
import { facesOf } from "../faces";
import { type Handle, ROOF, type Storey } from "./drawn";

export type Edit =
  | { kind: "add"; id: string; axis: Axis | PathWall["axis"]; storey: Storey; like?: string }
  | { kind: "update"; id: string; keys: Partial<Wall> | Partial<PathWall> }
  | { kind: "layers"; id: string; layers: Layer[]; isForType: boolean }
  | { kind: "type"; id: string; like: string }
  | { kind: "point"; id: string; key: Handle["key"]; to: Point }
  | { kind: "move"; id: string; distance: number }
  | { kind: "split"; id: string; along: number; newId: string }
  | { kind: "flip" | "remove"; id: string }
  | { kind: "roof"; roof: Surface };

const USUAL: Pick<Wall, "type" | "height" | "offset" | "layers"> = {
  type: "Plastered block",
  height: 2.6,
  offset: "center",
  layers: [
    { material: "Plaster", thickness: 0.015, priority: 10 },
    { material: "Concrete block", thickness: 0.17, priority: 80 },
    { material: "Plaster", thickness: 0.015, priority: 10 },
  ],
};

/** Makes one step to undo, and gives the ids of the walls to draw again. It throws if the edit is refused. */
export function makeEdit(model: Model, edit: Edit): string[] {
  if (edit.kind === "roof") return model.setSurface(ROOF, edit.roof);

  // A wall may get another type or axis and keep its solids, so it is always named.
  return [edit.id, ...editWall(model, edit)];
}

function editWall(model: Model, edit: Exclude<Edit, { kind: "roof" }>): string[] {
  const { id } = edit;
  if ((edit.kind === "move" || edit.kind === "split") && model.describe(id).axis?.points) {
    throw new Error("A path cannot be moved or split. Drag its corners to change it.");
  }

  switch (edit.kind) {
    case "add": {
      const { axis, storey } = edit;
      return model.setWall({
        ...buildUp(model, edit.like),
        id,
        name: id,
        axis,
        storey,
        base: storey.elevation,
      } as Wall);
    }
    case "update":
      return model.updateWall(id, edit.keys);
    case "layers":
      return setLayers(model, id, edit.layers, edit.isForType);
    case "type": {
      const { type, layers } = model.describe(edit.like);
      if (!Array.isArray(layers)) throw new Error("that type has no layers to give to this wall");
      return relayer(model, model.describe(id), layers, type);
    }
    case "point":
      return movePoint(model, id, edit.key, edit.to);
    case "move":
      return model.moveWall(id, edit.distance);
    case "split":
      return [edit.newId, ...model.splitWall(id, edit.along, edit.newId)];
    case "flip":
      return model.flipWall(id);
    case "remove":
      return model.removeWall(id);
  }
}

/** That of the wall `like`, if it has layers. */
function buildUp(model: Model, like?: string): Partial<Wall> {
  const other = like === undefined ? undefined : model.describe(like);
  if (!other?.layers) return USUAL;

  const { type, layers, height = USUAL.height } = other;
  return { type, layers, height, offset: "center" };
}

/** A face that lies on the axis stays there when the layers change. Otherwise the middle does. */
function keptFace(wall: Wall): "left" | "right" | "center" {
  const { left, right } = facesOf(wall);
  if (Math.abs(right) < 1e-6) return "right";
  return Math.abs(left) < 1e-6 ? "left" : "center";
}

function setLayers(model: Model, id: string, layers: Layer[], isForType: boolean): string[] {
  const wall = model.describe(id);
  if (isForType && wall.type) return model.setType(wall.type, layers, { keep: keptFace(wall) });

  // A wall whose layers differ from the others' is no longer of their type.
  return relayer(model, wall, layers, false);
}

function relayer(model: Model, wall: Wall, layers: Layer[], type: Wall["type"]): string[] {
  const before = facesOf(wall);
  const after = facesOf({ ...wall, layers, offset: 0 });
  const keep = keptFace(wall);
  return model.updateWall(wall.id, { layers, type, offset: before[keep] - after[keep] });
}

function movePoint(model: Model, id: string, key: Handle["key"], to: Point): string[] {
  if (key === "start" || key === "end") return model.moveEnd(id, key, to);

  const { axis } = model.describe(id);
  if (key === "through") return model.updateWall(id, { axis: axis && { ...axis, through: to } });

  const { points = [], closed } = axis ?? {};
  const corner = points[key];
  const moved = Array.isArray(corner) ? to : { ...corner, point: to };
  return model.updateWall(id, { axis: { points: points.with(key, moved), closed } });
}
