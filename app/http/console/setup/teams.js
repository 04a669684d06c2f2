// A checkpoint's teams, and the rules on who may go through which: by risk level and by terminal.

import { el, field, fields, note, tick } from "../shared/dom.js";
import { entry, percentField, textInput, ticks } from "./controls.js";
import { rateFields } from "./machines.js";
import { liveName, nameField, newId, removeEntry } from "./names.js";
import { put } from "./values.js";

/** @typedef {import("./machines.js").Content} Content */
/** @typedef {import("./names.js").CheckpointEdits} CheckpointEdits */

/** @param {CheckpointEdits} edits @param {"resources" | "teams"} list @returns {[string, Child][]} */
const choices = (edits, list) => edits.settings.checkpoint[list].map(({ id }) => [id, liveName(edits, list, id)]);

/**
 * @param {CheckpointEdits} edits @param {import("./controls.js").Part} part
 * @param {import("./names.js").List} list @param {string} id
 */
const topRow = (edits, part, list, id) =>
  el(
    "div.row",
    {},
    nameField(edits, list, id),
    part.remover(() => removeEntry(edits, list, id)),
  );

/** @type {Content} */
export function teams(edits, part) {
  const all = edits.settings.checkpoint.teams;
  const rows = all.map((team) =>
    entry(
      ["Team ", liveName(edits, "teams", team.id)],
      topRow(edits, part, "teams", team.id),
      ticks(choices(edits, "resources"), team.resources, (ticked) => (team.resources = ticked)),
      team.detection && [note("This team has rates of its own, in place of its machines'."), rateFields(edits, team)],
    ),
  );
  return [
    note("A team is the set of checks that one person goes through. Everyone goes through exactly one team."),
    rows,
    part.adder("Add a team", () => all.push({ id: newId(edits, "teams"), resources: [] })),
  ];
}

/** @type {Content} */
export function levels(edits, part) {
  const all = edits.settings.checkpoint.risk_levels;
  const rows = all.map((level) =>
    entry(
      ["Risk level ", liveName(edits, "risk_levels", level.id)],
      topRow(edits, part, "risk_levels", level.id),
      fields(
        percentField("Share of passengers", level, "share"),
        percentField("Chance that an attacker is in it", level, "attacker_probability"),
        field("Boarding pass marks", marksInput(level)),
      ),
      allowedTeams(edits, level),
    ),
  );
  return [
    note(
      "The shares add up to 100, and so do the chances. A mark is the selectee indicator on a boarding pass. ",
      "Put commas between marks, and write “none” for a pass that has no mark.",
    ),
    rows,
    part.adder("Add a risk level", () =>
      all.push({ id: newId(edits, "risk_levels"), share: 0, attacker_probability: 0 }),
    ),
  ];
}

/** @param {Api["SiteRiskLevel"]} level */
function marksInput(level) {
  return textInput((level.marks ?? []).map((mark) => mark || "none").join(", "), (text) => {
    const marks = text.split(/[\s,;]+/).filter(Boolean);
    level.marks = marks.map((mark) => (mark.toLowerCase() === "none" ? "" : mark));
  });
}

/** @param {CheckpointEdits} edits @param {Api["SiteRiskLevel"]} level */
function allowedTeams(edits, level) {
  let allowed = level.teams ?? edits.settings.checkpoint.teams.map(({ id }) => id);
  const list = ticks(choices(edits, "teams"), allowed, (ticked) => (level.teams = allowed = ticked));
  list.hidden = !level.teams;
  /** @type {OnChange} */
  const oninput = ({ target }) => {
    put(level, "teams", target.checked ? allowed : undefined);
    list.hidden = !target.checked;
  };
  return [tick("Allow only certain teams", { checked: Boolean(level.teams), oninput }), list];
}

/**
 * @param {Parameters<Content>[0]} edits @param {Parameters<Content>[1]} part
 * @param {string[]} known The table's terminals.
 */
export function terminals(edits, part, known) {
  const { settings } = edits;
  const all = settings.terminals ?? {};
  const rows = Object.entries(all).map(([id, own]) =>
    entry(
      ["Terminal ", liveName(edits, "terminals", id)],
      topRow(edits, part, "terminals", id),
      ticks(choices(edits, "teams"), own, (ticked) => put(all, id, ticked)),
    ),
  );
  const add = () => {
    settings.terminals = all;
    for (const name of rows.length || !known.length ? [""] : known)
      all[newId(edits, "terminals", name)] = settings.checkpoint.teams.map(({ id }) => id);
  };
  return [
    note(
      "If terminals have their own teams, list every terminal as the flight table names it. ",
      "One with no name stands for the flights that have no terminal.",
    ),
    rows,
    part.adder(rows.length || !known.length ? "Add a terminal" : "Add the table's terminals", add),
  ];
}
