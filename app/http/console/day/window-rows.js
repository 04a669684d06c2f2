// The rows of a checkpoint's sheet: a line for each flight, and a column for each risk level.

import { el, note } from "../shared/dom.js";
import { dateOf, dayName } from "../shared/times.js";
import { count, sum } from "../shared/words.js";
import { sheetTable } from "./sheet-table.js";

/** @param {Api["Sheet"]} sheet @param {string} caption */
export function windowRows({ start, rows }, caption) {
  if (!rows.length) return el("p.quiet", {}, "Nobody is expected in this time.");
  const flights = Map.groupBy(rows, ({ flight, date }) =>
    date === dateOf(start) ? flight : `${flight} of ${dayName(date)}`,
  );
  // Each flight has its levels in the site's order, so the one with most of them keeps the columns steady.
  const ownLevels = [...flights.values()].map((own) => [...new Set(own.map((row) => row.risk_level))]);
  const levels = [...new Set(ownLevels.sort((a, b) => b.length - a.length).flat())];
  const lines = [...flights].map(([name, own]) => [
    name,
    ...levels.map((level) => own.filter((row) => row.risk_level === level).map(teamCount)),
  ]);
  const total = `${count(sum(rows.map((row) => row.count)), "person", "people")} on ${count(flights.size, "flight")}`;
  return [
    note(`It has ${total}. Each cell says how many of that risk level go to each team.`),
    el("article.stacks", {}, sheetTable(caption, ["Flight", ...levels], lines)),
  ];
}

/** @param {Api["SheetRow"]} row */
const teamCount = ({ team, count: people }) =>
  el(team === null ? "p.team.held" : "p.team", {}, el("b", {}, people), " ", team ?? "Held: no allowed team is open");
