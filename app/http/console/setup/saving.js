// Saves a site's settings without undoing what somebody else has saved meanwhile.

import { call, hasCode, send } from "../shared/api.js";
import { own, put, same } from "./values.js";

/** @typedef {import("./names.js").Settings} Settings */

const MOST_TRIES = 3;

/** Somebody else has changed the same settings as the user. */
export class Clash extends Error {}

/** Returns a site's settings without the other fields of its answer. @param {Site} details @returns {Settings} */
export function settingsOf(details) {
  const { site: _site, now: _now, dates: _dates, warnings: _warnings, notices: _notices, ...settings } = details;
  return structuredClone(settings);
}

/**
 * Returns the settings with a table's settled reading. Airports' zones are settings of their own, as changes need them.
 * @param {Settings} settings @param {Pick<import("./table.js").Settled, "reading" | "airport">} table
 * @returns {Settings}
 */
export function withReading(settings, { reading: { airport_zone = [], ...reading }, airport }) {
  const read = Object.keys(reading).length || settings.reading ? { reading } : {};
  if (settings.kind === "screening") return { ...settings, ...read, ...(airport && !settings.airport && { airport }) };
  const zones = Object.fromEntries(airport_zone.map((entry) => entry.split("=")));
  return { ...settings, ...read, ...(airport_zone.length > 0 && { airports: { ...zones, ...settings.airports } }) };
}

/**
 * Lays the user's edits of `base` over the `latest` settings. Throws a `Clash` if both differ in one field, unless the
 * user `insists`. `lost` are the user's own earlier saves, which got no answer and may be in force.
 * @param {Settings} base @param {Settings} edited @param {Settings} latest
 * @param {{ lost: Settings[], insists: boolean }} options
 */
export function merged(base, edited, latest, { lost, insists }) {
  /** @type {(settings: object, field: string) => unknown} */
  const at = (settings, field) => own({ ...settings }, field);
  /** @type {(versions: Settings[], other: Settings, field: string) => boolean[]} */
  const differences = (versions, other, field) => versions.map((each) => !same(at(each, field), at(other, field)));
  const fields = Object.keys(Object.assign({}, base, edited, ...lost));
  const changed = fields.filter((field) => differences([base, ...lost], edited, field).some(Boolean));
  const clashes = changed.filter((field) => differences([base, edited, ...lost], latest, field).every(Boolean));
  if (clashes.length && !insists) throw new Clash();
  const settings = { ...latest };
  for (const field of changed) put(settings, field, at(edited, field));
  return settings;
}

/**
 * Replaces a site's settings by what `change` makes of the latest ones, and returns the site.
 * @param {string} site @param {(latest: Settings) => Settings} change @returns {Promise<Site>}
 */
export async function updateSettings(site, change) {
  for (let tries = 1, refused = null; ; tries += 1) {
    const response = await call("GET sites/{site}", { site });
    const [details, tag] = [await response.json(), response.headers.get("ETag")];
    // If nothing has changed since a conflict, it had another cause than somebody else's save.
    if (refused && (refused.tag === tag || tries > MOST_TRIES)) throw refused.error;
    const json = change(settingsOf(details));
    if (same(json, settingsOf(details))) return details;
    try {
      return await send("PUT sites/{site}", { site }, { json, headers: tag ? { "If-Match": tag } : {} });
    } catch (error) {
      if (!hasCode(error, "conflict")) throw error;
      refused = { tag, error };
    }
  }
}
