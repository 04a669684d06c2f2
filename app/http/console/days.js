// Which day a plan is for. The service knows no dates, so they are read from its title and the names of its draws.

import { send } from "./api.js";
import { el } from "./dom.js";

/** @param {string | number} time */
export function dayOf(time) {
  const local = new Date(time);
  return new Date(local.getTime() - local.getTimezoneOffset() * 60_000).toISOString().slice(0, 10);
}

/** @param {string | null} [text] */
export const dateIn = (text) => /\b\d{4}-\d\d-\d\d(?!\d)/.exec(text ?? "")?.[0];
export const today = () => dayOf(Date.now());
/** @param {string} day @param {string} [other] */
const laterOf = (day, other) => (other && other > day ? other : day);

/**
 * The day of the roster whose tours a revision keeps, or null. Every draw from that job has those tours.
 * @param {Plan} job
 */
export const keptDay = (job) => (job.keeps ? (dateIn(job.keeps) ?? dayOf(job.created_at)) : null);

const FOR_DAY = /^For \d{4}-\d\d-\d\d: /;
/** @param {string | null} [title] */
const withoutDay = (title) => (title ?? "").replace(FOR_DAY, "");

/** The date of a plan's flights, if its title has one. @param {Job["about"]} about */
const flightsDay = (about) => dateIn(withoutDay(about?.title));

/**
 * Returns the title for a plan that is made for `day`. `usualDay` reads the day back from it.
 * @param {string} day @param {Job["about"]} about
 */
export function titleFor(day, about) {
  const title = withoutDay(about?.title);
  return dateIn(title) === day ? title : [...`For ${day}: ${title || "the same plan"}`].slice(0, 200).join("");
}

/**
 * The day that a change made at `time` applies to: that day, or the plan's day if it is later.
 * @param {Job} job @param {string | number} time
 */
export const changedFor = (job, time) => laterOf(dayOf(time), dateIn(job.about?.title));

/** Today, unless the plan is for a later day. @param {Plan} job */
export const usualDay = (job) => laterOf(today(), keptDay(job) ?? dateIn(job.about?.title));

/** The day chosen for each job's sheets, by job id, until the page is reloaded. @type {Map<string, string | null>} */
export const chosenDays = new Map();

/** @typedef {Pick<Job, "id" | "created_at">[]} Chain */

/** Caches chains by job id: a chain never changes, and jobs are large. @type {Map<string, Chain>} */
const chains = new Map();

/**
 * Returns the jobs that led to this one, oldest first, and then the job itself.
 * @param {Job} job @returns {Promise<Chain>}
 */
export async function chainTo({ id, revises, created_at }) {
  if (!revises) return [{ id, created_at }];
  if (!chains.has(revises)) chains.set(revises, await chainTo(await send("GET jobs/{id}", { id: revises })));
  return [...(chains.get(revises) ?? []), { id, created_at }];
}

/**
 * Returns a warning if the job has changes that were meant for another day, or else null. Changes cannot be undone, so
 * the warning links to a new plan.
 * @param {Plan} job @param {string} day
 */
export async function otherDaysWarning(job, day) {
  if (job.what_if) return null;
  const [kept, [first, ...revisions]] = [keptDay(job), await chainTo(job)];
  const others = new Set(kept ? [kept] : revisions.map((each) => changedFor(job, each.created_at)));
  others.delete(day);
  if (!others.size) return null;
  const text = kept
    ? `This plan keeps the tours of ${kept}, and is for that day alone. A roster for ${day} would repeat them.`
    : `This plan still has the changes made for ${[...others].join(", ")}, and they hold for ${day} too.`;
  const anew = el("a", { href: `#/new?from=${first.id}&day=${day}` }, "Start a new plan from the unchanged one");
  return el("p.warning", {}, text, " ", anew, ".");
}

/** @param {string} [day] */
export const pastWarning = (day) =>
  day && day < today() && el("p.warning.screen", {}, `This is for ${day}, which has passed.`);

/** @param {Job["about"]} about @param {string} day */
export function flightsWarning(about, day) {
  const own = flightsDay(about);
  const text = `The flights are those of ${own}. If those of ${day} differ, make a new plan from that day's table.`;
  return own && own !== day && el("p.warning", {}, text);
}
