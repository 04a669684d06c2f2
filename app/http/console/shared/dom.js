// Builds the page. Strings always become text nodes, so nothing that a user wrote is ever read as markup.

const PROPERTIES = new Set(["value", "checked", "selected"]);
/** @param {unknown[]} children */
const present = (children) =>
  /** @type {(Node | string)[]} */ (children.flat(Infinity).filter((child) => child || child === 0));

/**
 * Returns the first match of a selector that is known to have one.
 * @template {string} Tag
 * @param {Tag} selector @param {ParentNode} root
 */
export const find = (selector, root = document) => /** @type {ElementOf<Tag>} */ (root.querySelector(selector));

/**
 * Creates an element. `tag` may end in classes, as in `p.note`. Children that are null, false or empty are left out.
 * @template {string} Tag
 * @param {Tag} tag @param {Attributes<ElementOf<Tag>>} attributes @param {...Child} children
 */
export function el(tag, attributes = {}, ...children) {
  const [name, ...classes] = tag.split(".");
  const node = document.createElement(name);
  if (classes.length) node.className = classes.join(" ");
  node.append(...present(children));
  for (const [key, value] of Object.entries(attributes)) {
    if (value === undefined || value === null || value === false) continue;
    if (key.startsWith("on")) node.addEventListener(key.slice(2), /** @type {EventListener} */ (value));
    else if (PROPERTIES.has(key)) Object.assign(node, { [key]: value });
    else node.setAttribute(key, value === true ? "" : String(value));
  }
  return /** @type {ElementOf<Tag>} */ (node);
}

/**
 * Replaces a node's children. If one had the focus, the new control of the same `name` gets it.
 * @param {Element} node @param {...Child} children
 */
export function fill(node, ...children) {
  const focused = node.contains(document.activeElement) && document.activeElement?.getAttribute("name");
  node.replaceChildren(...present(children));
  const successor = focused && node.querySelector(`[name="${CSS.escape(focused)}"]`);
  if (successor instanceof HTMLElement) successor.focus();
  if (successor instanceof HTMLInputElement) successor.select();
}

/**
 * Like `fill`, but leaves the node alone if it would look the same, so that a refresh keeps the focus and the scrolling.
 * The children are compared as they are, so they must not be in the page already.
 * @param {Element} node @param {...Child} children
 */
export function refill(node, ...children) {
  const wanted = el("div", {}, children);
  if (wanted.innerHTML !== node.innerHTML) fill(node, [...wanted.childNodes]);
}

/** @type {(tag: string) => (...children: Child[]) => HTMLElement} */
const container =
  (tag) =>
  (...children) =>
    el(tag, {}, children);

export const stack = container("div.stack");
export const line = container("div.line");
export const fields = container("div.fields");
export const note = container("p.note");
/** @param {Child} label @param {Child} control */
export const field = (label, control) => el("label.field", {}, label, control);
/**
 * @param {string} label @param {(event: Event) => unknown} onclick @param {Attributes<HTMLButtonElement>} attributes
 */
export const button = (label, onclick, attributes = {}) =>
  el("button", { type: "button", onclick, ...attributes }, label);
/** @param {string} label @param {...Child} children */
export const details = (label, ...children) => el("details", {}, el("summary", {}, label), stack(children));
/** @param {Attributes} attributes */
export const number = (attributes) => el("input", { type: "number", min: 0, ...attributes });

/** A labelled checkbox or radio button. @param {Child} label @param {Attributes} [attributes] */
export function tick(label, attributes) {
  return el("label.tick", {}, el("input", { type: "checkbox", ...attributes }), el("span", {}, label));
}

/**
 * Each choice is a value, or a value and its label.
 * @param {(string | (string | number)[])[]} choices @param {Attributes<HTMLSelectElement>} attributes
 */
export function select(choices, attributes = {}) {
  const pairs = choices.map((choice) => (Array.isArray(choice) ? choice : [choice, choice]));
  return el(
    "select",
    attributes,
    pairs.map(([value, label]) => el("option", { value: String(value) }, label)),
  );
}

/**
 * The first cell of a row is its name, which stays in view when the table scrolls sideways. With the style `.cards`, a
 * phone shows each row as a block, with the headings beside the values.
 * @param {string[]} headings @param {Child[][]} rows
 */
export function table(headings, rows, style = "") {
  const head = el(
    "tr",
    {},
    headings.map((heading) => el("th", { scope: "col" }, heading)),
  );
  const body = rows.map((row) =>
    el(
      "tr",
      {},
      row.map((cell, place) =>
        el(place ? "td" : "th", place ? { "data-label": headings[place] } : { scope: "row" }, cell),
      ),
    ),
  );
  return el(`div.scroll${style}`, {}, el("table", {}, el("thead", {}, head), el("tbody", {}, body)));
}

/** @param {string} label @param {(file: File) => unknown} onFile @param {Attributes} attributes */
export function filePicker(label, onFile, attributes = {}) {
  /** @type {OnChange} */
  const onchange = ({ target }) => {
    const file = target.files?.[0];
    target.value = ""; // So that the same file can be chosen again, once it has been mended.
    if (file) onFile(file);
  };
  return el("label.button", {}, label, el("input.unseen", { type: "file", onchange, ...attributes }));
}

/** Downloads a blob as it is, or any other value as JSON. @param {string} name @param {object} content */
export function save(name, content) {
  const blob =
    content instanceof Blob ? content : new Blob([JSON.stringify(content, null, 2)], { type: "application/json" });
  const href = URL.createObjectURL(blob);
  el("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** The heading of a page, which also names the tab. @param {string} title */
export function heading(title) {
  document.title = `${title} · Watchbill`;
  return el("h1", { tabindex: -1 }, title);
}
