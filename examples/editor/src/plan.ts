// The plan: it shows the cut layers, and is where walls are drawn and their ends dragged.

import type { Axis, Point, Polygon } from "wythe";
import { find, svg } from "./dom";
import type { AxisKey } from "./kernel";
import { apply, ask, colourOf, drag, on, select, state } from "./store";

export type Tool = "select" | "line" | "arc";

const HINTS: Record<Tool, string> = {
  select: "Click a wall, and drag its ends",
  line: "Click each corner. Esc stops",
  arc: "Click the start, the end, and a point between",
};
const [GRID, SNAP_PIXELS] = [0.1, 10];

const [sheet, level] = [find<SVGSVGElement>("#plan svg"), find("#level")];
const [grid, cuts, axes, handles, sketch] = [
  svg("path", { class: "grid" }),
  svg("g"),
  svg("g"),
  svg("g"),
  svg("path", { class: "sketch" }),
];
sheet.append(grid, cuts, axes, handles, sketch);

const camera = { x: 0, y: 0, metresPerPixel: 0.02 };
let [tool, clicks, polygons]: [Tool, Point[], Polygon[]] = ["select", [], []];
/** The walls that the plan passes through. Those of other storeys are neither shown nor snapped to. */
let shown = new Set<string>();

export function setTool(chosen: Tool): void {
  [tool, clicks] = [chosen, []];
  sketch.removeAttribute("d");
  sheet.style.cursor = tool === "select" ? "" : "crosshair";
  find("#hint").textContent = HINTS[tool];
}

const onSheet = ([x, y]: Point): Point => [x - state.origin[0], state.origin[1] - y];
const distance = (a: Point, b: Point): number => Math.hypot(a[0] - b[0], a[1] - b[1]);

function under({ clientX, clientY }: MouseEvent): Point {
  const { x, y } = new DOMPoint(clientX, clientY).matrixTransform(sheet.getScreenCTM()?.inverse());
  return [x + state.origin[0], state.origin[1] - y];
}

function shownAxes(): [id: string, axis: Axis][] {
  return [...shown].flatMap((id) => {
    const axis = state.walls.get(id)?.axis;
    return axis ? [[id, axis]] : [];
  });
}

/** To an end, else onto a straight axis, else to the grid. The walls in `moving` do not count. */
function snapped(point: Point, moving: string[] = []): Point {
  const others = shownAxes().flatMap(([id, axis]) => (moving.includes(id) ? [] : [axis]));
  const isNear = (other: Point): boolean => distance(other, point) < SNAP_PIXELS * camera.metresPerPixel;
  const [x, y] = point.map((part) => Number((Math.round(part / GRID) * GRID).toFixed(6)));
  const foot = ({ start, end }: Axis): Point => {
    const [dx, dy] = [end[0] - start[0], end[1] - start[1]];
    const share = Math.min(1, Math.max(0, ((x - start[0]) * dx + (y - start[1]) * dy) / (dx * dx + dy * dy)));
    return [start[0] + share * dx, start[1] + share * dy];
  };
  const ends = others.flatMap(({ start, end }) => [start, end]);
  return (
    ends.find(isNear) ??
    others
      .filter((axis) => !axis.through)
      .map(foot)
      .find(isNear) ?? [x, y]
  );
}

function pathOf({ start, through, end }: Axis): string {
  const [a, b, c] = [start, through ?? start, end].map(onSheet);
  const turn = (b[0] - a[0]) * (c[1] - b[1]) - (b[1] - a[1]) * (c[0] - b[0]);
  if (Math.abs(turn) < 1e-9) return `M${a}L${c}`;
  const radius = (distance(a, b) * distance(b, c) * distance(a, c)) / Math.abs(2 * turn);
  const isLong = (b[0] - a[0]) * (c[0] - b[0]) + (b[1] - a[1]) * (c[1] - b[1]) < 0;
  return `M${a}A${radius},${radius} 0 ${Number(isLong)} ${Number(turn > 0)} ${c}`;
}

function drawWalls(): void {
  const marked = (id: string): string => (id === state.selected ? "selected" : "");
  cuts.replaceChildren();
  axes.replaceChildren();
  for (const { wallId, layer, material, outline, holes } of polygons) {
    const solid = state.walls.get(wallId)?.solids.find((it) => it.layer === layer && it.material === material);
    if (!solid || state.hidden.has(material ?? "")) continue;
    const d = [outline, ...holes].map((ring) => `M${ring.map(onSheet).join("L")}Z`).join("");
    cuts.append(svg("path", { d, fill: colourOf(solid), class: `cut ${marked(wallId)}`, "data-wall": wallId }));
  }
  for (const [id, axis] of shownAxes()) {
    axes.append(
      svg("path", { d: pathOf(axis), class: `axis ${marked(id)}` }),
      svg("path", { d: pathOf(axis), class: "reach", "data-wall": id }),
    );
  }
  drawView();
}

