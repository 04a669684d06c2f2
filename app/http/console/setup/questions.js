// The table reader's faults and questions, with a control for each answer.

import { button, el, field, line, note, select, stack } from "../shared/dom.js";
import { withLabels } from "../shared/words.js";
import { zoneSelect } from "./controls.js";
import { LABELS } from "./wording.js";

/** @typedef {(option: string, value: string) => void} OnAnswer */

const MOST_SHOWN = 5;
const LISTS = ["column", "where", "ignore", "airport_zone"];

/**
 * Returns the reading with an answer added. An answer about a column or a zone replaces an earlier one about the same.
 * @template {object} Reading
 * @param {Reading} reading @param {string} option @param {string} value @returns {Reading}
 */
export function withAnswer(reading, option, value) {
  if (!LISTS.includes(option)) return { ...reading, [option]: value === "true" && option !== "sheet" ? true : value };
  /** @param {string} entry */
  const subject = (entry) =>
    option === "where" || option === "ignore" ? entry : entry.split("=")[0].replace(/_utc$/, "");
  const earlier = /** @type {string[]} */ (Reflect.get(reading, option) ?? []);
  return { ...reading, [option]: [...earlier.filter((each) => subject(each) !== subject(value)), value] };
}

/** @param {Api["Fault"][]} faults @param {string[]} headings @param {OnAnswer} onAnswer */
export function questions(faults, headings, onAnswer) {
  const plain = faults.filter((fault) => !fault.question);
  // Many rows may raise the same question, and one answer settles them all.
  const asked = Map.groupBy(
    faults.filter((fault) => fault.question),
    (fault) => JSON.stringify(fault.answers),
  );
  /** @param {Api["Fault"]} fault */
  const answersTo = (fault) => (fault.answers ?? []).map((answer) => answerControl(answer, headings, onAnswer));
  return [
    plain.length > 0 &&
      el(
        "div.fault.stack",
        {},
        plain.slice(0, MOST_SHOWN).map((fault) => el("p", {}, withLabels(fault.detail, LABELS))),
        plain.length > MOST_SHOWN && note("More rows have faults."),
        plain.some((fault) => fault.answers) && line(plain.flatMap(answersTo)),
      ),
    [...asked.values()].map(([fault]) => question(fault.question, line(answersTo(fault)))),
  ];
}

/** @param {Child} text @param {...Child} answers */
export const question = (text, ...answers) => el("fieldset.question", {}, el("legend", {}, text), answers);

/** @param {Api["Answer"]} answer @param {string[]} headings @param {OnAnswer} onAnswer */
function answerControl({ text, option, value, prefix }, headings, onAnswer) {
  if (value !== null) return button(text, () => onAnswer(option, value));
  if (option === "where") return stack(el("b", {}, text), filterControl(headings, onAnswer));
  const control = option === "column" ? headingSelect(headings, "Choose…") : zoneSelect("", {});
  const answer = () => (control.value ? onAnswer(option, `${prefix ?? ""}${control.value}`) : control.focus());
  return el("div.row.answer-row", {}, field(text, control), button("Use this", answer));
}

/**
 * How an option names a column. A heading outlasts a change of the table's layout, so it is preferred to a number.
 * @param {string[]} headings @param {number} place
 */
export function columnName(headings, place) {
  const heading = headings[place];
  const isUsable = /^[^=!\n]{1,80}$/.test(heading) && headings.indexOf(heading) === headings.lastIndexOf(heading);
  return isUsable ? heading : String(place + 1);
}

/** @param {string[]} headings @param {string} none @param {Attributes<HTMLSelectElement>} [attributes] */
export function headingSelect(headings, none, attributes) {
  const choices = headings.map((heading, place) => [columnName(headings, place), heading || `Column ${place + 1}`]);
  return select([["", none], ...choices], attributes);
}

/**
 * Controls for keeping only the rows that have, or lack, a value.
 * @param {string[]} headings @param {OnAnswer} onAnswer
 */
export function filterControl(headings, onAnswer) {
  const [column, value] = [headingSelect(headings, "Choose…"), el("input", { type: "text" })];
  const test = select([
    ["=", "is"],
    ["!=", "is not"],
  ]);
  const add = () => (column.value ? onAnswer("where", column.value + test.value + value.value.trim()) : column.focus());
  return el(
    "div.fields",
    {},
    field("Column", column),
    field("Test", test),
    field("Value", value),
    button("Keep these", add),
  );
}
