// What a screening game says of its windows, and which of them is running.

import { sum } from "./words.js";

const MINUTE = 60_000;

export const peopleIn = (window) => sum(Object.values(window.arrivals).flatMap(Object.values));

/** Through a map, since a resource may have the name of something that every object has. */
export const capacityIn = (window, resource) =>
  new Map(Object.entries(window.capacity ?? {})).get(resource.id) ?? resource.capacity;

/** As `watchbill draw --window now` finds it. A plan with no `day` is today's, or else yesterday's, or tomorrow's. */
export function windowAt(now, { windows, window_minutes: minutes }, day = null) {
  for (const days of day ? [0] : [0, -1, 1]) {
    const starts = windows
      .map((id) => [startOf(id, day ? new Date(`${day}T12:00`) : now, days), id])
      .filter(([start]) => start)
      .sort(([one], [other]) => one - other);
    const steps = starts
      .slice(1)
      .map(([start], place) => start - starts[place][0])
      .filter(Boolean);
    const length = minutes ? minutes * MINUTE : steps.length ? Math.min(...steps) : 60 * MINUTE;
    const running = starts.findLast(([start]) => start <= now && now - start < length);
    if (running) return running[1];
  }
  return null;
}

function startOf(id, now, days) {
  const clock = /^([01]?\d|2[0-3]):([0-5]\d)([+-]\d)?$/.exec(id);
  if (clock)
    return new Date(
      now.getFullYear(),
      now.getMonth(),
      now.getDate() + days + Number(clock[3] ?? 0),
      clock[1],
      clock[2],
    ).getTime();
  return /^\d{4}-\d\d-\d\d[T ]\d/.test(id) && Date.parse(id.replace(" ", "T"));
}
