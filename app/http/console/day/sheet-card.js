// A sheet or a roster, to read, print and download. One that may have been replaced is struck out, and never printed.

import { hasCode, Problem, refusal } from "../shared/api.js";
import { button, el, line, note, refill } from "../shared/dom.js";
import { faultBox } from "../shared/faults.js";
import { dateOf, dayName, offsetOf, timeName } from "../shared/times.js";
import { rosterFilters, rosterRows } from "./roster-rows.js";
import { downloadSheet, isRoster } from "./sheet-reader.js";
import { spanName, zoneOf } from "./spans.js";
import { isUnplanned } from "./watch.js";
import { windowRows } from "./window-rows.js";

/**
 * @typedef {object} Shown
 * @property {import("./sheet-reader.js").AnySheet} sheet
 * @property {import("./sheet-reader.js").Which} which How to ask for it again.
 * @property {string} standing Says whether it is in force.
 * @property {boolean} [isOver] Whether it has ended. Only then does its standing go on paper, as it cannot change.
 * @property {string} [checked] The site's time when it was read, if that is known.
 * @property {import("./roster-rows.js").Member[]} [members] The site's marshals, who may have no duty.
 */
/** @typedef {{ label: string, act: () => Promise<unknown> }} Offer Something that is only ever done on request. */
/** @typedef {ReturnType<typeof sheetCard>} SheetCard */

/** @param {Problem} [problem] */
function reasonFor(problem) {
  if (!problem) return "The sheet is being checked with the service.";
  if (isUnplanned(problem)) return "The sheet is waiting for a new plan.";
  return hasCode(problem, "unavailable") ? "The service cannot be reached." : "The service did not give the sheet.";
}

/**
 * @param {string} site @param {() => Promise<void>} refresh Reads the service, and then updates this card.
 * @param {AbortSignal} signal @param {Child} [chooser] Controls that choose another sheet.
 */
export function sheetCard(site, refresh, signal, chooser) {
  /** @type {Shown | undefined} */
  let shown;
  /** @type {Offer | undefined} */
  let offer;
  const fault = faultBox({ explain: (problem) => problem.code === "unavailable" && reasonFor(new Problem(problem)) });
  const [title, about, rows] = [el("h2", { tabindex: -1 }, "Sheet"), note(), el("div.sheet-rows")];
  const [status, checked] = [el("p", { role: "status" }), el("p.note.paper-only")];
  const filters = rosterFilters(draw);

  async function confirmed() {
    await refresh();
    if (shown && node.isConnected && !node.matches(".doubted")) return shown;
    throw refusal("There is no confirmed sheet to print or download at the moment.");
  }
  const printer = button(
    "Print",
    fault.guard(() => confirmed().then(() => print())),
  );
  const download = async () => downloadSheet({ ...(await confirmed()).which, ...filters.part() });
  const actions = el("div.line.screen", { hidden: true }, printer, button("Download CSV", fault.guard(download)));
  async function accept() {
    await offer?.act();
    if (offered.hidden) title.focus();
  }
  const offered = el("button.primary.screen", { type: "button", hidden: true, onclick: fault.guard(accept) });
  const node = el(
    "section.card.stack.paper",
    {},
    el("div.line.spread", {}, el("div", {}, title, about, checked), el("div.line.screen", {}, chooser, actions)),
    el("div.screen", {}, fault),
    status,
    line(offered),
    filters.node,
    rows,
  );
  printer.className = "primary";

  /** @param {KeyboardEvent} event */
  function onKey(event) {
    if (event.key !== "p" || !(event.ctrlKey || event.metaKey) || !shown || !node.isConnected) return;
    event.preventDefault();
    printer.click();
  }
  addEventListener("keydown", onKey, { signal });

  function draw() {
    if (!shown) return;
    const { sheet, members = [], standing, isOver } = shown;
    const [day, version] = [dayName(dateOf(sheet.start)), `Version ${sheet.version}`];
    const span = isRoster(sheet) ? day : `${day}, ${spanName(sheet)}`;
    const caption = [site, span, zoneOf(sheet), version].join(" · ");
    if (isRoster(sheet)) filters.show(sheet, members);
    const { base, marshal } = filters.part();
    const part = marshal ? `, marshal ${marshal}` : base && `, base ${base}`;
    refill(title, isRoster(sheet) ? `Roster for ${day}${part}` : `Sheet for ${spanName(sheet)}`);
    refill(about, el(isOver ? "span.standing" : "span.standing.screen", {}, standing, " · "), caption);
    refill(rows, isRoster(sheet) ? rosterRows(sheet, members, filters.part(), caption) : windowRows(sheet, caption));
  }

  /** @param {Shown | undefined} next @param {Child} message @param {Offer} [nextOffer] */
  function become(next, message, nextOffer) {
    [shown, offer] = [next, nextOffer];
    node.classList.remove("doubted");
    node.classList.toggle("empty", !next);
    [actions.hidden, offered.hidden] = [!next, !offer];
    filters.node.hidden = !next || !isRoster(next.sheet);
    refill(offered, offer?.label);
    refill(status, message);
    const time = next?.checked && `${timeName(next.checked)} (${offsetOf(next.checked)})`;
    refill(checked, time && `It was checked on ${time}. `, next && "A change may replace it.");
  }

  /** @param {Shown} next */
  function show(next) {
    if (node.matches(".doubted")) refill(fault);
    become(next, null);
    draw();
  }

  /** Shows no sheet. @param {string} heading @param {Child} message @param {Offer} [nextOffer] */
  function say(heading, message, nextOffer) {
    become(undefined, message, nextOffer);
    refill(title, heading);
    for (const part of [about, rows]) refill(part);
  }

  /** @param {Problem} [problem] */
  function doubt(problem) {
    if (!shown) return become(undefined, reasonFor(problem));
    node.classList.add("doubted");
    refill(status, `${reasonFor(problem)} Do not use this one, which may have been replaced.`);
  }

  /** Moves the keyboard and the view to the card. */
  function reveal() {
    node.scrollIntoView();
    title.focus();
  }

  say("Sheet", "Loading…");
  return { node, show, say, doubt, reveal };
}
