// The dates on which a table's flights are loaded, where the table does not settle that.

import { button, el, field, number, select } from "../shared/dom.js";
import { dateAfter, dayName } from "../shared/times.js";
import { datesInWords } from "./wording.js";

/**
 * @typedef {{ date: string, repeat_from: string, repeat_until: string }} Repeat One day's flights, for other dates.
 * @typedef {{ first: string, last: string }} Span
 */

/** @param {Api["Fault"]} fault */
export const asksForADate = (fault) => Boolean(fault.answers?.some(({ option }) => option === "date"));

/** Whether the table's own dates give a site no flights. @param {Api["FlightsPreview"]} preview */
export const needsDates = ({ found, faults }) => (found ? found.has_passed : faults.some(asksForADate));

/** @param {Api["DateRange"]} range */
export function* datesIn({ first, last }) {
  for (let date = first; date <= last; date = dateAfter(date, 1)) yield date;
}

/**
 * Asks on which dates to use a table that has none, or only dates that have passed.
 * @param {Api["FlightsPreview"]} preview The table as it is read with no date.
 * @param {Repeat | undefined} chosen @param {Span} proposed
 * @param {(repeat?: Repeat) => void} onRepeat It is called with nothing while a choice is being altered.
 */
export function repeatControls({ found, today }, chosen, proposed, onRepeat) {
  const own = (found?.dates ?? []).flatMap((range) => [...datesIn(range)]).slice(-1000);
  const oninput = () => onRepeat();
  const days = own.map((date) => [date, dayName(date)]);
  const day = select(days, { name: "day", value: own.find((date) => date === chosen?.date) ?? own[0], oninput });
  /** @param {string} name @param {string} value */
  const dateInput = (name, value) => el("input", { type: "date", name, value, min: today, oninput });
  const first = dateInput("first", chosen?.repeat_from ?? proposed.first);
  const last = dateInput("last", chosen?.repeat_until ?? proposed.last);
  const use = () => {
    const empty = [first, last].find((input) => !input.value);
    if (empty) empty.focus();
    else onRepeat({ date: day.value || first.value, repeat_from: first.value, repeat_until: last.value });
  };
  const cause = found
    ? `All of this table's flights have left: they are of ${datesInWords(found.dates)}. ` +
      "Choose a newer table, or use one day's flights on other dates."
    : "This table does not say which dates it is for. Its flights will be put on every date that you give here.";
  const settled = found
    ? `This table is of ${datesInWords(found.dates)}, so one day's flights are repeated on these dates.`
    : "This table has no dates, so its flights are put on each of these.";
  return el(
    chosen ? "fieldset.settled" : "fieldset.question",
    {},
    el("legend", {}, chosen ? settled : cause),
    el(
      "div.fields",
      {},
      own.length > 1 && field("The day to use", day),
      field("First date", first),
      field("Last date", last),
      button("Use these dates", use, { name: "use dates" }),
    ),
  );
}

/**
 * Asks how far ahead to load a weekly pattern.
 * @param {number | undefined} days @param {(days?: number) => void} onDays
 */
export function daysControl(days, onDays) {
  /** @type {OnChange} */
  const onchange = ({ target }) => onDays(target.value ? target.valueAsNumber : undefined);
  return field("Days to load", number({ name: "days", value: days ?? 180, min: 1, max: 730, onchange }));
}
