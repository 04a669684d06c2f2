// Spans of a site's time.

import { isRepeated } from "../changes/clock.js";
import { clockOf, dateOf, offsetOf } from "../shared/times.js";

/** @typedef {{ start: string, end: string }} Span */

/** @param {string} from @param {string} until */
export const secondsBetween = (from, until) => (Date.parse(until) - Date.parse(from)) / 1000;
/** @param {Span} span */
export const hoursOf = ({ start, end }) => secondsBetween(start, end) / 3600;
/** @param {Span} span @param {string} now */
export const hasEnded = ({ end }, now) => secondsBetween(now, end) <= 0;
/** @param {Span} span @param {string} time */
export const holds = (span, time) => secondsBetween(span.start, time) >= 0 && !hasEnded(span, time);

/** The zone of a span, or both if the clocks change in it. @param {Span} span */
export const zoneOf = ({ start, end }) => [...new Set([start, end].map(offsetOf))].join(" to ");

/**
 * Formats a span of one day like `10:00–11:00`. It has offsets if the clocks change in it, or show an end of it twice.
 * @param {Span} span @param {string} [zone]
 */
export function spanName(span, zone) {
  const { start, end } = span;
  const until = dateOf(end) > dateOf(start) && clockOf(end) === "00:00" ? "24:00" : clockOf(end);
  const isPlain = offsetOf(start) === offsetOf(end) && !isRepeated(start, zone) && !isRepeated(end, zone);
  return `${clockOf(start)}–${until}${isPlain ? "" : ` (${zoneOf(span)})`}`;
}

/**
 * Formats a leg's time at its airport like `00:40 +1`, which is on the day after `date`.
 * @param {Api["RosterLeg"]} leg @param {"departure" | "arrival"} which @param {string} date
 */
export function airportClock(leg, which, date) {
  const [time, airport] = [leg[which], which === "departure" ? leg.origin : leg.destination];
  const days = secondsBetween(date, dateOf(time)) / 86_400;
  const caution = leg.unknown_zones?.includes(airport) ? ` (${offsetOf(time)}, not local time)` : "";
  return `${clockOf(time)}${days ? ` ${days > 0 ? "+" : "−"}${Math.abs(days)}` : ""}${caution}`;
}

/** Formats a wait, which is never shown as shorter than it is. @param {number} minutes */
export function waitName(minutes) {
  const whole = Math.max(Math.ceil(minutes), 1);
  return whole < 60 ? `${whole} min` : `${Math.floor(whole / 60)} h${whole % 60 ? ` ${whole % 60} min` : ""}`;
}
