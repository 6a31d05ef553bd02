// The walls in 3D. Many are merged into one batch, since draw calls cost more than triangles. An edit merges only
// its own batches again.

import * as THREE from "three";
import { mergeGeometries } from "three/addons/utils/BufferGeometryUtils.js";
import { colourOf } from "../colours";
import type { Change, DrawnSolid, DrawnWall } from "../kernel/drawn";
import { act, isShown, on, select, selectedWall, state } from "../store";
import { apart, shiftOf } from "./apart";
import { camera, canvas, clippingPlanes, empty, ink, inScene, knife, redraw, scene } from "./stage";

const BATCH_SIZE = 64;

// Faces give way a little, so that the lines on them show.
const FACES = {
  vertexColors: true,
  polygonOffset: true,
  polygonOffsetFactor: 1,
  polygonOffsetUnits: 1,
  clippingPlanes,
};
const solidPaint = new THREE.MeshLambertMaterial(FACES);
const airPaint = new THREE.MeshLambertMaterial({ ...FACES, transparent: true, opacity: 0.35 });
const accent = new THREE.LineBasicMaterial({ color: 0x1f6feb, clippingPlanes });

interface Batch {
  ids: string[];
  group: THREE.Group;
}

interface Piece {
  wall: DrawnWall;
  solid: DrawnSolid;
}

const batches: Batch[] = [];
const batchOf = new Map<string, Batch>();
const outline = new THREE.Group();
scene.add(outline);

const piecesOf = (wall: DrawnWall | undefined): Piece[] =>
  wall ? wall.solids.filter(isShown).map((solid) => ({ wall, solid })) : [];

function placed({ wall, solid }: Piece, indices: Uint32Array): THREE.BufferGeometry {
  const { x, y, z } = inScene(solid.mesh.origin).add(shiftOf(wall, solid));
  return new THREE.BufferGeometry()
    .setAttribute("position", new THREE.BufferAttribute(solid.mesh.positions.slice(), 3))
    .setIndex(new THREE.BufferAttribute(indices, 1))
    .translate(x, y, z);
}

export function painted(geometry: THREE.BufferGeometry, solid: DrawnSolid): THREE.BufferGeometry {
  const colour = new THREE.Color(colourOf(solid));
  const colours = new Float32Array(3 * geometry.attributes.position.count);
  for (let index = 0; index < colours.length; index += 3) colour.toArray(colours, index);
  return geometry.setAttribute("color", new THREE.BufferAttribute(colours, 3));
}

function facesOf(pieces: Piece[], paint: THREE.Material): THREE.Mesh {
  const shapes = pieces.map((piece) => {
    const { triangles, normals } = piece.solid.mesh;
    return painted(placed(piece, triangles), piece.solid).setAttribute("normal", new THREE.BufferAttribute(normals, 3));
  });

  // The wall of each triangle, for picking.
  const owners = pieces.flatMap(({ wall, solid }) => Array<string>(solid.mesh.triangles.length / 3).fill(wall.id));
  return Object.assign(new THREE.Mesh(mergeGeometries(shapes), paint), { userData: { owners } });
}

function edgesOf(pieces: Piece[], paint: THREE.Material): THREE.LineSegments {
  return new THREE.LineSegments(mergeGeometries(pieces.map((piece) => placed(piece, piece.solid.mesh.edges))), paint);
}

function drawBatch({ ids, group }: Batch): void {
  const pieces = ids.flatMap((id) => piecesOf(state.walls.get(id)));
  const air = pieces.filter(({ solid }) => solid.ventilated);
  const others = pieces.filter(({ solid }) => !solid.ventilated);

  empty(group);
  if (others.length) group.add(facesOf(others, solidPaint));
  if (air.length) group.add(facesOf(air, airPaint));
  if (pieces.length) group.add(edgesOf(pieces, ink));
}

function drawSelection(): void {
  const pieces = piecesOf(selectedWall());
  empty(outline);
  if (pieces.length) outline.add(Object.assign(edgesOf(pieces, accent), { renderOrder: 1 }));
  redraw();
}

function drawAll(): void {
  batches.forEach(drawBatch);
  drawSelection();
}

/** A wall keeps its batch, also while it is removed. */
function batchFor(id: string): Batch {
  const known = batchOf.get(id);
  if (known) return known;

  if (batchOf.size % BATCH_SIZE === 0) batches.push({ ids: [], group: new THREE.Group() });
  const last = batches[batches.length - 1];
  last.ids.push(id);
  batchOf.set(id, last);
  scene.add(last.group);
  return last;
}

function drawChange({ walls, removed }: Change): void {
  const ids = [...removed, ...walls.map((wall) => wall.id)];
  new Set(ids.map(batchFor)).forEach(drawBatch);
  drawSelection();
}

function wallAt({ offsetX, offsetY }: MouseEvent): string | undefined {
  const ray = new THREE.Raycaster();
  const aim = new THREE.Vector2((2 * offsetX) / canvas.clientWidth - 1, 1 - (2 * offsetY) / canvas.clientHeight);
  ray.setFromCamera(aim, camera);

  const meshes = batches.flatMap(({ group }) => group.children.filter((child) => child instanceof THREE.Mesh));
  const hit = ray.intersectObjects(meshes).find(({ point }) => knife.distanceToPoint(point) >= 0);
  return hit?.object.userData.owners[hit.faceIndex ?? 0];
}

canvas.onpointerdown = (press): void => {
  canvas.onclick = (click): void => {
    const isOrbit = Math.hypot(click.clientX - press.clientX, click.clientY - press.clientY) > 3;
    const id = wallAt(click);
    if (!isOrbit) act(() => select(id));
  };
};

apart.addEventListener("input", drawAll);
on("hidden", drawAll);
on("selected", drawSelection);
on("changed", drawChange);
on("opened", () => {
  for (const { group } of batches.splice(0)) empty(group.removeFromParent());
  batchOf.clear();
  apart.value = "0";
});
