// A checkpoint's load and waits through the day, as a chart for each resource and as a table.

import { details, el, note, refill, table } from "../shared/dom.js";
import { BRIEF_HOURS, loadChart } from "./chart.js";
import { holds, hoursOf, spanName, waitName } from "./spans.js";

/** @typedef {import("./chart.js").Use} Use */

const LEGEND = [
  ["load", "People an hour"],
  ["capacity", "Capacity"],
  ["closed", "Closed"],
  ["queue", "Wait"],
];

/** @param {number} amount */
const whole = (amount) => Math.round(amount).toLocaleString("en");
/** @param {Use[]} uses */
const longestWait = (uses) => Math.max(0, ...uses.map((use) => (use.waiting ? (use.wait_minutes ?? Infinity) : 0)));

export function loadsCard() {
  const [charts, figures, gaps] = [el("div.panels"), el("div"), note()];
  const legend = LEGEND.map(([style, label]) => el("span", {}, el(`i.${style}`), label));
  const explanation = note("Each cell has the people who are sent to the resource, out of its places in that time.");
  const node = el(
    "section.card.stack.loads.figures",
    { hidden: true },
    el("div.line.spread", {}, el("h2", {}, "Load and waits by hour"), el("p.legend.line", {}, legend)),
    charts,
    gaps,
    details("Show the figures", explanation, figures),
  );

  /** @param {Api["WindowLoad"][]} windows @param {Site} site */
  function show(windows, { now, timezone }) {
    const uses = windows.flatMap(({ start, end, resources }) => resources.map((each) => ({ start, end, ...each })));
    const names = [...new Set(uses.map((use) => use.id))];
    const finite = longestWait(uses.filter((use) => use.wait_minutes !== null));
    const scale = uses.some((use) => use.waiting) ? Math.max(finite, 1) : 0;
    const panels = names.map((name) => {
      const own = uses.filter((use) => use.id === name);
      const caption = el("figcaption", {}, el("h3", {}, name), note(inBrief(own)));
      return el("figure", {}, caption, loadChart(own, windows, now, scale));
    });
    const known = windows.filter((each) => each.resources.length);
    const rows = known.map((window) => [
      [spanName(window, timezone), holds(window, now) && [" ", el("span.badge", {}, "Now")]],
      whole(window.people ?? 0),
      ...names.map((name) => cell(window, name)),
    ]);
    node.hidden = !names.length;
    refill(charts, panels);
    refill(gaps, known.length < windows.length && "Hours that passed with no plan on record are left blank.");
    const scrolled = figures.firstElementChild?.scrollLeft ?? 0;
    refill(figures, table(["Time", "People", ...names], rows));
    figures.firstElementChild?.scrollTo(scrolled, 0);
  }

  return { node, show };
}

/** @param {Use[]} uses */
function inBrief(uses) {
  const open = uses.filter((use) => use.capacity && hoursOf(use) >= BRIEF_HOURS);
  const peak = Math.max(0, ...open.map((use) => use.load / hoursOf(use) / use.capacity));
  const busiest = uses.some((use) => use.capacity) ? `Peak ${whole(100 * peak)}%` : "Closed";
  const wait = longestWait(uses);
  if (!uses.some((use) => use.waiting)) return busiest;
  return `${busiest} · ${wait < Infinity ? `wait ${waitName(wait)}` : "line stuck"}`;
}

/** @param {Api["WindowLoad"]} window @param {string} name */
function cell(window, name) {
  const use = window.resources.find((each) => each.id === name);
  if (!use) return "";
  const load = use.capacity ? `${whole(use.load)} of ${whole(use.capacity * hoursOf(window))}` : "Closed";
  const wait = use.wait_minutes === null ? "for the rest of the day" : waitName(use.wait_minutes);
  return [load, use.waiting > 0 && el("span.waiting", {}, `${whole(use.waiting)} waiting, ${wait}`)];
}
