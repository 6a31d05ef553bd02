// Checks an IFC file, and writes results back into it.

import { type Model, withNative } from "./model.js";
import type { Status } from "./results.js";
import { type Bytes, bytesOf, type FileBytes, guarded, load, taking, toJson } from "./runtime.js";

/** One rule that one wall breaks. */
export interface Finding {
  /** An error breaks the specification. A warning is valid, but probably not what was meant. */
  severity: "warning" | "error";
  rule: string;
  /** The wall's GlobalId. */
  id: string;
  name: string | null;
  stepId: number;
  /** The `#` number of the entity to look at: an opening, a clip, the other wall, or else the wall itself. */
  subjectStepId: number;
  message: string;
}

export interface Checked {
  /** No wall breaks the specification. There may still be warnings among the findings. */
  passes: boolean;
  /** How many the file has. */
  walls: number;
  findings: Finding[];
  warnings: string[];
}

export interface UpdateOptions {
  /** Writes this model's edits into the file. It must have been read from that file. */
  model?: Model;
  /** Gives each wall one set of base quantities, in place of any that it has. */
  quantities?: boolean;
  /** Gives each layered wall a part for each layer, in place of its body. */
  layerParts?: boolean;
  /** Joins the walls again, and writes the bodies that this changes. */
  rebuild?: boolean;
  tolerance?: number;
  chordTolerance?: number;
}

/** What an update did to one wall. One that is not "ok" is left as it was. */
export interface UpdatedWall {
  id: string;
  name: string | null;
  stepId: number;
  status: Status;
  warnings: string[];
  newQuantities: boolean;
  newParts: boolean;
  newBody: boolean;
}

export interface Updated {
  /** The whole file, zipped and encoded as the input was. */
  bytes: FileBytes;
  /** No wall was left as it was for being partial or failed. */
  complete: boolean;
  walls: UpdatedWall[];
  warnings: string[];
}

/** Says which walls of an IFC or ifcZIP file break the specification, and which look wrong. */
export async function check(source: Bytes): Promise<Checked> {
  const [bytes, native] = [await bytesOf(source), await load()];
  return inCamelCase(guarded(() => native.check(bytes))) as Checked;
}

/** Edits the text of an IFC or ifcZIP file. What the options do not concern keeps its bytes. */
export async function update(source: Bytes, options: UpdateOptions): Promise<Updated> {
  const [content, native] = [await bytesOf(source), await load()];
  const { model, ...others } = options;
  const keys = toJson(others);
  return taking(
    () => (model ? withNative(model, (edited) => edited.update(content, keys)) : native.update(content, keys)),
    ({ bytes, json }) => ({ ...inCamelCase(json), bytes }) as Updated,
  );
}

function inCamelCase(json: string): object {
  const rename = ([key, value]: [string, unknown]): [string, unknown] => [
    key.replace(/_(.)/g, (_, letter: string) => letter.toUpperCase()),
    value,
  ];
  return JSON.parse(json, (_, value: unknown) =>
    typeof value === "object" && value !== null && !Array.isArray(value)
      ? Object.fromEntries(Object.entries(value).map(rename))
      : value,
  ) as object;
}
