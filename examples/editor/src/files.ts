// Opens and saves, and guards work that is not saved.

import type { Format } from "wythe";
import { find, html } from "./dom";
import { commitTyping } from "./fields";
import { ask } from "./line";
import { hush, say } from "./message";
import { act, apply, emit, on, state } from "./store";

const EMPTY = JSON.stringify({ format: "wythe/1", walls: [], joins: "auto" });
const progress = find<HTMLProgressElement>("#progress");
const chooser = find("#file");

let fileName = "";
let isUnsaved = false;
/** Once edits have been saved, undoing all of them no longer leads back to the file. */
let hasSaved = false;

function setUnsaved(value: boolean): void {
  isUnsaved = value;
  find("#file-name").textContent = isUnsaved ? `${fileName} •` : fileName;
  document.title = `${fileName} – Wythe`;
}

async function load(file: File): Promise<void> {
  if (isUnsaved && !confirm(`Leave ${fileName} without saving it?`)) return;
  hush();
  progress.removeAttribute("value");
  progress.hidden = false;
  const opened = await ask("open", file).catch((error: Error) => error);
  progress.hidden = true;
  if (opened instanceof Error) return say(`${file.name} was not opened: ${opened.message}`, "refusal");

  const [x, y] = opened.walls.find((wall) => wall.solids.length)?.solids[0].mesh.origin ?? [0, 0];
  const isFar = Math.hypot(x, y) > 1000;
  state.origin = isFar ? [Math.round(x), Math.round(y)] : [0, 0];
  state.walls = new Map(opened.walls.map((wall) => [wall.id, wall]));
  state.selected = undefined;
  state.hidden.clear();
  fileName = file.name;
  hasSaved = false;

  await emit("opened");
  await apply(opened);
  await emit("fit");
  if (opened.warnings.length) say(opened.warnings.join("\n"), "notice");
}

async function download(format: Format): Promise<void> {
  const { bytes, isOwnFile, holdsAll, warnings } = await ask("save", format, state.cutAt);
  const name = isOwnFile ? fileName : `${fileName.replace(/\.[^.]*$/, "")}.${format}`;
  const href = URL.createObjectURL(new Blob([bytes]));
  html("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);

  if (holdsAll) {
    hasSaved = true;
    setUnsaved(false);
  }

  if (isOwnFile && !holdsAll) {
    return say(
      [`${name} is your own file, but some walls in it may lack your edits.`, ...warnings].join("\n"),
      "refusal",
    );
  }

  const content = isOwnFile ? "is your own file, with the edits" : "holds the walls, and nothing else";
  const lines = format === "ifc" ? [`${name} ${content}.`, ...warnings] : warnings;
  if (lines.length) say(lines.join("\n"), "notice");
}

export function open(file: File | undefined): void {
  commitTyping();
  if (file) act(() => load(file));
}

export function save(format: Format): void {
  commitTyping();
  act(() => download(format));
}

for (const button of document.querySelectorAll<HTMLElement>("[data-format]")) {
  button.onclick = (): void => save(button.dataset.format as Format);
}
find("#new").onclick = (): void => open(new File([EMPTY], "untitled.json"));
find("#open").onclick = (): void => chooser.click();
chooser.onchange = (): void => {
  open(chooser.files?.[0]);
  chooser.value = "";
};

addEventListener("dragover", (event) => event.preventDefault());
addEventListener("drop", (event) => {
  event.preventDefault();
  open(event.dataTransfer?.files[0]);
});
addEventListener("beforeunload", (event) => {
  if (isUnsaved) event.preventDefault();
});

on("changed", ({ canUndo }) => setUnsaved(canUndo || hasSaved));