function drawView(): void {
  const [width, height] = [sheet.clientWidth * camera.metresPerPixel, sheet.clientHeight * camera.metresPerPixel];
  const [left, top, step] = [
    camera.x - width / 2,
    camera.y - height / 2,
    10 ** Math.ceil(Math.log10(12 * camera.metresPerPixel)),
  ];
  sheet.setAttribute("viewBox", `${left} ${top} ${width} ${height}`);
  const lines = (from: number, length: number): number[] =>
    Array.from({ length: length / step + 2 }, (_, n) => (Math.floor(from / step) + n) * step);
  grid.setAttribute(
    "d",
    [
      ...lines(left, width).map((x) => `M${x},${top}v${height}`),
      ...lines(top, height).map((y) => `M${left},${y}h${width}`),
    ].join(""),
  );
  const axis = state.selected === undefined ? undefined : state.walls.get(state.selected)?.axis;
  handles.replaceChildren();
  for (const key of ["start", "through", "end"] as const) {
    const [cx, cy] = axis?.[key] ? onSheet(axis[key]) : [];
    if (cx !== undefined && cy !== undefined)
      handles.append(svg("circle", { cx, cy, r: 6 * camera.metresPerPixel, class: "handle", "data-key": key }));
  }
}

/** Ends that meet move together, so that a corner stays one. */
function dragPoint(id: string, key: AxisKey): void {
  const from = state.walls.get(id)?.axis?.[key];
  if (!from) return;
  const points: [string, AxisKey][] = [[id, key]];
  for (const [other, axis] of key === "through" ? [] : shownAxes()) {
    for (const end of ["start", "end"] as const) if (distance(axis[end], from) < 1e-3) points.push([other, end]);
  }
  const moving = points.map(([wall]) => wall);
  drag((event) => ask("movePoints", points, snapped(under(event), moving)));
}

function sketchTo(point: Point): Axis | undefined {
  const [start, end] = clicks;
  return start && (end ? { start, through: point, end } : { start, end: point });
}

function click(point: Point): void {
  const axis = sketchTo(point);
  if (clicks.some((earlier) => distance(earlier, point) === 0)) return;
  if (!axis || (tool === "arc" && !axis.through)) return void clicks.push(point);
  clicks = tool === "line" ? [point] : [];
  sketch.removeAttribute("d");
  void apply(
    ask("addWall", axis, Number((level.valueAsNumber - Number(level.defaultValue)).toFixed(3)), state.selected),
  );
}

async function cutAgain(): Promise<void> {
  const z = level.valueAsNumber;
  polygons = (await ask("plan", z)) ?? [];
  shown = new Set(polygons.map((polygon) => polygon.wallId));
  drawWalls();
}

sheet.onpointerdown = (event): void => {
  const { key, wall } = (event.target as SVGElement).dataset;
  if (event.button !== 0) return;
  if (tool !== "select") click(snapped(under(event)));
  else if (key && state.selected !== undefined) return dragPoint(state.selected, key as AxisKey);
  else select(wall);
  if (tool === "select") sheet.setPointerCapture(event.pointerId);
};
sheet.onpointermove = (event): void => {
  const axis = sketchTo(snapped(under(event)));
  if (axis) sketch.setAttribute("d", pathOf(axis));
  if (!sheet.hasPointerCapture(event.pointerId) && !(event.buttons & 4)) return;
  camera.x -= event.movementX * camera.metresPerPixel;
  camera.y -= event.movementY * camera.metresPerPixel;
  drawView();
};
sheet.onwheel = (event): void => {
  event.preventDefault();
  const [[x, y], factor] = [onSheet(under(event)), 1.0015 ** event.deltaY];
  Object.assign(camera, {
    x: x + (camera.x - x) * factor,
    y: y + (camera.y - y) * factor,
    metresPerPixel: camera.metresPerPixel * factor,
  });
  drawView();
};
level.onchange = cutAgain;
new ResizeObserver(drawView).observe(sheet);
on("changed", cutAgain);
on("looks", drawWalls);
on("opened", () => {
  const [min, max] = state.extent;
  const metresPerPixel = 1.15 * Math.max((max[0] - min[0]) / sheet.clientWidth, (max[1] - min[1]) / sheet.clientHeight);
  Object.assign(camera, { x: (min[0] + max[0]) / 2, y: -(min[1] + max[1]) / 2, metresPerPixel });
  const usual = Number(level.defaultValue);
  level.value = (min[2] < usual && usual < max[2] ? usual : min[2] + usual).toFixed(2);
});
