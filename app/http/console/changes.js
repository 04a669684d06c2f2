// The tabs for a change of the day and for a what-if. Only what is filled in is sent.

import { jobMaker, refusal, send } from "./api.js";
import { changedFor, chosenDays, otherDaysWarning } from "./days.js";
import { el, fill, find, line, tick } from "./dom.js";
import { isGiven } from "./entries.js";
import { rosterForm } from "./roster-changes.js";
import { screeningForm } from "./screening-changes.js";
import { faultBox } from "./words.js";

/**
 * @typedef {object} ChangeForm
 * @property {Child} parts The controls.
 * @property {() => Promise<Api["RevisionRequest"]>} changes Returns what has been entered.
 * @property {() => (string | false | null | undefined)[]} cautions Returns reasons to think that it is a mistake.
 * @property {() => string | undefined} [day] Returns the day that the changes are for, if the form knows it.
 */

/** The form that was last sent, and the id of the job that it made. @type {{ id?: string, form?: ChangeForm }} */
let last = {};

/** The address of the form that made this job, with its entries. @param {Job} job */
export const formAddress = (job) => `#/jobs/${job.revises}/${job.what_if ? "what-if" : "change"}?resume=${job.id}`;

/** @param {Plan} job @param {URLSearchParams} parameters */
export const changeTab = (job, parameters) => formTab(job, false, parameters);
/** @param {Plan} job @param {URLSearchParams} parameters */
export const whatIfTab = (job, parameters) => formTab(job, true, parameters);

/** @param {Plan} job @param {boolean} whatIf */
async function formFor(job, whatIf) {
  const { game } = await send("GET jobs/{id}/request", { id: job.id });
  if (game.kind === "screening") return screeningForm(game, job, whatIf);
  if (game.kind === "schedules") return rosterForm(game, job, whatIf);
  throw refusal("Only screening plans and rosters can be changed.");
}

/** @param {Plan} job @param {boolean} whatIf @param {URLSearchParams} parameters */
async function formTab(job, whatIf, parameters) {
  const [fault, makeJob] = [faultBox(), jobMaker("POST jobs/{id}/revisions", { id: job.id })];
  const resumed = parameters.get("resume") === last.id;
  const form = (resumed && last.form) || (await formFor(job, whatIf));
  const confirmation = confirmationBox();
  const onsubmit = fault.guard(async () => {
    const changes = Object.entries(await form.changes()).filter(([, value]) => isGiven(value));
    if (!changes.length) throw refusal("Nothing has been changed yet.");
    const cautions = whatIf ? [] : [otherDayChosen(job, form.day?.()), ...form.cautions()];
    if (!confirmation.confirms(cautions.filter(Boolean))) return;
    const made = await makeJob({ ...Object.fromEntries(changes), what_if: whatIf });
    last = { id: made.id, form };
    history.replaceState(null, "", formAddress(made)); // Where the browser's Back will lead.
    location.hash = `#/jobs/${made.id}`;
  });
  const meaning = whatIf
    ? `Solves a copy with these changes, and shows it beside this ${job.what_if ? "what-if" : "plan"}. The plan in force stays.`
    : "The changed plan takes this one's place, for sheets and lanes alike. A sheet that the changes rule out is replaced: open those hours or bases again, and hand out the new ones.";
  return el(
    "form.stack",
    { onsubmit, oninput: confirmation.onInput },
    el("p", {}, meaning),
    await otherDaysWarning(job, changedFor(job, Date.now())),
    form.parts,
    fault,
    confirmation.element,
    line(el("button.primary", {}, whatIf ? "Try it" : "Change the plan")),
  );
}

/** @param {Job} job */
function otherDayChosen(job, day = changedFor(job, Date.now())) {
  const chosen = chosenDays.get(job.id);
  return chosen && chosen !== day && `You were looking at the sheets of ${chosen}, but this changes those of ${day}.`;
}

/** A change cannot be undone, so one that looks like a mistake is sent only after the user has ticked a box. */
function confirmationBox() {
  const element = el("div", { role: "alert" });
  const agreement = tick("Go ahead all the same");
  const checkbox = find("input", agreement);
  let shown = "";
  return {
    element,
    /** Any other input to the form withdraws the confirmation. @param {Event} event */
    onInput({ target }) {
      if (target === checkbox) return;
      shown = "";
      fill(element);
    },
    /** Returns whether these cautions are confirmed, and asks for that if not. @param {Child[]} cautions */
    confirms(cautions) {
      if (!cautions.length || (shown === cautions.join() && checkbox.checked)) return true;
      shown = cautions.join();
      checkbox.checked = false;
      fill(
        element,
        cautions.map((text) => el("p.warning", {}, text)),
        agreement,
      );
      checkbox.focus();
      return false;
    },
  };
}
