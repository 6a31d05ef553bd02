// Gives the pointer and the keys to the chosen tool.

import { find } from "../dom";
import type { DrawnWall } from "../kernel/drawn";
import { act, edit, freshId, select, selectedWall, state } from "../store";
import { drawKey, drawMove, drawPress, type Shape, startChain } from "./drawing";
import { dragHandle, dragWall } from "./moving";
import { footOn, lengthOf, rounded } from "./points";
import { pan, sheet, under } from "./sheet";
import { GRID } from "./snap";

export type Tool = "select" | "split" | Shape;

const HINTS: Record<Tool, string> = {
  select: "Drag a wall or its ends. While dragging, type a length or press Esc.",
  split: "Click a wall where it is to be split.",
  line: "Click each corner, or type a length and Enter. Backspace goes back, Esc stops.",
  arc: "Click the start, the end, and a point between.",
  path: "One wall around corners. Click each, or type a length and Enter. Esc stops.",
};

const buttons = document.querySelectorAll<HTMLElement>("[data-tool]");
let tool: Tool = "select";

const isShape = (it: Tool): it is Shape => it !== "select" && it !== "split";

export function setTool(chosen: Tool): void {
  tool = chosen;
  act(() => startChain(isShape(chosen) ? chosen : undefined));

  sheet.dataset.mode = tool;
  find("#hint").textContent = HINTS[tool];
  for (const button of buttons) button.ariaPressed = String(button.dataset.tool === tool);
}

/** Returns whether the tool took the key. */
export const toolKey = (key: string): boolean => isShape(tool) && drawKey(key);

function split(press: PointerEvent, { id, axis }: DrawnWall): void {
  const along = axis.length ? rounded(footOn(axis, under(press)).along, GRID) : 0;
  act(async () => {
    if (axis.length && (along === 0 || along >= lengthOf(axis))) throw new Error("Click further from the wall's end.");
    await edit({ kind: "split", id, along, newId: freshId() });
    await select(id);
  });
  setTool("select");
}

function onPress(press: PointerEvent): void {
  if (press.button !== 0) return sheet.setPointerCapture(press.pointerId);
  if (isShape(tool)) return drawPress(press);

  const target = press.target as SVGElement;
  const selected = selectedWall();
  if (target.dataset.handle && selected) return dragHandle(press, selected, Number(target.dataset.handle));

  const id = target.closest<SVGElement>("[data-wall]")?.dataset.wall;
  const wall = id === undefined ? undefined : state.walls.get(id);
  if (wall && tool === "split") return split(press, wall);

  act(() => select(id));
  if (wall) dragWall(press, wall);
  else sheet.setPointerCapture(press.pointerId);
}

sheet.onpointerdown = onPress;
sheet.oncontextmenu = (event): void => event.preventDefault();
sheet.onpointermove = (event): void => {
  if (sheet.hasPointerCapture(event.pointerId)) pan(event);
  else if (isShape(tool)) drawMove(event);
};
for (const button of buttons) button.onclick = (): void => setTool(button.dataset.tool as Tool);
