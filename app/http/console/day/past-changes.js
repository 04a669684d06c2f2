// The changes that held on a day that has passed. They take the place of the forms and the changes in force.

import { describeChange } from "../changes/describe.js";
import { overlapping, replaces } from "../changes/overlaps.js";
import { provenance } from "../changes/provenance.js";
import { send } from "../shared/api.js";
import { el, note, refill, stack } from "../shared/dom.js";
import { timeName } from "../shared/times.js";

/** @param {Site} site @param {string} date */
export function pastChanges({ site, timezone }, date) {
  const entries = el("div", {}, note("The changes have not been read yet."));
  let isRead = false;

  /** @param {Change} change @param {number} place @param {Change[]} all */
  function entry(change, place, all) {
    /** @param {Change} each */
    const inWords = (each) => describeChange(each, date, timezone);
    const later = all.slice(place + 1).filter((each) => overlapping(change, [each], Date.parse(each.at)).length);
    const [successor, last] = [later.find((each) => replaces(each, change, Date.parse(each.at))), later.at(-1)];
    const badge = successor && el("span.badge", {}, `Replaced at ${timeName(successor.at, date)} by a later change`);
    const overlap = last && !successor && el("p.overlap", {}, `A later change overruled part of it: ${inWords(last)}`);
    const words = el("p", {}, inWords(change), badge && [" ", badge]);
    return el("li", {}, el("div", {}, words, overlap, note(provenance(change, date))));
  }

  async function refresh() {
    if (isRead) return;
    const { changes } = await send("GET sites/{site}/days/{date}/changes", { site, date });
    isRead = true;
    refill(entries, changes.length ? el("ul.entries", {}, changes.map(entry)) : note("No change held on this day."));
  }

  return { forms: null, list: stack(el("h2", {}, "Changes that held"), entries), refresh };
}
