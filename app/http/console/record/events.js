// An event of the record in words.

import { describeChange } from "../changes/describe.js";
import { el, note, table } from "../shared/dom.js";
import { dateOf, dayName, rangeName } from "../shared/times.js";
import { count, figure, listOf, withLabels } from "../shared/words.js";
import { spanName, zoned, zonesOf } from "./times.js";

/** @typedef {Api["SiteEvent"]} SiteEvent */

/** @param {...Child} children */
const say = (...children) => el("p", {}, children);
/** @param {SiteEvent} event */
const dayOf = ({ date }) => dayName(String(date));
/** @param {SiteEvent} event */
const windowOf = ({ at, start, end }) => (start && end ? spanName(start, end, dateOf(at)) : "");

/** @type {Record<SiteEvent["event"], (event: SiteEvent, kind?: Site["kind"]) => Child>} */
const WORDS = {
  settings: () => say("The site's settings were saved."),
  flights: ({ flights, dates, changed }) => [
    say(`A table of ${count(flights ?? 0, "flight")} was loaded, for ${listOf((dates ?? []).map(rangeName))}.`),
    note(changed?.length ? `It altered ${listOf(changed.map(rangeName))}.` : "It altered nothing."),
  ],
  change: (event) => changeIn("A change was made", event.change, event),
  withdrawal: (event) => changeIn("A change was withdrawn", event.change, event),
  what_if: (event) => event.changes?.map((change) => changeIn("A change was previewed, and not made", change, event)),
  plan: (event) => say(`The plan for ${dayOf(event)} was worked out.`, lossIn(event)),
  failure: (event) => [
    say(`The plan for ${dayOf(event)} could not be worked out.`),
    note(withLabels(event.detail ?? "").replaceAll("_", " ")),
  ],
  roster: (event) => {
    const moved = event.moved?.length ? `It moved ${listOf(event.moved)}.` : "It moved nobody.";
    return say(`The roster for ${dayOf(event)} was repaired, and became version ${event.version}. ${moved}`);
  },
  sheet: (event, kind) => {
    if (kind === "screening") return say(`Version ${event.version} of the sheet ${windowOf(event)} was read.`);
    const part = event.marshal ? `, for the marshal ${event.marshal}` : event.base && `, for the base ${event.base}`;
    const day = dayName(dateOf(String(event.start)));
    return say(`Version ${event.version} of the roster for ${day} was read${part ?? ""}.`);
  },
  assigned: lanesIn,
  deleted: () => say("A site of this name was deleted, with its record until then."),
};

/** @param {SiteEvent} event @param {Site["kind"]} [kind] A deleted site has none. */
export function eventItem(event, kind) {
  const when = el("div", {}, el("time", { datetime: event.at }, zoned(event.at)), note(whoDid(event)));
  return el("li", {}, when, el("div", {}, WORDS[event.event](event, kind)));
}

/** @param {SiteEvent} event */
function whoDid(event) {
  if (event.event === "plan" || event.event === "failure") return "By the service";
  const keys = event.key ? [event.key] : Object.keys(event.keys ?? {});
  const key = keys.length > 0 && `${keys.length > 1 ? "keys" : "key"} ${listOf(keys)}`;
  return event.by || key ? `By ${[event.by, key].filter(Boolean).join(", with ")}` : "";
}

/** @param {string} what @param {Change | null | undefined} change @param {SiteEvent} event */
function changeIn(what, change, { at }) {
  if (!change) return null;
  const more = [change.note && `Note: “${change.note}”.`, zonesOf(change, dateOf(at))].filter(Boolean).join(" ");
  return [say(`${what}: `, describeChange(change, dateOf(at))), more && note(more)];
}

/** @param {SiteEvent} event */
const lossIn = ({ value }) => typeof value === "number" && value < 0 && ` Its expected loss is ${figure(-value)}.`;

/** @param {SiteEvent} event */
function lanesIn(event) {
  const people = (/** @type {number} */ amount) => amount.toLocaleString("en", { maximumFractionDigits: 1 });
  const rows = (event.counts ?? []).map((cell) => [
    `${cell.risk_level}: ${cell.team ?? "held"}`,
    people(cell.count ?? 0),
    cell.team ? people(cell.expected ?? 0) : "–",
    people(cell.planned),
  ]);
  const others = [
    `That took ${count(event.scans ?? 0, "entry", "entries")}, with repeats and corrections.`,
    event.errors && `${count(event.errors, "entry", "entries")} could not be read.`,
    event.unforecast && `The plan had not forecast ${count(event.unforecast, "person", "people")}.`,
  ];
  return [
    say(`The lanes answered ${count(event.count ?? 0, "passenger")} ${windowOf(event)}.`),
    event.matches_odds === false && el("p.warning", {}, "These counts are too far from the odds to be chance."),
    note(others.filter(Boolean).join(" ")),
    rows.length > 0 && table(["Level and team", "Counted", "Expected by the odds", "Forecast"], rows),
  ];
}
