// The few figures that a supervisor reads first.

import { button, el } from "../shared/dom.js";
import { clockOf, dateOf, timeName } from "../shared/times.js";
import { count, figure, listOf, sum } from "../shared/words.js";
import { shortagesOf } from "./shortfalls.js";
import { hasEnded, holds, spanName, waitName } from "./spans.js";
import { isInvented } from "./warnings.js";

/** @param {string} title @param {string} value @param {Child} text */
const tile = (title, value, text, style = "") =>
  el(`div${style}`, {}, el("h3", {}, title), el("strong", {}, value), el("p", {}, text));
/** @param {number} amount */
const people = (amount) => count(amount, "person", "people");

/** @param {string} label @param {() => void} reveal */
const jump = (label, reveal) => button(label, reveal, { class: "jump", name: "jump" });

/** @param {Api["SiteDayLoads"]} day @param {Site} site @param {() => void} reveal Goes to the sheet. */
export function checkpointTiles(day, { now, timezone }, reveal) {
  const running = day.loads.find((each) => holds(each, now));
  const unknown = day.loads.some((each) => each.people === null);
  const total = people(sum(day.loads.map((each) => each.people ?? 0)));
  const toSheet = jump(running ? "Go to the sheet" : "Go to the sheets", reveal);
  const first = running
    ? tile("Running now", spanName(running, timezone), [`It has ${people(running.people ?? 0)} to screen.`, toSheet])
    : tile(day.date < dateOf(now) ? "People expected" : "To be screened", total, [
        `This is the forecast${unknown ? " of the hours with a plan" : ""}.`,
        toSheet,
      ]);
  const shortages = shortagesOf(day.shortfalls, now).filter((each) => !running || !hasEnded(each, now));
  const title = running ? "Waits ahead" : "Waits";
  const holdings = shortages.filter((each) => each.isHeld);
  const held = sum(holdings.map((each) => each.people));
  const [worst] = shortages.filter((each) => !each.isHeld).sort((a, b) => b.minutes - a.minutes || 0);
  const isEndless = worst?.minutes === Infinity;
  const where = worst && `The longest wait is at ${worst.name}, within ${spanName(worst, timezone)}.`;
  if (held)
    return [
      first,
      tile(
        title,
        `${people(held)} held`,
        `No team that they may use is open at ${listOf(new Set(holdings.map((each) => spanName(each, timezone))))}.`,
        ".grave",
      ),
    ];
  if (!worst) return [first, tile(title, "Nothing is short", "Everyone fits, if people come as forecast.", ".well")];
  const longest = isEndless ? "A line is stuck" : `Up to ${waitName(worst.minutes)}`;
  return [first, tile(title, longest, where, isEndless ? ".grave" : ".short")];
}

/** @param {Api["RosterDay"]} day @param {() => void} reveal Goes to the roster. */
export function marshalTiles({ issued, version, shortfalls, stranded }, reveal) {
  const toRoster = jump("Go to the roster", reveal);
  const troubles = [
    shortfalls.length > 0 && `${count(shortfalls.length, "flight")} bare`,
    stranded.length > 0 && `${stranded.length} stranded`,
  ].filter(Boolean);
  return [
    issued
      ? tile("Roster", `Issued, version ${version}`, ["It is never drawn again.", toRoster])
      : tile("Roster", "Not issued", ["A change may still redraw all of it.", toRoster]),
    troubles.length
      ? tile("Cover", troubles.join(", "), "They are listed below.", ".grave")
      : tile("Cover", "Nothing is bare", "Every required flight has a marshal.", ".well"),
  ];
}

/** @param {AnyOf<Api["SiteDayLoads"] | Api["RosterDay"]>} day @param {Api["Notice"][]} notices */
export function expectedLoss(day, notices) {
  const from = day.solved_from ?? day.valued_from;
  const hasHeld = day.loads && day.shortfalls.some((each) => each.held && !hasEnded(each, from));
  const coverable = day.coverable === undefined ? null : figure(0 - day.coverable);
  const loss = figure(0 - day.value);
  const sentences = [
    clockOf(from) === "00:00" ? "It covers the whole day." : `It covers the day from ${timeName(from, day.date)}.`,
    hasHeld && "It leaves out the people who are held.",
    coverable && coverable !== loss && `Without the flights that nobody free can reach, it is ${coverable}.`,
    notices.some(isInvented) && "It rests on invented figures.",
  ];
  const report = el("a", { name: "report", href: `#/jobs/${day.job_id}` }, "Read the report");
  const text = el("p", {}, sentences.filter(Boolean).join(" "), " ", report);
  return [el("h3", {}, "Expected loss if attacked"), el("strong", {}, loss), text];
}
