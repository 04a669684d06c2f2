// How jobs are named and summed up.

import { el } from "../shared/dom.js";
import { figure } from "../shared/words.js";

/** @type {Map<Job["kind"], string>} */
const KINDS = new Map([
  ["screening", "Screening plan"],
  ["schedules", "Roster"],
  ["tours", "Tour plan"],
  ["targets", "Guard plan"],
  ["externalities", "Post plan"],
  ["staffing", "Staffing plan"],
  ["allocation", "Allocation plan"],
  ["matrix", "Action plan"],
]);

/** @param {{ kind: Job["kind"] }} job */
export const kindOf = ({ kind }) => KINDS.get(kind) ?? kind;
/** @param {Job} job */
export const titleOf = (job) => job.about?.title || kindOf(job);

/** @param {Job} job @param {number} value */
export function outcome(job, value) {
  if (job.kind === "staffing") return `Cost ${figure(value)}`;
  return `Expected ${value <= 0 ? "loss" : "gain"} ${figure(Math.abs(value))}`;
}

/** @param {Job} job */
export function badge(job) {
  if (job.revised_by) return el("span.badge", {}, "Superseded");
  if (job.status === "failed") return el("span.badge.bad", {}, "Failed");
  if (job.status === "queued" || job.status === "running") return el("span.badge", {}, "Being solved");
  if (job.error) return el("span.badge", {}, "Cancelled");
  if (job.what_if) return el("span.badge", {}, "What-if");
  return el("span.badge.good", {}, job.status === "cancelled" ? "Stopped early" : "Solved");
}
