// Moves the layers of a wall apart.

import * as THREE from "three";
import { find } from "../dom";
import type { DrawnSolid, DrawnWall } from "../kernel/drawn";

export const apart = find("#apart");

const middleOf = ({ box }: DrawnSolid): THREE.Vector3 =>
  new THREE.Vector3(...box.min).lerp(new THREE.Vector3(...box.max), 0.5);

/** How far a solid is drawn from where it is. Layers keep the order in which they lie across the axis. */
export function shiftOf(wall: DrawnWall, solid: DrawnSolid): THREE.Vector3 {
  if (apart.valueAsNumber === 0 || solid.layer === null || wall.axis.length === 0) return new THREE.Vector3();
  const layers = wall.solids.filter(({ layer }) => layer !== null);
  const distance = (layers.indexOf(solid) - (layers.length - 1) / 2) * apart.valueAsNumber;

  const [start] = wall.axis;
  const end = wall.axis[wall.axis.length - 1];
  const left = new THREE.Vector3(start[1] - end[1], end[0] - start[0], 0);
  // A ring has no one side to move to, so its layers are lifted.
  if (left.length() < 1e-6) return new THREE.Vector3(0, 0, distance);

  const stacking = middleOf(layers[layers.length - 1]).sub(middleOf(layers[0]));
  return left.setLength(stacking.dot(left) < 0 ? -distance : distance);
}
