// A local time with its date. The date is proposed when the time is typed, and is shown so that it can be corrected.

import { el, field, note, select } from "../shared/dom.js";
import { dateAfter, dateOf, dayName, offsetOf, timeName } from "../shared/times.js";
import { HOUR, instantsOf, MINUTE, minutesIn, written } from "./clock.js";
import { Mistake, textBox, valueOr } from "./inputs.js";

/**
 * @typedef {object} MomentOptions
 * @property {() => string} zone
 * @property {() => number} after The instant after which the time is expected.
 * @property {number} [hours] An earlier time of day is put on the next date if it is then no further off than this.
 * @property {string} [value]
 * @property {string} [hint] What else may be typed.
 */

const JUST_PASSED = 5 * MINUTE;

/** @param {string} label @param {MomentOptions} options */
export function momentInput(label, { zone, after, hours = 24, value = "", hint = "" }) {
  let isDateChosen = false;
  const control = textBox({ value, placeholder: "HH:MM", oninput: propose });
  const date = el("input", { type: "date", "aria-label": `${label}: date`, min: "2000-01-01", max: "2199-12-31" });
  const which = select([
    ["", "Choose…"],
    ["0", "The first, before the clocks go back"],
    ["1", "The second, after that"],
  ]);
  const dateField = field("Date", date);
  const whichField = el("label.field.twice", {}, "The clocks show that time twice. Which do you mean?", which);
  const text = () => control.value.trim().toLowerCase();
  const isDateValid = () => Boolean(date.value) && date.validity.valid;
  date.oninput = () => {
    isDateChosen = true;
    arrange();
  };

  function propose() {
    const minutes = minutesIn(text());
    if (minutes !== null && !isDateChosen) {
      const since = Math.floor(after() / MINUTE) * MINUTE;
      const first = written(since, zone());
      const [same, next] = [dateOf(first), dateAfter(dateOf(first), 1)];
      const hasPassed = (instantsOf(same, minutes, zone()).at(-1) ?? Infinity) < since;
      const wait = Date.parse(next) + minutes * MINUTE - Date.parse(`${first.slice(0, 19)}Z`);
      date.value = hasPassed && wait <= hours * HOUR ? next : same;
    }
    arrange();
  }

  function arrange() {
    const minutes = minutesIn(text());
    dateField.hidden = minutes === null;
    whichField.hidden = minutes === null || !isDateValid() || instantsOf(date.value, minutes, zone()).length < 2;
    if (whichField.hidden) which.value = "";
  }

  /** @param {string} advice @param {HTMLElement} at */
  const mistake = (advice, at = control) => new Mistake(at, `${label}: ${advice}`);

  /** Returns the time with its offset. */
  function read() {
    const minutes = minutesIn(text());
    if (minutes === null) throw mistake(`type a time on the 24-hour clock, like 14:30. ${hint}`.trim());
    if (!isDateValid()) throw mistake("choose the date.", date);
    const instants = instantsOf(date.value, minutes, zone());
    if (!instants.length) throw mistake(`the clocks go forward on ${dayName(date.value)}, and skip that time.`);
    if (instants.length > 1 && !which.value) throw mistake("the clocks show that time twice. Choose which.", which);
    return written(instants[Number(which.value)], zone());
  }

  arrange();
  const node = el("div.moment", {}, field(label, control), dateField, whichField, hint && note(hint));
  return { node, control, text, read, propose, mistake };
}

/**
 * A time on the day that is shown. On today's page, one that has passed is put on tomorrow if that is within `hours`.
 * @param {string} label @param {import("./form.js").Setting} setting
 * @param {Omit<MomentOptions, "after"> & { grace?: number }} options A time has not passed until `grace` ms after it.
 */
export function momentOnTheDay(label, { live, date }, { grace = 0, ...options }) {
  const isAhead = () => date > live.today();
  const after = () => (isAhead() ? instantsOf(date, 12 * 60, options.zone())[0] : live.now() - grace);
  return momentInput(label, { ...options, after, hours: isAhead() ? 0 : options.hours });
}

/**
 * The inputs "From" and "Until". `read` leaves out a start that is now, so that the service's own time is used.
 * @param {import("./form.js").Setting} setting
 */
export function spanInput(setting) {
  const { live } = setting;
  const zone = () => live.site.timezone;
  const from = momentOnTheDay("From", setting, { zone, hours: 6, grace: JUST_PASSED, value: "now" });
  const start = () => (["", "now"].includes(from.text()) ? undefined : from.read());
  const until = momentInput("Until", {
    zone,
    after: () => Date.parse(valueOr(start, undefined) ?? live.time()),
    hours: 12,
    hint: "It ends at this time. Leave it empty if you do not know, and withdraw the change when it is over.",
  });
  from.node.addEventListener("input", until.propose);

  function read() {
    const [first, last] = [start(), until.text() ? until.read() : undefined];
    /** @param {string} time */
    const named = (time) => `${timeName(time)} (${offsetOf(time)})`;
    if (first && Date.parse(first) < live.now() - JUST_PASSED - MINUTE)
      throw from.mistake(`${named(first)} has passed, and the past never changes. Type “now”, or a later time.`);
    if (last && Date.parse(last) <= live.now())
      throw until.mistake(`${named(last)} has passed. If you mean a later day, choose its date.`);
    if (first && last && Date.parse(last) <= Date.parse(first))
      throw until.mistake(`${named(last)} is not after the start. If you mean a later day, choose its date.`);
    return { from: first, until: last };
  }
  return { node: [from.node, until.node], read };
}
