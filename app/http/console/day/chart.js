// One resource's load, capacity and waits through a day. The policy forbids styles, so all geometry is in attributes.

import { clockOf } from "../shared/times.js";
import { hasEnded, holds, hoursOf, secondsBetween } from "./spans.js";

/** @typedef {import("./spans.js").Span} Span */
/** @typedef {Span & Api["ResourceLoad"]} Use One resource in one window. */

const [WIDTH, LEFT, RIGHT] = [240, 42, 238];
const [TOP, BASE, WAIT_BASE] = [8, 84, 112];
const WAIT_HEIGHT = 20;
/** A few people in a few seconds are a huge rate, so a window that is briefer than this does not set the scale. */
export const BRIEF_HOURS = 5 / 60;

/** @param {string} tag @param {Record<string, string | number>} attributes @param {...(Node | string)} children */
function svg(tag, attributes, ...children) {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes))
    node.setAttribute(name, typeof value === "number" ? value.toFixed(1) : value);
  node.append(...children);
  return node;
}

/** @param {number} y @param {string} text */
const axisLabel = (y, text) => svg("text", { x: LEFT - 4, y: y + 3, "text-anchor": "end" }, text);

/**
 * @param {Use[]} uses @param {Span[]} windows All of the day's. @param {string} now
 * @param {number} longestWait The top of the scale of waits, which all resources share. With 0 there is no such scale.
 */
export function loadChart(uses, windows, now, longestWait) {
  const day = { start: windows[0].start, end: windows[windows.length - 1].end };
  const rates = uses.map((use) => Math.max(use.capacity, hoursOf(use) < BRIEF_HOURS ? 0 : use.load / hoursOf(use)));
  const most = Math.ceil(Math.max(1, ...rates));
  const bottom = longestWait ? WAIT_BASE : BASE;
  /** @param {string} time */
  const x = (time) => LEFT + ((RIGHT - LEFT) * secondsBetween(day.start, time)) / secondsBetween(day.start, day.end);
  /** @param {number} rate */
  const y = (rate) => BASE - (BASE - TOP) * Math.min(rate / most, 1);
  /** @param {Span} span @param {string} style @param {number} top @param {number} base */
  function bar(span, style, top, base) {
    const width = x(span.end) - x(span.start);
    const shape = { x: x(span.start), y: top, width: width > 3 ? width - 1 : width, height: base - top };
    return svg("rect", { class: hasEnded(span, now) && holds(day, now) ? `${style} over` : style, ...shape });
  }
  /** @param {Use} use */
  const waitTop = (use) =>
    WAIT_BASE - Math.max(WAIT_HEIGHT * Math.min((use.wait_minutes ?? Infinity) / longestWait, 1), 1);
  const steps = uses.map((use, place) => {
    const move = uses[place - 1]?.end === use.start ? "L" : "M";
    return `${move}${x(use.start).toFixed(1)} ${y(use.capacity).toFixed(1)}H${x(use.end).toFixed(1)}`;
  });
  const ticks = windows.filter(({ start }) => /^(00|06|12|18):00$/.test(clockOf(start)));
  return svg(
    "svg",
    { viewBox: `0 0 ${WIDTH} ${bottom + 15}`, "aria-hidden": "true" },
    ...uses.filter((use) => !use.capacity).map((use) => bar(use, "closed", TOP, BASE)),
    svg("path", { class: "grid", d: `M${LEFT} ${BASE}H${RIGHT}M${LEFT} ${bottom}H${RIGHT}` }),
    ...uses.filter((use) => use.load).map((use) => bar(use, "load", y(use.load / hoursOf(use)), BASE)),
    ...uses.filter((use) => use.waiting).map((use) => bar(use, "queue", waitTop(use), WAIT_BASE)),
    svg("path", { class: "capacity", d: steps.join("") }),
    holds(day, now) ? svg("path", { class: "now", d: `M${x(now).toFixed(0)} 2V${bottom + 3}` }) : "",
    axisLabel(TOP, most.toLocaleString("en")),
    axisLabel(BASE, "0"),
    longestWait ? axisLabel(WAIT_BASE - WAIT_HEIGHT / 2, "Wait") : "",
    ...ticks
      .filter(({ start }, place) => !place || clockOf(ticks[place - 1].start) !== clockOf(start))
      .map(({ start }) => svg("text", { x: x(start), y: bottom + 13, "text-anchor": "middle" }, clockOf(start))),
  );
}
