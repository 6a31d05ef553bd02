// The sheet that the plan is drawn on: its layers, its camera, its grid and its scale.

import type { Point } from "wythe";
import { figure, find, svg } from "../dom";
import type { Box } from "../kernel/drawn";
import { state } from "../store";

export const sheet = find<SVGSVGElement>("#plan svg");

const grid = svg("path", { class: "grid" });
export const layers = {
  below: svg("path", { class: "below" }),
  rooms: svg("g"),
  walls: svg("g"),
  labels: svg("g"),
  handles: svg("g"),
  sketch: svg("path", { class: "sketch" }),
};
sheet.append(grid, ...Object.values(layers));

/** Its centre is on the sheet, where y runs down. */
export const camera = { x: 0, y: 0, metresPerPixel: 0.02 };

export const onSheet = ([x, y]: Point): Point => [x - state.origin[0], state.origin[1] - y];

export const pathOf = (points: Point[]): string => (points.length ? `M${points.map(onSheet).join("L")}` : "");

/** The point of the model that is under the pointer. */
export function under({ clientX, clientY }: MouseEvent): Point {
  const { x, y } = new DOMPoint(clientX, clientY).matrixTransform(sheet.getScreenCTM()?.inverse());
  return [x + state.origin[0], state.origin[1] - y];
}

/** Puts an element at a point of the model, and keeps its size in pixels until a pixel is `most` metres. */
export function pinned(element: SVGElement, point: Point, most = 1000): SVGElement {
  const [x, y] = onSheet(point);
  element.style.transform = `translate(${x}px, ${y}px) scale(min(var(--pixel), ${most}))`;
  return element;
}

export function fit({ min, max }: Box): void {
  const across = (max[0] - min[0]) / sheet.clientWidth;
  const down = (max[1] - min[1]) / sheet.clientHeight;
  [camera.x, camera.y] = onSheet([(min[0] + max[0]) / 2, (min[1] + max[1]) / 2]);
  camera.metresPerPixel = 1.2 * Math.max(across, down);
  draw();
}

export function pan({ movementX, movementY }: MouseEvent): void {
  camera.x -= movementX * camera.metresPerPixel;
  camera.y -= movementY * camera.metresPerPixel;
  draw();
}

function zoom(event: WheelEvent): void {
  event.preventDefault();
  const [x, y] = onSheet(under(event));
  const metresPerPixel = Math.min(100, Math.max(1e-4, camera.metresPerPixel * 1.0015 ** event.deltaY));
  const factor = metresPerPixel / camera.metresPerPixel;

  Object.assign(camera, { x: x + (camera.x - x) * factor, y: y + (camera.y - y) * factor, metresPerPixel });
  draw();
}

function draw(): void {
  const { metresPerPixel } = camera;
  const width = sheet.clientWidth * metresPerPixel;
  const height = sheet.clientHeight * metresPerPixel;
  const left = camera.x - width / 2;
  const top = camera.y - height / 2;
  sheet.setAttribute("viewBox", `${left} ${top} ${width} ${height}`);
  for (const layer of [layers.labels, layers.handles]) layer.style.setProperty("--pixel", String(metresPerPixel));

  const step = 10 ** Math.ceil(Math.log10(12 * metresPerPixel));
  const lines = (from: number, length: number): number[] =>
    Array.from({ length: length / step + 2 }, (_, index) => (Math.floor(from / step) + index) * step);
  const upright = lines(left, width).map((x) => `M${x},${top}v${height}`);
  const level = lines(top, height).map((y) => `M${left},${y}h${width}`);
  grid.setAttribute("d", [...upright, ...level].join(""));

  const bar = [1, 2, 5].map((count) => count * step).find((length) => length / metresPerPixel >= 55) ?? step;
  const scale = find<HTMLElement>("#scale");
  scale.textContent = `${figure(bar)} m`;
  scale.style.width = `${bar / metresPerPixel}px`;
}

sheet.onwheel = zoom;
new ResizeObserver(draw).observe(sheet);
