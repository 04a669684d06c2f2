// The names in a checkpoint. While it is edited, each entry keeps the id that it had, and its new name is noted beside
// the settings. So whatever refers to an entry follows a rename, even if two names are the same for a moment.

import { randomId } from "../shared/api.js";
import { el, field } from "../shared/dom.js";
import { textInput } from "./controls.js";

/**
 * @typedef {Api["SiteSettings"] | Api["MarshalSettings"]} Settings
 * @typedef {"attack_methods" | "resources" | "teams" | "risk_levels" | "terminals"} List
 * @typedef {{ settings: Settings, names: Record<string, string> }} Edits
 * @typedef {{ settings: Api["SiteSettings"], names: Record<string, string> }} CheckpointEdits
 */

/** @param {Edits} edits @param {List} list @param {string} id */
export const nameOf = (edits, list, id) => edits.names[`${list} ${id}`] ?? id;

/** Returns the id for a new entry. @param {Edits} edits @param {List} list */
export function newId(edits, list, name = "") {
  const id = randomId();
  edits.names[`${list} ${id}`] = name;
  return id;
}

/** @param {string} name */
const shown = (name) => name || "(no name)";

/**
 * An entry's name, which changes as it is typed elsewhere.
 * @param {Edits} edits @param {List} list @param {string} id
 */
export const liveName = (edits, list, id) =>
  el("span", { "data-name": `${list} ${id}` }, shown(nameOf(edits, list, id)));

/** @param {Edits} edits @param {List} list @param {string} id */
export function nameField(edits, list, id) {
  const key = `${list} ${id}`;
  /** @param {string} name */
  const rename = (name) => {
    edits.names[key] = name;
    for (const each of document.querySelectorAll(`[data-name="${CSS.escape(key)}"]`)) each.textContent = shown(name);
  };
  const input = textInput(nameOf(edits, list, id), rename, { required: list !== "terminals", maxlength: 200 });
  return el("div.name", {}, field("Name", input));
}

/** Returns the settings as they are to be saved, with every new name in place. @param {Edits} edits */
export function finished(edits) {
  const { settings } = edits;
  if (settings.kind !== "screening" || !Object.keys(edits.names).length) return settings;
  return mapped(settings, (list, id) => nameOf(edits, list, id));
}

/** Removes an entry, and every reference to it. @param {CheckpointEdits} edits @param {List} list @param {string} id */
export function removeEntry(edits, list, id) {
  edits.settings = mapped(edits.settings, (among, each) => (among === list && each === id ? null : each));
}

/**
 * Returns a copy of the settings in which each id is replaced by what `to` gives, or is left out if that is null.
 * @param {Api["SiteSettings"]} original @param {(list: List, id: string) => string | null} to
 */
function mapped(original, to) {
  const settings = structuredClone(original);
  const { checkpoint } = settings;
  /** @type {(list: List, ids: string[]) => string[]} */
  const listed = (list, ids) => ids.map((id) => to(list, id)).filter((id) => id !== null);
  /** @type {<T>(list: List, byId: Record<string, T>) => Record<string, T>} */
  const keyed = (list, byId) =>
    Object.fromEntries(Object.entries(byId).flatMap(([id, value]) => listed(list, [id]).map((key) => [key, value])));
  /** @type {<T extends { id: string }>(list: List, all: T[]) => T[]} */
  const entries = (list, all) => all.flatMap((each) => listed(list, [each.id]).map((id) => ({ ...each, id })));

  checkpoint.attack_methods = listed("attack_methods", checkpoint.attack_methods);
  checkpoint.resources = entries("resources", checkpoint.resources);
  checkpoint.teams = entries("teams", checkpoint.teams);
  checkpoint.risk_levels = entries("risk_levels", checkpoint.risk_levels);
  for (const each of [...checkpoint.resources, ...checkpoint.teams])
    each.detection &&= keyed("attack_methods", each.detection);
  for (const team of checkpoint.teams) team.resources = listed("resources", team.resources);
  for (const level of checkpoint.risk_levels) level.teams &&= listed("teams", level.teams);
  for (const shift of checkpoint.shifts ?? []) shift.capacity = keyed("resources", shift.capacity);
  const { queue, invented } = checkpoint;
  if (queue) queue.waiting &&= keyed("resources", queue.waiting);
  if (invented) {
    invented.capacities &&= keyed("resources", invented.capacities);
    invented.rates &&= keyed("resources", invented.rates);
    invented.risk_levels &&= keyed("risk_levels", invented.risk_levels);
  }
  settings.terminals &&= Object.fromEntries(
    Object.entries(keyed("terminals", settings.terminals)).map(([name, teams]) => [name, listed("teams", teams)]),
  );
  return settings;
}
