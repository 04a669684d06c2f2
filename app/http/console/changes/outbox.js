// Sends changes and withdrawals until their outcome is known. The tab stores each before it is first sent, so a lost
// answer, another page or a reload leads to the same request with the same Idempotency-Key, and never to a second one.

import { hasCode, isLost, Problem, pause, randomId } from "../shared/api.js";
import { MINUTE } from "./clock.js";
import { describeChange } from "./describe.js";
import { shareSubject } from "./overlaps.js";
import { whatItOverrules, whyRefused } from "./problems.js";
import { makeChange, withdrawChange } from "./requests.js";

/**
 * @typedef {object} Entry A change or a withdrawal, and what is known of its outcome.
 * @property {string} id It is also the Idempotency-Key.
 * @property {import("./describe.js").AnyChange} [change]
 * @property {import("./requests.js").Withdrawal} [withdrawal]
 * @property {number} [seen] The version of the list of changes that the user knew.
 * @property {string[]} [own] The changes and withdrawals that this tab made before it, as `deed` names them.
 * @property {number} [unseen] After a refusal, the version to send as `seen` in order to overrule the others.
 * @property {string} words
 * @property {number} at When it was last sent, by the site's clock.
 * @property {"sending" | "unknown" | "paused" | "done" | "refused" | "unsettled"} state An entry that is `unknown` is
 *   being sent again, and one that is `paused` waits for the user. An `unsettled` one was refused after a lost answer,
 *   in a way that does not show whether the lost call took effect.
 * @property {import("./impact.js").Line[]} lines
 */
/** @typedef {ReturnType<typeof newOutbox>} Outbox */

/** After so long a break, the fact may be out of date, so the user is asked before it is sent again. */
const STALE = 15 * MINUTE;
const LONGEST_PAUSE_SECONDS = 10;
const TURN_SECONDS = 0.1;
/** @type {Map<string, Outbox>} */
const outboxes = new Map();
// Closing the tab would drop a change that is not known to be in force, so the browser asks first.
addEventListener("beforeunload", (event) => {
  if ([...outboxes.values()].some((outbox) => outbox.entries().some((each) => isOpen(each) || each.unseen)))
    event.preventDefault();
});

/** Names the making or the withdrawal of a change or of a list. @param {string} id @param {unknown} isWithdrawn */
const deed = (id, isWithdrawn) => `${isWithdrawn ? "withdrew" : "made"} ${id}`;

/** @param {Entry} entry */
export const isOpen = ({ state }) => ["sending", "unknown", "paused"].includes(state);

/**
 * Returns the site's outbox, which from now on tells only this `listener` of each entry whose state changes.
 * @param {import("./live-site.js").LiveSite} live @param {(entry: Entry) => void} listener
 */
export function outboxOf(live, listener) {
  const outbox = outboxes.get(live.site.site) ?? newOutbox(live);
  outboxes.set(live.site.site, outbox);
  outbox.attach(live, listener);
  return outbox;
}

