// A day's warnings in plain words. A notice whose code has no sentence here keeps the service's text.

import { el } from "../shared/dom.js";
import { dayName } from "../shared/times.js";
import { count, listOf, withLabels } from "../shared/words.js";

/** @typedef {Api["Notice"]} Notice */

const MOST_NAMED = 5;
/** The page lists these in full, or the site ignores what they are about. */
const SAID_ELSEWHERE = new Set(["bare_flights", "stranded_marshals", "queue_unused", "prices_unknown"]);
const NOT_PROVEN = "The plan is sound, but a slightly better one may exist.";

/**
 * Names a marshal site's flight, whose id is its origin, number and date. If either of the first two has a space, they
 * cannot be told apart and stay in that order.
 * @param {string} id @param {string} shown
 */
function legName(id, shown) {
  const words = id.split(" ");
  const date = words.pop() ?? shown;
  const name = words.length === 2 ? `${words[1]} from ${words[0]}` : words.join(" ");
  return `${name}${date === shown ? "" : ` on ${dayName(date)}`}`;
}

/** @param {Notice} notice @param {(id: string) => string} nameOf */
function named({ ids, count: total }, nameOf = String) {
  const first = (ids ?? []).slice(0, MOST_NAMED).map(nameOf);
  const others = (total ?? 0) - first.length;
  return listOf(others > 0 ? [...first, count(others, "other")] : first);
}
/** @param {Notice} notice @param {string} date */
const legs = (notice, date) => named(notice, (id) => legName(id, date));
/** @param {Notice} notice */
const flights = (notice) => count(notice.count ?? 0, "flight");
/** @param {Notice} notice */
const share = (notice) => `${(notice.count ?? 0).toLocaleString("en")} of ${count(notice.total ?? 0, "flight")}`;

/** @type {Partial<Record<Notice["code"], (notice: Notice, date: string) => string>>} */
const SENTENCES = {
  open_ended_change: () => "A change has no end. If it is over, withdraw it from the changes in force.",
  next_day_missing: ({ name }) =>
    `No flights are loaded for ${dayName(name ?? "")}, so this evening's plan leaves out that day's first flights.`,
  few_flights: (notice) =>
    `This day has only ${flights(notice)}, and the day before has ${notice.total}. Its table may be missing.`,
  no_marks: () =>
    "No risk level is set for ordinary boarding passes, so each one that is scanned gets the riskiest level.",
  headroom_reduced: (notice) =>
    `There is less spare capacity than was asked for at ${named(notice)}, so lines may be longer then.`,
  invented_losses: (notice) => `The loss of ${share(notice)} is invented, from the number of seats.`,
  invented_seats: (notice) => `The number of seats on ${share(notice)} is invented, since the table gave none.`,
  unreachable_flights: (notice, date) =>
    `No tour from any base reaches ${flights(notice)}, which the expected loss leaves out: ${legs(notice, date)}.`,
  nobody_free: (notice, date) =>
    `Everyone who could reach ${flights(notice)} is resting or away: ${legs(notice, date)}.`,
  overtime: (notice) => `These marshals get home only after the limit on duty: ${named(notice)}.`,
  gap_fixed_queues: () => NOT_PROVEN,
  gap_precision: () => NOT_PROVEN,
  gap_coverable: () => NOT_PROVEN,
};

/** @param {Notice} notice */
export const isInvented = ({ code }) => code.startsWith("invented_");

/** @param {Notice[]} notices @param {string} date */
export function warningList(notices, date) {
  const texts = notices
    .filter(({ code }) => !SAID_ELSEWHERE.has(code))
    .map((notice) => SENTENCES[notice.code]?.(notice, date) ?? withLabels(notice.text));
  const items = [...new Set(texts)].map((text) => el("li", {}, text));
  return items.length > 0 && [el("h2", {}, "Warnings"), el("ul", {}, items)];
}
