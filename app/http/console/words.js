// Figures, times and the service's messages, as a manager reads them.

import { Problem } from "./api.js";
import { el, fill, table } from "./dom.js";

/**
 * @typedef {Params<"POST timetables/screening"> & Params<"POST timetables/schedules">} TableOptions
 * @type {[keyof (TableOptions & Api["ScreeningChanges"] & Api["SchedulesChanges"] & ProblemBody), string][]}
 */
const LABELS = [
  ["airport", "Airport"],
  ["date", "Date"],
  ["sheet", "Worksheet"],
  ["terminal", "Terminal"],
  ["where", "Keep only rows with"],
  ["ignore", "Ignore the column"],
  ["after_midnight", "Times that start again after midnight"],
  ["clock_change", "A time that the clocks skip or repeat"],
  ["date_order", "Order of dates"],
  ["timezone", "Time zone"],
  ["encoding", "Encoding"],
  ["default_seats", "Seats where none are given"],
  ["keep_cancelled", "Keep cancelled flights"],
  ["keep_codeshares", "Keep codeshares"],
  ["keep_cargo", "Keep cargo flights"],
  ["keep_arrivals", "Keep arrivals"],
  ["skip_bad_rows", "Skip rows that cannot be read"],
  ["max_legs", "Most flights in a tour"],
  ["min_ground_minutes", "Least minutes on the ground"],
  ["max_ground_minutes", "Most minutes on the ground"],
  ["max_duty_minutes", "Longest tour in minutes"],
  ["from_window", "First window"],
  ["now", "The time now"],
  ["remove_schedules", "Tours"],
  ["shortfalls", "Places missing"],
];
/** The label of the control for each option that the service's messages may name. @type {Map<string, string>} */
export const OPTIONS = new Map(LABELS);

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

/** @param {Job} job */
export const kindOf = (job) => KINDS.get(job.kind) ?? job.kind;
/** @param {Job} job */
export const titleOf = (job) => job.about?.title || kindOf(job);
/** @param {number} amount @param {string} noun */
export const count = (amount, noun, plural = `${noun}s`) =>
  `${amount.toLocaleString("en")} ${amount === 1 ? noun : plural}`;
/** @param {string} time */
export const moment = (time) => new Date(time).toLocaleString("en-GB", { dateStyle: "medium", timeStyle: "short" });
/** @param {number[]} numbers */
export const sum = (numbers) => numbers.reduce((total, each) => total + each, 0);

/** Formats a number as the report does. @param {number} value */
export function figure(value) {
  const size = Math.abs(value);
  return value.toLocaleString(
    "en",
    size >= 1000 ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: size >= 1 ? 4 : 3 },
  );
}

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
  return el("span.badge.good", {}, job.status === "cancelled" ? "In force, stopped early" : "In force");
}

/** Replaces each option that a message names between backticks with its label in the form. @param {string} text */
export function withLabels(text) {
  return text.split(/`([^`]+)`/).map((part, place) => {
    if (place % 2 === 0) return part;
    const [name, value] = part.split("=");
    if (name === "column" && value) return `a choice for “${value.replaceAll("_", " ")}” under Columns`;
    const given = /^(where|ignore)=/.test(part) ? ` ${part.slice(name.length + 1)}` : "";
    return OPTIONS.has(name) ? `“${OPTIONS.get(name)}${given}”` : el("code", {}, part);
  });
}

/**
 * Rewrites a JSON pointer in a message, such as `/game/resources/2/capacity`, as a place in the form.
 * @param {string} text
 */
function withPlaces(text) {
  /** @param {string} name */
  const step = (name) => (/^\d+$/.test(name) ? `row ${Number(name) + 1}` : name.replaceAll("_", " "));
  return text.replace(
    /(?<=^| )(?:\/game)?\/([a-z_]+(?:\/[^/:]+)*):/,
    (_, path) => `Under ${path.split("/").map(step).join(", ")}:`,
  );
}

/** @param {string} inForce */
export const supersededNotice = (inForce) => [
  "The day has changed since. ",
  el("a", { href: `#/jobs/${inForce}` }, "Go to the plan in force"),
];

/** @param {ProblemBody} problem */
export function faultOf(problem) {
  if (problem.code === "superseded" && problem.job_id) return el("p.fault", {}, supersededNotice(problem.job_id));
  const errors = problem.errors ?? [];
  const shortfalls = (problem.shortfalls ?? []).map((each) => [each.window, each.resource, each.extra_capacity]);
  return el(
    "div.fault",
    {},
    el("p", {}, withLabels(withPlaces(problem.detail.replace(", listed in `errors`", "")))),
    errors.length > 1 &&
      el(
        "ul",
        {},
        errors
          .slice(1, 12)
          .map((each) =>
            el("li", {}, withLabels(withPlaces(each.pointer ? `${each.pointer}: ${each.detail}` : each.detail))),
          ),
      ),
    shortfalls.length > 0 && table(["Window", "Resource", "Places missing"], shortfalls),
  );
}

/** @typedef {ReturnType<typeof faultBox>} FaultBox */

/** An element in which a part of a page shows its errors. */
export function faultBox() {
  const box = el("div", { role: "alert" });
  /** @param {unknown} error */
  const show = (error) => {
    const { name, message } = error instanceof Error ? error : new Error(String(error));
    if (name === "AbortError") return;
    fill(box, faultOf(error instanceof Problem ? error.body : { detail: `The console met an error: ${message}` }));
    if (!(error instanceof Problem)) reportError(error);
  };
  /**
   * Returns an event handler that runs `work`, ignores further events until it ends, and shows any error in the box.
   * @type {(work: () => unknown) => (event: Event) => Promise<void>}
   */
  const guard = (work) => async (event) => {
    event.preventDefault();
    const control = (event instanceof SubmitEvent && event.submitter) || /** @type {Element} */ (event.currentTarget);
    if (control.ariaBusy === "true") return;
    control.ariaBusy = "true";
    fill(box);
    try {
      await work();
    } catch (error) {
      show(error);
      box.scrollIntoView({ block: "nearest" });
    } finally {
      control.ariaBusy = null;
    }
  };
  return Object.assign(box, { show, guard });
}
