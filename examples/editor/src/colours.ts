import type { DrawnSolid } from "./kernel/drawn";

const USUAL_COLOURS: [RegExp, string][] = [
  [/brick|ziegel|masonry/i, "#b5583c"],
  [/wool|insul|dämm/i, "#e9c75c"],
  [/plaster|gyps|putz/i, "#f1ede4"],
  [/timber|wood|stud|holz/i, "#c99c62"],
  [/concrete|block|beton/i, "#9fa3a6"],
];

/** The solid's own colour, else one that suits its material, else one that the name always gives. */
export function colourOf({ material, color, ventilated }: DrawnSolid): string {
  if (color) return `rgb(${color.slice(0, 3).map((part) => Math.round(part * 255))})`;
  if (ventilated) return "#d5e8f5";

  const usual = USUAL_COLOURS.find(([words]) => words.test(material ?? ""));
  const hue = [...(material ?? "")].reduce((sum, letter) => (sum * 31 + letter.charCodeAt(0)) % 360, 40);
  return usual?.[1] ?? `hsl(${hue}, 18%, 74%)`;
}
