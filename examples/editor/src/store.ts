// What the page knows of the model, and its line to the worker.

import type { Point3, Surface } from "wythe";
import type { Change, Commands, DrawnSolid, DrawnWall, Reply } from "./kernel";

export const state = {
  walls: new Map<string, DrawnWall>(),
  roof: undefined as Surface | undefined,
  /** All is drawn about this point, since survey coordinates are too large for a graphics card. */
  origin: [0, 0, 0] as Point3,
  /** The least and the greatest corner of the model as it was opened, from `origin`. */
  extent: [
    [0, 0, 0],
    [10, 10, 3],
  ] as [Point3, Point3],
  selected: undefined as string | undefined,
  hidden: new Set<string>(),
};

interface Events {
  opened: undefined;
  changed: Change;
  /** The selection or the hidden materials. */
  looks: undefined;
  progress: number;
  message: string;
}

const bus = new EventTarget();

export function on<Name extends keyof Events>(name: Name, listener: (detail: Events[Name]) => unknown): void {
  bus.addEventListener(name, (event) => listener((event as CustomEvent<Events[Name]>).detail));
}

export function emit<Name extends keyof Events>(name: Name, detail?: Events[Name]): void {
  bus.dispatchEvent(new CustomEvent(name, { detail }));
}

const worker = new Worker(new URL("./kernel.ts", import.meta.url), { type: "module" });
const waiting = new Map<number, (reply: { result?: unknown; error?: string }) => void>();
let calls = 0;

worker.onerror = (): void => emit("message", "Wythe could not be started in this browser.");
worker.onmessage = ({ data }: MessageEvent<Reply>): void => {
  if ("progress" in data) return emit("progress", data.progress);
  waiting.get(data.call)?.(data);
  waiting.delete(data.call);
  // Later, so that what this answer sets off is counted too.
  setTimeout(() => (document.body.ariaBusy = String(waiting.size > 0)));
};

/** Gives `undefined` if the call is refused, and shows why. */
export function ask<Name extends keyof Commands>(
  name: Name,
  ...values: Parameters<Commands[Name]>
): Promise<Awaited<ReturnType<Commands[Name]>> | undefined> {
  document.body.ariaBusy = "true";
  worker.postMessage({ call: ++calls, name, values });
  return new Promise((resolve) =>
    waiting.set(calls, ({ result, error }) => {
      if (error !== undefined) emit("message", error);
      resolve(result as Awaited<ReturnType<Commands[Name]>>);
    }),
  );
}

export async function apply(edit: Promise<Change | undefined>): Promise<Change | undefined> {
  const change = await edit;
  if (!change) return undefined;
  for (const id of change.removed) state.walls.delete(id);
  for (const wall of change.walls) state.walls.set(wall.id, wall);
  if (state.selected !== undefined && !state.walls.has(state.selected)) state.selected = undefined;
  state.roof = change.roof;
  emit("changed", change);
  return change;
}

export async function open(source: string | Blob): Promise<void> {
  const opened = await ask("open", source);
  if (!opened) return;
  const meshes = opened.walls.flatMap((wall) => wall.solids.map((solid) => solid.mesh));
  const [x, y] = meshes[0]?.origin ?? [0, 0];
  state.origin = [Math.round(x), Math.round(y), 0];
  const [min, max]: Point3[] = meshes.length
    ? [
        [Infinity, Infinity, Infinity],
        [-Infinity, -Infinity, -Infinity],
      ]
    : [
        [-1, -1, 0],
        [9, 7, 3],
      ];
  for (const { origin, positions } of meshes) {
    positions.forEach((value, index) => {
      const axis = index % 3;
      const place = value + origin[axis] - state.origin[axis];
      [min[axis], max[axis]] = [Math.min(min[axis], place), Math.max(max[axis], place)];
    });
  }
  state.extent = [min, max];
  const removed = [...state.walls.keys()];
  state.selected = undefined;
  state.hidden.clear();
  emit("opened");
  await apply(Promise.resolve({ ...opened, removed }));
  if (opened.warnings.length) emit("message", opened.warnings.slice(0, 5).join("\n"));
}

export function select(id: string | undefined): void {
  state.selected = id;
  emit("looks");
}

/** Follows the pointer until it is let go, as one step to undo. Places that come while the worker is busy are skipped. */
export function drag(edit: (event: PointerEvent) => Promise<Change | undefined>): void {
  let [latest, work] = [undefined as PointerEvent | undefined, ask("beginDrag") as Promise<unknown>];
  const over = new AbortController();
  const catchUp = async (): Promise<void> => {
    const event = latest;
    latest = undefined;
    if (event) await apply(edit(event));
  };
  const move = (event: PointerEvent): void => {
    [latest, work] = [event, work.then(catchUp)];
  };
  const end = (): void => {
    over.abort();
    void work.then(() => ask("endDrag"));
  };
  addEventListener("pointermove", move, { signal: over.signal });
  addEventListener("pointerup", end, { signal: over.signal });
  addEventListener("pointercancel", end, { signal: over.signal });
}

const USUAL_COLOURS: [RegExp, string][] = [
  [/brick|ziegel|masonry/i, "#b5583c"],
  [/wool|insul|dämm/i, "#e9c75c"],
  [/plaster|gyps|putz/i, "#f1ede4"],
  [/timber|wood|stud|holz/i, "#c99c62"],
  [/concrete|block|beton/i, "#9fa3a6"],
];

export function colourOf({ material, color, ventilated }: Omit<DrawnSolid, "mesh">): string {
  if (color) return `rgb(${color.slice(0, 3).map((part) => Math.round(part * 255))})`;
  if (ventilated) return "#d5e8f5";
  const hue = [...(material ?? "")].reduce((sum, letter) => (sum * 31 + letter.charCodeAt(0)) % 360, 40);
  return USUAL_COLOURS.find(([words]) => words.test(material ?? ""))?.[1] ?? `hsl(${hue}, 18%, 74%)`;
}
