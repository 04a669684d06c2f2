// Settings that the service would accept, but that are more often a slip than meant.

import { everyItem } from "../shared/api.js";
import { dateOf, dayName } from "../shared/times.js";
import { count, someOf } from "../shared/words.js";

/**
 * @typedef {import("./names.js").Settings} Settings
 * @typedef {{ about: string[], say: (names: string) => string }} Doubt The names that it is about, and its wording.
 */

/** A duty or a rest of no more than so many minutes was probably meant in hours. */
const MOST_HOURS = 48;

/**
 * Returns the doubts about settings, except those that the `saved` ones raise too.
 * @param {Settings} settings @param {string} today @param {Settings} [saved]
 */
export function doubtsAbout(settings, today, saved) {
  /** @param {Settings} each */
  const of = (each) => (each.kind === "screening" ? ofCheckpoint(each.checkpoint) : ofMarshals(each, today));
  const earlier = saved ? of(saved) : [];
  return of(settings).flatMap(({ about, say }, place) => {
    const names = about.filter((name) => !earlier[place]?.about.includes(name));
    return names.length ? [say(someOf(names))] : [];
  });
}

/**
 * Returns the doubts about new settings for a site that exists, given its flights and the changes in force.
 * @param {Settings} settings @param {Site} site @param {Settings} saved
 */
export async function doubtsAtSite(settings, site, saved) {
  const doubts = doubtsAbout(settings, dateOf(site.now), saved);
  if (settings.kind !== "marshals" || saved.kind !== "marshals") return doubts;
  const [now, before] = [settings.marshals ?? [], saved.marshals ?? []];
  return [...(await lostAbsences(site, now, before)), ...(await unservedBases(site, now, before)), ...doubts];
}

/** @param {Api["Checkpoint"]} checkpoint @returns {Doubt[]} */
function ofCheckpoint({ attack_methods, resources, teams }) {
  const isUsed = (/** @type {string} */ id) => teams.some((team) => team.resources.includes(id));
  const inUse = [
    ...teams,
    ...resources.filter(({ id }) => teams.some((team) => !team.detection && team.resources.includes(id))),
  ];
  const caught = inUse.flatMap(({ detection }) => Object.entries(detection ?? {}).filter(([, rate]) => rate > 0));
  return [
    {
      about: attack_methods.filter((method) => !caught.some(([name]) => name === method)).map(quoted),
      say: (names) =>
        `No team catches ${names}, so no plan can lower the expected loss. See “What the machines catch”.`,
    },
    {
      about: resources.filter(({ id }) => !isUsed(id)).map(({ id }) => quoted(id)),
      say: (names) => `No team uses ${names}, so nobody will be sent there. See “Teams”.`,
    },
  ];
}

/** @param {Api["MarshalSettings"]} settings @param {string} today @returns {Doubt[]} */
function ofMarshals({ marshals = [], rules = {} }, today) {
  /** @param {string} what @param {number | null | undefined} minutes @returns {Doubt} */
  const inHours = (what, minutes) => ({
    about: minutes && minutes <= MOST_HOURS ? [count(minutes, "minute")] : [],
    say: (length) => `The ${what} is only ${length}. If you meant hours, put ${60 * Number(minutes)}.`,
  });
  const passed = marshals.flatMap(({ id, days_off }) =>
    [days_off ?? []]
      .flat()
      .filter((span) => /^\d/.test(span) && span.slice(-today.length) < today)
      .map((span) => `${span.replace("/", " to ")} (${id})`),
  );
  return [
    inHours("longest duty", rules.max_duty_minutes),
    inHours("least rest", rules.min_rest_minutes),
    { about: passed, say: (days) => `These days off have passed, so check their year: ${days}.` },
  ];
}

/**
 * An absence goes by name, so it does not follow a marshal who is renamed.
 * @param {Site} site @param {Api["Marshal"][]} now @param {Api["Marshal"][]} before
 */
async function lostAbsences({ site }, now, before) {
  const [kept, earlier] = [now, before].map((marshals) => new Set(marshals.map(({ id }) => id)));
  if (now.every(({ id }) => earlier.has(id))) return [];
  /** @type {Change[]} */
  const changes = await everyItem("GET sites/{site}/changes", { site });
  const lost = [...earlier].filter((id) => !kept.has(id) && changes.some((each) => each.absent && each.marshal === id));
  return lost.map(
    (id) =>
      `${id} is sick or away, and is no longer in the list. Under a new name, this marshal would be given duties. ` +
      "Keep the old name, or enter the absence again after saving.",
  );
}

/** @param {Site} site @param {Api["Marshal"][]} now @param {Api["Marshal"][]} before */
async function unservedBases({ site, dates }, now, before) {
  const doubts = [];
  for (const [base, own] of dates.length ? Map.groupBy(now, (each) => each.base.toUpperCase()) : []) {
    if (before.some((each) => each.base.toUpperCase() === base)) continue;
    const flights = await everyItem("GET sites/{site}/flights", { site, date: dates[0].first, search: base });
    if (!flights.some((flight) => "origin" in flight && flight.origin === base))
      doubts.push(
        `No flight leaves ${base} on ${dayName(dates[0].first)}, so ${someOf(own.map(({ id }) => id))} would have no tour.`,
      );
  }
  return doubts;
}

/** @param {string} name */
const quoted = (name) => `“${name}”`;
