// What a screening game says of its windows, and which of them is running.

import { sum } from "./words.js";

const MINUTE = 60_000;

/** @param {Api["Window"]} window */
export const peopleIn = (window) => sum(Object.values(window.arrivals).flatMap(Object.values));

/**
 * Uses a Map, because a resource may be named like a built-in property, such as "constructor".
 * @param {Api["Window"]} window @param {Api["ScreeningResource"]} resource
 */
export const capacityIn = (window, resource) =>
  new Map(Object.entries(window.capacity ?? {})).get(resource.id) ?? resource.capacity;

/**
 * Returns the window that is running, or null, by the rule of `watchbill draw --window now`. Without a `day`, the plan
 * is tried as today's, then yesterday's, then tomorrow's.
 * @param {Date} now @param {Pick<Api["Outline"], "windows" | "window_minutes">} plan
 * @param {string | null} [day]
 */
export function windowAt(now, { windows, window_minutes: minutes }, day) {
  for (const days of day ? [0] : [0, -1, 1]) {
    const base = day ? new Date(`${day}T12:00`) : now;
    let latest = -Infinity;
    const starts = windows
      .map((id) => {
        const pastMidnight = /^\d\d?:\d\d$/.test(id) && startOf(id, base, days) < latest;
        latest = startOf(id, base, days + Number(pastMidnight));
        return { id, start: latest };
      })
      .filter(({ start }) => start)
      .sort((one, other) => one.start - other.start);
    const steps = starts
      .slice(1)
      .map(({ start }, place) => start - starts[place].start)
      .filter(Boolean);
    const shortest = Math.min(...steps);
    const regular = shortest < 60 * MINUTE || steps.filter((step) => step === shortest).length > 1;
    const length = minutes ? minutes * MINUTE : regular ? shortest : 60 * MINUTE;
    const running = starts.findLast(({ start }) => start <= now.getTime() && now.getTime() - start < length);
    if (running) return running.id;
  }
  return null;
}

/**
 * Returns a window's start in milliseconds, or NaN if its id is not a time. A time of day is taken `days` after `now`.
 * @param {string} id @param {Date} now @param {number} days
 */
function startOf(id, now, days) {
  const clock = /^([01]?\d|2[0-3]):([0-5]\d)([+-]\d)?$/.exec(id);
  if (clock)
    return new Date(
      now.getFullYear(),
      now.getMonth(),
      now.getDate() + days + Number(clock[3] ?? 0),
      Number(clock[1]),
      Number(clock[2]),
    ).getTime();
  return /^\d{4}-\d\d-\d\d[T ]\d/.test(id) ? Date.parse(id.replace(" ", "T")) : NaN;
}
