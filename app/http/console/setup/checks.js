// Finds what is wrong with a form, by itself or by asking the service, and says so in the form's own words.

import { hasCode, Problem, send } from "../shared/api.js";
import { figure, someOf, sum } from "../shared/words.js";
import { reveal } from "./controls.js";
import { nameOf } from "./names.js";
import { placeIn } from "./wording.js";

/** @typedef {{ origins?: string[], terminals?: string[] }} Known What the flight table has, if that is known. */

const SLACK = 0.001 + 1e-12;

/** @param {string[]} texts */
export function refuseAny(texts) {
  const errors = texts.map((detail) => ({ pointer: "", detail }));
  if (errors.length) throw new Problem({ code: "invalid_request", detail: texts[0], errors });
}

/**
 * Has the service check settings, and returns its notices. Its faults are given their places.
 * @param {import("./names.js").Settings} settings
 */
export async function checkedByService(settings, source = "") {
  try {
    return (await send("POST previews/settings", {}, { json: settings })).notices;
  } catch (error) {
    if (!hasCode(error, "invalid_request") || !error.body.errors) throw error;
    const errors = error.body.errors.map((fault) => ({
      ...fault,
      detail: [source, placeIn(fault, settings), fault.detail].filter(Boolean).join(": "),
    }));
    throw new Problem({ ...error.body, errors });
  }
}

/** Returns the faults of a form's fields, and moves to the first. @param {HTMLElement} form */
export function faultsOfFields(form) {
  const invalid = [...form.querySelectorAll("input"), ...form.querySelectorAll("select")].filter(
    (control) => !control.validity.valid && !control.closest("[hidden]"),
  );
  if (invalid.length) reveal(invalid[0]);
  return invalid.map((control) => {
    const place = control.closest(".entry")?.querySelector("legend")?.textContent;
    const label = control.closest("label")?.firstChild?.textContent;
    return `${place ? `${place}: ` : ""}“${label}” ${needOf(control)}.`;
  });
}

/** @param {HTMLInputElement | HTMLSelectElement} control */
function needOf(control) {
  if (!(control instanceof HTMLInputElement) || control.type !== "number") return "needs to be filled in";
  const [min, max] = [Number(control.min), Number(control.max)];
  const range = max < 1e9 || control.validity.rangeOverflow ? `from ${min} to ${figure(max)}` : `of ${min} or more`;
  return `needs a ${control.step === "any" ? "" : "whole "}number ${range}`;
}

/** @param {import("./names.js").Edits} edits @param {Known} known */
export function faultsOfEdits({ settings, names }, known) {
  return [...(settings.kind === "screening" ? ofCheckpoint({ settings, names }, known) : ofMarshals(settings, known))];
}

/** @param {string[]} names */
const repeated = (names) => [...Map.groupBy(names, (name) => name)].filter(([, all]) => all.length > 1).map(([n]) => n);

/** @param {import("./names.js").CheckpointEdits} edits @param {Known} known */
function* ofCheckpoint(edits, known) {
  const { checkpoint, terminals = {} } = edits.settings;
  const { resources, teams, risk_levels: levels } = checkpoint;
  /** @type {[import("./names.js").List, string, string[]][]} */
  const lists = [
    ["resources", "machine", resources.map(({ id }) => id)],
    ["teams", "team", teams.map(({ id }) => id)],
    ["risk_levels", "risk level", levels.map(({ id }) => id)],
    ["attack_methods", "attack method", checkpoint.attack_methods],
    ["terminals", "terminal", Object.keys(terminals)],
  ];
  for (const [list, noun, ids] of lists) {
    if (!ids.length && list !== "terminals") yield `The checkpoint needs at least one ${noun}.`;
    for (const name of repeated(ids.map((id) => nameOf(edits, list, id)))) yield `Two ${noun}s are named “${name}”.`;
  }
  for (const team of teams.filter((each) => !each.resources.length))
    yield `The team “${nameOf(edits, "teams", team.id)}” has no checks, so its people would not be screened. ` +
      "Under “Teams”, tick its checks or remove it.";
  for (const level of levels.filter((each) => each.teams?.length === 0))
    yield `The risk level “${nameOf(edits, "risk_levels", level.id)}” is allowed no team. Tick at least one.`;
  for (const [what, shares] of Object.entries({
    "shares of passengers": levels.map((each) => each.share),
    "chances of an attacker": levels.map((each) => each.attacker_probability),
  }))
    if (Math.abs(sum(shares) - 1) > SLACK)
      yield `The risk levels' ${what} add up to ${figure(100 * sum(shares))}%, and must add up to 100%.`;
  const marks = levels.flatMap((each) => each.marks ?? []);
  for (const mark of repeated(marks)) yield `The boarding pass mark “${mark || "none"}” is listed twice.`;
  for (const mark of marks.filter((each) => each.length > 1))
    yield `“${mark}” cannot be a boarding pass mark, which is one character. Put commas between marks.`;
  for (const [place, shift] of (checkpoint.shifts ?? []).entries())
    if (!Object.keys(shift.capacity).length)
      yield `Shift ${place + 1} changes nothing. Give a machine a number, or remove it.`;
  const listed = Object.keys(terminals).map((id) => nameOf(edits, "terminals", id));
  for (const [place, own] of Object.values(terminals).entries())
    if (!own.length) yield `The terminal “${listed[place]}” has no team. Tick at least one.`;
  for (const name of listed.length ? (known.terminals ?? []).filter((each) => !listed.includes(each)) : [])
    yield name
      ? `Some flights leave from the terminal “${name}”. Add it under “Terminals”.`
      : "Some flights have no terminal. Under “Terminals”, add one with no name for them.";
}

/** @param {Api["MarshalSettings"]} settings @param {Known} known */
function* ofMarshals({ marshals = [] }, { origins }) {
  for (const name of repeated(marshals.map(({ id }) => id))) yield `Two marshals are named “${name}”.`;
  for (const { id, days_off } of marshals)
    for (const [first, last] of [days_off ?? []].flat().map((span) => span.split("/")))
      if (Date.parse(last) < Date.parse(first) && last.length === first.length)
        yield `The days off of ${id} from ${first} to ${last} end before they begin.`;
  if (!origins) return;
  if (!marshals.length) yield "There are no marshals yet. Add one, or load a table of them.";
  for (const [base, own] of Map.groupBy(marshals, (each) => each.base.toUpperCase()))
    if (!origins.includes(base))
      yield `No flight in the table leaves ${base}, which is the base of ${someOf(own.map(({ id }) => id))}. ` +
        `Flights leave ${someOf(origins)}.`;
}
