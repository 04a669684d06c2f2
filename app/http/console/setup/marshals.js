// A marshal service's people, its rules of duty, and the time zones of airports that need one.

import { el, field, fill, note, stack } from "../shared/dom.js";
import { count } from "../shared/words.js";
import { entry, numberField, textInput, zoneSelect } from "./controls.js";

/** @typedef {(settings: Api["MarshalSettings"], part: import("./controls.js").Part) => Child} Content */

const MOST_SHOWN = 30;
const WEEK = 7 * 24 * 60;

/** @type {Content} */
export function marshals(settings, part) {
  const all = settings.marshals ?? [];
  const list = stack();
  /** @param {string} wanted */
  const show = (wanted) => {
    const found = all.filter(({ id, base }) => `${id} ${base}`.toLowerCase().includes(wanted.toLowerCase()));
    const shown = found.filter(({ id, base }, place) => place < MOST_SHOWN || !id || !base);
    fill(
      list,
      shown.map((each) => marshalRow(each, () => void all.splice(all.indexOf(each), 1), part)),
      shown.length < all.length && note(`This shows ${shown.length} of ${count(all.length, "marshal")}.`),
    );
  };
  show("");
  return [
    note(
      "A base is an airport's code. Write days off like “Sat, Sun; 2027-03-12; 2027-04-01 to 2027-04-09”, ",
      "with semicolons between them.",
    ),
    all.length > MOST_SHOWN && field("Find a marshal or a base", textInput("", show, { type: "search" })),
    list,
    part.adder("Add a marshal", () => (settings.marshals = [...all, { id: "", base: all.at(-1)?.base ?? "" }])),
  ];
}

/** @param {Api["Marshal"]} marshal @param {() => void} remove @param {import("./controls.js").Part} part */
function marshalRow(marshal, remove, part) {
  const name = el("span", {}, marshal.id || "(no name)");
  /** @param {string} id */
  const rename = (id) => {
    marshal.id = id;
    name.textContent = id || "(no name)";
  };
  /** @param {string} text */
  const setDaysOff = (text) => {
    const spans = text
      .split(/;|,(?=\s*\d)|(?<=\d\s*),/)
      .map((each) => each.trim().replace(/(?<=\d)\s+(to|-|–)\s+/, "/"));
    marshal.days_off = spans.filter(Boolean);
  };
  const daysOff = [marshal.days_off ?? []].flat().join("; ").replaceAll("/", " to ");
  return entry(
    ["Marshal ", name],
    el(
      "div.row.marshal",
      {},
      field("Name or number", textInput(marshal.id, rename, { required: true, maxlength: 200 })),
      field(
        "Base",
        textInput(marshal.base, (base) => (marshal.base = base.toUpperCase()), { required: true, maxlength: 100 }),
      ),
      field("Days off", textInput(daysOff, setDaysOff)),
      part.remover(remove),
    ),
  );
}

/** The usual values are the service's defaults. @type {Content} */
export function dutyRules(settings) {
  const rules = settings.rules ?? {};
  const onValue = () => (settings.rules = rules);
  return el(
    "div.fields.wide",
    {},
    numberField("Most flights in a tour", rules, "max_legs", { usual: 4, min: 2, onValue }),
    numberField("Least minutes on the ground", rules, "min_ground_minutes", { usual: 45, onValue }),
    numberField("Most minutes on the ground", rules, "max_ground_minutes", { usual: 360, onValue }),
    numberField("Longest duty in minutes", rules, "max_duty_minutes", {
      usual: rules.max_duty_minutes === null ? WEEK : 720,
      min: 1,
      max: WEEK,
      onValue,
    }),
    numberField("Least rest in minutes", rules, "min_rest_minutes", { usual: 600, max: WEEK, onValue }),
  );
}

/** @type {Content} */
export function airportZones(settings, part) {
  const airports = settings.airports ?? {};
  const rows = Object.entries(airports).map(([airport, zone]) =>
    entry(
      `Airport ${airport}`,
      el(
        "div.row",
        {},
        field(
          airport,
          zoneSelect(zone, { required: true, onchange: ({ target }) => (airports[airport] = target.value) }),
        ),
        part.remover(() => void delete airports[airport]),
      ),
    ),
  );
  return [note("A zone that is changed here holds for the tables that are loaded afterwards."), rows];
}
