// From a file to a model, and back.

import { build, type Format, type Model, update } from "wythe";

export interface Opened {
  model: Model;
  /** The IFC file that the model was read from, for its edits to be written into. */
  ifc?: Uint8Array;
}

export interface Saved {
  bytes: Uint8Array<ArrayBuffer>;
  /** It is the file that was opened, with the edits. */
  isOwnFile: boolean;
  /** Opening it again gives all the user's work back. */
  holdsAll: boolean;
  warnings: string[];
}

export async function openFile(source: Blob, tell: (share: number) => void): Promise<Opened> {
  const bytes = new Uint8Array(await source.arrayBuffer());
  const onProgress = (done: number, total: number): void => {
    if (done % 100 === 0) tell(done / total);
  };
  const model = await build(bytes, { onProgress });

  // A document begins with a brace, in any encoding. It may be empty, as a new one is.
  const isDocument = /^[^\w{]*\{/.test(new TextDecoder().decode(bytes.subarray(0, 1000)));
  const isNew = isDocument && model.ids.length === 0;
  if (isNew || model.ids.some((id) => model.wall(id)?.solids.length)) {
    return { model, ifc: isDocument ? undefined : bytes };
  }

  const reasons = model.walls.map((wall) => `${wall.name ?? wall.id}: ${wall.warnings.join("; ") || "it has no body"}`);
  model.free();
  if (reasons.length === 0) throw new Error("it has no walls");
  throw new Error(["none of its walls could be built.", ...reasons.slice(0, 5)].join("\n"));
}

export async function saveFile({ model, ifc }: Opened, format: Format, planHeight: number): Promise<Saved> {
  if (format === "ifc" && ifc) {
    const { bytes, complete, walls, warnings } = await update(ifc, { model });
    const ofWalls = walls.flatMap((wall) => wall.warnings.map((warning) => `${wall.name ?? wall.id}: ${warning}`));
    return { bytes, isOwnFile: true, holdsAll: complete, warnings: [...warnings, ...ofWalls] };
  }

  const warnings: string[] = [];
  const drawing = format === "dxf" ? { rooms: true, planHeight } : {};
  const bytes = model.toBytes(format, { ...drawing, onWarning: (warning) => warnings.push(warning) });
  return { bytes, isOwnFile: false, holdsAll: format === "json", warnings };
}
