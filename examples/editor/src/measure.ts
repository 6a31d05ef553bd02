// The length beside the pointer while the user draws or drags. Digits that are typed take its place.

import { figure, find } from "./dom";

const label = find<HTMLElement>("#measure");
let typed = "";

export function showMeasure(metres: number, { clientX, clientY }: MouseEvent): void {
  label.textContent = `${typed || figure(metres)} m`;
  label.classList.toggle("typed", typed !== "");
  label.style.translate = `${clientX + 16}px ${clientY + 16}px`;
  label.hidden = false;
}

export function hideMeasure(): void {
  typed = "";
  label.hidden = true;
}

export function typedLength(): number | undefined {
  return /\d/.test(typed) ? Number(typed) : undefined;
}

/** Returns whether the key was part of a length. */
export function typeLength(key: string): boolean {
  const next = key === "Backspace" ? typed.slice(0, -1) : typed + key.replace(",", ".");
  if (next === typed || !/^\d{0,4}(\.\d*)?$/.test(next)) return false;
  typed = next;
  return true;
}
