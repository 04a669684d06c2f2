// The calls that try, make and withdraw a change. Each returns what came of it, in words.

import { call, everyItem, Problem, send } from "../shared/api.js";
import { dayName, timeName } from "../shared/times.js";
import { listOf, someOf } from "../shared/words.js";
import { baseOf, impactLines, marshalName } from "./impact.js";
import { aboutNotice } from "./problems.js";

/** @typedef {import("./live-site.js").LiveSite} LiveSite */
/** @typedef {import("./impact.js").Line} Line */
/** @typedef {import("./describe.js").AnyChange} AnyChange */
/**
 * @typedef {object} Withdrawal
 * @property {string} id The id of a change, or of a list of changes.
 * @property {string} part The id of one change that it withdraws.
 * @property {string} since A time at which that change was still listed.
 * @property {string} [by]
 */

/** How long a checkpoint's answer waits for the new plan. A marshal site repairs its rosters at once. */
const COST_SECONDS = 10;
const ANSWER_SECONDS = 25;

/** @param {AnyChange & { what_if?: boolean }} change */
const asJson = (change) => /** @type {Endpoints["POST sites/{site}/changes"]["json"]} */ (change);
/** Ignores a call that failed or was aborted, and throws any other error. @param {unknown} error */
export function doWithout(error) {
  if (error instanceof Problem || error instanceof DOMException) return null;
  throw error;
}

/** @param {LiveSite} live @param {AnyChange} change */
export async function tryChange(live, change) {
  const json = asJson({ ...change, what_if: true });
  return impactLines(await send("POST sites/{site}/changes", { site: live.site.site }, { json }), live);
}

/**
 * With the same `key`, it is safe to repeat. The service refuses to overrule what came after the version `seen`.
 * @param {LiveSite} live @param {AnyChange} change @param {string} key @param {number} [seen]
 */
export async function makeChange(live, change, key, seen) {
  const params = { site: live.site.site, seen, wait: live.site.kind === "screening" ? COST_SECONDS : 0 };
  const content = { json: asJson(change), headers: { "Idempotency-Key": key }, seconds: ANSWER_SECONDS };
  const made = await send("POST sites/{site}/changes", params, content);
  const stored = /** @type {AnyChange} */ (made.changes[0]);
  /** @type {Line[]} */
  const doubts = made.notices.map((notice) => ({ text: aboutNotice(notice, stored), style: "grave" }));
  const when = { text: `This is how things stood on ${timeName(live.time())}.` };
  return { stored, lines: [...doubts, ...impactLines(made, live), ...whomToTell(stored.bases ?? []), when] };
}

/** @param {string[]} bases */
const whomToTell = (bases) => (bases.length ? [{ text: `Tell ${listOf(bases)}, whose sheets have changed.` }] : []);

/** It is safe to repeat. @param {LiveSite} live @param {Withdrawal} withdrawal @returns {Promise<Line[]>} */
export async function withdrawChange(live, { id, part, by, since }) {
  const { site, kind } = live.site;
  await call("DELETE sites/{site}/changes/{id}", { site, id, by }, { seconds: ANSWER_SECONDS });
  if (kind === "screening")
    return [{ text: "It no longer holds, from now on. The day is planned without it, and the past stays as it was." }];
  const events = await everyItem("GET sites/{site}/record", { site, from: since }).catch(doWithout);
  const own = events?.find(({ event, change }) => event === "withdrawal" && change?.id === part);
  if (!events || !own) return [{ text: "Who was moved could not be read. The record has their names." }];
  const repairs = events.filter(({ withdrawn }) => withdrawn?.includes(part));
  const lines = repairs.map(({ date, moved }) => {
    const names = someOf((moved ?? []).map((each) => marshalName(live.site, each)));
    return { text: `On ${dayName(date ?? live.today())}, this changes the sheets of ${names}.` };
  });
  const bases = new Set(repairs.flatMap(({ moved }) => moved ?? []).flatMap((each) => baseOf(live.site, each) ?? []));
  return [
    { text: `It stopped holding at ${timeName(own.at, live.today())}.` },
    ...(lines.length ? lines : [{ text: "Nobody was moved." }]),
    ...whomToTell([...bases].sort()),
  ];
}
