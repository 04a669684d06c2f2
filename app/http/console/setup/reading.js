// The rarer choices in reading a flight table: its columns, the rows to keep, and the answers that were given.

import { button, details, el, field, line, note, select, tick } from "../shared/dom.js";
import { textInput, zoneSelect } from "./controls.js";
import { columnName, filterControl, headingSelect, withAnswer } from "./questions.js";
import { LABELS } from "./wording.js";

/** @typedef {Api["Reading"]} Reading @typedef {(reading: Reading) => void} OnReading */

const USUAL_COLUMNS = [
  "flight",
  "departure",
  "arrival",
  "origin",
  "destination",
  "date",
  "seats",
  "passengers",
  "loss",
];
const FLAGS = /** @type {const} */ ([
  "keep_cancelled",
  "keep_codeshares",
  "keep_cargo",
  "keep_arrivals",
  "skip_bad_rows",
]);
/** For each option: its label, and its values with theirs. @type {[keyof Reading, string, string[], string[]][]} */
const CHOICES = [
  ["date_order", "Dates like 01/02", ["dmy", "Day first"], ["mdy", "Month first"]],
  ["after_midnight", "Times that start again after midnight", ["next_day", "Next day"], ["same_day", "Same day"]],
  ["clock_change", "A time that the clocks skip or repeat", ["earlier", "The earlier"], ["later", "The later"]],
];
/** The options that a saved reading may have. */
export const OPTIONS = [
  ...FLAGS,
  ...CHOICES.map(([name]) => name),
  ...["column", "where", "ignore", "terminal", "timezone", "airport_zone", "encoding", "sheet"],
];

/** @param {string} meaning */
const spelt = (meaning) => meaning[0].toUpperCase() + meaning.slice(1).replaceAll("_", " ").replace("utc", "in UTC");

/** @param {Api["Survey"]} survey @param {Reading} reading @param {OnReading} onReading */
export function columnControls({ headings, columns }, reading, onReading) {
  /** @param {string} meaning */
  const control = (meaning) => {
    const place = columns[meaning];
    const list = headingSelect(headings, "None", {
      name: `column ${meaning}`,
      value: place ? columnName(headings, place - 1) : "",
      onchange: ({ target }) => onReading(withAnswer(reading, "column", `${meaning}=${target.value}`)),
    });
    return field(spelt(meaning), list);
  };
  const rare = Object.keys(columns).filter((meaning) => !USUAL_COLUMNS.includes(meaning));
  return [
    note("Each list shows the column that was read. Choose another to put it right."),
    el("div.fields", {}, [...USUAL_COLUMNS, ...rare.filter((meaning) => columns[meaning])].map(control)),
    details("Other columns", el("div.fields", {}, rare.filter((meaning) => !columns[meaning]).map(control))),
  ];
}

/** @param {string[]} headings @param {Reading} reading @param {OnReading} onReading @param {boolean} isRouted */
export function rowControls(headings, reading, onReading, isRouted) {
  /** @param {keyof Reading} name @param {unknown} value */
  const set = (name, value) => onReading({ ...reading, [name]: value || undefined });
  /** @param {keyof Reading} name @returns {{ name: string, value: unknown, onchange: OnChange<{ value: string }> }} */
  const bound = (name) => ({ name, value: reading[name] ?? "", onchange: ({ target }) => set(name, target.value) });
  /** @type {import("./questions.js").OnAnswer} */
  const onAnswer = (option, value) => onReading(withAnswer(reading, option, value));
  return [
    el(
      "div.choices",
      {},
      FLAGS.map((name) =>
        tick(LABELS.get(name), { name, checked: reading[name], onchange: ({ target }) => set(name, target.checked) }),
      ),
      tick("Times that are marked as UTC are really local", {
        name: "timezone",
        checked: reading.timezone === "UTC",
        onchange: ({ target }) => set("timezone", target.checked && "UTC"),
      }),
    ),
    el(
      "div.fields.wide",
      {},
      CHOICES.map(([name, label, ...values]) =>
        field(label, select([["", "Ask if in doubt"], ...values], bound(name))),
      ),
      field("Encoding", el("input", { type: "text", placeholder: "Guessed", ...bound("encoding") })),
    ),
    el("fieldset", {}, el("legend", {}, LABELS.get("where")), filterControl(headings, onAnswer)),
    isRouted && el("fieldset", {}, el("legend", {}, LABELS.get("airports")), zoneControl(onAnswer)),
    givenAnswers(reading, onReading),
  ];
}

/** @param {import("./questions.js").OnAnswer} onAnswer */
function zoneControl(onAnswer) {
  const [airport, zone] = [textInput("", () => {}), zoneSelect("", {})];
  const add = () => {
    const empty = [airport, zone].find((control) => !control.value.trim());
    return empty ? empty.focus() : onAnswer("airport_zone", `${airport.value.trim().toUpperCase()}=${zone.value}`);
  };
  return el("div.fields", {}, field("Airport's code", airport), field("Its zone", zone), button("Add the zone", add));
}

/** @param {Reading} reading @param {OnReading} onReading */
function givenAnswers(reading, onReading) {
  return /** @type {const} */ (["column", "where", "ignore", "airport_zone"]).flatMap((option) =>
    (reading[option] ?? []).map((entry) =>
      line(
        el("span", {}, inWords(option, entry)),
        button("Undo", () => onReading({ ...reading, [option]: reading[option]?.filter((each) => each !== entry) })),
      ),
    ),
  );
}

/** @param {string} option @param {string} entry */
function inWords(option, entry) {
  const [subject, ...rest] = entry.split("=");
  const value = rest.join("=");
  if (option === "ignore") return `The column “${entry}” is ignored.`;
  if (option === "airport_zone") return `${subject} is in the zone ${value}.`;
  if (option === "column") return `${spelt(subject)} is read from ${value ? `the column “${value}”` : "no column"}.`;
  const test = `${subject.endsWith("!") ? "is not" : "is"} ${value ? `“${value}”` : "empty"}`;
  return `Rows are kept if “${subject.replace(/!$/, "")}” ${test}.`;
}
