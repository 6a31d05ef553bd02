// A wall geometry kernel: one closed solid per material layer, from parameters or IFC.

import type { Wall, WallDocument } from "./generated/document.js";
import { Model, type PathWall } from "./model.js";
import { type Bytes, bytesOf, guarded, isBytes, load, toJson } from "./runtime.js";

export type {
  Clip,
  Join,
  Layer,
  Opening,
  Part,
  PathPoint,
  Shape,
  Surface,
  Sweep,
  Wall,
  WallDocument,
} from "./generated/document.js";
export * from "./ifc.js";
export type { ExportOptions, Format, Model, PathWall } from "./model.js";
export * from "./results.js";
export type { Bytes } from "./runtime.js";

export type Axis = NonNullable<Wall["axis"]>;

type DocumentWithPaths = Omit<WallDocument, "walls"> & { walls: (Wall | PathWall)[] };

export interface BuildOptions {
  /** The distance under which two faces are one. The default is 0.00001. */
  tolerance?: number;
  /** The most that a facet may stray from its arc. The default is 0.001. */
  chordTolerance?: number;
  /** Gives one solid for each wall, with no faces between its layers. */
  whole?: boolean;
  /** Gives each wall's middle surface, as one open mesh, and no solids. */
  surface?: boolean;
  /** Builds standard IFC walls from their axes and layers, not their stored bodies, and joins them again. */
  rebuild?: boolean;
  /** Is called after each wall, once the file has been read. It must not call Wythe. */
  onProgress?: (done: number, total: number) => void;
}

/**
 * Joins and builds the walls of a wall document, an IFC file or an ifcZIP file, on the calling thread.
 *
 * It throws if the source is refused as a whole. A wall that fails does not stop the others: see its `status`.
 */
export async function build(
  source: WallDocument | DocumentWithPaths | Bytes,
  options: BuildOptions = {},
): Promise<Model> {
  const { onProgress, ...keys } = options;
  const [bytes, native] = [await bytesOf(isBytes(source) ? source : toJson(source)), await load()];
  // An exception must not pass through the module, so it waits until the build is over.
  const thrown: unknown[] = [];
  const tell = (done: number, total: number): void => {
    try {
      if (thrown.length === 0) onProgress?.(done, total);
    } catch (error) {
      thrown.push(error);
    }
  };
  const model = new Model(guarded(() => native.build(bytes, toJson(keys), onProgress && { tell })));
  if (thrown.length === 0) return model;
  model.free();
  throw thrown[0];
}
