// The worker's entry. It owns the model, and this folder alone calls Wythe.

import type { Format, Model, Point, Polygon, Room } from "wythe";
import { type Change, changeOf, type Inspected, inspect } from "./drawn";
import { type Edit, makeEdit } from "./edits";
import { type Opened, openFile, type Saved, saveFile } from "./files";

export type Reply = { call: number; result?: unknown; error?: string } | { progress: number };
export interface Call {
  call: number;
  name: keyof Commands;
  values: unknown[];
}

let file: Opened;
let model: Model;
/** The last place of the drag that the model took. */
let dragged: Edit | undefined;

const commands = {
  /** A file that is refused leaves the open model as it is. */
  async open(source: Blob): Promise<Change & { warnings: string[] }> {
    file = await openFile(source, (progress) => postMessage({ progress } satisfies Reply));
    model?.free();
    model = file.model;
    return { ...changeOf(model, model.ids), warnings: model.warnings };
  },
  save: (format: Format, planHeight: number): Promise<Saved> => saveFile(file, format, planHeight),

  edit: (edit: Edit): Change => changeOf(model, makeEdit(model, edit)),
  undo: (): Change => changeOf(model, model.undo()),
  redo: (): Change => changeOf(model, model.redo()),

  beginDrag(): void {
    dragged = undefined;
    model.beginGroup();
  },

  /** Each place starts from the model as it was, so that a wall does not pick up those that it passes on its way. */
  dragTo(edit: Edit): Change & { refusal?: string } {
    const ids = model.cancelGroup();
    model.beginGroup();

    try {
      ids.push(...makeEdit(model, edit));
      dragged = edit;
      return changeOf(model, ids);
    } catch (error) {
      if (dragged) ids.push(...makeEdit(model, dragged));
      return { ...changeOf(model, ids), refusal: (error as Error).message };
    }
  },

  endDrag(isKept: boolean): Change {
    if (!isKept) return changeOf(model, model.cancelGroup());
    model.endGroup();
    return changeOf(model, []);
  },

  inspect: (id: string): Inspected => inspect(model, id),
  rooms: (z: number): Room[] => model.rooms(z),
  section: (left: Point, right: Point): Polygon[] => model.section(left, right),

  /** With `ids`, only the cuts of those walls are sent. */
  plan: (z: number, ids?: string[]): Polygon[] => model.plan(z).filter(({ wallId }) => ids?.includes(wallId) ?? true),
};

export type Commands = typeof commands;

onmessage = async ({ data: { call, name, values } }: MessageEvent<Call>): Promise<void> => {
  const run = commands[name] as (...values: unknown[]) => unknown;
  try {
    postMessage({ call, result: await run(...values) } satisfies Reply);
  } catch (error) {
    postMessage({ call, error: (error as Error).message } satisfies Reply);
  }
};
