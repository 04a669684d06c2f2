// A change in words.

import { dayName, offsetOf, timeName } from "../shared/times.js";
import { count, figure, listOf } from "../shared/words.js";
import { isRepeated } from "./clock.js";

/** @typedef {Partial<Api["SiteChange"] & Api["MarshalSiteChange"]>} AnyChange A stored change, or one that is typed. */

/**
 * Says in one sentence what a change does. Times are the site's, but those of a marshal site's flight are local to its
 * airport, and say so. Times on other days than `today` have their dates.
 * @param {AnyChange} change @param {string} [today] @param {string} [zone]
 */
export function describeChange(change, today, zone) {
  if (change.flight) return `${aboutFlight(change, today, zone)}.`;
  if (change.at_base)
    return `Marshal ${change.marshal} is back at base at ${siteTime(change.at_base, change, today, zone)}.`;
  if (change.waiting) {
    const lines = Object.entries(change.waiting).map(([name, people]) => `${people.toLocaleString("en")} at ${name}`);
    return `The lines were counted, with ${listOf(lines)}.`;
  }
  return `${whatHolds(change)}, ${span(change, today, zone)}.`;
}

/** Formats a length of time like `90 minutes` or `2 hours 30 minutes`. @param {number} minutes */
export function duration(minutes) {
  const [hours, rest] = [Math.floor(minutes / 60), minutes % 60];
  return hours < 2 ? count(minutes, "minute") : `${count(hours, "hour")}${rest ? ` ${count(rest, "minute")}` : ""}`;
}

/** Names a flight like `XA1 from DAL on Wed 4 Jun 2031`. @param {AnyChange} change @param {string} [today] */
function flightName({ flight, origin, destination, date }, today) {
  const on = date && date !== today && `on ${dayName(date)}`;
  return [flight, origin && `from ${origin}`, destination && `to ${destination}`, on].filter(Boolean).join(" ");
}

/** @param {AnyChange} change */
function whatHolds({ capacity, marshal, absent, risk_level, teams, arrivals_factor }) {
  if (marshal) return `Marshal ${marshal} ${absent ? "is sick or away" : "can work after all"}`;
  if (teams) return `People of risk level ${risk_level} may use ${listOf(teams)}, in place of their usual teams`;
  if (capacity) {
    const states = Object.entries(capacity).map(
      ([name, rate]) => `${name} ${rate ? `takes ${count(rate, "person", "people")} an hour` : "is down"}`,
    );
    return `${states.length > 1 ? "Machines change, so that" : "Machine"} ${listOf(states)}`;
  }
  const more = (arrivals_factor ?? 1) - 1;
  if (!more) return "People come as forecast";
  return `${figure(100 * Math.abs(more))}% ${more > 0 ? "more" : "fewer"} people come than were forecast`;
}

/** @param {AnyChange} change @param {string} [today] @param {string} [zone] */
function span(change, today, zone) {
  const start = change.from ? `starting at ${siteTime(change.from, change, today, zone)}` : "starting now";
  return change.until
    ? `${start} and ending at ${siteTime(change.until, change, today, zone)}`
    : `${start}, with no end set`;
}

/**
 * A time has its offset if the clocks change between the times of the change, or if those of `zone` show it twice.
 * @param {string} time @param {AnyChange} change @param {string} [today] @param {string} [zone]
 */
function siteTime(time, { at, from, until }, today, zone) {
  const offsets = new Set([time, at, from, until].flatMap((each) => (each ? offsetOf(each) : [])));
  return `${timeName(time, today)}${offsets.size > 1 || isRepeated(time, zone) ? ` (${offsetOf(time)})` : ""}`;
}

/** @param {AnyChange} change @param {string} [today] @param {string} [zone] */
function aboutFlight(change, today, zone) {
  const { origin, cancelled, min_coverage, passengers, seats, loss, terminal } = change;
  /** @param {string} time @param {string | null | undefined} local @param {string | null | undefined} airport */
  const when = (time, local, airport) => {
    if (local) return `${timeName(local, today)} ${airport ?? "local"} time`;
    return `${siteTime(time, change, today, zone)}${origin ? " in the site's time" : ""}`;
  };
  const now = change.added ? "" : "now ";
  const facts = [
    change.added && "is added",
    cancelled && "is cancelled",
    cancelled === false && "flies after all",
    change.never_left && "never left",
    change.never_left === false && "did leave",
    change.departure && `${now}leaves at ${when(change.departure, change.local_departure, origin)}`,
    change.arrival && `lands at ${when(change.arrival, change.local_arrival, change.destination)}`,
    typeof passengers === "number" && `has ${count(passengers, "passenger")}`,
    typeof seats === "number" && `has ${count(seats, "seat")}`,
    typeof loss === "number" && `has a loss of ${figure(loss)} if it is attacked`,
    typeof terminal === "string" && (terminal ? `uses terminal ${terminal}` : "has no terminal"),
    typeof min_coverage === "number" && (min_coverage ? "must have a marshal" : "need not have a marshal"),
  ].filter((fact) => typeof fact === "string" && fact !== "");
  return `Flight ${flightName(change, today)} ${listOf(facts.map(String)) || "stays as it is"}`;
}
