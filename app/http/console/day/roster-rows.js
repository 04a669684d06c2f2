// The rows of a roster, by base and marshal, and the filters that choose a part of it.

import { el, field, note, refill } from "../shared/dom.js";
import { clockOf, dateOf } from "../shared/times.js";
import { sheetTable } from "./sheet-table.js";
import { airportClock } from "./spans.js";

/** @typedef {{ id: string, base: string, strandedAt?: string, unavailable?: Api["Unavailability"][] }} Member */
/** @typedef {{ base: string, marshal: string }} Part An empty name stands for all. */

const REASONS = { absent: "Sick or away", day_off: "Day off", resting: "Resting" };

/** @param {string} a @param {string} b */
const inOrder = (a, b) => a.localeCompare(b, "en", { numeric: true });
/** @param {Part} part @param {Member} member */
const isIn = (part, { id, base }) => ["", base].includes(part.base) && ["", id].includes(part.marshal);

/**
 * Everyone who has a duty, at the base of that duty, and the other `members`.
 * @param {Api["RosterSheet"]} sheet @param {Member[]} members @returns {Member[]}
 */
function everyone({ rows }, members) {
  const onDuty = rows.map(({ marshal, base }) => ({ id: marshal, base }));
  const byId = new Map([...members, ...onDuty].map((each) => [each.id, each]));
  return [...byId.values()].sort((a, b) => inOrder(a.id, b.id));
}

/** Sets a list's choices. What is chosen stays so, even if it has gone. @type {(...given: Choices) => void} */
function offer(list, all, names) {
  const chosen = list.value;
  const options = [...new Set([...names, chosen])].filter(Boolean).sort(inOrder);
  refill(
    list,
    [["", all], ...options.map((name) => [name, name])].map(([value, text]) => el("option", { value }, text)),
  );
  if (list.value !== chosen) list.value = chosen;
  if (list.parentElement) list.parentElement.hidden = options.length < 2 && !chosen;
}
/** @typedef {[list: HTMLSelectElement, all: string, names: string[]]} Choices */

/** @param {() => void} onChange */
export function rosterFilters(onChange) {
  const marshal = el("select", { onchange: onChange });
  const onchange = () => {
    marshal.value = "";
    onChange();
  };
  const base = el("select", { onchange });
  /** @param {Api["RosterSheet"]} sheet @param {Member[]} members */
  function show(sheet, members) {
    const people = everyone(sheet, members);
    const ofBase = people.filter((each) => isIn({ base: base.value, marshal: "" }, each));
    offer(
      base,
      "All bases",
      people.map((each) => each.base),
    );
    offer(
      marshal,
      "All marshals",
      ofBase.map((each) => each.id),
    );
  }
  const node = el("div.fields.screen", { hidden: true }, field("Base", base), field("Marshal", marshal));
  return { node, show, part: () => ({ base: base.value, marshal: marshal.value }) };
}

/** @param {Api["RosterSheet"]} sheet @param {Member[]} members @param {Part} part @param {string} caption */
export function rosterRows(sheet, members, part, caption) {
  const people = everyone(sheet, members).filter((each) => isIn(part, each));
  if (!people.length) return el("p.quiet", {}, "No duty begins on this day.");
  const date = dateOf(sheet.start);
  /** @type {Map<string, HTMLElement[]>} */
  const duties = new Map();
  for (const row of sheet.rows.filter(({ marshal, base }) => isIn(part, { id: marshal, base })))
    duties.set(row.marshal, [...(duties.get(row.marshal) ?? []), leg(row, date)]);
  for (const { marshal, airport } of sheet.stranded)
    duties.get(marshal)?.push(el("li.held", {}, `Stranded at ${airport}: this duty does not end at the base.`));

  const bases = [...new Set(people.map((each) => each.base))].sort(inOrder).map((base) => {
    const own = people.filter((each) => each.base === base);
    const lines = own.filter(({ id }) => duties.has(id)).map(({ id }) => [id, el("ol.legs", {}, duties.get(id))]);
    const away = own.filter((each) => each.strandedAt);
    const idle = own.filter(({ id, strandedAt }) => !duties.has(id) && !strandedAt);
    return el(
      "article",
      {},
      el("h3", {}, `Base ${base}`),
      away.map(({ id, strandedAt }) => el("p.warning", {}, `${id} is stranded at ${strandedAt}, and has no duty.`)),
      withoutDuty(idle),
      lines.length > 0
        ? sheetTable(`${caption} · Base ${base}`, ["Marshal", "Flights"], lines)
        : el("p.paper-only", {}, caption),
    );
  });
  return [note("These duties begin on this day. Times are local to each airport, and +1 is the next day."), bases];
}

/** Lists marshals by why they are not free, and then those who are. @param {Member[]} idle */
function withoutDuty(idle) {
  /** @param {string} label @param {string[]} names */
  const group = (label, names) => names.length > 0 && el("p.free", {}, el("b", {}, `${label}: `), names.join(", "));
  /** @param {Api["Unavailability"]} time */
  function named({ marshal, start, end }) {
    const times = [start && `from ${clockOf(start)}`, end && `until ${clockOf(end)}`].filter(Boolean).join(" ");
    return times ? `${marshal} (${times}, site time)` : marshal;
  }
  const times = idle.flatMap((each) => each.unavailable ?? []);
  const free = idle.filter((each) => !each.unavailable).map((each) => each.id);
  return [
    Object.entries(REASONS).map(([why, label]) => group(label, times.filter((each) => each.reason === why).map(named))),
    group("Free, with no duty", free),
  ];
}

/** @param {Api["RosterRow"]} row @param {string} date */
function leg(row, date) {
  const [leaves, lands] = [airportClock(row, "departure", date), airportClock(row, "arrival", date)];
  const route = `${row.origin} ${leaves} – ${row.destination} ${lands}`;
  return el("li", {}, el("b", {}, row.flight), " ", el("span", {}, route));
}
