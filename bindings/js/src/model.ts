import type { Join, PathPoint, Shape, Surface, Wall, WallDocument } from "./generated/document.js";
import type { wasm_bindgen } from "./generated/native.js";
import type {
  BuiltWall,
  Hit,
  Junction,
  Point,
  Point3,
  Polygon,
  Quantities,
  RenderMesh,
  Room,
  Solid,
} from "./results.js";
import { type FileBytes, guarded, taking, text, toJson } from "./runtime.js";

export type Format = "glb" | "obj" | "mtl" | "stl" | "csv" | "svg" | "dxf" | "ifc" | "json" | "report";

/** A wall along a path. As a `Wall`, it is told by its `axis.points`. */
export type PathWall = Omit<Wall, "axis"> & { axis: { points: PathPoint[]; closed?: boolean } };

export interface ExportOptions {
  /** Only these, each given by its id, its name or its `#` number. */
  walls?: string[];
  storeys?: string[];
  materials?: string[];
  /** Whether air layers are written. They are by default. */
  air?: boolean;
  /** The gap by which the layers of a mesh are drawn apart. */
  explode?: number;
  /** Gives glTF the texture coordinates of `renderMesh`. */
  uvs?: boolean;
  /** How far above the floor an SVG or DXF plan is cut. The default is 1.2. */
  planHeight?: number;
  /** Draws the upright section through two points in plan, and not a plan. */
  section?: [left: Point, right: Point];
  schema?: "ifc2x3" | "ifc4" | "ifc4x3";
  /** Writes each layer to IFC as a part. */
  layerParts?: boolean;
  /** Puts the rooms into the report and the plan. */
  rooms?: boolean;
  /** Only openings of over this area, in square metres, are taken from the billed side area. */
  deductOver?: number;
  /** Hears of what the format could not hold. The default is `console.warn`. */
  onWarning?: (warning: string) => void;
}

type SolidRecord = Omit<Solid, "vertices" | "triangles" | "roles" | "renderMesh"> & { counts: [number, number] };
type WallRecord = Omit<BuiltWall, "solids"> & { solids: SolidRecord[] };

/** Runs a call on a model's native half. It is for this package alone. */
export let withNative: <Result>(model: Model, call: (native: wasm_bindgen.Model) => Result) => Result;

/**
 * Walls with their solids, as `build` gives them. Lengths are in metres, and z is up.
 *
 * An id means the first wall that has it. An edit takes effect and returns the ids of the walls that changed, or
 * throws and changes nothing.
 */
export class Model {
  #native: wasm_bindgen.Model | undefined;
  #walls: readonly BuiltWall[] | undefined;
  /** For each wall whose solids have been handed out, a token that an edit of it takes away. */
  readonly #current = new Map<string, object>();

  static {
    withNative = (model, call) => model.#call(call);
  }

  /** Use `build`. */
  constructor(native: object) {
    this.#native = native as wasm_bindgen.Model;
  }

