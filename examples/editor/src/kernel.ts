// The worker. It owns the model, and is the only file that calls Wythe.

import {
  type Axis,
  build,
  type BuiltWall,
  type Bytes,
  type Format,
  type Model,
  type Point,
  type Polygon,
  type Quantities,
  type RenderMesh,
  type Solid,
  type Surface,
  type Wall,
} from "wythe";

export type AxisKey = "start" | "through" | "end";
export type DrawnSolid = Pick<Solid, "material" | "color" | "layer" | "ventilated"> & { mesh: RenderMesh };

/** A wall as the page draws it. Its axis is in the model's coordinates. */
export type DrawnWall = Omit<BuiltWall, "solids"> & { axis?: Axis; solids: DrawnSolid[] };

/** What the page must take in after an edit. */
export interface Change {
  walls: DrawnWall[];
  removed: string[];
  roof?: Surface;
  canUndo: boolean;
  canRedo: boolean;
}

export type Reply = { call: number; result?: unknown; error?: string } | { progress: number };

const ROOF = "roof";
let model: Model;

/** The way from a wall's own plan to the model's, and back. A tilted wall has none. */
function planOf({ placement }: Wall): { toModel(point: Point): Point; toWall(point: Point): Point } | undefined {
  const [[x, y], [dx, dy], [, , up]] = [
    placement?.origin ?? [0, 0],
    placement?.x_axis ?? [1, 0],
    placement?.z_axis ?? [0, 0, 1],
  ];
  const [cos, sin] = [dx / Math.hypot(dx, dy), dy / Math.hypot(dx, dy)];
  if (up < 0.999999) return undefined;
  return {
    toModel: ([u, v]) => [x + u * cos - v * sin, y + u * sin + v * cos],
    toWall: ([u, v]) => [(u - x) * cos + (v - y) * sin, (v - y) * cos - (u - x) * sin],
  };
}

function drawn(built: BuiltWall): DrawnWall {
  const wall = model.describe(built.id);
  const [own, plan] = [wall.axis, planOf(wall)];
  const axis = own &&
    plan && {
      start: plan.toModel(own.start),
      through: own.through && plan.toModel(own.through),
      end: plan.toModel(own.end),
    };
  const solids = built.solids.map((solid) => {
    const { material, color, layer, ventilated } = solid;
    return { material, color, layer, ventilated, mesh: solid.renderMesh() };
  });
  return { ...built, axis, solids };
}

function change(ids: string[], walls: readonly BuiltWall[] = ids.flatMap((id) => model.wall(id) ?? [])): Change {
  const left = new Set(walls.map((wall) => wall.id));
  const { canUndo, canRedo } = model;
  return {
    walls: walls.map(drawn),
    removed: ids.filter((id) => !left.has(id)),
    roof: model.surfaces[ROOF],
    canUndo,
    canRedo,
  };
}

const commands = {
  /** A file that is refused leaves the open model as it is. */
  async open(source: Bytes): Promise<Change & { warnings: string[] }> {
    const onProgress = (done: number, total: number): void => {
      if (done % 100 === 0) postMessage({ progress: done / total } satisfies Reply);
    };
    const opened = await build(source, { onProgress });
    model?.free();
    model = opened;
    return { ...change([], model.walls), warnings: model.warnings };
  },

  inspect: (id: string): { wall: Wall; quantities: Quantities } => ({
    wall: model.describe(id),
    quantities: model.quantities(id),
  }),

  /** The new wall is built like the one with the id `like`, if there is one. */
  addWall(axis: Axis, base: number, like?: string): Change {
    let number = 1;
    while (model.wall(`Wall ${number}`)) number++;
    const layers = [
      { material: "Plaster", thickness: 0.015, priority: 10 },
      { material: "Concrete block", thickness: 0.17, priority: 80 },
      { material: "Plaster", thickness: 0.015, priority: 10 },
    ];
    const usual: Wall = { id: `Wall ${number}`, axis, base, height: 2.6, layers, offset: "center" };
    const other = like === undefined ? undefined : model.describe(like);
    const copied = other?.layers && { layers: other.layers, height: other.height ?? usual.height, top: other.top };
    return change(model.setWall({ ...usual, ...copied }));
  },

  updateWall: (id: string, keys: Partial<Wall>): Change => change(model.updateWall(id, keys)),
  removeWall: (id: string): Change => change([id, ...model.removeWall(id)]),

  movePoints(points: [id: string, key: AxisKey][], to: Point): Change {
    const walls = new Map(points.map(([id]) => [id, model.describe(id)]));
    for (const [id, key] of points) {
      const wall = walls.get(id);
      if (wall?.axis) wall.axis = { ...wall.axis, [key]: planOf(wall)?.toWall(to) };
    }
    return change(model.setWalls([...walls.values()]));
  },

  setRoof: (roof: Surface): Change => change(model.setSurface(ROOF, roof)),
  beginDrag: (): void => model.beginGroup(),
  endDrag: (): void => model.endGroup(),
  undo: (): Change => change(model.undo()),
  redo: (): Change => change(model.redo()),
  plan: (z: number): Polygon[] => model.plan(z),
  section: (left: Point, right: Point): Polygon[] => model.section(left, right),

  save(format: Format): { bytes: Uint8Array<ArrayBuffer>; warnings: string[] } {
    const warnings: string[] = [];
    return { bytes: model.toBytes(format, { onWarning: (warning) => warnings.push(warning) }), warnings };
  },
};

export type Commands = typeof commands;

// One call at a time, so that none overtakes a file that is being opened.
let queue = Promise.resolve();
onmessage = ({
  data: { call, name, values },
}: MessageEvent<{ call: number; name: keyof Commands; values: unknown[] }>): void => {
  const run = commands[name] as (...values: unknown[]) => unknown;
  queue = queue
    .then(() => run(...values))
    .then((result) => postMessage({ call, result } satisfies Reply))
    .catch((error: Error) => postMessage({ call, error: error.message } satisfies Reply));
};
