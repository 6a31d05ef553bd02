// The toolbar, the keys and the files.

import type { Format } from "wythe";
import house from "../../house.json?raw";
import { find, html } from "./dom";
import "./panel";
import { setTool, type Tool } from "./plan";
import { apply, ask, emit, on, open, state } from "./store";
import "./view";

const EMPTY = JSON.stringify({ format: "wythe/1", walls: [], joins: "auto" });
const TOOL_KEYS: Record<string, Tool> = { escape: "select", v: "select", w: "line", a: "arc" };
const [message, progress, chooser] = [find("#message"), find<HTMLProgressElement>("#progress"), find("#file")];
const tools = document.querySelectorAll<HTMLElement>("[data-tool]");
let isUnsaved = false;

function choose(tool: Tool): void {
  setTool(tool);
  for (const button of tools) button.ariaPressed = String(button.dataset.tool === tool);
}

async function load(source: string | Blob | undefined): Promise<void> {
  if (source === undefined || (isUnsaved && !confirm("Leave this model without saving it?"))) return;
  progress.removeAttribute("value");
  progress.hidden = false;
  await open(source);
  progress.hidden = true;
}

async function save(format: Format): Promise<void> {
  const saved = await ask("save", format);
  if (!saved) return;
  const href = URL.createObjectURL(new Blob([saved.bytes]));
  html("a", { href, download: `walls.${format}` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
  if (format === "json") isUnsaved = false;
  if (saved.warnings.length) emit("message", saved.warnings.join("\n"));
}

for (const button of tools) button.onclick = (): void => choose(button.dataset.tool as Tool);
for (const button of document.querySelectorAll<HTMLElement>("[data-format]"))
  button.onclick = (): Promise<void> => save(button.dataset.format as Format);
find("#undo").onclick = (): Promise<unknown> => apply(ask("undo"));
find("#redo").onclick = (): Promise<unknown> => apply(ask("redo"));
find("#new").onclick = (): Promise<void> => load(EMPTY);
find("#open").onclick = (): void => chooser.click();
chooser.onchange = (): Promise<unknown> => load(chooser.files?.[0]).then(() => (chooser.value = ""));
message.onclick = (): void => void (message.hidden = true);

addEventListener("dragover", (event) => event.preventDefault());
addEventListener("drop", (event) => {
  event.preventDefault();
  void load(event.dataTransfer?.files[0]);
});
addEventListener("beforeunload", (event) => isUnsaved && event.preventDefault());
addEventListener("keydown", (event) => {
  const [key, isCommand] = [event.key.toLowerCase(), event.ctrlKey || event.metaKey];
  if ((event.target as Element).matches("input[type=text], input[type=number]")) return;
  if (isCommand && (key === "z" || key === "y")) void apply(ask(key === "y" || event.shiftKey ? "redo" : "undo"));
  else if (isCommand && key === "s") void save("json");
  else if ((key === "delete" || key === "backspace") && state.selected !== undefined)
    void apply(ask("removeWall", state.selected));
  else if (!isCommand && TOOL_KEYS[key]) choose(TOOL_KEYS[key]);
  else return;
  event.preventDefault();
});

on("progress", (share) => (progress.value = share));
on("message", (text) => Object.assign(message, { textContent: text, hidden: false }));
on("changed", ({ canUndo, canRedo }) => {
  const walls = [...state.walls.values()];
  const volume = walls.reduce((sum, wall) => sum + wall.volume, 0).toFixed(3);
  const faulty = walls.filter(({ status }) => status === "partial" || status === "failed").length;
  find("#summary").textContent =
    `${walls.length} ${walls.length === 1 ? "wall" : "walls"} · ${volume} m³${faulty ? ` · ${faulty} not built in full` : ""}`;
  [find("#undo").disabled, find("#redo").disabled, message.hidden, isUnsaved] = [!canUndo, !canRedo, true, canUndo];
});

choose("select");
void load(house);
