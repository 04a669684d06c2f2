// Spans of a site's time.

import { clockOf, dateOf, dayName, offsetOf } from "../shared/times.js";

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

/** Formats a span of one day like `10:00–11:00`, with the zones if the clocks change in it. @param {Span} span */
export function spanName(span) {
  const { start, end } = span;
  const until = dateOf(end) > dateOf(start) && clockOf(end) === "00:00" ? "24:00" : clockOf(end);
  return `${clockOf(start)}–${until}${offsetOf(start) === offsetOf(end) ? "" : ` (${zoneOf(span)})`}`;
}

/** Formats a time like `00:40 +1`, which is on the day after `date`. @param {string} time @param {string} date */
export function clockOn(time, date) {
  const days = secondsBetween(date, dateOf(time)) / 86_400;
  return `${clockOf(time)}${days ? ` ${days > 0 ? "+" : "−"}${Math.abs(days)}` : ""}`;
}

/** @param {Api["DateRange"]} range */
export const rangeName = ({ first, last }) => [...new Set([first, last])].map(dayName).join(" to ");

/** Formats a wait, which is never shown as shorter than it is. @param {number} minutes */
export function waitName(minutes) {
  const whole = Math.max(Math.ceil(minutes), 1);
  return whole < 60 ? `${whole} min` : `${Math.floor(whole / 60)} h${whole % 60 ? ` ${whole % 60} min` : ""}`;
}
