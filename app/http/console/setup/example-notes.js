// The notes by which a site that was begun from an example says so, for as long as they are true.

import { everyItem } from "../shared/api.js";
import { dateAfter } from "../shared/times.js";
import { datesIn } from "./dates.js";
import { put } from "./values.js";

export const FLIGHTS_NOTES = {
  screening: "The example's flights are Newark's real departures of 27 November 2013, repeated on each day.",
  marshals: "The example's flights are invented.",
};
export const MARSHALS_NOTE = "The example's marshals are invented.";

/** @param {import("./names.js").Settings} settings They are altered in place. @param {string} text */
export function removeNote(settings, text) {
  if (!settings.notes?.includes(text)) return;
  const others = settings.notes.filter((each) => each !== text);
  put(settings, "notes", others.length ? others : undefined);
}

/**
 * Returns the dates from today on that still have the example's flights, which were the first to be loaded.
 * @param {Site} site @returns {Promise<Api["DateRange"][]>}
 */
export async function exampleDates({ site, kind, notes, dates }) {
  if (!notes?.includes(FLIGHTS_NOTES[kind])) return [];
  const [, ...later] = await everyItem("GET sites/{site}/record", { site, event: ["flights"] });
  const replaced = later.flatMap((event) => event.dates ?? []);
  /** @type {Api["DateRange"][]} */
  const runs = [];
  for (const date of dates.flatMap((range) => [...datesIn(range)])) {
    if (replaced.some(({ first, last }) => first <= date && date <= last)) continue;
    const run = runs.at(-1);
    if (run && dateAfter(run.last, 1) === date) run.last = date;
    else runs.push({ first: date, last: date });
  }
  return runs;
}
