// Makes a new site, in two calls of which either may fail or lose its answer. It never replaces another's site.

import { call, hasCode, isLost, refusal, send } from "../shared/api.js";
import { settingsOf } from "./saving.js";
import { same } from "./values.js";

/**
 * @typedef {{ site: string, settings: import("./names.js").Settings }} Attempt A site that this page asked for.
 * @typedef {{ attempt?: Attempt }} Progress
 */

/** @param {string} site */
const lookUp = (site) =>
  send("GET sites/{site}", { site }).catch((error) => (hasCode(error, "not_found") ? null : Promise.reject(error)));

/** Returns the site of an earlier attempt, if it was made and nobody has altered it. @param {Progress} progress */
export async function madeEarlier({ attempt }) {
  const found = attempt && (await lookUp(attempt.site));
  return found && same(settingsOf(found), attempt.settings) ? found : null;
}

/** Deletes the site of an earlier attempt, if it never got its flights. @param {Progress} progress */
export async function removeHalfMade(progress) {
  const made = await madeEarlier(progress);
  if (made && !made.dates.length) await call("DELETE sites/{site}", { site: made.site });
  progress.attempt = undefined;
}

/**
 * Makes the site and loads its flights, or carries on where an earlier attempt stopped.
 * @param {Attempt} wanted @param {import("./table.js").Settled} table
 * @param {Progress} progress It is altered in place. @param {() => void} onProgress
 */
export async function createSite(wanted, table, progress, onProgress) {
  const { site, settings } = wanted;
  const made = await madeEarlier(progress);
  if (!made || !same(progress.attempt, wanted)) {
    await removeHalfMade(progress);
    onProgress();
    if (made?.dates.length)
      throw refusal(`The site “${made.site}” was set up before your last edits. Edit it there, or make a second site.`);
    const taken = refusal(`There is a site named “${site}” already. Choose another name.`);
    // Only if the name was free can a site with these settings later be taken for this page's own.
    if (await lookUp(site)) throw taken;
    progress.attempt = wanted;
    onProgress();
    await call("PUT sites/{site}", { site }, { json: settings, headers: { "If-None-Match": "*" } }).catch((error) => {
      if (!isLost(error) && error.name !== "AbortError") progress.attempt = undefined;
      onProgress();
      throw hasCode(error, "conflict") ? taken : error;
    });
  }
  await call("PUT sites/{site}/flights", { ...table.query, site }, { body: table.body });
}
