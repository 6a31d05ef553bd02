// A drag, in the plan or in the view. It is one step to undo, and Esc takes it back.

import type { Edit } from "./kernel/edits";
import { ask } from "./line";
import { hideMeasure, showMeasure, typedLength, typeLength } from "./measure";
import { hush } from "./message";
import { act, apply, refuse, state } from "./store";

/** A press that moves less than this is a click. */
const SLACK_PIXELS = 4;

/** Gives the edit for a place of the pointer and a length that may have been typed, and the length to show. */
export type Follow = (pointer: PointerEvent, typed: number | undefined) => { edit: Edit; length: number };

export function drag(press: PointerEvent, follow: Follow): void {
  const listening = new AbortController();
  let pointer = press;
  let hasBegun = false;
  let latest: Edit | undefined;

  // Places that come while the worker is busy are skipped, since the first job that runs takes the latest.
  async function catchUp(): Promise<void> {
    const edit = latest;
    latest = undefined;
    if (!edit) return;

    const change = await ask("dragTo", edit);
    await apply(change);
    if (change.refusal) refuse(change.refusal);
    else hush();
  }

  function update(): void {
    if (!hasBegun) {
      act(() => {
        state.isDragging = true;
        return ask("beginDrag");
      });
    }
    hasBegun = true;

    const { edit, length } = follow(pointer, typedLength());
    showMeasure(length, pointer);
    latest = edit;
    act(catchUp);
  }

  function end(isKept: boolean): void {
    listening.abort();
    hideMeasure();
    if (!hasBegun) return;

    act(async () => {
      state.isDragging = false;
      await apply(await ask("endDrag", isKept));
      if (!isKept) hush();
    });
  }

  function onMove(event: PointerEvent): void {
    pointer = event;
    if (hasBegun || Math.hypot(event.clientX - press.clientX, event.clientY - press.clientY) > SLACK_PIXELS) update();
  }

  // No other key may act on a model that is half way through a step.
  function onKey(event: KeyboardEvent): void {
    event.stopImmediatePropagation();
    event.preventDefault();
    if (event.key === "Escape" || event.key === "Enter") end(event.key === "Enter");
    else if (typeLength(event.key)) update();
  }

  const options = { signal: listening.signal, capture: true };
  addEventListener("pointermove", onMove, options);
  addEventListener("pointerup", () => end(true), options);
  addEventListener("pointercancel", () => end(false), options);
  addEventListener("keydown", onKey, options);
}
