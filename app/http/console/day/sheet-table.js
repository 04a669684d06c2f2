// The table of a sheet or a roster.

import { el } from "../shared/dom.js";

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
