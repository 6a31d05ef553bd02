// The selected wall's openings.

import type { Opening, Wall } from "wythe";
import { button, figure, find } from "../dom";
import { type NumberRule, numberField } from "../fields";
import { lengthOf, rounded } from "../plan/points";
import { act, selectedWall } from "../store";
import { updateWall } from "./selected";
import { type Row, table } from "./table";

type Key = "center" | "width" | "sill" | "height";

const RULES: Record<Key, NumberRule> = {
  center: { label: "Opening centre", unit: "m" },
  width: { label: "Opening width", unit: "m", least: 0.01 },
  sill: { label: "Opening sill", unit: "m" },
  height: { label: "Opening height", unit: "m", least: 0.01 },
};

const axisLength = (): number => lengthOf(selectedWall()?.axis ?? []);

const change = (make: (openings: Opening[]) => Opening[]): Promise<void> =>
  updateWall(({ openings = [] }) => ({ openings: make(openings) }));

function withValue(opening: Opening, key: Key, value: number): Opening {
  const length = axisLength();
  if (key === "center" && (value < 0 || value > length)) {
    throw new Error(`The wall is ${figure(length)} m long, so an opening at ${figure(value)} m would miss it.`);
  }
  return { ...opening, [key]: value };
}

function makeRow(replace: (make: (opening: Opening) => Opening) => Promise<void>): Row<Opening> {
  const keys = Object.keys(RULES) as Key[];
  const fields = keys.map((key) => numberField(RULES[key], (value) => replace((it) => withValue(it, key, value))));

  return {
    cells: fields.map(({ input }) => input),
    show(opening): void {
      // An outline has a place but no size, and a shape has neither.
      const values: Partial<Record<Key, number>> = "center" in opening ? { sill: 0, ...opening } : {};
      fields.forEach(({ input, show }, index) => {
        const value = values[keys[index]];
        show(value);
        input.disabled = value === undefined;
        input.placeholder = input.disabled ? "shaped" : "";
        input.title = opening.id ?? "";
      });
    },
  };
}

/** A window in the middle of the longest stretch that has no other. */
function freshOpening(openings: Opening[]): Opening {
  const length = axisLength();
  if (length === 0) throw new Error("This wall has no axis to place an opening along.");

  const taken = openings.flatMap((opening) => {
    if (!("center" in opening)) return [];
    const half = ("width" in opening ? opening.width : 1) / 2;
    return { from: opening.center - half, to: opening.center + half };
  });
  taken.sort((a, b) => a.from - b.from);

  let widest = { from: 0, length: 0 };
  let reached = 0;
  for (const { from, to } of [...taken, { from: length, to: length }]) {
    if (from - reached > widest.length) widest = { from: reached, length: from - reached };
    reached = Math.max(reached, to);
  }
  if (widest.length < 0.1) throw new Error("This wall has no room for another opening.");

  const center = rounded(widest.from + widest.length / 2, 0.01);
  return { center, width: Math.min(1, rounded(widest.length / 2, 0.01)), sill: 0.9, height: 1.2 };
}

const openings = table({ noun: "opening", heads: ["Centre m", "Width m", "Sill m", "Height m"], change, makeRow });
find("#openings").append(
  openings.element,
  button("Add opening", () => act(() => change((all) => [...all, freshOpening(all)]))),
);

export function showOpenings(wall: Wall): void {
  openings.show(wall.openings ?? []);
}
