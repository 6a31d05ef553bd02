// The one message at the top of the page.

import { find } from "./dom";

const MOST_LINES = 7;
const message = find<HTMLElement>("#message");

export function say(text: string, kind: "refusal" | "notice"): void {
  const lines = text.split("\n");
  const rest = lines.splice(MOST_LINES);
  if (rest.length) lines.push(`… and ${rest.length} more`);

  message.textContent = lines.join("\n");
  message.className = kind;
  message.hidden = false;
}

export function hush(): void {
  message.hidden = true;
}

/** Wythe speaks to programs, of ids and indices. A person knows names, and counts from one. */
export function inPlainWords(text: string, nameOf: (id: string) => string): string {
  const plain = text
    .replace(/^wall "(.*?)": /, (_, id: string) => `${nameOf(id)}: `)
    .replace(/"(.*?)"/g, (_, id: string) => `“${nameOf(id)}”`)
    .replace(/\b(layer|opening|sweep|clip)s\[(\d+)\]/g, (_, noun: string, index: string) => `${noun} ${+index + 1}`);
  return plain.charAt(0).toUpperCase() + plain.slice(1);
}
