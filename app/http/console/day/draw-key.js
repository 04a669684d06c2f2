// The page of a draw key, which may read only sheets, and perhaps only one base's or one marshal's part of them.

import { Problem, send } from "../shared/api.js";
import { button, el, heading, note, refill } from "../shared/dom.js";
import { faultBox } from "../shared/faults.js";
import { dateAfter, dateOf } from "../shared/times.js";
import { sheetCard } from "./sheet-card.js";
import { isRoster, sheetReader } from "./sheet-reader.js";
import { secondsBetween } from "./spans.js";
import { isUnplanned, watch } from "./watch.js";

/** @typedef {import("./sheet-reader.js").AnySheet} AnySheet */

/** @type {Partial<Record<Api["ProblemDetails"]["code"], string>>} */
const REFUSALS = {
  no_flights: "No flights are loaded for that day, so it has no sheet. Tell whoever runs the site.",
  forbidden: "This key may not read that sheet. It reads its own site's sheets of today and tomorrow.",
  not_found: "The service has no such site or sheet.",
};
/** @param {ProblemBody} problem */
const explain = ({ code }) => code && REFUSALS[code];

/** @param {Visit} visit @param {string} site */
export async function drawKeyPage({ show, signal }, site) {
  /** The time of the sheet that was asked for in place of the one in force, if any. */
  let other = { at: "", isLater: false };
  const [readCurrent, readOther, fault] = [sheetReader(), sheetReader(), faultBox({ explain })];
  const watcher = watch(signal, read, (problem) => card.doubt(problem));
  const card = sheetCard(site, watcher.refresh, signal);
  const choices = el("div.line");
  /** @type {AnySheet | undefined} */
  let inForce;

  /** @param {string} label @param {(sheet: AnySheet) => string} timeOf @param {boolean} isLater */
  function choice(label, timeOf, isLater) {
    async function choose() {
      const at = inForce ? timeOf(inForce) : "";
      if (at) await send("GET sites/{site}/sheet", { site, at });
      other = { at, isLater };
      await watcher.restart();
      card.reveal();
    }
    return button(label, fault.guard(choose), { name: label });
  }

  function offerChoices() {
    if (other.at)
      return refill(
        choices,
        choice("Back to the sheet in force", () => "", false),
      );
    if (!inForce) return refill(choices);
    const next = isRoster(inForce) ? "Issue and show tomorrow's roster" : "Fix and show the next sheet";
    refill(
      choices,
      choice(next, (sheet) => sheet.end, true),
      isRoster(inForce) && choice("Show a duty from yesterday", (sheet) => dateAfter(dateOf(sheet.start), -1), false),
    );
  }

  /** @returns {Promise<import("./watch.js").Reading>} */
  async function read() {
    const current = await readCurrent({ site });
    const hasBegun = other.isLater && !(current instanceof Problem) && secondsBetween(other.at, current.end) > 0;
    const asked = hasBegun ? { at: "", isLater: false } : other;
    const which = { site, at: asked.at };
    // Without the sheet in force, nothing says whether a later one has begun or ended.
    const isUnknown = asked.isLater && current instanceof Problem;
    const sheet = asked.at && !isUnknown ? await readOther(which) : current;
    const standing = asked.at ? (asked.isLater ? "Not yet in force" : "This day has passed") : "In force now";
    function showSheet() {
      other = asked;
      if (!(current instanceof Problem)) inForce = current;
      offerChoices();
      if (!(sheet instanceof Problem)) card.show({ sheet, which, standing });
      else if (explain(sheet.body)) card.say("Sheet", explain(sheet.body));
      else card.doubt(sheet);
    }
    return { show: showSheet, isPending: isUnplanned(sheet) };
  }

  const top = [
    heading(site),
    note("This key reads only sheets. If it is for one base or marshal, it sees only that part."),
  ];
  show(el("div.stack.day", {}, el("div.stack.screen", {}, el("div", {}, top), choices, fault), card.node));
  await watcher.refresh();
}
