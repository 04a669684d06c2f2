// Tells the user what became of the changes or the withdrawals that they sent.

import { button, el, fill, find, line, stack } from "../shared/dom.js";
import { siteAddress } from "../shared/site.js";

/** @typedef {import("./outbox.js").Entry} Entry */

/** @param {import("./impact.js").Line[]} lines */
export const paragraphs = (lines) => lines.map(({ text, style }) => el("p", { class: style }, text));

/** @param {Entry} entry */
function wordsFor({ state, withdrawal }) {
  const done = withdrawal ? "withdrawn" : "applied";
  return {
    sending: [withdrawal ? "Withdrawing:" : "Sending:"],
    unknown: [
      `It is not yet known whether this was ${done}:`,
      "No answer came. The console keeps asking, and cannot do it twice. Do not enter it again.",
    ],
    paused: [
      `It is not known whether this was ${done}:`,
      "It was sent a while ago, and no answer came. Sending it again is safe, if it is still right.",
    ],
    unsettled: [`It is not known whether this was ${done}:`, "The list of changes shows what is in force."],
    done: [withdrawal ? "Withdrawn:" : "Applied:"],
    refused: [`Not ${done}:`],
  }[state];
}

/** Stands above every page while a refusal has come in that the user has not seen. */
const reminder = el("div.screen.reminders", { role: "alert" });

/** Tells a user who has left the site's day that an entry was refused. @param {string} site @param {Entry} entry */
export function remind(site, entry) {
  const link = el("a", { href: siteAddress(site) }, `Open ${site} to see why.`);
  reminder.append(el("p.fault", { "data-site": site }, el("strong", {}, wordsFor(entry)[0]), ` ${entry.words} `, link));
  find("main").before(reminder);
}

/** @param {string} site */
export function endReminders(site) {
  for (const each of [...reminder.children]) if (each.getAttribute("data-site") === site) each.remove();
}

/**
 * `render` shows the entries that `isOwn` accepts, and `focus` moves to one of them.
 * @param {import("./outbox.js").Outbox} outbox @param {(entry: Entry) => boolean} isOwn
 * @param {() => void} onDismissed Gives the focus another place.
 */
export function noticeBoard(outbox, isOwn, onDismissed) {
  const node = el("div.stack.screen", { "aria-live": "polite" });
  /** @type {Map<Entry, HTMLElement>} */
  const shown = new Map();

  /** @param {Entry} entry */
  function content(entry) {
    const [heading, advice] = wordsFor(entry);
    function dismiss() {
      outbox.forget(entry);
      render();
      onDismissed();
    }
    const label = ["unknown", "paused"].includes(entry.state) ? "Stop asking" : "Dismiss";
    const again = entry.state === "paused" && button("Send it again", () => outbox.resume(entry));
    const overrule = entry.unseen && button("Overrule it", () => outbox.overrule(entry));
    return [
      el("p", {}, el("strong", {}, heading), " ", entry.words),
      stack(paragraphs(entry.lines), advice && el("p", {}, advice)),
      entry.state !== "sending" && line(again, overrule, button(label, dismiss)),
    ];
  }

  function render() {
    const entries = outbox.entries().filter(isOwn);
    for (const [entry, notice] of shown) if (!entries.includes(entry) && shown.delete(entry)) notice.remove();
    for (const entry of entries) {
      const notice = shown.get(entry) ?? node.appendChild(el("div", { tabindex: -1 }));
      shown.set(entry, notice);
      if (notice.classList.contains(entry.state)) continue;
      if (notice.contains(document.activeElement)) notice.focus();
      notice.className = `stack change-notice ${entry.state}`;
      fill(notice, content(entry));
    }
  }

  render();
  return { node, render, focus: (/** @type {Entry} */ entry) => shown.get(entry)?.focus() };
}