  /** All walls, in the order given. After an edit, `wall` is the quick way to the few that changed. */
  get walls(): readonly BuiltWall[] {
    return (this.#walls ??= this.#unpack((native) => native.walls()));
  }

  /** The ids of all walls, in order. No mesh is copied. */
  get ids(): string[] {
    return this.#call((native) => native.ids());
  }

  /** The wall with this id, if there is one. */
  wall(id: string): BuiltWall | undefined {
    return this.#unpack((native) => native.wall(text("id", id)))[0];
  }

  get name(): string | null {
    return this.#call((native) => native.name()) ?? null;
  }

  /** What was assumed about the input as a whole. */
  get warnings(): string[] {
    return this.#call((native) => native.warnings());
  }

  /** The explicit joins. */
  get joins(): Join[] {
    return this.#call((native) => native.joins()).map((join) => JSON.parse(join) as Join);
  }

  /** Whether walls join wherever they meet. */
  get autoJoins(): boolean {
    return this.#call((native) => native.auto_joins());
  }

  /** Copies of the surfaces, by name. */
  get surfaces(): Record<string, Surface> {
    const names = this.#call((native) => native.surface_names());
    return Object.fromEntries(names.map((name) => [name, this.#parse<Surface>((native) => native.surface(name))]));
  }

  /** The shapes that are cut out of every wall that they meet, by name. */
  get voids(): Record<string, Shape> {
    const flat = this.#call((native) => native.voids());
    const names = flat.filter((_, index) => index % 2 === 0);
    return Object.fromEntries(names.map((name, index) => [name, JSON.parse(flat[2 * index + 1]) as Shape]));
  }

  /** A wall's axis as points in the model's coordinates, at its base, from start to end. Null if it has none. */
  axis(id: string): Point3[] | null {
    return this.#parse((native) => native.axis(text("id", id)));
  }

  /** Each area of over 0.25 m² that walls enclose at the height `z`. */
  rooms(z: number): Room[] {
    return this.#parse((native) => native.rooms(z));
  }

  /** The wall as `setWall` takes it. A standard wall from IFC is given by its parameters, and has no body. */
  describe(id: string): Wall {
    return this.#parse((native) => native.describe(text("id", id)));
  }

  quantities(id: string): Quantities {
    return this.#parse((native) => native.quantities(text("id", id)));
  }

  /** The first face that a ray meets from outside its solid. */
  pick(origin: Point3, direction: Point3): Hit | null {
    return this.#parse((native) => native.pick(Float64Array.from(origin), Float64Array.from(direction)));
  }

  /** The ids of the walls whose solids touch the box with these two corners. */
  wallsIn(corner: Point3, opposite: Point3): string[] {
    return this.#call((native) => native.walls_in(Float64Array.from(corner), Float64Array.from(opposite)));
  }

  /** The areas in which the level plane at `z` cuts the solids, in the model's x and y. */
  plan(z: number): Polygon[] {
    return this.#parse((native) => native.plan(z));
  }

  /** The same for the upright plane through two points in plan, as the distance from `left` and z. */
  section(left: Point, right: Point): Polygon[] {
    return this.#parse((native) => native.section(Float64Array.from(left), Float64Array.from(right)));
  }

  /** A wall document that builds the same solids. */
  toDocument(): WallDocument {
    return this.#parse((native) => native.to_document());
  }

  /** Any output, in memory. */
  toBytes(format: Format, options: ExportOptions = {}): FileBytes {
    const { planHeight, layerParts, deductOver, onWarning = console.warn, ...others } = options;
    const keys = toJson({ ...others, plan_height: planHeight, layer_parts: layerParts, deduct_over: deductOver });
    const make = (): wasm_bindgen.Output => this.#call((native) => native.to_bytes(text("format", format), keys));
    const { bytes, json } = taking(make, ({ bytes, json }) => ({ bytes, json }));
    for (const warning of JSON.parse(json) as string[]) onWarning(warning);
    return bytes as FileBytes;
  }

  /** Puts a wall in the place of the one with its id, or adds it last. It may name the document's layer sets. */
  setWall(wall: Wall | PathWall): string[] {
    return this.setWalls([wall]);
  }

  /** As `setWall`, for many walls in one step. */
  setWalls(walls: readonly (Wall | PathWall)[]): string[] {
    return this.#edit((native) => native.set_walls(Array.from(walls, toJson)));
  }

  /** Replaces some keys of a wall, and keeps the rest. One that is `undefined` is taken away. */
  updateWall(id: string, keys: Partial<Omit<Wall, "id">> | Partial<Omit<PathWall, "id">>): string[] {
    return this.setWall({ ...this.describe(id), ...keys, id } as Wall);
  }

  /** Removes a wall and the explicit joins that name it, and returns the ids of the others that changed. */
  removeWall(id: string): string[] {
    const changed = this.#edit((native) => native.remove_wall(text("id", id)));
    this.#current.delete(id);
    return changed;
  }

  /** Each junction of a wall, automatic or explicit. */
  junctions(id: string): Junction[] {
    return this.#parse((native) => native.junctions(text("id", id)));
  }

  /** Moves an end to a point in the model's plan, and each end that meets it there. */
  moveEnd(id: string, at: "start" | "end", point: Point): string[] {
    return this.#edit((native) => native.move_end(text("id", id), text("at", at), Float64Array.from(point)));
  }

  /** Moves a wall to its left. Its neighbours keep their direction, and grow or shrink to meet it. */
  moveWall(id: string, distance: number): string[] {
    return this.#edit((native) => native.move_wall(text("id", id), distance));
  }

  /** Ends a wall at a distance along its axis, and adds the rest of it last, as `newId`. */
  splitWall(id: string, along: number, newId: string): string[] {
    return this.#edit((native) => native.split_wall(text("id", id), along, text("newId", newId)));
  }

  /** Makes `first` as long as both walls, and removes `second`. */
  mergeWalls(first: string, second: string): string[] {
    const changed = this.#edit((native) => native.merge_walls(text("first", first), text("second", second)));
    this.#current.delete(second);
    return changed;
  }

  /** Swaps a wall's start and end. Nothing moves. */
  reverseWall(id: string): string[] {
    return this.#edit((native) => native.reverse_wall(text("id", id)));
  }

  /** Swaps the sides of a wall's layers, within the space that they fill. */
  flipWall(id: string): string[] {
    return this.#edit((native) => native.flip_wall(text("id", id)));
  }

  /** Gives new layers to every wall of a type. `keep` is the face that stays, and the default is the middle. */
  setType(
    name: string,
    layers: NonNullable<Wall["layers"]>,
    { keep = "center" }: { keep?: "left" | "right" | "center" } = {},
  ): string[] {
    const sample = toJson({ layers, id: "", height: 1, axis: { start: [0, 0], end: [1, 0] } });
    return this.#edit((native) => native.set_type(text("name", name), sample, text("keep", keep)));
  }

  /** Adds the explicit join of two walls, or replaces it. */
  setJoin(join: Join): string[] {
    return this.#edit((native) => native.set_join(toJson(join)));
  }

  /** Removes the explicit join of two walls. Automatic joining may still join them. */
  removeJoin(first: string, second: string): string[] {
    return this.#edit((native) => native.remove_join(text("first", first), text("second", second)));
  }

  setAutoJoins(autoJoins: boolean): string[] {
    return this.#edit((native) => native.set_auto_joins(autoJoins));
  }

  setName(name: string | null): void {
    this.#call((native) => native.set_name(name === null ? null : text("name", name)));
  }

  /** Adds a surface, or moves the one of this name. Only the walls that follow it are rebuilt. */
  setSurface(name: string, surface: Surface): string[] {
    return this.#edit((native) => native.set_surface(text("name", name), toJson(surface)));
  }

  /** Removes a surface that no wall follows. */
  removeSurface(name: string): void {
    this.#call((native) => native.remove_surface(text("name", name)));
  }

  /** Adds a void, or moves the one of this name. Only the walls that it meets, or met, are rebuilt. */
  setVoid(name: string, shape: Shape): string[] {
    return this.#edit((native) => native.set_void(text("name", name), toJson(shape)));
  }

  removeVoid(name: string): string[] {
    return this.#edit((native) => native.remove_void(text("name", name)));
  }

  /** Takes the last step back, if there is one. The ids include those of walls that are now gone. */
  undo(): string[] {
    return this.#edit((native) => native.undo());
  }

  /** Makes the step that was last undone again, if no edit has come since. */
  redo(): string[] {
    return this.#edit((native) => native.redo());
  }

  get canUndo(): boolean {
    return this.#call((native) => native.can_undo());
  }

  get canRedo(): boolean {
    return this.#call((native) => native.can_redo());
  }

  /** Makes one step of all edits until `endGroup`, as for a drag. Groups may nest. */
  beginGroup(): void {
    this.#call((native) => native.begin_group());
  }

  endGroup(): void {
    this.#call((native) => native.end_group());
  }

  /** Ends the innermost group and takes its edits back. */
  cancelGroup(): string[] {
    return this.#edit((native) => native.cancel_group());
  }

  /** Keeps at most this many steps to undo. */
  setHistoryLimit(steps: number): void {
    if (!(steps >= 0)) throw new Error(`steps must not be negative, and is ${steps}`);
    this.#call((native) => native.set_history_limit(Math.min(steps, 2 ** 32 - 1)));
  }

  clearHistory(): void {
    this.#call((native) => native.clear_history());
  }

  /** Gives the model's memory back now, and not when it is collected. What it has handed out stays valid. */
  free(): void {
    const native = this.#native;
    [this.#native, this.#walls] = [undefined, undefined];
    this.#current.clear();
    native?.free();
  }

  #call<Result>(call: (native: wasm_bindgen.Model) => Result): Result {
    const native = this.#native;
    if (!native) throw new Error("the model has been freed");
    return guarded(() => call(native));
  }

  #parse<Result>(call: (native: wasm_bindgen.Model) => string | undefined): Result {
    return JSON.parse(this.#call(call) ?? "null") as Result;
  }

  #edit(edit: (native: wasm_bindgen.Model) => string[]): string[] {
    const changed = this.#call(edit);
    this.#walls = undefined;
    for (const id of changed) this.#current.delete(id);
    return changed;
  }

  #unpack(call: (native: wasm_bindgen.Model) => wasm_bindgen.Batch): BuiltWall[] {
    const { json, vertices, triangles, roles } = taking(
      () => this.#call(call),
      ({ json, vertices, triangles, roles }) => ({ json, vertices, triangles, roles }),
    );
    const seen = new Map<string, number>();
    let [vertex, triangle] = [0, 0];
    return (JSON.parse(json) as WallRecord[]).map((wall) => {
      const [token, namesakes] = [this.#current.get(wall.id) ?? {}, seen.get(wall.id) ?? 0];
      this.#current.set(wall.id, token);
      seen.set(wall.id, namesakes + 1);
      const solids = wall.solids.map(({ counts, ...record }, index): Solid => {
        // Each has its own buffers, so that one can be sent to another thread without the rest.
        const solid = Object.assign(record, {
          vertices: vertices.slice(3 * vertex, 3 * (vertex += counts[0])),
          triangles: triangles.slice(3 * triangle, 3 * (triangle + counts[1])),
          roles: roles.slice(triangle, (triangle += counts[1])),
        });
        // It is not enumerable, so that a solid can be cloned and posted.
        const value = (): RenderMesh => this.#render(wall.id, token, namesakes, index);
        return Object.defineProperty(solid, "renderMesh", { value }) as Solid;
      });
      return Object.assign(wall, { solids });
    });
  }

  #render(id: string, token: object, namesakes: number, solid: number): RenderMesh {
    if (this.#native && this.#current.get(id) !== token) {
      throw new Error(`wall ${JSON.stringify(id)} has changed since this solid was read: read it again`);
    }
    return taking(
      () => this.#call((native) => native.render_mesh(id, namesakes, solid)),
      ({ origin, positions, normals, uvs, triangles, edges }) => ({
        origin: [origin[0], origin[1], origin[2]],
        positions,
        normals,
        uvs,
        triangles,
        edges,
      }),
    );
  }
}
