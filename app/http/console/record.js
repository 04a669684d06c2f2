// The record of a job: the names that were drawn, and all that was done with it.

import { everyItem } from "./api.js";
import { el, note, table } from "./dom.js";
import { sheetAddress } from "./sheets.js";
import { count, moment } from "./words.js";

/** @type {Record<Api["Event"]["event"], (event: Api["Event"]) => Child>} */
const EVENTS = {
  submitted: () => "Submitted",
  drawn: (event) => `${count(event.count, "draw")} with no name`,
  named: (event) => `“${event.name}” drawn`,
  replaced: (event) => `“${event.name}” drawn anew, because a change ruled out the old sheet`,
  read: (event) => `“${event.name}” read ${count(event.count, "time")}`,
  assigned: (event) => `${count(event.count, "passenger")} given a team`,
  what_if: (event) => el("a", { href: `#/jobs/${event.name}` }, "A what-if was tried"),
  revised: () => "Superseded by a change of the day",
  cancelled: () => "Cancelled",
};

/** @param {Job} job */
export async function recordTab(job) {
  const [draws, events] = await Promise.all([
    everyItem("GET jobs/{id}/deployments", { id: job.id }),
    everyItem("GET jobs/{id}/events", { id: job.id }),
  ]);
  const drawRows = draws
    .reverse()
    .map((each) => [
      el("a", { href: sheetAddress({ id: each.job_id }, { name: each.name }) }, each.name),
      each.window ?? "All",
      each.created_at && moment(each.created_at),
      each.job_id === job.id
        ? "This plan"
        : el("a", { href: `#/jobs/${each.job_id}` }, `Job ${each.job_id.slice(0, 8)}`),
    ]);
  const eventRows = events
    .reverse()
    .map((each) => [moment(each.at), EVENTS[each.event]?.(each) ?? each.event, each.key ?? "None"]);
  return [
    el("h2", {}, "Named draws"),
    draws.length ? table(["Name", "Window", "Drawn", "From"], drawRows) : note("Nothing has been drawn yet."),
    el("h2", {}, "What was done"),
    note("Newest first. Repeats are counted together by the hour, and a key is shown by its fingerprint."),
    table(["When", "What", "Key"], eventRows),
  ];
}
