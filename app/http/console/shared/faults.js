// Shows what went wrong. Pages tell problems apart by their code and fields, and never by their wording.

import { Problem } from "./api.js";
import { el, fill } from "./dom.js";
import { withLabels } from "./words.js";

/**
 * @typedef {object} Wording How a page words the service's problems.
 * @property {import("./words.js").Labels} [labels]
 * @property {(fault: Api["Fault"]) => string | undefined} [placeOf] Says where on the page a fault is.
 * @property {(problem: ProblemBody) => Child} [explain] Returns the page's own words for a problem, if it has any.
 */

const MOST_FAULTS = 12;

/** @param {ProblemBody} problem @param {Wording} wording */
export function faultOf(problem, { labels, placeOf, explain } = {}) {
  /** @param {Api["Fault"]} fault */
  const placed = (fault) => [placeOf?.(fault), withLabels(fault.detail, labels)].filter(Boolean).join(": ");
  const texts = problem.errors?.slice(0, MOST_FAULTS).map(placed) ?? [withLabels(problem.detail, labels)];
  return el("div.fault", {}, explain?.(problem) || texts.map((text) => el("p", {}, text)));
}

/** @typedef {ReturnType<typeof faultBox>} FaultBox */

/** An element in which a part of a page shows its errors. @param {Wording} [wording] */
export function faultBox(wording) {
  const box = el("div", { role: "alert" });
  /** @param {unknown} error */
  const show = (error) => {
    const { name, message } = error instanceof Error ? error : new Error(String(error));
    if (name === "AbortError") return;
    const problem = error instanceof Problem ? error.body : { detail: `The console met an error: ${message}` };
    fill(box, faultOf(problem, wording));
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
