import type { Point } from "wythe";
import type { DrawnWall } from "../kernel/drawn";
import { distance, footOn, rounded } from "./points";
import { camera } from "./sheet";

export const GRID = 0.1;
const SNAP_PIXELS = 8;

/** To a corner of the `walls`, else onto an axis, else level or upright with a guide, else to the grid. */
export function snapped(point: Point, walls: DrawnWall[], guides: Point[]): Point {
  const reach = SNAP_PIXELS * camera.metresPerPixel;
  const nearest = (points: Point[]): Point | undefined =>
    points.filter((it) => distance(it, point) < reach).sort((a, b) => distance(a, point) - distance(b, point))[0];

  const corners = walls.flatMap((wall) => wall.handles.map((handle) => handle.point));
  const corner = nearest(corners);
  if (corner) return corner;

  const aligned = (axis: 0 | 1): number =>
    guides.findLast((guide) => Math.abs(guide[axis] - point[axis]) < reach)?.[axis] ?? rounded(point[axis], GRID);
  const free: Point = [aligned(0), aligned(1)];

  // An arc's points are only near the true curve. A wall that ends within it is joined all the same.
  const onAxes = walls.filter(({ axis }) => axis.length > 1).map(({ axis }) => footOn(axis, free).point);
  const isNear = (foot: Point): boolean => distance(foot, free) < reach;
  return onAxes.find(isNear) ?? free;
}
