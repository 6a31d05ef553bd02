// A table whose rows stay while their values change.

import { button, html } from "../dom";
import { act } from "../store";

export interface Row<Item> {
  cells: HTMLElement[];
  show(item: Item): void;
}

export interface Table<Item> {
  element: HTMLElement;
  show(items: Item[]): void;
}

export interface TableRule<Item> {
  noun: string;
  heads: string[];
  /** Puts a changed list in the place of the model's. */
  change(make: (items: Item[]) => Item[]): Promise<void>;
  /** `replace` changes the row's own item. */
  makeRow(replace: (make: (item: Item) => Item) => Promise<void>): Row<Item>;
}

export function table<Item>({ noun, heads, change, makeRow }: TableRule<Item>): Table<Item> {
  const head = html("thead", {}, html("tr", {}, ...[...heads, ""].map((text) => html("th", {}, text))));
  const body = html("tbody");
  const rows: Row<Item>[] = [];

  function addRow(): void {
    const index = rows.length;
    const row = makeRow((make) => change((items) => items.map((item, at) => (at === index ? make(item) : item))));
    const remove = button("×", () => act(() => change((items) => items.toSpliced(index, 1))));
    remove.ariaLabel = `Remove ${noun}`;

    rows.push(row);
    body.append(html("tr", {}, ...[...row.cells, remove].map((cell) => html("td", {}, cell))));
  }

  function show(items: Item[]): void {
    while (rows.length < items.length) addRow();
    while (rows.length > items.length) {
      rows.pop();
      body.deleteRow(-1);
    }

    head.hidden = items.length === 0;
    items.forEach((item, index) => rows[index].show(item));
  }

  return { element: html("table", { className: `${noun}s` }, head, body), show };
}
