// What a change would do, or did, to each day. A preview has counts, and a confirmation has names as well.

import { airportClock, spanName } from "../day/spans.js";
import { dayName } from "../shared/times.js";
import { count, figure, listOf, someOf, sum } from "../shared/words.js";
import { MINUTE } from "./clock.js";
import { duration } from "./describe.js";

/** @typedef {{ text: string, style?: "grave" | "change-said" }} Line */
/** @typedef {Api["SiteShortfall"]} Shortfall */

/** @param {Site} site @param {string} id */
export const baseOf = (site, id) =>
  site.kind === "marshals" ? site.marshals?.find((each) => each.id === id)?.base : undefined;

/** Names a marshal with his base. @param {Site} site @param {string} id */
export function marshalName(site, id) {
  const base = baseOf(site, id);
  return base ? `${id} (${base})` : id;
}

/**
 * @param {Api["ChangesMade"]} made @param {import("./live-site.js").LiveSite} live
 * @returns {Line[]}
 */
export function impactLines({ days, what_if }, live) {
  const isRoster = live.site.kind === "marshals";
  if (!days)
    return [{ text: "The lanes keep to it at once. Its new plan was not ready yet, so see the day's figures." }];
  if (!days.length && isRoster && !what_if)
    return [{ text: "No issued roster is altered. Later days are planned with it." }];
  if (!days.length) {
    const lanes = isRoster ? "" : " The lanes keep to every change, even on a day with no flights.";
    return [{ text: `No day that has flights loaded ${what_if ? "would be" : "is"} different.${lanes}` }];
  }
  return days.flatMap((day) => {
    /** @type {(Line | string | false)[]} */
    const lines = [
      { text: day.date === live.today() ? "Today" : dayName(day.date), style: "change-said" },
      aboutCost(day),
      ...("counts" in day ? aboutRoster(day, live) : aboutCheckpoint(day, live)),
    ];
    return lines.flatMap((line) => (!line ? [] : typeof line === "string" ? { text: line } : line));
  });
}

/** @param {string} text @returns {Line} */
const grave = (text) => ({ text, style: "grave" });

/** @param {Api["DayImpact"] | Api["RosterImpact"]} day */
function aboutCost({ cost, value, value_before }) {
  if (typeof value_before !== "number")
    return `What the change itself costs is not known. With it, the expected loss is ${figure(0 - value)}.`;
  if (typeof cost !== "number") return "The expected loss cannot be compared, since it leaves out people who are held.";
  if (!cost) return `The expected loss stays at ${figure(0 - value)}.`;
  const moves = `${cost > 0 ? "rises" : "falls"} by ${figure(Math.abs(cost))}`;
  if (figure(value) !== figure(value_before))
    return `The expected loss ${moves}, from ${figure(0 - value_before)} to ${figure(0 - value)}.`;
  const isWhole = Math.abs(value_before - value - cost) < Math.abs(cost) / 1000;
  return `The expected loss ${isWhole ? "" : "on the flights that free marshals can reach "}${moves}.`;
}

/** Joins spans that touch, like `09:00–11:00 and 16:00–17:00`. @param {Api["Span"][]} spans @param {string} zone */
function spansInWords(spans, zone) {
  /** @type {Api["Span"][]} */
  const runs = [];
  for (const { start, end } of spans) {
    const last = runs.at(-1);
    if (last?.end === start) last.end = end;
    else runs.push({ start, end });
  }
  return listOf(runs.map((run) => spanName(run, zone)));
}

/**
 * Says how the waits and holds differ. If the day without the change is not known, it gives them all.
 * @param {Api["DayImpact"]} day @param {import("./live-site.js").LiveSite} live
 */
