// Controls that write into an object as they are typed in. None redraws the page, so no click or keystroke is lost.

import { button, details, el, field, fill, find, number, select, stack, tick } from "../shared/dom.js";
import { own, put } from "./values.js";

/** @param {string} value @param {(text: string) => void} onText @param {Attributes} [attributes] */
export function textInput(value, onText, attributes) {
  /** @type {OnChange} */
  const oninput = ({ target }) => onText(target.value.trim());
  return el("input", { type: "text", autocomplete: "off", value, oninput, ...attributes });
}

/**
 * A number in `holder`, which is left out while the field is empty. `usual` is shown if the holder has none.
 * @param {Child} label @param {object} holder @param {string} key
 * @param {Attributes & { usual?: number, scale?: number, onValue?: (value?: number) => void }} options
 */
export function numberField(label, holder, key, { usual, scale = 1, onValue, ...attributes } = {}) {
  const value = own(/** @type {Record<string, number | null>} */ (holder), key) ?? usual;
  /** @type {OnChange} */
  const oninput = ({ target }) => {
    const typed = target.value === "" ? undefined : +(target.valueAsNumber / scale).toPrecision(12);
    put(holder, key, typed);
    onValue?.(typed);
  };
  const shown = value === undefined ? "" : +(value * scale).toPrecision(12);
  return field(label, number({ value: shown, oninput, required: true, max: 1e9, ...attributes }));
}

/** A share that is shown as a percentage. @type {typeof numberField} */
export const percentField = (label, holder, key, options) =>
  numberField(el("span", {}, label, ", %"), holder, key, { scale: 100, max: 100, step: "any", ...options });

/**
 * A checkbox for each of the choices, which are ids with their labels. Ticked ids that are no choice are kept.
 * @param {[string, Child][]} choices @param {string[]} ticked @param {(ticked: string[]) => void} onTicked
 */
export function ticks(choices, ticked, onTicked, name = "") {
  const boxes = choices.map(([id, label]) =>
    tick(label, {
      name: name && `${name} ${id}`,
      checked: ticked.includes(id),
      /** @type {OnChange} */
      oninput: ({ target }) => {
        ticked = target.checked ? [...ticked, id] : ticked.filter((each) => each !== id);
        onTicked(ticked);
      },
    }),
  );
  return el("div.choices", {}, boxes);
}

/** @param {string} value @param {Attributes<HTMLSelectElement>} attributes */
export function zoneSelect(value, attributes) {
  const zones = [...new Set([value || "UTC", "UTC", ...Intl.supportedValuesOf("timeZone")])].sort();
  return select([["", "Choose…"], ...zones.map((zone) => [zone, zone.replaceAll("_", " ")])], { value, ...attributes });
}

/**
 * One entry of a list. Its title names it to a screen reader and in messages.
 * @param {Child} title @param {...Child} parts
 */
export const entry = (title, ...parts) => el("fieldset.entry", {}, el("legend.unseen", {}, title), parts);

/** A part of a form that can be drawn again without closing. */
export class Part {
  #body = stack();
  #content;

  /** @param {string} title @param {() => Child} content @param {{ isOpen?: boolean }} options */
  constructor(title, content, { isOpen = false } = {}) {
    this.#content = content;
    this.element = details(title, this.#body);
    this.element.open = isOpen;
  }

  draw() {
    fill(this.#body, this.#content());
  }

  /** A button that adds an entry and moves to it. @param {string} label @param {() => void} add */
  adder(label, add) {
    const onclick = () => {
      add();
      this.#changed();
      [...this.#body.querySelectorAll(".entry")].at(-1)?.querySelector("input")?.focus();
    };
    return el("div.line.adder", {}, button(label, onclick));
  }

  /** A button that removes its entry. What `remove` returns is told to the user. @param {() => string | void} remove */
  remover(remove) {
    const onclick = () => {
      const said = remove();
      this.#changed();
      const adder = this.#body.querySelector(".adder");
      if (said) adder?.after(el("p.warning", { role: "status" }, said));
      (adder?.querySelector("button") ?? find("summary", this.element)).focus();
    };
    return button("Remove", onclick, { class: "remove" });
  }

  #changed() {
    this.element.dispatchEvent(new Event("restructured", { bubbles: true }));
  }
}

/** Opens the parts that hold a control, and moves to it. @param {HTMLElement} control */
export function reveal(control) {
  for (let part = control.closest("details"); part; part = part.parentElement?.closest("details") ?? null)
    part.open = true;
  control.focus();
}
