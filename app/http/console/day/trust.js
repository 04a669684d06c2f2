// What a day's plan is worth if its losses and detection rates are off. It is worked out on request.

import { call } from "../shared/api.js";
import { button, el, fill, note } from "../shared/dom.js";
import { faultBox } from "../shared/faults.js";
import { embedded } from "../shared/report.js";

/** `follow` takes each reading of the day, and removes figures that were about another plan. */
export function trustCard(/** @type {string} */ site, /** @type {string} */ date) {
  const [content, fault] = [el("div", { role: "status" }), faultBox()];
  let plan = "";

  async function load() {
    const asked = plan;
    fill(content, note("Working out how far the plan can be trusted…"));
    try {
      const params = { site, date, format: /** @type {const} */ ("html") };
      const figures = await embedded(await call("GET sites/{site}/days/{date}/sensitivity", params));
      if (asked === plan) fill(content, figures);
    } catch (error) {
      fill(content);
      throw error;
    }
  }

  /** @param {AnyOf<Api["SiteDay"] | Api["RosterDay"]> | null} day */
  function follow(day) {
    const latest = day ? [day.job_id, day.version, day.value].join() : "";
    if (latest !== plan) fill(content);
    plan = latest;
  }

  const control = button("How far can it be trusted?", fault.guard(load), { class: "screen" });
  return { control, nodes: [fault, content], follow };
}
