// Fields that are made once and updated in place, so that the caret, the selection and what is being typed all stay.

import { figure, html } from "./dom";
import { act } from "./store";

export interface Field<Value> {
  input: HTMLInputElement;
  /** Shows the model's value, unless the user is typing another. */
  show(value: Value): void;
}

export interface NumberRule {
  label: string;
  unit: "m" | "mm" | "";
  least?: number;
  most?: number;
  isWhole?: boolean;
}

/** The field whose text has been typed, but not yet sent. */
let typing: { commit(): void; revert(): void } | undefined;

export function commitTyping(): void {
  typing?.commit();
}

/** Returns whether there was anything to take back. */
export function revertTyping(): boolean {
  const wasTyping = typing !== undefined;
  typing?.revert();
  return wasTyping;
}

/** `set` runs as a job, and may throw to refuse the text. */
export function textField(label: string, set: (text: string) => unknown): Field<string> {
  const input = html("input", { type: "text", ariaLabel: label, autocomplete: "off", spellcheck: false });
  let shown = "";

  const show = (text: string): void => {
    shown = text;
    if (typing === own || input.value === text) return;
    input.value = text;
    if (document.activeElement === input) input.select();
  };

  const own = {
    commit(): void {
      typing = undefined;
      const text = input.value.trim();
      act(() => set(text));
      // After a refusal this puts the old value back.
      act(() => show(shown));
    },
    revert(): void {
      typing = undefined;
      show(shown);
    },
  };

  input.oninput = (): void => void (typing = own);
  input.onblur = commitTyping;
  input.onkeydown = ({ key }): void => {
    if (key === "Enter") commitTyping();
  };
  return { input, show };
}

/** It shows and takes the rule's unit, but `show` and `set` have metres. */
export function numberField(rule: NumberRule, set: (value: number) => unknown): Field<number | undefined> {
  const scale = rule.unit === "mm" ? 1000 : 1;
  const { input, show } = textField(rule.label, (text) => set(parse(text, rule) / scale));
  input.inputMode = "decimal";
  return { input, show: (value) => show(value === undefined ? "" : figure(value * scale)) };
}

function parse(text: string, { label, unit, least = -1000, most = 1000, isWhole }: NumberRule): number {
  const digits = text.endsWith(` ${unit}`) ? text.slice(0, -unit.length).trim() : text;
  const value = /^-?(\d+[.,]?\d*|[.,]\d+)$/.test(digits) ? Number(digits.replace(",", ".")) : NaN;
  if (value >= least && value <= most && (!isWhole || Number.isInteger(value))) return value;

  const range = `from ${least} to ${most} ${unit}`.trim();
  throw new Error(`${label} must be a ${isWhole ? "whole " : ""}number ${range}.`);
}

// A press takes the focus, which would send the field, and its answer could move the button before it is let go.
// So the field waits for the click.
addEventListener("mousedown", (event) => {
  if ((event.target as Element).closest("button, .check")) event.preventDefault();
});
addEventListener(
  "click",
  ({ target }) => {
    const focused = document.activeElement as HTMLElement;
    if ((target as Element).closest("button, .check") && focused.matches("input, select")) focused.blur();
  },
  { capture: true },
);
// The plan and the view act on the press, which comes before the focus leaves.
addEventListener("pointerdown", ({ target }) => (target as Element).closest("svg, canvas, #roof") && commitTyping(), {
  capture: true,
});
