// Elements are made here and never from markup, so that a name from a file stays text.

export function find<Found extends Element = HTMLInputElement>(selector: string): Found {
  const found = document.querySelector<Found>(selector);
  if (!found) throw new Error(`the page has no ${selector}`);
  return found;
}

export function html<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]> = {},
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

export function svg(tag: string, attributes: Record<string, string | number> = {}): SVGElement {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  return element;
}

/** A number as a person writes it, with no zeros at the end. */
export const figure = (value: number, digits = 3): string => String(Number(value.toFixed(digits)));

export const button = (text: string, onclick: () => void): HTMLButtonElement => html("button", { onclick }, text);
