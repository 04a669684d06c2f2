// The controls in which changes are entered.

import { button, el, field, fields, fill, find, line, number, select, stack } from "./dom.js";

/** @param {unknown} value */
export function isGiven(value) {
  return value !== null && value !== "" && (typeof value !== "object" || Object.keys(value).length > 0);
}

/** @param {string} legend @param {...Child} children */
export const group = (legend, ...children) => el("fieldset.card", {}, el("legend", {}, legend), stack(children));

/**
 * A number field for each entry, with `planned` as its placeholder. `values` returns those that are filled in.
 * @template {{ id: string }} Entry
 * @param {Entry[]} entries @param {(entry: Entry) => string} planned
 */
export function numbersFor(entries, planned) {
  const inputs = entries.map((entry) => ({ id: entry.id, input: number({ placeholder: planned(entry) }) }));
  return {
    element: fields(inputs.map(({ id, input }) => field(id, input))),
    values: () =>
      Object.fromEntries(
        inputs.filter(({ input }) => input.value !== "").map(({ id, input }) => [id, input.valueAsNumber]),
      ),
  };
}

/**
 * A list to which the user adds rows. Each row picks one of `choices()`, and has the number field that `beside` makes,
 * if that is given.
 * @param {string} noun @param {() => string[][]} choices @param {() => HTMLElement} [beside]
 */
export function pickList(noun, choices, beside) {
  /** @type {Map<HTMLSelectElement, HTMLInputElement | undefined>} */
  const rows = new Map();
  const list = stack();
  const add = () => {
    const [chosen, other] = [select([["", "Choose…"], ...choices()], { required: true }), beside?.()];
    const remove = button("Remove", () => {
      rows.delete(chosen);
      row.remove();
      adder.focus();
    });
    const row = el("div.fields.wide", {}, field(noun[0].toUpperCase() + noun.slice(1), chosen), other, line(remove));
    rows.set(chosen, other && find("input", other));
    list.append(row);
    chosen.focus();
  };
  const adder = button(`Add a ${noun}`, add);
  return {
    element: [list, line(adder)],
    ids: () => [...new Set([...rows.keys()].map((each) => each.value))],
    numbers: () => Object.fromEntries([...rows].map(([chosen, other]) => [chosen.value, other?.valueAsNumber ?? 0])),
    clear: () => {
      rows.clear();
      fill(list);
    },
  };
}

/** @param {Pick<Api["Schedule"], "id" | "label" | "start">[]} entries */
export function choicesOf(entries) {
  return entries
    .map(({ id, label, start }) => [id, label?.includes(id) ? label : [id, label, start].filter(Boolean).join(", ")])
    .sort(([, one], [, other]) => one.localeCompare(other, "en", { numeric: true }));
}
