// What the page knows of the model, and the one queue in which all that the user does waits its turn.

import type { Point, Polygon, Surface } from "wythe";
import type { Box, Change, DrawnSolid, DrawnWall, Storey } from "./kernel/drawn";
import type { Edit } from "./kernel/edits";
import { ask } from "./line";
import { inPlainWords, say } from "./message";

export const GROUND: Storey = { name: "Ground floor", elevation: 0 };

export const state = {
  walls: new Map<string, DrawnWall>(),
  roof: undefined as Surface | undefined,
  /** All is drawn about this point, since survey coordinates are too large for a graphics card. */
  origin: [0, 0] as Point,
  /** The one that the plan shows, and that new walls stand on. */
  storey: GROUND,
  /** The height of the plan above that storey's floor. */
  cutAt: 1.2,
  selected: undefined as string | undefined,
  /** The materials that are not drawn. */
  hidden: new Set<string>(),
  isDragging: false,
};

interface Events {
  /** Another model has taken the place of the last. `changed` follows, with all its walls. */
  opened: undefined;
  changed: Change;
  selected: undefined;
  hidden: undefined;
  /** The storey or the height of the cut. */
  level: undefined;
  fit: undefined;
}

const listeners: { [Name in keyof Events]: ((detail: Events[Name]) => unknown)[] } = {
  opened: [],
  changed: [],
  selected: [],
  hidden: [],
  level: [],
  fit: [],
};

export function on<Name extends keyof Events>(name: Name, listener: (detail: Events[Name]) => unknown): void {
  listeners[name].push(listener);
}

/** Ends when every listener has, so that the next job finds the page up to date. */
export async function emit<Name extends keyof Events>(name: Name, detail?: Events[Name]): Promise<void> {
  await Promise.all(listeners[name].map((listener) => listener(detail as Events[Name])));
}

let queue: Promise<unknown> = Promise.resolve();

/**
 * Runs a job after all earlier ones, and shows why if it throws. So an edit always starts from the result of the
 * last, however fast the user types.
 */
export function act(job: () => unknown): void {
  const mine = queue.then(job).catch((error: Error) => refuse(error.message));
  queue = mine;

  document.body.ariaBusy = "true";
  void mine.then(() => (document.body.ariaBusy = String(queue !== mine)));
}

export function refuse(reason: string): void {
  say(inPlainWords(reason, nameOf), "refusal");
}

export async function apply(change: Change): Promise<void> {
  for (const id of change.removed) state.walls.delete(id);
  for (const wall of change.walls) state.walls.set(wall.id, wall);
  state.roof = change.roof;

  if (!selectedWall()) state.selected = undefined;
  await emit("changed", change);
}

export async function edit(edit: Edit): Promise<void> {
  await apply(await ask("edit", edit));
}

export async function select(id: string | undefined): Promise<void> {
  state.selected = id;
  await emit("selected");
}

export const selectedWall = (): DrawnWall | undefined =>
  state.selected === undefined ? undefined : state.walls.get(state.selected);

export const nameOf = (id: string): string => state.walls.get(id)?.name || id;

export const isShown = (solid: DrawnSolid): boolean => !state.hidden.has(solid.material ?? "");

export function freshId(): string {
  let number = 1;
  while (state.walls.has(`Wall ${number}`)) number++;
  return `Wall ${number}`;
}

/** The solid that a polygon is cut from. */
export function solidOf({ wallId, layer, part, sweep }: Polygon): DrawnSolid | undefined {
  return state.walls.get(wallId)?.solids.find((it) => it.layer === layer && it.part === part && it.sweep === sweep);
}

/** The box around some walls. Where they have no solids it is a plot to draw on. */
export function boxOf(walls: Iterable<DrawnWall>): Box {
  const boxes = [...walls].flatMap((wall) => wall.solids.map((solid) => solid.box));
  const [x, y] = state.origin;
  const box: Box = structuredClone(boxes[0]) ?? { min: [x - 1, y - 1, 0], max: [x + 9, y + 7, 3] };

  for (const { min, max } of boxes) {
    for (const axis of [0, 1, 2]) {
      box.min[axis] = Math.min(box.min[axis], min[axis]);
      box.max[axis] = Math.max(box.max[axis], max[axis]);
    }
  }
  return box;
}
