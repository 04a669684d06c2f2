// All that is shown of one date. Its elements are made once, so that a refresh keeps the focus, filters and forms.

import { Problem } from "../shared/api.js";
import { el, fill, refill, stack } from "../shared/dom.js";
import { dateOf } from "../shared/times.js";
import { bareList } from "./bare.js";
import { loadsCard } from "./loads.js";
import { isAbsent, isFailing, lostContact, whyNoPlan } from "./no-plan.js";
import { pastChanges } from "./past-changes.js";
import { rosters } from "./rosters.js";
import { shortfallList } from "./shortfalls.js";
import { secondsBetween } from "./spans.js";
import { checkpointTiles, expectedLoss, marshalTiles } from "./tiles.js";
import { trustCard } from "./trust.js";
import { warningList } from "./warnings.js";
import { attempt, isUnplanned } from "./watch.js";
import { windowSheets } from "./window-sheets.js";

/** @typedef {import("./watch.js").Watch} Watch */
/**
 * Reads one kind of site's day and sheet. Nothing is shown until `showSheet` is called, as the answer may be too late.
 * @template Day
 * @typedef {(site: string, date: string, watch: Watch, signal: AbortSignal) => {
 *   card: import("./sheet-card.js").SheetCard,
 *   read: (site: Site) => Promise<{ day: Day | Problem, showSheet: () => void }>,
 * }} Source
 */

/**
 * `adoptChanges` moves the panel of changes into this view. The page has one, so an open form outlives midnight.
 * @param {Site} first @param {string} date @param {ReturnType<typeof import("../changes/panel.js").changesPanel>} panel
 * @param {Watch} watch @param {AbortSignal} signal
 */
export function dayView(first, date, panel, watch, signal) {
  const [isCheckpoint, isPast] = [first.kind === "screening", date < dateOf(first.now)];
  const source = (isCheckpoint ? windowSheets : rosters)(first.site, date, watch, signal);
  const changes = isPast ? pastChanges(first, date) : panel;
  const [forms, list] = [el("div.screen"), el("section.card")];
  const [banner, tiles, loss, troubles] = [el("div", { role: "status" }), el("div.tiles"), el("div"), el("div")];
  const [warnings, loads, trust] = [el("section.warnings"), loadsCard(), trustCard(first.site, date)];
  const headline = el("div.answer.figures", { hidden: true }, tiles, el("div.loss", {}, loss, trust.control));
  const title = el("h2", {}, isCheckpoint ? "What is short" : "What is bare");
  const short = el("section.card.stack.figures", { hidden: true }, title, troubles);
  const overview = el(
    "div.stack.overview",
    {},
    banner,
    headline,
    trust.nodes,
    forms,
    el("div.columns", {}, short, list),
    loads.node,
    warnings,
  );

  /** @param {Site} site @param {Api["SiteDayLoads"] | Api["RosterDay"]} day */
  function showPlan(site, day) {
    const notices = [...day.notices, ...(isPast ? [] : site.notices)];
    refill(
      tiles,
      "loads" in day ? checkpointTiles(day, site, source.card.reveal) : marshalTiles(day, source.card.reveal),
    );
    refill(loss, expectedLoss(day, notices));
    refill(troubles, "loads" in day ? shortfallList(day, site) : bareList(day, site.now));
    refill(warnings, warningList(notices, date));
    if ("loads" in day) loads.show(day.loads, site);
    headline.hidden = short.hidden = false;
  }

  /** @param {Site} site @returns {Promise<import("./watch.js").Reading>} */
  async function read(site) {
    const { day, showSheet } = await source.read(site);
    const hasFailed = isUnplanned(day) && (await isFailing(site, date));
    function show() {
      const isGone = day instanceof Problem && isAbsent(day);
      attempt(changes.refresh(site)).catch((error) => signal.aborted || reportError(error));
      overview.classList.toggle("doubted", day instanceof Problem);
      refill(banner, day instanceof Problem && whyNoPlan(site, date, day, hasFailed));
      source.card.node.hidden = isGone;
      trust.follow(day instanceof Problem ? null : day);
      if (!(day instanceof Problem)) showPlan(site, day);
      if (!isGone) return showSheet();
      headline.hidden = short.hidden = loads.node.hidden = true;
      refill(warnings);
      source.card.say("Sheet", "There is none.");
    }
    const edges = day instanceof Problem ? [] : day.windows.flatMap(({ start, end }) => [start, end]);
    const seconds = edges.map((edge) => secondsBetween(site.now, edge)).find((each) => each > 0);
    return { show, seconds, isPending: isUnplanned(day) && !hasFailed };
  }

  /** @param {Problem} [problem] */
  function doubt(problem) {
    overview.classList.add("doubted");
    if (problem) refill(banner, lostContact(problem));
    // The site itself could not be read, so its status must not be taken for that of a day which is being planned.
    source.card.doubt(problem && new Problem({ ...problem.body, status: undefined }));
  }

  function adoptChanges() {
    fill(forms, changes.forms);
    fill(list, changes.list);
  }

  return { node: stack(overview, source.card.node), read, doubt, adoptChanges };
}
