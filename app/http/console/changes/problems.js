// The service's problems and warnings about a change, in the forms' own words. They go by codes and pointers.

import { count, listOf, withLabels } from "../shared/words.js";
import { describeChange } from "./describe.js";
import { provenance } from "./provenance.js";

/** @typedef {import("./describe.js").AnyChange} AnyChange */

const GONE = "The site's settings no longer have what you chose. Close the form and open it again.";
const NO_FLIGHT = "The site no longer has that flight. Search for it again.";
const LABELS = new Map([
  ["from", "From"],
  ["departure", "Departure"],
  ["at_base", "Back at base"],
]);

/** Says why a change or a withdrawal was refused. @param {ProblemBody} problem @param {AnyChange} [change] */
export function whyRefused(problem, change = {}) {
  if (problem.errors) return [...new Set(problem.errors.map((fault) => aboutFault(fault, change)))];
  if (problem.code === "too_large") return ["The site holds as many changes as it can. Withdraw some first."];
  if (problem.code === "forbidden") return ["Your key may not make or withdraw changes."];
  if (problem.code === "overloaded") return ["The service is too busy or too full. Try again shortly."];
  return [withLabels(problem.detail)];
}

/** Describes each change that another would overrule. @param {Change[]} others @param {import("./live-site.js").LiveSite} live */
export const whatItOverrules = (others, live) => [
  `It would overrule ${count(others.length, "change")} that came in or ${others.length === 1 ? "was" : "were"} withdrawn meanwhile:`,
  ...others.map(
    (each) => `${describeChange(each, live.today(), live.site.timezone)} ${provenance(each, live.today())}`,
  ),
];

/** @param {Api["Fault"]} fault @param {AnyChange} change */
function aboutFault({ pointer, detail }, change) {
  const { flight, date, origin, destination } = change;
  const name = pointer.split("/")[1];
  if (["capacity", "waiting", "risk_level", "teams", "terminal", "marshal"].includes(name)) return GONE;
  if (["flight", "date", "origin"].includes(name) && date) return NO_FLIGHT;
  if (name === "flight")
    return `${flight} already leaves ${origin ? `${origin} ` : ""}on that date. To move it, use “Flight late”.`;
  if (name === "until") return "Until: that time has passed at the site. Type a later one, or choose a later date.";
  if (name === "departure" && isWithoutOffset(change.departure))
    return `Departure: check the time and its date. ${aboutZone(origin)}`;
  if (name === "arrival") {
    const zone = isWithoutOffset(change.arrival) ? ` ${aboutZone(destination)}` : "";
    return `Arrival: this should be within 24 hours after the departure. Check the time and its date.${zone}`;
  }
  return [LABELS.get(name), withLabels(detail, LABELS)].filter(Boolean).join(": ");
}

/** @param {string | null | undefined} time */
const isWithoutOffset = (time) => /T[\d:]+$/.test(time ?? "");
/** @param {string | null | undefined} airport */
const aboutZone = (airport) =>
  `If they are right, check the code ${airport} and choose its time zone, which is unknown or changes its clocks then.`;

/** Words a warning about a change that was made. @param {Api["Notice"]} notice @param {AnyChange} change */
export function aboutNotice({ code, text, ids = [], name }, { flight, cancelled, origin }) {
  const names = listOf(ids ?? []);
  switch (code) {
    case "still_cancelled":
      return `${flight} is still cancelled. If it flies after all, withdraw the cancellation.`;
    case "already_left":
      if (!origin) return `${flight} has left already, so nobody is planned for it.`;
      if (!cancelled) return `By its times, ${flight} had already left, so no marshal is put on it.`;
      return `By its times, ${flight} had been flown. If it never left, withdraw this change and cancel it again.`;
    case "date_not_loaded":
      return `${flight} leaves on a date that has no sheets until its flights are loaded.`;
    case "overrules_shifts":
      return (
        `This change has no end, so it overrules the shifts that give ${names} less. ` +
        "After a repair, withdraw both this change and the one that closed the machine."
      );
    case "not_stranded":
      return `${name} is not stranded, so this changes nothing. To end an absence, withdraw it.`;
    case "overtime":
      return `Only flights that end after the limit on duty bring ${names} home. Rest counts from the landing.`;
    default:
      return withLabels(text);
  }
}
