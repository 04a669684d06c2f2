// The choice of dates and of a sort of event. It is kept in the address, so that it can be reloaded or passed on.

import { refusal } from "../shared/api.js";
import { el, field, select } from "../shared/dom.js";
import { siteAddress } from "../shared/site.js";
import { dateAfter, dayName } from "../shared/times.js";

/** @typedef {{ name: string, label: string, events: Api["SiteEvent"]["event"][], only?: Site["kind"] }} Sort */

/** @type {Sort[]} */
const SORTS = [
  { name: "", label: "Everything", events: [] },
  { name: "changes", label: "Changes and withdrawals", events: ["change", "withdrawal"] },
  { name: "previews", label: "Previews of changes", events: ["what_if"] },
  { name: "lanes", label: "What the lanes did", events: ["assigned"], only: "screening" },
  { name: "repairs", label: "Repairs of rosters", events: ["roster"], only: "marshals" },
  { name: "sheets", label: "Sheets that were read", events: ["sheet"] },
  { name: "plans", label: "Plans and failures", events: ["plan", "failure"] },
  { name: "settings", label: "Flights and settings", events: ["flights", "settings", "deleted"] },
];

/** @param {Site} site @param {URLSearchParams} parameters @param {() => void} onChange */
export function recordFilters(site, parameters, onChange) {
  const sorts = SORTS.filter(({ only }) => !only || only === site.kind);
  const [first, last] = ["first", "last"].map((name) =>
    el("input", { type: "date", min: "1971-01-01", max: "2198-12-31", value: parameters.get(name) }),
  );
  const list = select(sorts.map(({ name, label }) => [name, label]));
  list.value = sorts.find(({ name }) => name === parameters.get("show"))?.name ?? "";
  const sort = () => sorts[list.selectedIndex];
  function onchange() {
    const chosen = { first: first.value, last: last.value, show: sort().name };
    history.replaceState(null, "", siteAddress(site.site, "record", chosen));
    onChange();
  }
  const controls = [field("First day", first), field("Last day", last), field("Show", list)];
  return {
    element: el("div.fields.record-filters.screen", { onchange }, controls),
    isWhole: () => !(first.value || last.value || sort().name),
    /** Returns the choice as the API takes it. Throws if the dates make no range. */
    query() {
      if (![first, last].every((input) => input.validity.valid)) throw refusal("Give each day in full, or not at all.");
      if (last.value && last.value < first.value) throw refusal("The last day is before the first day.");
      return { from: first.value, until: last.value && dateAfter(last.value, 1), event: sort().events };
    },
    description() {
      const days = [first.value && `from ${dayName(first.value)}`, last.value && `to ${dayName(last.value)}`];
      return [sort().label, ...days].filter(Boolean).join(" ");
    },
  };
}
