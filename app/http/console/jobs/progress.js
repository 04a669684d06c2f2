// A job that is being solved.

import { isLost, pause, send } from "../shared/api.js";
import { button, el, fill, line, note } from "../shared/dom.js";
import { faultBox } from "../shared/faults.js";
import { outcome } from "./words.js";

/** @type {Record<string, string>} */
const STAGES = {
  queued: "Waiting for a worker",
  starting: "Starting",
  reading: "Reading the game",
  audit: "Checking the plan",
  compare: "Comparing it with simpler ways",
};
const POLL_SECONDS = 0.4;

/**
 * Shows a job's progress, and returns the finished job. It keeps waiting while the service is unreachable.
 * @param {Visit["show"]} show @param {Job} job
 */
export async function showProgress(show, job) {
  const [stage, figures, fault, outage] = [el("h2", { role: "status" }), note(), faultBox(), note()];
  const cancel = button(
    "Cancel",
    fault.guard(() => send("POST jobs/{id}/cancel", { id: job.id })),
  );
  const stop = !job.site && line(cancel, note("The best plan found by then is kept."));
  show(el("div.card.stack", {}, stage, el("progress", { "aria-label": "Solving" }), figures, outage, fault, stop));
  while (!job.finished_at) {
    const { stage: name, value, bound } = job.progress;
    const words = STAGES[name] ?? "Searching for the best plan";
    if (stage.textContent !== words) fill(stage, words);
    fill(
      figures,
      value !== null && `Best so far: ${outcome(job, value).toLowerCase()}. `,
      bound !== null &&
        (bound === value
          ? "No plan can beat that worst case, but the lesser ones may still improve."
          : `No plan can beat: ${outcome(job, bound).toLowerCase()}.`),
    );
    try {
      job = await send("GET jobs/{id}", { id: job.id, wait: POLL_SECONDS });
      fill(outage);
    } catch (error) {
      if (!isLost(error)) throw error;
      fill(outage, error.message);
      await pause(2);
    }
  }
  return job;
}
