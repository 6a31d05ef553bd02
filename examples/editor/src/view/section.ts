// Cuts the front of the model away, and closes the cut with the faces that Wythe gives.

import * as THREE from "three";
import { mergeGeometries } from "three/addons/utils/BufferGeometryUtils.js";
import type { Point, Polygon } from "wythe";
import { find } from "../dom";
import type { DrawnSolid } from "../kernel/drawn";
import { ask } from "../line";
import { act, boxOf, isShown, on, solidOf, state } from "../store";
import { apart, shiftOf } from "./apart";
import { empty, knife, redraw, scene } from "./stage";
import { painted } from "./walls";

const section = find("#section");
const paint = new THREE.MeshLambertMaterial({ vertexColors: true });
const caps = new THREE.Group();
scene.add(caps);

/** The solids that the knife meets at `y`, by where it would meet them if they had not been moved apart. */
function solidsCutAt(y: number): Map<number, Map<DrawnSolid, THREE.Vector3>> {
  const planes = new Map<number, Map<DrawnSolid, THREE.Vector3>>();
  for (const wall of state.walls.values()) {
    for (const solid of wall.solids.filter((it) => isShown(it) && !it.ventilated)) {
      const shift = shiftOf(wall, solid);
      const own = Number((y - shift.y).toFixed(4));
      if (own < solid.box.min[1] || own > solid.box.max[1]) continue;
      planes.set(own, (planes.get(own) ?? new Map()).set(solid, shift));
    }
  }
  return planes;
}

function capOf({ outline, holes }: Polygon): THREE.BufferGeometry {
  const ring = (points: Point[]): THREE.Vector2[] => points.map((point) => new THREE.Vector2(...point));
  const shape = new THREE.Shape(ring(outline));
  for (const hole of holes) shape.holes.push(new THREE.Path(ring(hole)));
  return new THREE.ShapeGeometry(shape).rotateX(Math.PI / 2);
}

async function capsAt(y: number): Promise<THREE.BufferGeometry[]> {
  const [originX, originY] = state.origin;
  const shapes: THREE.BufferGeometry[] = [];

  for (const [plane, shifts] of solidsCutAt(y)) {
    for (const polygon of await ask("section", [originX, plane], [originX + 1, plane])) {
      const solid = solidOf(polygon);
      const shift = solid && shifts.get(solid);
      if (solid && shift) shapes.push(painted(capOf(polygon).translate(shift.x, y - originY, shift.z), solid));
    }
  }
  return shapes;
}

async function cut(): Promise<void> {
  const share = section.valueAsNumber;
  const { min, max } = boxOf(state.walls.values());
  const y = min[1] + share * (max[1] - min[1]);
  const shapes = share > 0 ? await capsAt(y) : [];

  knife.constant = share > 0 ? state.origin[1] - y : 1e6;
  empty(caps);
  if (shapes.length) caps.add(new THREE.Mesh(mergeGeometries(shapes), paint));
  redraw();
}

// A slider sends many values, and only its last needs to be cut.
let isDue = false;
function cutSoon(): void {
  if (isDue) return;
  isDue = true;
  act(() => {
    isDue = false;
    return cut();
  });
}

section.addEventListener("input", cutSoon);
apart.addEventListener("input", cutSoon);
on("hidden", cut);
on("changed", cut);
on("opened", () => (section.value = "0"));
