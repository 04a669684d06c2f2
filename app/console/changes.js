// The tabs for a change of the day and for a what-if. Only what is filled in is sent.
// A form gives its `parts`, the `changes` that they hold, its `doubts` of them, and their `day` if it knows one.

import { get, jobMaker, jobPath, refusal } from "./api.js";
import { changedFor, chosenDays, otherDaysWarning } from "./days.js";
import { el, fill, line, tick } from "./dom.js";
import { isGiven } from "./entries.js";
import { rosterForm } from "./roster-changes.js";
import { screeningForm } from "./screening-changes.js";
import { faultBox } from "./words.js";

const FORMS = { screening: screeningForm, schedules: rosterForm };

/** The form that was last sent, with its entries, and the id of the job that it made. */
let last = {};

/** Of the form that made this job, as it was sent. */
export const formAddress = (job) => `#/jobs/${job.revises}/${job.what_if ? "what-if" : "change"}?resume=${job.id}`;

export const changeTab = (job, parameters) => formTab(job, false, parameters);
export const whatIfTab = (job, parameters) => formTab(job, true, parameters);

async function formTab(job, whatIf, parameters) {
  const [fault, makeJob] = [faultBox(), jobMaker(jobPath(job.id, "revisions"))];
  const resumed = parameters.get("resume") === last.id;
  const form = resumed ? last.form : await FORMS[job.kind]((await get(jobPath(job.id, "request"))).game, job, whatIf);
  const consent = consentBox();
  const onsubmit = fault.guard(async () => {
    const changes = Object.entries(await form.changes()).filter(([, value]) => isGiven(value));
    if (!changes.length) throw refusal("Nothing has been changed yet.");
    const doubts = whatIf ? [] : [otherDayChosen(job, form.day?.()), ...form.doubts()];
    if (!consent.covers(doubts.filter(Boolean))) return;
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
    { onsubmit, oninput: ({ target }) => consent.contains(target) || consent.withdraw() },
    el("p", {}, meaning),
    await otherDaysWarning(job, changedFor(job, Date.now())),
    form.parts,
    fault,
    consent,
    line(el("button.primary", {}, whatIf ? "Try it" : "Change the plan")),
  );
}

function otherDayChosen(job, day = changedFor(job, Date.now())) {
  const chosen = chosenDays.get(job.id);
  return chosen && chosen !== day && `You were looking at the sheets of ${chosen}, but this changes those of ${day}.`;
}

/** No change can be taken back, so one that is probably a slip is sent only once its doubts have been ticked off. */
function consentBox() {
  const box = el("div", { role: "alert" });
  let [asked, agreed] = [];
  box.withdraw = () => {
    asked = null;
    fill(box);
  };
  box.covers = (doubts) => {
    if (!doubts.length || (asked === doubts.join() && agreed.control.checked)) return true;
    [asked, agreed] = [doubts.join(), tick("Go ahead all the same")];
    fill(
      box,
      doubts.map((text) => el("p.warning", {}, text)),
      agreed,
    );
    agreed.control.focus();
    return false;
  };
  return box;
}
