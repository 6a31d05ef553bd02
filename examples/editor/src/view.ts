// The 3D view. Wythe's typed arrays go straight into three.js.

import * as THREE from "three";
import { OrbitControls } from "three/addons/controls/OrbitControls.js";
import type { Point, Point3, Polygon } from "wythe";
import { find } from "./dom";
import type { DrawnSolid, DrawnWall } from "./kernel";
import { ask, colourOf, drag, on, select, state } from "./store";

const [frame, apart, section, grip] = [
  find<HTMLElement>("#view"),
  find("#apart"),
  find("#section"),
  find<HTMLElement>("#roof"),
];
const renderer = new THREE.WebGLRenderer({ antialias: true, alpha: true });
renderer.setPixelRatio(devicePixelRatio);
renderer.localClippingEnabled = true;
frame.prepend(renderer.domElement);

const [scene, walls, caps, roof] = [new THREE.Scene(), new THREE.Group(), new THREE.Group(), new THREE.Group()];
const [sky, sun] = [new THREE.HemisphereLight(0xffffff, 0x9a948a, 2), new THREE.DirectionalLight(0xffffff, 1.3)];
sky.position.set(0, 0, 1);
sun.position.set(-1, -2, 2.5);
scene.add(walls, caps, roof, sky, sun);

const camera = new THREE.PerspectiveCamera(30);
camera.up.set(0, 0, 1);
const controls = new OrbitControls(camera, renderer.domElement);

const knife = new THREE.Plane(new THREE.Vector3(0, 1, 0));
const clippingPlanes = [knife];
const [ink, accent] = [0x3a3632, 0x1f6feb].map((color) => new THREE.LineBasicMaterial({ color, clippingPlanes }));
const glass = new THREE.MeshBasicMaterial({
  color: 0x6d86a0,
  transparent: true,
  opacity: 0.13,
  side: THREE.DoubleSide,
  depthWrite: false,
  clippingPlanes,
});
const paints = new Map<string, THREE.Material>();
const groups = new Map<string, THREE.Group>();

function paintOf(solid: DrawnSolid, isCap = false): THREE.Material {
  const [color, opacity] = [colourOf(solid), solid.ventilated ? 0.35 : 1];
  const key = `${color} ${opacity} ${isCap}`;
  // Faces give way a little, so that the lines on them show.
  const paint =
    paints.get(key) ??
    new THREE.MeshLambertMaterial({
      color,
      opacity,
      transparent: opacity < 1,
      polygonOffset: true,
      polygonOffsetFactor: 1,
      polygonOffsetUnits: 1,
      clippingPlanes: isCap ? [] : clippingPlanes,
    });
  paints.set(key, paint);
  return paint;
}

const inScene = (point: Point3): THREE.Vector3 => new THREE.Vector3(...point).sub(new THREE.Vector3(...state.origin));

function empty(group: THREE.Object3D): void {
  group.traverse((object) => (object as Partial<THREE.Mesh>).geometry?.dispose());
  group.clear();
}

function objectOf(solid: DrawnSolid): THREE.Mesh {
  const { positions, normals, triangles, edges } = solid.mesh;
  const shape = (indices: Uint32Array): THREE.BufferGeometry =>
    new THREE.BufferGeometry()
      .setAttribute("position", new THREE.BufferAttribute(positions, 3))
      .setIndex(new THREE.BufferAttribute(indices, 1));
  const faces = shape(triangles).setAttribute("normal", new THREE.BufferAttribute(normals, 3));
  return new THREE.Mesh(faces, paintOf(solid)).add(new THREE.LineSegments(shape(edges), ink));
}

/** Moves the layers of a wall apart, in the order in which they lie across its axis. */
function arrange(wall: DrawnWall, group: THREE.Group): void {
  const { start = [0, 0], end = [0, 0] } = wall.axis ?? {};
  const left = new THREE.Vector3(start[1] - end[1], end[0] - start[0], 0).normalize();
  const meshes = group.children as THREE.Mesh[];
  const depths = meshes.map(({ geometry }) => {
    geometry.computeBoundingBox();
    return geometry.boundingBox?.getCenter(new THREE.Vector3()).dot(left) ?? 0;
  });
  const sense = Math.sign(depths[depths.length - 1] - depths[0]);
  wall.solids.forEach((solid, index) => {
    const shift = solid.layer === null ? 0 : (index - (meshes.length - 1) / 2) * sense * apart.valueAsNumber;
    meshes[index].position.copy(inScene(solid.mesh.origin)).addScaledVector(left, shift);
    meshes[index].visible = !state.hidden.has(solid.material ?? "");
    (meshes[index].children[0] as THREE.LineSegments).material = wall.id === state.selected ? accent : ink;
  });
}