function aboutShortfalls({ held, shortfalls, shortfalls_before: before }, live) {
  /** @param {Shortfall[]} every */
  const ahead = (every) => every.filter((each) => Date.parse(each.end) > live.now());
  /** @param {Shortfall[]} every @param {string} machine */
  const lineAt = (every, machine) => ahead(every).filter((each) => each.resource === machine);
  /** @param {Shortfall[]} own */
  function longest(own) {
    const minutes = Math.ceil(Math.max(...own.map((each) => each.wait_minutes ?? Infinity)));
    return minutes < Infinity ? `up to ${duration(minutes)}` : "until another day";
  }
  /** @param {Shortfall[]} own */
  const minutesLeft = (own) =>
    Math.round(sum(own.map(({ start, end }) => Date.parse(end) - Math.max(Date.parse(start), live.now()))) / MINUTE);
  const machines = new Set(ahead([...shortfalls, ...(before ?? [])]).flatMap((each) => each.resource ?? []));
  const waits = [...machines].flatMap((machine) => {
    const [own, was] = [lineAt(shortfalls, machine), lineAt(before ?? [], machine)];
    if (!own.length) return `At ${machine}, nobody waits any more.`;
    const wait = `At ${machine}, people wait ${longest(own)}, within ${spansInWords(own, live.site.timezone)}.`;
    if (!before) return wait;
    if (!was.length) return `${wait} Without the change, nobody waits there.`;
    if (longest(own) === longest(was) && minutesLeft(own) === minutesLeft(was)) return [];
    return `${wait} Without the change, they wait ${longest(was)}, within ${spansInWords(was, live.site.timezone)}.`;
  });

  const more = sum(shortfalls.map((each) => each.held ?? 0)) - sum((before ?? []).map((each) => each.held ?? 0));
  const levels = listOf(new Set(ahead(shortfalls).flatMap((each) => each.risk_level ?? [])));
  const hold = `${count(held, "person is", "people are")} held, since no team that risk level ${levels} may use is open.`;
  const lines = [
    ...waits,
    held > 0 && more > 0 && grave(before && more < held ? `${hold} The change accounts for ${more} of them.` : hold),
    !!before && more < 0 && `${count(-more, "person is", "people are")} no longer held.`,
  ].filter(Boolean);
  if (!lines.length) return [machines.size || held ? "Waits and holds stay as they were." : "Nobody waits in line."];
  return [!before && "These are all of the day's waits and holds, whatever caused them.", ...lines];
}

/** @param {Api["DayImpact"]} day @param {import("./live-site.js").LiveSite} live */
function aboutCheckpoint(day, live) {
  const { moved, flights, windows } = day;
  const named = (flights ?? []).map((each) => `${each.flight} (${each.moved.toLocaleString("en")})`);
  const people = typeof moved === "number" && (moved ? count(moved, "person goes", "people go") : "Nobody goes");
  return [
    people && `${people} to another team${named.length ? `, on ${someOf(named)}` : ""}.`,
    !!windows &&
      (windows.length
        ? `The sheets for ${spansInWords(windows, live.site.timezone)} are replaced.`
        : "No sheet is replaced."),
    ...aboutShortfalls(day, live),
  ];
}

/** @param {Api["RosterImpact"]} day @param {import("./live-site.js").LiveSite} live */
function aboutRoster({ issued, counts, moved, bare, stranded }, live) {
  /** @param {Api["RosterLeg"][]} legs */
  const tour = (legs) => listOf(legs.map((leg) => `${leg.flight} (${leg.origin} to ${leg.destination})`)) || "no duty";
  /** @param {boolean} isRequired */
  function named(isRequired) {
    const legs = (bare ?? []).filter((leg) => leg.required === isRequired);
    const names = legs.map(
      (leg) => `${leg.flight} from ${leg.origin} at ${airportClock(leg, "departure", live.today())}`,
    );
    return names.length ? `: ${someOf(names)}` : "";
  }
  const away = (stranded ?? []).filter((each) => moved?.some(({ marshal }) => marshal === each.marshal));
  const where = away.length ? `: ${someOf(away.map((each) => `${each.marshal} at ${each.airport}`))}` : "";
  const others = counts.bare - counts.required_bare;
  const howMany = counts.moved ? count(counts.moved, "marshal is", "marshals are") : "Nobody is";
  return [
    issued ? `${howMany} moved.` : "This day's roster has not been issued, so it is planned anew and nobody is moved.",
    ...(moved ?? []).map(
      (each) => `${marshalName(live.site, each.marshal)} had ${tour(each.before)}, and now has ${tour(each.after)}.`,
    ),
    counts.required_bare > 0 &&
      grave(`${count(counts.required_bare, "required flight is", "required flights are")} left bare${named(true)}.`),
    others > 0 && `${count(others, "flight loses its", "flights lose their")} marshal${named(false)}.`,
    counts.stranded > 0 && grave(`${count(counts.stranded, "marshal is", "marshals are")} stranded${where}.`),
  ];
}
