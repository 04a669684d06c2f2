// The plain inputs of the forms. Each has a `read` that returns its value, or throws a `Mistake`.

import { el, field, select } from "../shared/dom.js";

const NAME_ITEM = "watchbill name";

/** Something that the user must put right in a control. */
export class Mistake extends Error {
  /** @param {HTMLElement} control @param {string} message */
  constructor(control, message) {
    super(message);
    this.control = control;
  }
}

/** @param {Attributes} [attributes] */
export const textBox = (attributes) => el("input", { type: "text", autocomplete: "off", ...attributes });

/** @param {string} label @param {string} missing What to say if it is empty. @param {Attributes} [attributes] */
export function textInput(label, missing, attributes) {
  const control = textBox(attributes);
  function read() {
    if (!control.value.trim()) throw new Mistake(control, missing);
    return control.value.trim();
  }
  return { node: field(label, control), control, read };
}

/** A list in which nothing is chosen beforehand. @param {string} label @param {string[]} choices */
export function choiceInput(label, choices) {
  const control = select([["", "Choose…"], ...choices.map((choice, place) => [place, choice || "None"])]);
  function read() {
    if (!control.value) throw new Mistake(control, `Choose the ${label.toLowerCase()}.`);
    return choices[Number(control.value)];
  }
  return { node: field(label, control), control, read };
}

/**
 * A number with no sign. It is typed as text, since a browser's number box reads `+60` as 60.
 * @param {string} label @param {{ most?: number, decimals?: boolean }} options
 */
export function amountInput(label, { most = 100_000, decimals = false } = {}) {
  const control = textBox({ inputmode: decimals ? "decimal" : "numeric" });
  /** @param {string} advice */
  const mistake = (advice) => new Mistake(control, `${label}: ${advice}`);
  function read() {
    const text = control.value.trim();
    if (/^[+−-]/.test(text)) throw mistake("type the whole figure, with no plus or minus. It replaces any other.");
    if (!(decimals ? /^\d+(\.\d+)?$/ : /^\d+$/).test(text))
      throw mistake(decimals ? "type a number, like 4 or 2.5." : "type a whole number, in digits only.");
    if (Number(text) > most) throw mistake(`this cannot be more than ${most.toLocaleString("en")}.`);
    return Number(text);
  }
  return { node: field(label, control), control, read, readIfGiven: () => (control.value.trim() ? read() : undefined) };
}

/** A choice of two things. The first is chosen beforehand. @param {string} first @param {string} second */
export function eitherInput(first, second) {
  const [one, other] = [true, false].map((checked) => el("input", { type: "radio", name: "either", checked }));
  const node = el("div.line", {}, el("label.tick", {}, one, first), el("label.tick", {}, other, second));
  return { node, isFirst: () => one.checked };
}

/** The user's name, which the tab remembers. */
export function nameInput() {
  const oninput = () => sessionStorage.setItem(NAME_ITEM, control.value);
  const control = textBox({ name: "by", maxlength: 100, value: sessionStorage.getItem(NAME_ITEM) ?? "", oninput });
  return { node: field("Your name", control), read: () => control.value.trim() || undefined };
}

/**
 * Returns what `read` does, or `otherwise` if the user has a mistake to put right first.
 * @template T, U @param {() => T} read @param {U} otherwise
 */
export function valueOr(read, otherwise) {
  try {
    return read();
  } catch (error) {
    if (error instanceof Mistake) return otherwise;
    throw error;
  }
}
