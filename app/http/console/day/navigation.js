// The day that is shown, the site's time, and the ways to other days.

import { el, line, note, refill } from "../shared/dom.js";
import { siteAddress } from "../shared/site.js";
import { clockOf, dateAfter, dateOf, dayName, offsetOf } from "../shared/times.js";

/** Today's address names no date, so that it moves on at midnight. @param {Site} site @param {string} date */
export const dayAddress = (site, date) => siteAddress(site.site, "", { date: date !== dateOf(site.now) && date });

/** @param {string} firstDate The earliest date of which the site has a record. */
export function dayNavigation(firstDate) {
  const [title, clock, links] = [el("h2"), note(), line()];
  const picker = el("input", { type: "date", required: true, "aria-label": "Another date" });
  const form = el("form.line", {}, picker, el("button", {}, "Go"));
  let shown = "";

  /** @param {Site} site @param {string} date */
  function show(site, date) {
    const today = dateOf(site.now);
    const [first, last] = [[firstDate, today].sort()[0], site.dates.at(-1)?.last ?? today];
    const relation = ["Yesterday", "Today", "Tomorrow"].find((_, place) => date === dateAfter(today, place - 1));
    /** @param {string} name @param {string} label @param {string} to */
    const link = (name, label, to) =>
      el("a.button", to >= first && to <= last ? { name, href: dayAddress(site, to) } : { role: "link" }, label);
    refill(title, relation && `${relation}, `, dayName(date));
    const when = date === today ? "" : ` on ${dayName(today)}`;
    refill(clock, `It is ${clockOf(site.now)}${when} at the site (${offsetOf(site.now)}).`);
    refill(
      links,
      link("previous", "Previous day", dateAfter(date, -1)),
      date !== today && link("today", "Back to today", today),
      link("next", "Next day", dateAfter(date, 1)),
    );
    // Setting a limit again would wipe a date that is half typed.
    if (picker.min !== first) picker.min = first;
    if (picker.max !== last) picker.max = last;
    if (shown !== date) picker.value = shown = date;
    form.onsubmit = (event) => {
      event.preventDefault();
      location.hash = dayAddress(site, picker.value);
    };
  }

  const others = el("nav.line", { "aria-label": "Other days" }, links, form);
  return { node: el("div.line.spread.days", {}, el("div", {}, title, clock), others), show };
}
