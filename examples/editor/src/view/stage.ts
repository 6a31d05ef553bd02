// The scene, its camera, and the renderer if the browser has one.

import * as THREE from "three";
import { OrbitControls } from "three/addons/controls/OrbitControls.js";
import type { Point3 } from "wythe";
import { find } from "../dom";
import { boxOf, on, state } from "../store";

export const canvas = find<HTMLCanvasElement>("#view canvas");
export const scene = new THREE.Scene();
export const camera = new THREE.PerspectiveCamera(30);
camera.up.set(0, 0, 1);

/** What lies before this plane is cut away. */
export const knife = new THREE.Plane(new THREE.Vector3(0, 1, 0), 1e6);
export const clippingPlanes = [knife];
export const ink = new THREE.LineBasicMaterial({ color: 0x3a3632, clippingPlanes });

const sky = new THREE.HemisphereLight(0xffffff, 0x9a948a, 2);
const sun = new THREE.DirectionalLight(0xffffff, 1.3);
sky.position.set(0, 0, 1);
sun.position.set(-1, -2, 2.5);
scene.add(sky, sun);

const controls = new OrbitControls(camera, canvas);
const renderer = startRenderer();
let isDue = false;

function startRenderer(): THREE.WebGLRenderer | undefined {
  try {
    const started = new THREE.WebGLRenderer({ canvas, antialias: true, alpha: true });
    started.setPixelRatio(devicePixelRatio);
    started.localClippingEnabled = true;
    return started;
  } catch {
    find("#view").classList.add("blind");
    return undefined;
  }
}

export function inScene([x, y, z]: Point3): THREE.Vector3 {
  return new THREE.Vector3(x - state.origin[0], y - state.origin[1], z);
}

export function empty(group: THREE.Object3D): void {
  group.traverse((object) => (object as Partial<THREE.Mesh>).geometry?.dispose());
  group.clear();
}

/** Draws once in the next frame, however often it is called. */
export function redraw(): void {
  if (isDue) return;
  isDue = true;
  requestAnimationFrame(() => {
    isDue = false;
    renderer?.render(scene, camera);
  });
}

function resize(): void {
  renderer?.setSize(canvas.clientWidth, canvas.clientHeight, false);
  camera.aspect = canvas.clientWidth / canvas.clientHeight;
  camera.updateProjectionMatrix();
  redraw();
}

/** Stands back until the ball around the model fits both ways. */
function fit(): void {
  const { min, max } = boxOf(state.walls.values());
  const corners = [min, max, ...(state.roof?.points ?? [])].map(inScene);
  const ball = new THREE.Box3().setFromPoints(corners).getBoundingSphere(new THREE.Sphere());

  const narrowness = Math.min(1, canvas.clientWidth / canvas.clientHeight);
  const halfAngle = Math.atan(narrowness * Math.tan(THREE.MathUtils.degToRad(camera.fov / 2)));
  const away = ball.radius / Math.sin(halfAngle);

  controls.target.copy(ball.center);
  camera.position.set(0.55, -1, 0.62).setLength(away).add(ball.center);
  camera.near = away / 60;
  camera.far = away * 30;
  controls.update();
  resize();
}

controls.addEventListener("change", redraw);
new ResizeObserver(resize).observe(canvas);
on("fit", fit);
