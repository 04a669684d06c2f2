// Says why a day has no plan to show, or why the one that is shown may be out of date.

import { everyItem, hasCode } from "../shared/api.js";
import { el } from "../shared/dom.js";
import { faultOf } from "../shared/faults.js";
import { siteAddress } from "../shared/site.js";
import { dateOf, dayName, rangeName } from "../shared/times.js";
import { dayAddress } from "./navigation.js";
import { attempt, isUnplanned } from "./watch.js";

/** @typedef {import("../shared/api.js").Problem} Problem */

const MOST_RANGES = 6;
/** A day that keeps failing is tried again more often than this, and each failure goes on the record. */
const FAILURE_MINUTES = 15;

/** Whether there is no such day, and not merely no answer. @param {Problem} problem */
export const isAbsent = ({ body }) => body.code === "no_flights" || body.code === "not_found";

/** Whether the last attempt to plan the day failed. @param {Site} site @param {string} date */
export async function isFailing({ site, now }, date) {
  const from = new Date(Date.parse(now) - FAILURE_MINUTES * 60_000).toISOString();
  const events = await attempt(everyItem("GET sites/{site}/record", { site, from }));
  const attempts = Array.isArray(events) ? events.filter(({ event }) => event === "plan" || event === "failure") : [];
  return attempts.findLast((each) => each.date === date)?.event === "failure";
}

/** @param {Problem} problem */
export function lostContact(problem) {
  const text = "The service cannot be reached, so this page may be out of date. It keeps trying.";
  return faultOf(problem.body, { explain: ({ code }) => code === "unavailable" && el("p", {}, text) });
}

/** @param {Site} site @param {string} date @param {Problem} problem @param {boolean} hasFailed */
export function whyNoPlan(site, date, problem, hasFailed) {
  const { body } = problem;
  if (isUnplanned(problem)) {
    const record = el("a", { href: siteAddress(site.site, "record") }, "The record says why.");
    return hasFailed
      ? el("p.fault", {}, "The last attempt to plan this day failed, and the service will try again. ", record)
      : el("p.warning", {}, "This day is being planned. Its figures will appear here when they are ready.");
  }
  if (body.code === "not_found") return el("p.warning", {}, "This day had no plan, and no sheet was served.");
  return hasCode(problem, "no_flights") ? noFlights(site, date, body.dates ?? []) : lostContact(problem);
}

/** @param {Site} site @param {string} date @param {Api["DateRange"][]} dates */
function noFlights(site, date, dates) {
  const links = dates
    .slice(0, MOST_RANGES)
    .map((range, place) => [place > 0 && "; ", el("a", { href: dayAddress(site, range.first) }, rangeName(range))]);
  const lanes = site.kind === "screening" && date === dateOf(site.now) && " The lanes go on without a forecast.";
  return el(
    "div.card.stack",
    {},
    el("h2", {}, `No flights are loaded for ${dayName(date)}`),
    el(
      "p",
      {},
      links.length
        ? ["There are flights for ", links, dates.length > MOST_RANGES && " and later dates", "."]
        : "No date has any.",
      lanes,
    ),
    el("p", {}, el("a.button.primary", { href: siteAddress(site.site, "settings") }, "Load flights")),
  );
}
