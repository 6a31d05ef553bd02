import type { Layer, Wall } from "wythe";

/** `describe` gives the layers themselves, and never a set's name. */
export const layersOf = (wall: Wall): Layer[] => (Array.isArray(wall.layers) ? wall.layers : []);

/** How far to the left of its axis a wall's faces and its middle lie. */
export function facesOf(wall: Wall): Record<"left" | "center" | "right", number> {
  const half = layersOf(wall).reduce((sum, layer) => sum + layer.thickness, 0) / 2;
  const { offset = 0, direction } = wall;
  const center = typeof offset === "number" ? offset + (direction === "negative" ? -half : half) : 0;
  return { left: center + half, center, right: center - half };
}
