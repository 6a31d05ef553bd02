// The roof that walls follow, and the grip that raises it.

import * as THREE from "three";
import type { Point3 } from "wythe";
import { find } from "../dom";
import { drag } from "../drag";
import { rounded } from "../plan/points";
import { on, state } from "../store";
import { camera, canvas, clippingPlanes, empty, ink, inScene, redraw, scene } from "./stage";

const grip = find<HTMLElement>("#roof");
const roof = new THREE.Group();
scene.add(roof);

const glass = new THREE.MeshBasicMaterial({
  color: 0x6d86a0,
  transparent: true,
  opacity: 0.13,
  side: THREE.DoubleSide,
  depthWrite: false,
  clippingPlanes,
});

function draw(): void {
  const { points = [], faces = [] } = state.roof ?? {};
  empty(roof);
  for (const face of faces) {
    const corners = face.map((index) => inScene(points[index]));
    const inPlan = corners.map(({ x, y }) => new THREE.Vector2(x, y));
    const triangles = THREE.ShapeUtils.triangulateShape(inPlan, []).flat();
    roof.add(new THREE.Mesh(new THREE.BufferGeometry().setFromPoints(corners).setIndex(triangles), glass));
    roof.add(new THREE.LineLoop(new THREE.BufferGeometry().setFromPoints(corners), ink));
  }
  redraw();
}

function ridge(): THREE.Vector3 {
  const bounds = new THREE.Box3().setFromObject(roof);
  return bounds.getCenter(new THREE.Vector3()).setZ(bounds.max.z);
}

scene.onAfterRender = (): void => {
  const { x, y } = ridge().project(camera);
  grip.hidden = !state.roof;
  grip.style.left = `${50 + 50 * x}%`;
  grip.style.top = `${50 - 50 * y}%`;
};

grip.onpointerdown = (press): void => {
  const before = state.roof;
  if (!before) return;
  const metreUp = ridge().add(camera.up).project(camera).y - ridge().project(camera).y;
  const pixelsPerMetre = Math.max(5, (metreUp * canvas.clientHeight) / 2);

  drag(press, ({ clientY }, typed) => {
    const pulled = (press.clientY - clientY) / pixelsPerMetre;
    const length = typed ?? rounded(Math.abs(pulled), 0.05);
    const rise = pulled < 0 ? -length : length;
    const points = before.points.map(([x, y, z]): Point3 => [x, y, z + rise]);
    return { edit: { kind: "roof", roof: { ...before, points } }, length };
  });
};

on("changed", draw);
