// The changes that are in force or still to come, newest first, each with a way to withdraw it.

import { isLost, itemsFrom, pageOf } from "../shared/api.js";
import { button, el, field, fill, line, note } from "../shared/dom.js";
import { count } from "../shared/words.js";
import { describeChange } from "./describe.js";
import { textBox } from "./inputs.js";
import { noticeBoard } from "./notices.js";
import { isOpen } from "./outbox.js";
import { latestOf, overlapping, replaces } from "./overlaps.js";
import { provenance } from "./provenance.js";
import { withdrawalQuestion } from "./withdrawal.js";

const AT_A_TIME = 10;

/** @param {import("./live-site.js").LiveSite} live @param {import("./outbox.js").Outbox} outbox */
export function changeList(live, outbox) {
  /** @type {Change[]} */
  let changes = [];
  /** The question that is being asked before a withdrawal. @type {{ id: string, batch: string, node: HTMLElement } | null} */
  let question = null;
  let [most, turn, settled, version, readAt, drawn] = [AT_A_TIME, 0, 0, 0, "", ""];
  /** The lists of changes whose parts are shown, with how many of them. @type {Map<string, number>} */
  const unfolded = new Map();
  const title = el("h2", { tabindex: -1 }, "Changes");
  const board = noticeBoard(
    outbox,
    (entry) => Boolean(entry.withdrawal),
    () => title.focus(),
  );
  const filter = textBox({ type: "search", oninput: render });
  const search = el("div.fields.wide.screen", { hidden: true }, field("Find a change", filter));
  const [trouble, body] = [el("p.warning", { hidden: true }), el("div.stack", {}, note("Loading…"))];
  const node = el("section.stack.change-list", { "aria-label": "Changes" }, title, board.node, trouble, search, body);

  /** @param {string | null} name */
  const named = (name) => /** @type {HTMLElement | null} */ (body.querySelector(`[name="${name}"]`));

  /** @param {string} id @param {Change[]} parts The changes that the id names. @param {string} words */
  function ask(id, parts, words) {
    function keep() {
      question = null;
      render();
      named(`withdraw-${id}`)?.focus();
    }
    /** @param {string | undefined} by */
    function withdraw(by) {
      question = null;
      board.focus(outbox.add({ withdrawal: { id, by, since: readAt, part: parts[0].id }, words }));
    }
    const others = changes.filter((each) => each.id !== id);
    const left = parts.length === 1 ? overlapping(parts[0], others, live.now()) : [];
    const caution = left.length > 0 && `This will still hold: ${latestOf(left, live)}`;
    question = { id, batch: parts[0].batch ?? id, node: withdrawalQuestion(caution, withdraw, keep) };
    render();
    named("keep")?.focus();
  }

  /** @param {string} id @param {Change[]} parts @param {string} words @param {string} label */
  function withdrawal(id, parts, words, label) {
    if (outbox.entries().some((entry) => isOpen(entry) && entry.withdrawal?.id === id))
      return el("span.badge", {}, "Being withdrawn");
    if (question?.id === id) return question.node;
    const attributes = { name: `withdraw-${id}`, class: "screen", "aria-description": words };
    return button(label, () => ask(id, parts, words), attributes);
  }

  /** @param {Change} change */
  function single(change) {
    const [words, now] = [describeChange(change, live.today(), live.site.timezone), live.now()];
    const later = overlapping(change, changes.slice(changes.indexOf(change) + 1), now);
    const isReplaced = later.some((each) => replaces(each, change, now));
    const state = isReplaced ? "Replaced by a later change" : change.begun === false && "Still to come";
    const text = el(
      "div",
      {},
      el("p", {}, isReplaced ? el("s", {}, words) : words, state && [" ", el("span.badge", {}, state)]),
      later.length > 0 &&
        !isReplaced &&
        el("p.overlap", {}, `A later change overrules part of it: ${latestOf(later, live)}`),
      note(provenance(change, live.today())),
    );
    return el("li", {}, text, withdrawal(change.id, [change], words, "Withdraw"));
  }

  /** @param {string} id @param {Change[]} all @param {Change[]} parts Those that match the filter. */
  function together(id, all, parts) {
    const size = all.length;
    const words = `${size} changes that were made together.`;
    const limit = unfolded.get(id) ?? 3;
    function unfold() {
      unfolded.set(id, limit + 5 * AT_A_TIME);
      render();
    }
    const more = parts.length > limit && button(`Show more of these ${size}`, unfold, { name: `more-${id}` });
    const inner = el("div.parts", {}, el("ul.entries", {}, parts.slice(0, limit).map(single)), more);
    return el("li", {}, el("p", {}, words), withdrawal(id, all, words, `Withdraw all ${size}`), inner);
  }

  function render() {
    board.render();
    const [today, wanted] = [live.today(), filter.value.trim().toLowerCase()];
    const waiting = outbox
      .entries()
      .filter(isOpen)
      .map((entry) => entry.withdrawal?.id)
      .filter(Boolean);
    const state = JSON.stringify([changes, today, wanted, most, question?.id, waiting, [...unfolded]]);
    if (state === drawn || !readAt) return;
    drawn = state;
    const focused = body.contains(document.activeElement) && /** @type {HTMLElement} */ (document.activeElement);
    /** @param {Change} change */
    const matches = (change) =>
      !wanted || `${describeChange(change, today)} ${provenance(change, today)}`.toLowerCase().includes(wanted);
    const lists = [...Map.groupBy(changes, (change) => change.batch ?? change.id)].reverse();
    const found = lists.filter(([, parts]) => parts.some(matches));
    // A question stays in view when newer changes push its own change down the list.
    const asked = found.findIndex(([id]) => id === question?.batch);
    const items = found
      .slice(0, Math.max(most, asked + 1))
      .map(([id, parts]) => (parts.length > 1 ? together(id, parts, parts.filter(matches)) : single(parts[0])));
    function showMore() {
      most += 5 * AT_A_TIME;
      render();
    }
    const howMany = changes.length ? count(changes.length, "change is", "changes are") : "No change is";
    const unshown = found.length - items.length;
    search.hidden = changes.length <= AT_A_TIME && !wanted && document.activeElement !== filter;
    const content = [
      note(`${howMany} in force or still to come.`),
      items.length ? el("ul.entries", {}, items) : wanted && note("None of them matches."),
      unshown > 0 && line(button(`Show more (${unshown.toLocaleString("en")} left)`, showMore, { name: "more" })),
    ];
    body.replaceChildren(...content.filter((each) => each instanceof Node));
    if (focused) (named(focused.getAttribute("name")) ?? title).focus({ preventScroll: true });
  }

  /** Reads the list again, and drops an answer if a later one has come. Returns whether it differs from the last. */
  async function refresh() {
    const [own, at] = [++turn, live.site.now];
    try {
      const first = await pageOf("GET sites/{site}/changes", { site: live.site.site, limit: 1000 });
      const latest = await itemsFrom(first);
      if (own < settled) return false;
      const differs = latest.map((each) => each.id).join() !== changes.map((each) => each.id).join();
      [changes, version, settled, readAt, trouble.hidden] = [latest, first.version, own, at, true];
      render();
      return differs;
    } catch (error) {
      if (!isLost(error)) throw error;
      fill(trouble, "The changes could not be read just now, so this list may be out of date.");
      if (own > settled) trouble.hidden = false;
      return false;
    }
  }

  return { node, render, refresh, changes: () => changes, version: () => version };
}
