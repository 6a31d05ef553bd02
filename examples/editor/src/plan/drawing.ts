// Draws a chain of walls, an arc, or one wall along a path. Each click that makes something is a step to undo.

import type { Axis, PathWall, Point } from "wythe";
import { hideMeasure, showMeasure, typedLength, typeLength } from "../measure";
import { act, edit, freshId, on, state } from "../store";
import { distance, isSame, toward } from "./points";
import { layers, onSheet, pathOf, under } from "./sheet";
import { snapped } from "./snap";
import { wallsToSnapTo } from "./walls";

export type Shape = "line" | "arc" | "path";

/** A point that was clicked, with the wall that it made or lengthened. */
interface Link {
  point: Point;
  wall?: string;
}

let chain: Link[] = [];
let shape: Shape = "line";
let pointer: PointerEvent | undefined;

const points = (): Point[] => chain.map(({ point }) => point);

export function startChain(chosen: Shape = shape): void {
  shape = chosen;
  chain = [];
  sketch();
}

/** Where a click would put the next point. */
function target(event: PointerEvent, typed: number | undefined): Point {
  const pointed = snapped(under(event), wallsToSnapTo(), points());
  const last = chain.at(-1);
  return last && typed !== undefined ? toward(last.point, pointed, typed) : pointed;
}

function arcPath(start: Point, through: Point, end: Point): string {
  const [a, b, c] = [start, through, end].map(onSheet);
  const turn = (b[0] - a[0]) * (c[1] - b[1]) - (b[1] - a[1]) * (c[0] - b[0]);
  if (Math.abs(turn) < 1e-9) return `M${a}L${c}`;

  const radius = (distance(a, b) * distance(b, c) * distance(a, c)) / Math.abs(2 * turn);
  const isLong = (b[0] - a[0]) * (c[0] - b[0]) + (b[1] - a[1]) * (c[1] - b[1]) < 0;
  return `M${a}A${radius},${radius} 0 ${Number(isLong)} ${Number(turn > 0)} ${c}`;
}

function sketch(): void {
  const last = chain.at(-1)?.point;
  if (!last || !pointer) {
    layers.sketch.removeAttribute("d");
    return hideMeasure();
  }

  const next = target(pointer, typedLength());
  const isBending = shape === "arc" && chain.length === 2;
  layers.sketch.setAttribute("d", isBending ? arcPath(chain[0].point, next, last) : pathOf([last, next]));
  showMeasure(distance(last, next), pointer);
}

async function addWall(axis: Axis | PathWall["axis"]): Promise<string> {
  const id = freshId();
  await edit({ kind: "add", id, axis, storey: state.storey, like: state.selected });
  return id;
}

/** Builds what the chain becomes with one more point, and gives that wall's id. */
async function build(point: Point, closes: boolean): Promise<string | undefined> {
  const last = chain.at(-1);
  if (!last) return undefined;
  if (shape === "line") return addWall({ start: last.point, end: point });
  if (shape === "arc") {
    return chain.length === 2 ? addWall({ start: chain[0].point, through: point, end: last.point }) : undefined;
  }

  const axis = closes ? { points: points(), closed: true } : { points: [...points(), point] };
  if (last.wall === undefined) return addWall(axis);
  await edit({ kind: "update", id: last.wall, keys: { axis } });
  return last.wall;
}

async function addPoint(point: Point): Promise<void> {
  const closes = chain.length > 2 && isSame(chain[0].point, point);
  if (!closes && chain.slice(-2).some((it) => isSame(it.point, point))) return;

  const wall = await build(point, closes);
  chain.push({ point, wall });
  if (closes || (shape === "arc" && wall !== undefined)) chain = [];
  sketch();
}

async function takePointBack(): Promise<void> {
  const id = chain.pop()?.wall;
  if (id !== undefined) {
    const isLeft = shape === "path" && chain.length > 1;
    await edit(isLeft ? { kind: "update", id, keys: { axis: { points: points() } } } : { kind: "remove", id });
  }
  sketch();
}

/** After an undo, the chain goes on from the last point that its wall still has. */
function dropLostPoints(): void {
  const isLost = ({ point, wall }: Link): boolean =>
    wall !== undefined && !state.walls.get(wall)?.handles.some((handle) => isSame(handle.point, point));

  const first = chain.findIndex(isLost);
  if (first >= 0) chain.length = first;
  if (chain.length > 0) sketch();
}

export function drawMove(event: PointerEvent): void {
  pointer = event;
  sketch();
}

export function drawPress(event: PointerEvent): void {
  const typed = typedLength();
  pointer = event;
  hideMeasure();
  act(() => addPoint(target(event, typed)));
}

/** Returns whether the key was one for drawing. */
export function drawKey(key: string): boolean {
  if (typeLength(key)) act(sketch);
  else if (key === "Backspace") act(takePointBack);
  else if (key === "Enter" && pointer && typedLength() !== undefined) drawPress(pointer);
  else if (key === "Enter") act(() => startChain());
  else return false;
  return true;
}

on("changed", dropLostPoints);
on("opened", () => startChain());
on("level", () => startChain());
