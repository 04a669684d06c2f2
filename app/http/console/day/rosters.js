// When a marshal site's roster is shown. Reading one issues its day, so it is read unasked only once it is issued.

import { Problem, send } from "../shared/api.js";
import { dateOf } from "../shared/times.js";
import { sheetCard } from "./sheet-card.js";
import { sheetReader } from "./sheet-reader.js";
import { attempt, BRIEFLY } from "./watch.js";

const ISSUING =
  "This roster has not been issued. Showing it issues it: it is then never drawn again, and it binds the days " +
  "around it, so issue days in order.";

/** @type {import("./view.js").Source<Api["RosterDay"]>} */
export function rosters(name, date, { refresh, restart }, signal) {
  const [card, read, which] = [sheetCard(name, refresh, signal), sheetReader(), { site: name, at: date }];
  /** Reading a past roster goes on the record, so that too waits until it is asked for. */
  let isWanted = false;
  const issue = { label: "Issue and show this roster", act: () => send("GET sites/{site}/sheet", which).then(restart) };
  const lookBack = {
    label: "Show the roster that was issued",
    act() {
      isWanted = true;
      return restart();
    },
  };

  /** @param {Site} site @param {Api["RosterDay"] | Problem} day @returns {Promise<() => void>} */
  async function rosterOf(site, day) {
    const today = dateOf(site.now);
    if (day instanceof Problem) return () => card.doubt(day);
    if (!day.issued) return () => card.say("Roster", ISSUING, issue);
    if (date < today && !isWanted) return () => card.say("Roster", "The record will note that you read it.", lookBack);
    const sheet = await read(which);
    if (sheet instanceof Problem) return () => card.doubt(sheet);
    const standing = date < today ? "This day has passed" : date > today ? "Issued" : "In force now";
    // Today's settings do not say who belonged to the site on a day that has passed.
    const people = date >= today && site.kind === "marshals" ? (site.marshals ?? []) : [];
    const times = Map.groupBy(day.unavailable, (each) => each.marshal);
    const known = people.map(({ id, base }) => ({ id, base, unavailable: times.get(id) }));
    const stranded = day.stranded.map(({ marshal, base, airport }) => ({ id: marshal, base, strandedAt: airport }));
    return () =>
      card.show({ sheet, which, standing, isOver: date < today, checked: site.now, members: [...known, ...stranded] });
  }

  return {
    card,
    async read(site) {
      const answer = await attempt(send("GET sites/{site}/days/{date}", { site: name, date, wait: 0 }, BRIEFLY));
      const day = /** @type {Api["RosterDay"] | Problem} */ (answer);
      return { day, showSheet: await rosterOf(site, day) };
    },
  };
}
