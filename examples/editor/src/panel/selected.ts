// The wall that the panel shows.

import type { Wall } from "wythe";
import { ask } from "../line";
import { edit, selectedWall } from "../store";

/** It is read again for each edit, since an earlier job may have changed it. */
export async function currentWall(): Promise<Wall> {
  const selected = selectedWall();
  if (!selected) throw new Error("No wall is selected.");
  return (await ask("inspect", selected.id)).wall;
}

/** `make` gives the keys to replace, and may throw to refuse. */
export async function updateWall(make: (wall: Wall) => Partial<Wall>): Promise<void> {
  const wall = await currentWall();
  await edit({ kind: "update", id: wall.id, keys: make(wall) });
}
