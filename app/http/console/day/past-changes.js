// The changes that held on a day that has passed. They take the place of the forms and the changes in force.

import { describeChange } from "../changes/describe.js";
import { provenance } from "../changes/provenance.js";
import { send } from "../shared/api.js";
import { el, note, refill, stack } from "../shared/dom.js";

/** @param {Site} site @param {string} date */
export function pastChanges({ site }, date) {
  const entries = el("div", {}, note("The changes have not been read yet."));
  let isRead = false;

  /** @param {Change} change */
  const entry = (change) =>
    el("li", {}, el("div", {}, el("p", {}, describeChange(change, date)), note(provenance(change, date))));

  async function refresh() {
    if (isRead) return;
    const { changes } = await send("GET sites/{site}/days/{date}/changes", { site, date });
    isRead = true;
    refill(entries, changes.length ? el("ul.entries", {}, changes.map(entry)) : note("No change held on this day."));
  }

  return { forms: null, list: stack(el("h2", {}, "Changes that held"), entries), refresh };
}
