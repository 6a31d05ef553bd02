// Starts the parts of the page, and has the keys and the history.

import house from "../../house.json?raw";
import { find } from "./dom";
import { revertTyping } from "./fields";
import { open, save } from "./files";
import { ask } from "./line";
import { hush } from "./message";
import "./panel/model";
import { editSelected } from "./panel/wall";
import { setTool, type Tool, toolKey } from "./plan/tools";
import { act, apply, emit, on } from "./store";
import "./view/roof";
import "./view/section";
import "./view/walls";

const TOOL_KEYS: Record<string, Tool> = { escape: "select", v: "select", w: "line", a: "arc", p: "path", s: "split" };

const travel = (way: "undo" | "redo"): void => act(async () => apply(await ask(way)));
const fit = (): void => act(() => emit("fit"));

/** These work from a field too. Each of the three returns whether it took the key. */
function commandKey(key: string, isShifted: boolean): boolean {
  if (key === "s") save("json");
  else if (key === "y" || (key === "z" && isShifted)) travel("redo");
  else if (key !== "z") return false;
  // What is typed but not sent is the last thing that the user did.
  else if (!revertTyping()) travel("undo");
  return true;
}

function fieldKey(key: string, field: HTMLElement): boolean {
  if (key !== "escape") return false;
  revertTyping();
  field.blur();
  return true;
}

function pageKey(key: string): boolean {
  if (key === "delete" || key === "backspace") editSelected("remove");
  else if (key === "f") fit();
  else if (key in TOOL_KEYS) setTool(TOOL_KEYS[key]);
  else return false;
  return true;
}

function onKey(event: KeyboardEvent): boolean {
  const key = event.key.toLowerCase();
  const target = event.target as HTMLElement;
  if (event.ctrlKey || event.metaKey) return commandKey(key, event.shiftKey);
  if (target.matches("input[type=text]")) return fieldKey(key, target);
  if (event.altKey || (key === "enter" && target.matches("button"))) return false;
  return toolKey(event.key) || pageKey(key);
}

addEventListener("keydown", (event) => {
  if (onKey(event)) event.preventDefault();
});

// A message stays until the user starts something else, and not only while they tab on through a row.
addEventListener("pointerdown", hush, { capture: true });
addEventListener("keydown", ({ key }) => ["Enter", "Escape", "Control", "Meta"].includes(key) && hush(), {
  capture: true,
});

find("#undo").onclick = (): void => travel("undo");
find("#redo").onclick = (): void => travel("redo");
find("#fit").onclick = fit;
on("changed", ({ canUndo, canRedo }) => {
  find("#undo").disabled = !canUndo;
  find("#redo").disabled = !canRedo;
});

setTool("select");
open(new File([house], "house.json"));