/** @param {import("./live-site.js").LiveSite} live */
function newOutbox(live) {
  const item = `watchbill outbox ${location.pathname} ${live.site.site}`;
  /** @type {Entry[]} */
  let entries = JSON.parse(sessionStorage.getItem(item) ?? "[]");
  /** @type {(entry: Entry) => void} */
  let tell = () => {};
  /** @type {Set<Entry>} */
  const running = new Set();
  /** @type {string[]} */
  const deeds = [];
  const store = () => sessionStorage.setItem(item, JSON.stringify(entries));

  /** @param {Entry} entry @param {Partial<Entry>} news */
  function update(entry, news) {
    Object.assign(entry, news);
    store();
    tell(entry);
  }

  /** Sends an entry once. @param {Entry} entry @returns {Promise<Partial<Entry>>} */
  async function attempt(entry) {
    const { id, change = {}, withdrawal, seen, own = [], state } = entry;
    try {
      if (withdrawal) {
        const lines = await withdrawChange(live, withdrawal);
        noteDone(entry, deed(withdrawal.id, true));
        return { state: "done", lines };
      }
      const { stored, lines } = await makeChange(live, change, id, seen);
      noteDone(entry, deed(stored.id ?? "", false));
      return { state: "done", lines, words: describeChange(stored, live.today(), live.site.timezone) };
    } catch (error) {
      const isRepeat = state !== "sending";
      // Leaving a page aborts its requests. Anything else that is not a problem is a fault in the console.
      if (!(error instanceof Problem || error instanceof DOMException)) reportError(error);
      if (!(error instanceof Problem) || isLost(error) || (isRepeat && hasCode(error, "overloaded")))
        return { state: "unknown" };
      const { body } = /** @type {Problem} */ (error);
      // The service looks for an earlier call with the key before it checks a change against the site.
      if (body.changes) {
        /** @param {Change} each */
        const isOwn = (each) => [each.id, each.batch ?? ""].some((name) => own.includes(deed(name, each.withdrawn_at)));
        const others = /** @type {Change[]} */ (body.changes).filter((each) => !isOwn(each));
        const unseen = body.version ?? undefined;
        if (!others.length) return attempt(Object.assign(entry, { seen: unseen }));
        return { state: "refused", unseen, lines: whatItOverrules(others, live).map((text) => ({ text })) };
      }
      const isCertain = !isRepeat || body.code === "invalid_request";
      return { state: isCertain ? "refused" : "unsettled", lines: whyRefused(body, change).map((text) => ({ text })) };
    }
  }

  /** Notes what this tab did, which its later entries may overrule. @param {Entry} entry @param {string} done */
  function noteDone(entry, done) {
    deeds.push(done);
    for (const later of entries.slice(entries.indexOf(entry) + 1)) later.own?.push(done);
  }

  /** Whether an earlier change to the same thing is still being sent, which must arrive first. @param {Entry} entry */
  const isBehind = (entry) =>
    entries
      .slice(0, entries.indexOf(entry))
      .some((each) => running.has(each) && each.change && entry.change && shareSubject(each.change, entry.change));

  /** @param {Entry} entry */
  async function deliver(entry) {
    if (running.has(entry)) return;
    running.add(entry);
    while (entries.includes(entry) && isBehind(entry)) await pause(TURN_SECONDS);
    for (let seconds = 1; entries.includes(entry); seconds = Math.min(2 * seconds, LONGEST_PAUSE_SECONDS)) {
      if (live.now() - entry.at > STALE) update(entry, { state: "paused" });
      else update(entry, await attempt(Object.assign(entry, { at: live.now() })));
      if (entry.state !== "unknown") break;
      await pause(seconds);
    }
    running.delete(entry);
  }

  return {
    entries: () => entries,

    /** @param {import("./live-site.js").LiveSite} latest @param {typeof tell} listener */
    attach(latest, listener) {
      [live, tell] = [latest, listener];
      entries = entries.filter((each) => each.state !== "done" || live.now() - each.at < STALE);
      for (const entry of entries.filter((each) => isOpen(each) && each.state !== "paused" && !running.has(each))) {
        entry.state = "unknown";
        queueMicrotask(() => deliver(entry));
      }
    },

    /** Earlier confirmations make way for it. @param {Pick<Entry, "change" | "withdrawal" | "seen" | "words">} request */
    add(request) {
      /** @type {Entry} */
      const entry = { ...request, own: [...deeds], id: randomId(), at: live.now(), state: "sending", lines: [] };
      entries = [...entries.filter((each) => each.state !== "done"), entry];
      update(entry, {});
      deliver(entry);
      return entry;
    },

    /** @param {Entry} entry */
    resume(entry) {
      update(entry, { state: "unknown", at: live.now() });
      deliver(entry);
    },

    /** Sends a refused change again, now that the user knows what it overrules. @param {Entry} entry */
    overrule(entry) {
      update(entry, { state: "sending", seen: entry.unseen, unseen: undefined, lines: [], at: live.now() });
      deliver(entry);
    },

    /** @param {Entry} entry */
    forget(entry) {
      entries = entries.filter((each) => each !== entry);
      store();
    },
  };
}
