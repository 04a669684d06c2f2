// What has gone wrong on a marshal site's day: required flights with no marshal, and marshals with no way home.

import { el, note } from "../shared/dom.js";
import { timeName } from "../shared/times.js";
import { airportClock, secondsBetween } from "./spans.js";

/** @param {Api["RosterDay"]} day @param {string} now */
export function bareList({ date, shortfalls, stranded }, now) {
  if (!shortfalls.length && !stranded.length) return note("No required flight is bare, and nobody is stranded.");
  const flights = shortfalls.map((leg) => {
    const { flight, origin, destination, departure } = leg;
    const hasLeft = secondsBetween(now, departure) <= 0;
    const route = `from ${origin} to ${destination} at ${airportClock(leg, "departure", date)}${leg.unknown_zones?.includes(origin) ? "" : " local time"}`;
    return el(
      `li${hasLeft ? ".over" : ".grave"}`,
      {},
      el("strong", {}, flight, " ", hasLeft && el("span.badge", {}, "Left")),
      el("p", {}, `This flight ${route} is required, and has no marshal.`),
    );
  });
  const marshals = stranded.map(({ marshal, base, airport, since }) => {
    const text = `This marshal is stranded at ${airport} from ${timeName(since, date)}, site time,`;
    const rest = `and gets no duty until reported back at ${base}.`;
    return el("li.grave", {}, el("strong", {}, marshal), el("p", {}, `${text} ${rest}`));
  });
  return el("ul.troubles", {}, flights, marshals);
}