function capOf({ wallId, layer, material, outline, holes }: Polygon): THREE.Mesh | undefined {
  const solid = state.walls.get(wallId)?.solids.find((it) => it.layer === layer && it.material === material);
  const ring = (points: Point[]): THREE.Vector2[] => points.map((point) => new THREE.Vector2(...point));
  const shape = Object.assign(new THREE.Shape(ring(outline)), {
    holes: holes.map((hole) => new THREE.Path(ring(hole))),
  });
  return solid && !state.hidden.has(material ?? "")
    ? new THREE.Mesh(new THREE.ShapeGeometry(shape), paintOf(solid, true))
    : undefined;
}

async function refresh(): Promise<void> {
  for (const wall of state.walls.values()) arrange(wall, groups.get(wall.id) as THREE.Group);
  const [[min, max], [x, y], isCut] = [state.extent, state.origin, section.valueAsNumber > 0];
  const at = isCut ? min[1] + (max[1] - min[1]) * section.valueAsNumber : -1e6;
  const polygons = isCut && apart.valueAsNumber === 0 ? await ask("section", [x, y + at], [x + 1, y + at]) : [];
  knife.constant = -at;
  empty(caps);
  for (const cap of polygons?.flatMap((polygon) => capOf(polygon) ?? []) ?? []) caps.add(cap);
  caps.position.y = at;
  caps.rotation.x = Math.PI / 2;
  redraw();
}

function drawRoof(): void {
  empty(roof);
  for (const face of state.roof?.faces ?? []) {
    const corners = face.map((index) => inScene(state.roof?.points[index] ?? [0, 0, 0]));
    const triangles = THREE.ShapeUtils.triangulateShape(
      corners.map(({ x, y }) => new THREE.Vector2(x, y)),
      [],
    ).flat();
    roof.add(new THREE.Mesh(new THREE.BufferGeometry().setFromPoints(corners).setIndex(triangles), glass));
    roof.add(new THREE.LineLoop(new THREE.BufferGeometry().setFromPoints(corners), ink));
  }
}

function ridge(): THREE.Vector3 {
  const bounds = new THREE.Box3().setFromObject(roof);
  return bounds.getCenter(new THREE.Vector3()).setZ(bounds.max.z);
}

let isDue = false;
function redraw(): void {
  if (isDue) return;
  isDue = true;
  requestAnimationFrame(() => {
    isDue = false;
    renderer.setSize(frame.clientWidth, frame.clientHeight, false);
    camera.aspect = frame.clientWidth / frame.clientHeight;
    camera.updateProjectionMatrix();
    renderer.render(scene, camera);
    const { x, y } = ridge().project(camera);
    grip.hidden = !state.roof;
    Object.assign(grip.style, { left: `${50 + 50 * x}%`, top: `${50 - 50 * y}%` });
  });
}

grip.onpointerdown = (start): void => {
  const before = state.roof;
  if (!before) return;
  const pixelsPerMetre =
    ((ridge().add(camera.up).project(camera).y - ridge().project(camera).y) * frame.clientHeight) / 2;
  drag(({ clientY }) => {
    const rise = Math.round(((start.clientY - clientY) / Math.max(pixelsPerMetre, 5)) * 20) / 20;
    return ask("setRoof", { ...before, points: before.points.map(([x, y, z]) => [x, y, z + rise]) });
  });
};

let pressed: PointerEvent | undefined;
renderer.domElement.onpointerdown = (event): void => void (pressed = event);
renderer.domElement.onclick = ({ offsetX, offsetY }): void => {
  if (!pressed || Math.hypot(offsetX - pressed.offsetX, offsetY - pressed.offsetY) > 3) return;
  const ray = new THREE.Raycaster();
  ray.setFromCamera(
    new THREE.Vector2((2 * offsetX) / frame.clientWidth - 1, 1 - (2 * offsetY) / frame.clientHeight),
    camera,
  );
  const solids = walls.children.flatMap((group) => group.children.filter((solid) => solid.visible));
  select(
    ray.intersectObjects(solids, false).find(({ point }) => knife.distanceToPoint(point) >= 0)?.object.parent?.name,
  );
};

apart.oninput = section.oninput = refresh;
controls.addEventListener("change", redraw);
new ResizeObserver(redraw).observe(frame);
on("looks", refresh);
on("changed", (change) => {
  for (const id of [...change.removed, ...change.walls.map((wall) => wall.id)]) {
    const group = groups.get(id)?.removeFromParent();
    if (group) empty(group);
    groups.delete(id);
  }
  for (const wall of change.walls) {
    const group = Object.assign(new THREE.Group(), { name: wall.id });
    for (const solid of wall.solids) group.add(objectOf(solid));
    groups.set(wall.id, group);
    walls.add(group);
  }
  drawRoof();
  return refresh();
});
on("opened", () => {
  const [min, max] = state.extent.map((corner) => new THREE.Vector3(...corner));
  const size = min.distanceTo(max);
  controls.target.lerpVectors(min, max, 0.5);
  camera.position
    .set(0.55, -1, 0.62)
    .setLength(2.3 * size)
    .add(controls.target);
  Object.assign(camera, { near: size / 30, far: size * 20 });
  controls.update();
});
