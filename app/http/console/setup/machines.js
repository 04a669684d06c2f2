// A checkpoint's machines: how many people they take, on which shifts, and what they catch.

import { el, field, fields, note } from "../shared/dom.js";
import { listOf } from "../shared/words.js";
import { entry, numberField, percentField, textInput } from "./controls.js";
import { liveName, nameField, nameOf, newId, removeEntry } from "./names.js";

/** @typedef {(edits: import("./names.js").CheckpointEdits, part: import("./controls.js").Part) => Child} Content */

/** @type {Content} */
export function machines(edits, part) {
  const { resources, teams } = edits.settings.checkpoint;
  /** @param {string} id */
  const remove = (id) => {
    const users = teams.filter((team) => team.resources.includes(id)).map((team) => nameOf(edits, "teams", team.id));
    removeEntry(edits, "resources", id);
    return users.length ? `These teams now go without ${nameOf(edits, "resources", id)}: ${listOf(users)}.` : "";
  };
  const rows = resources.map((each) =>
    entry(
      ["Machine ", liveName(edits, "resources", each.id)],
      el(
        "div.row",
        {},
        nameField(edits, "resources", each.id),
        numberField("People an hour", each, "capacity"),
        part.remover(() => remove(each.id)),
      ),
    ),
  );
  return [
    note("A machine is any check with a limit, such as the scanners, a dog or the officers who pat people down."),
    el("div.pairs", {}, rows),
    part.adder("Add a machine", () => resources.push({ id: newId(edits, "resources"), capacity: 0, detection: {} })),
  ];
}

/** @type {Content} */
export function shifts(edits, part) {
  const { checkpoint } = edits.settings;
  const all = checkpoint.shifts ?? [];
  /** @param {Api["Shift"]} shift @param {"from" | "until"} end */
  const clock = (shift, end) =>
    textInput(shift[end].padStart(5, "0").replace("24:00", "00:00"), (time) => (shift[end] = time), {
      type: "time",
      required: true,
    });
  const rows = all.map((shift, place) =>
    el(
      "fieldset.entry",
      {},
      el("legend", {}, `Shift ${place + 1}`),
      fields(
        field(
          "Days",
          textInput(shift.days ?? "Mon-Sun", (days) => (shift.days = days), { required: true }),
        ),
        field("From", clock(shift, "from")),
        field("Until", clock(shift, "until")),
      ),
      note("People an hour in this shift:"),
      fields(
        checkpoint.resources.map(({ id }) =>
          numberField(liveName(edits, "resources", id), shift.capacity, id, { required: false, placeholder: "Usual" }),
        ),
      ),
      part.remover(() => void all.splice(place, 1)),
    ),
  );
  const add = () => {
    checkpoint.shifts = [...all, { days: "Mon-Sun", from: "06:00", until: "14:00", capacity: {} }];
  };
  return [
    note(
      "A shift gives machines other numbers of people an hour for part of the day, and 0 closes one. ",
      all.length > 0 && "Write days like Mon-Fri or Sat, Sun. Where shifts overlap, the lower one in this list holds.",
    ),
    rows,
    part.adder("Add a shift", add),
  ];
}

/** @type {Content} */
export function methods(edits, part) {
  const { attack_methods } = edits.settings.checkpoint;
  const rows = attack_methods.map((id) =>
    entry(
      ["Attack method ", liveName(edits, "attack_methods", id)],
      el(
        "div.row",
        {},
        nameField(edits, "attack_methods", id),
        part.remover(() => removeEntry(edits, "attack_methods", id)),
      ),
    ),
  );
  return [
    note("These are the ways in which an attacker may try to get through."),
    el("div.pairs", {}, rows),
    part.adder("Add an attack method", () => attack_methods.push(newId(edits, "attack_methods"))),
  ];
}

/** @type {Content} */
export function inventedFigures(edits, part) {
  const { checkpoint } = edits.settings;
  const isSettled = checkpoint.invented && Object.keys(checkpoint.invented).length === 0;
  if (isSettled) return note("No figure counts as invented.");
  return [
    note("Every plan warns of the figures that are still the invented ones. One of yours may equal its invented one."),
    part.adder("I have checked them all, and they are ours", () => (checkpoint.invented = {})),
  ];
}

/** @type {Content} */
export function rates(edits) {
  return edits.settings.checkpoint.resources.map((each) =>
    el(
      "fieldset.entry",
      {},
      el("legend", {}, "What ", liveName(edits, "resources", each.id), " catches"),
      rateFields(edits, each),
    ),
  );
}

/** @param {import("./names.js").CheckpointEdits} edits @param {{ detection?: Record<string, number> | null }} check */
export function rateFields(edits, check) {
  const detection = check.detection ?? {};
  const onValue = () => (check.detection = detection);
  return fields(
    edits.settings.checkpoint.attack_methods.map((id) =>
      percentField(liveName(edits, "attack_methods", id), detection, id, { usual: 0, onValue }),
    ),
  );
}
