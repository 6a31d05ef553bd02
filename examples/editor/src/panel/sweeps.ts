// The selected wall's plinths and copings. A profile is drawn to the left of the axis, and up.

import type { Sweep, Wall } from "wythe";
import { button, find, html } from "../dom";
import { facesOf } from "../faces";
import { textField } from "../fields";
import { act } from "../store";
import { updateWall } from "./selected";
import { type Row, table } from "./table";

const OVERHANG = 0.03;

function plinth(wall: Wall): Sweep {
  const { left, right } = facesOf(wall);
  const profile: Sweep["profile"] = [
    [right - OVERHANG, 0],
    [left + OVERHANG, 0],
    [left + OVERHANG, 0.3],
    [right - OVERHANG, 0.3],
  ];
  return { profile, material: "Stone", from: "base" };
}

function coping(wall: Wall): Sweep {
  if (wall.top !== undefined) throw new Error("This wall follows the roof, so it has no level top for a coping.");

  const { left, center, right } = facesOf(wall);
  const profile: Sweep["profile"] = [
    [right - OVERHANG, 0],
    [left + OVERHANG, 0],
    [left + OVERHANG, 0.05],
    [center, 0.09],
    [right - OVERHANG, 0.05],
  ];
  return { profile, material: "Stone", from: "top" };
}

function makeRow(replace: (make: (sweep: Sweep) => Sweep) => Promise<void>): Row<Sweep> {
  const place = html("span");
  const material = textField("Sweep material", (name) => replace((it) => ({ ...it, material: name || undefined })));
  material.input.placeholder = "None: a groove";

  return {
    cells: [material.input, place],
    show(sweep): void {
      place.textContent = sweep.from === "top" ? "The top" : "The base";
      material.show((typeof sweep.material === "object" ? sweep.material.name : sweep.material) ?? "");
    },
  };
}

const change = (make: (sweeps: Sweep[]) => Sweep[]): Promise<void> =>
  updateWall(({ sweeps = [] }) => ({ sweeps: make(sweeps) }));

function add(make: (wall: Wall) => Sweep): void {
  act(() => updateWall((wall) => ({ sweeps: [...(wall.sweeps ?? []), make(wall)] })));
}

const sweeps = table({ noun: "sweep", heads: ["Material", "Set from"], change, makeRow });
find("#sweeps").append(
  sweeps.element,
  button("Add plinth", () => add(plinth)),
  " ",
  button("Add coping", () => add(coping)),
);

export function showSweeps(wall: Wall): void {
  sweeps.show(wall.sweeps ?? []);
}
