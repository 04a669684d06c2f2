// Which of a checkpoint's sheets is shown. Only the running one is read unasked.
// Any other is read by the version that the day says was served, and such a read can fix nothing.

import { Problem, send } from "../shared/api.js";
import { el, refill } from "../shared/dom.js";
import { dateOf } from "../shared/times.js";
import { sheetCard } from "./sheet-card.js";
import { sheetReader } from "./sheet-reader.js";
import { hasEnded, holds, spanName } from "./spans.js";
import { attempt, BRIEFLY } from "./watch.js";

/** @type {import("./view.js").Source<Api["SiteDayLoads"]>} */
export function windowSheets(name, date, { refresh, restart }, signal) {
  /** The start of the chosen window. It is empty for the running one, or for none. */
  let chosen = "";
  const read = sheetReader();
  const onchange = () => {
    chosen = chooser.value;
    restart();
  };
  const chooser = el("select", { "aria-label": "Time of the sheet", hidden: true, onchange });
  const card = sheetCard(name, refresh, signal, chooser);

  /** @param {Api["WindowLoad"][]} windows @param {Site} site */
  function offerChoices(windows, { now, timezone }) {
    const others = windows.filter((each) => !holds(each, now) && (each.sheet_version || !hasEnded(each, now)));
    const options = others.map((each) => {
      // Several sheets may have been in force within one minute, and only their versions tell them apart.
      const ended = hasEnded(each, now) && `ended, version ${each.sheet_version}`;
      const state = ended || (each.sheet_version ? "fixed" : "not fixed yet");
      return el("option", { value: each.start }, `${spanName(each, timezone)}, ${state}`);
    });
    refill(chooser, el("option", { value: "" }, date === dateOf(now) ? "Running now" : "Choose a time"), options);
    chosen = others.findLast((each) => chosen && holds(each, chosen))?.start ?? "";
    if (chooser.value !== chosen) chooser.value = chosen;
    chooser.hidden = !others.length;
  }

  /** @param {Site} site @param {Api["SiteDayLoads"] | Problem} day @param {string} at @returns {Promise<() => void>} */
  async function sheetOf({ now, timezone }, day, at) {
    const window = at && !(day instanceof Problem) ? day.loads.find((each) => holds(each, at)) : undefined;
    const isRunning = date === dateOf(now) && (!at || (window && holds(window, now)));
    if (isRunning) return served({ which: { site: name }, standing: "In force now", checked: now });
    if (day instanceof Problem) return () => card.doubt(day);
    if (!window) return () => card.say("Sheets", invitation(day, now));
    const [heading, isOver] = [`Sheet for ${spanName(window, timezone)}`, hasEnded(window, now)];
    const which = { site: name, at: window.start };
    const standing = isOver ? `Ended. It was in force ${spanName(window, timezone)}` : "Not yet in force";
    if (window.sheet_version)
      return served({ which: { ...which, version: window.sheet_version }, standing, isOver, checked: now });
    if (isOver) return () => card.say(heading, "No sheet was served for this time.");
    const act = () => send("GET sites/{site}/sheet", which).then(restart);
    const text =
      "This sheet is not fixed yet. Showing it fixes it, and then only a change to its own time replaces it.";
    return () => card.say(heading, text, { label: "Fix and show this sheet", act });
  }

  /** @param {Omit<import("./sheet-card.js").Shown, "sheet">} about */
  async function served(about) {
    const sheet = await read(about.which);
    return () => (sheet instanceof Problem ? card.doubt(sheet) : card.show({ sheet, ...about }));
  }

  return {
    card,
    async read(site) {
      const at = chosen;
      const day = await attempt(send("GET sites/{site}/days/{date}/loads", { site: name, date, wait: 0 }, BRIEFLY));
      const showCard = await sheetOf(site, day, at);
      function showSheet() {
        if (!(day instanceof Problem)) offerChoices(day.loads, site);
        showCard();
      }
      return { day, showSheet };
    },
  };
}

/** @param {Api["SiteDayLoads"]} day @param {string} now */
function invitation({ date, loads }, now) {
  if (date > dateOf(now)) return "Choose a time to see its sheet. Nothing is fixed until you ask for it.";
  return loads.some((each) => each.sheet_version)
    ? "Choose a time to see the sheet that was served for it."
    : "No sheet was served on this day.";
}
