// The rows of a checkpoint's sheet: a line for each flight, and a column for each risk level.

import { el, note } from "../shared/dom.js";
import { dateOf, dayName } from "../shared/times.js";
import { count, sum } from "../shared/words.js";

/**
 * A table whose caption is repeated at the top of every printed page.
 * @param {string} caption @param {string[]} headings @param {Child[][]} rows
 */
export function sheetTable(caption, headings, rows) {
  const running = el("tr.running", {}, el("td", { colspan: headings.length }, caption));
  const names = headings.map((heading) => el("th", { scope: "col" }, heading));
  const body = rows.map(([name, ...cells]) => {
    const labelled = cells.map((cell, place) => el("td", { "data-label": cells[1] && headings[place + 1] }, cell));
    return el("tr", {}, el("td", { role: "rowheader" }, name), labelled);
  });
  return el("table", {}, el("thead", {}, running, el("tr", {}, names)), el("tbody", {}, body));
}

/** @param {Api["Sheet"]} sheet @param {string} caption */
export function windowRows({ start, rows }, caption) {
  if (!rows.length) return el("p.quiet", {}, "Nobody is expected in this time.");
  /** @type {Map<string, Api["SheetRow"][]>} */
  const flights = new Map();
  for (const row of rows) {
    const name = row.date === dateOf(start) ? row.flight : `${row.flight} of ${dayName(row.date)}`;
    flights.set(name, [...(flights.get(name) ?? []), row]);
  }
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
