// The record's times, each with its zone, so that an hour that the clocks repeat is never in doubt.

import { dateOf, offsetOf, timeName } from "../shared/times.js";

/**
 * Formats a time like `14:05 UTC−04:00`, with its date unless that is `day`.
 * @param {string} time @param {string} [day]
 */
export const zoned = (time, day) => `${timeName(time, day)} ${offsetOf(time)}`;

/** @param {string} start @param {string} end @param {string} day */
export const spanName = (start, end, day) => `from ${zoned(start, day)} until ${zoned(end, dateOf(start))}`;

/**
 * Lists a change's own times with their zones. It is empty if it has none.
 * @param {Change} change @param {string} day
 */
export function zonesOf({ from, until, departure, arrival, at_base }, day) {
  const times = Object.entries({ from, until, leaving: departure, landing: arrival, "back at": at_base });
  const given = times.flatMap(([word, time]) => (time ? `${word} ${zoned(time, day)}` : []));
  return given.length ? `In the site's time: ${given.join("; ")}.` : "";
}
