// The little arithmetic that a pointer needs.

import type { Point } from "wythe";

export const distance = (a: Point, b: Point): number => Math.hypot(a[0] - b[0], a[1] - b[1]);

export const isSame = (a: Point, b: Point): boolean => distance(a, b) < 1e-6;

export const rounded = (value: number, step: number): number => Number((Math.round(value / step) * step).toFixed(6));

export const lengthOf = (line: Point[]): number =>
  line.slice(1).reduce((sum, point, index) => sum + distance(line[index], point), 0);

/** The point at `length` from `from`, on the way to `to`. */
export function toward(from: Point, to: Point, length: number): Point {
  if (isSame(from, to)) return [from[0] + length, from[1]];
  const share = length / distance(from, to);
  return [from[0] + share * (to[0] - from[0]), from[1] + share * (to[1] - from[1])];
}

/** Where a point lies beside a line of several stretches. */
export interface Foot {
  point: Point;
  along: number;
  left: number;
}

export function footOn(line: Point[], point: Point): Foot {
  let best: Foot = { point: line[0], along: 0, left: 0 };
  let least = Infinity;
  let before = 0;

  for (const [index, end] of line.slice(1).entries()) {
    const start = line[index];
    const length = distance(start, end);
    const dx = (end[0] - start[0]) / length;
    const dy = (end[1] - start[1]) / length;

    const forward = (point[0] - start[0]) * dx + (point[1] - start[1]) * dy;
    const left = (point[1] - start[1]) * dx - (point[0] - start[0]) * dy;
    const along = Math.min(length, Math.max(0, forward));
    const gap = Math.hypot(forward - along, left);
    if (gap < least) {
      best = { point: toward(start, end, along), along: before + along, left };
      least = gap;
    }
    before += length;
  }
  return best;
}
