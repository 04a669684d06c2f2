// Changes that set the same thing at the same time. The service follows the one that was made last.

import { count } from "../shared/words.js";
import { describeChange } from "./describe.js";

/** @typedef {import("./describe.js").AnyChange} AnyChange */
/** @typedef {import("./live-site.js").LiveSite} LiveSite */

/** @type {(keyof AnyChange)[]} */
const OF_A_FLIGHT = ["added", "departure", "cancelled", "min_coverage", "passengers", "seats", "loss", "terminal"];

/** Names each thing that a change sets. @param {AnyChange} change */
function subjectsOf(change) {
  const { flight, date, origin, capacity, waiting, risk_level, marshal } = change;
  /** @param {keyof AnyChange} field */
  const sets = (field) => (change[field] ?? null) !== null;
  if (flight) return OF_A_FLIGHT.filter(sets).map((field) => `${field} ${date} ${origin} ${flight}`);
  if (risk_level) return [`teams ${risk_level}`];
  if (sets("absent")) return [`absent ${marshal}`];
  if (sets("arrivals_factor")) return ["arrivals"];
  if (marshal) return [`at_base ${marshal}`];
  if (waiting) return Object.keys(waiting).map((name) => `waiting ${name}`);
  return Object.keys(capacity ?? {}).map((name) => `capacity ${name}`);
}

/** Whether two changes set any of the same things, at whatever time. @param {AnyChange} one @param {AnyChange} other */
export const shareSubject = (one, other) => subjectsOf(one).some((each) => subjectsOf(other).includes(each));

/** What is left of a change's span. @param {AnyChange} change @param {number} now */
const spanOf = ({ from, until, withdrawn_at }, now) => ({
  start: from ? Math.max(Date.parse(from), now) : now,
  end: Math.min(...[until, withdrawn_at].map((time) => (time ? Date.parse(time) : Infinity))),
});

/**
 * Returns those of `others` that set some of what a change does, for some of the time that it has left.
 * @param {AnyChange} change @param {Change[]} others @param {number} now
 */
export function overlapping(change, others, now) {
  const own = spanOf(change, now);
  return others.filter((other) => {
    const { start, end } = spanOf(other, now);
    return start < own.end && own.start < end && shareSubject(change, other);
  });
}

/** Whether a later change leaves nothing of an earlier one. @param {AnyChange} later @param {AnyChange} earlier @param {number} now */
export function replaces(later, earlier, now) {
  const [outer, inner] = [spanOf(later, now), spanOf(earlier, now)];
  const covers = outer.start <= inner.start && inner.end <= outer.end;
  return covers && subjectsOf(earlier).every((each) => subjectsOf(later).includes(each));
}

/** Describes the last of some changes, and counts the others. @param {Change[]} changes @param {LiveSite} live */
export function latestOf(changes, live) {
  const others = changes.length - 1;
  const rest = others ? ` ${count(others, "other change overlaps", "other changes overlap")} too.` : "";
  return describeChange(changes[others], live.today(), live.site.timezone) + rest;
}
