// What is short at a checkpoint: who waits where and for how long, and who is held.

import { el, note } from "../shared/dom.js";
import { count } from "../shared/words.js";
import { hasEnded, holds, spanName, waitName } from "./spans.js";

/**
 * @typedef {object} Shortage The shortfalls of one resource or risk level, in windows that follow each other.
 * @property {string} start
 * @property {string} end
 * @property {string} name
 * @property {boolean} isHeld
 * @property {number} people All who are held, or the most who wait at once.
 * @property {number} minutes The longest wait. It is infinite for people who are held, or whose line never moves.
 */

/**
 * Merges shortfalls into spans, in order of their starts. A line's ended windows are kept apart from its others,
 * so that a past peak does not swell what is left. People who were held earlier are still there, and do count.
 * @param {Api["SiteShortfall"][]} shortfalls @param {string} now
 */
export function shortagesOf(shortfalls, now) {
  /** @type {Shortage[]} */
  const merged = [];
  for (const each of shortfalls.toSorted((a, b) => Date.parse(a.start) - Date.parse(b.start))) {
    const [name, isHeld] = [each.resource ?? each.risk_level ?? "", !each.resource];
    const [people, minutes] = [each.held ?? each.waiting ?? 0, each.wait_minutes ?? Infinity];
    const before = merged.findLast((other) => other.name === name && other.isHeld === isHeld);
    if (before?.end !== each.start || (!isHeld && hasEnded(before, now) !== hasEnded(each, now))) {
      merged.push({ start: each.start, end: each.end, name, isHeld, people, minutes });
      continue;
    }
    before.end = each.end;
    before.people = isHeld ? before.people + people : Math.max(before.people, people);
    before.minutes = Math.max(before.minutes, minutes);
  }
  return merged;
}

/** One entry for each span, with those that have ended last. @param {Api["SiteDayLoads"]} day @param {Site} site */
export function shortfallList({ shortfalls }, site) {
  if (!shortfalls.length) return note("Nothing is short, if people come as forecast.");
  const { now } = site;
  const bySpan = Map.groupBy(shortagesOf(shortfalls, now), (each) => each.start + each.end);
  const groups = [...bySpan.values()].sort(([a], [b]) => Number(hasEnded(a, now)) - Number(hasEnded(b, now)));
  const entries = groups.map((group) => entry(group, site));
  return el("ul.troubles", {}, entries);
}

/** @param {Shortage[]} group @param {Site} site */
function entry(group, { now, timezone }) {
  const [span] = group;
  const isOver = hasEnded(span, now);
  const badge = isOver ? el("span.badge", {}, "Earlier") : holds(span, now) && el("span.badge.bad", {}, "Now");
  const style = isOver ? ".over" : group.some((each) => each.minutes === Infinity) ? ".grave" : "";
  return el(`li${style}`, {}, el("strong", {}, spanName(span, timezone), " ", badge), group.map(sentence));
}

/** @param {Shortage} shortage */
function sentence({ name, isHeld, people, minutes }) {
  const [who, what] = [count(people, "person", "people"), el("b", {}, name)];
  const [are, wait] = people === 1 ? ["is", "waits"] : ["are", "wait"];
  if (isHeld) return el("p", {}, `${who} of the risk level `, what, ` ${are} held, as no allowed team is open.`);
  const length = minutes < Infinity ? ` for up to ${waitName(minutes)}` : ", which stays closed for the day";
  return el("p", {}, `Up to ${who} ${wait} at `, what, `${length}.`);
}
