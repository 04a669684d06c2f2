// Setting a site up, in four steps.

import { isLost, refusal } from "../shared/api.js";
import { button, details, el, field, filePicker, fill, heading, line, note, stack, tick } from "../shared/dom.js";
import { faultBox } from "../shared/faults.js";
import { siteAddress } from "../shared/site.js";
import { dateAfter } from "../shared/times.js";
import { count } from "../shared/words.js";
import { addressOf, goTo, NAME, READING, SETTINGS, TABLE } from "./addresses.js";
import { checkedByService, faultsOfEdits, faultsOfFields, refuseAny } from "./checks.js";
import { textInput, zoneSelect } from "./controls.js";
import { createSite, madeEarlier, removeHalfMade } from "./creating.js";
import { doubtsAbout } from "./doubts.js";
import { Draft } from "./draft.js";
import { takeFile } from "./draft-files.js";
import { Editor } from "./editor.js";
import { takeDrops } from "./files.js";
import { TableForm } from "./table.js";
import { LABELS, warnings } from "./wording.js";

/**
 * @typedef {import("./table.js").Settled} Settled
 * @typedef {{ draft: Draft, fault: import("../shared/faults.js").FaultBox }} Page
 * @typedef {{ title: string, content: Child, next?: () => Promise<void>, after?: Child, editor?: Editor }} Step
 */

/** @param {Visit} visit */
export async function setupPage({ show, parameters, signal }) {
  const draft = new Draft();
  const page = { draft, fault: faultBox({ labels: LABELS }) };
  const number = [READING, SETTINGS, NAME].find((each) => String(each) === parameters.get("step")) ?? TABLE;
  if (number > TABLE && !draft.file) return location.replace(addressOf(TABLE));
  const table = number > READING ? await tableForm(draft).settled() : null;
  if (number > READING && !table) return location.replace(addressOf(READING));
  const step = table
    ? await (number === SETTINGS ? settingsStep : nameStep)(page, table)
    : (number === TABLE ? tableStep : readingStep)(page);
  takeDrops((file) => takeFile(file, draft, step.editor), page.fault, signal);

  const halfMade = stack();
  const explain = async () => fill(halfMade, await halfMadeNotice(draft).catch(() => null));
  const next = page.fault.guard(async () => {
    try {
      await step.next?.();
    } catch (error) {
      explain();
      throw error;
    }
  });
  const actions = line(
    number > TABLE && el("a.button", { href: addressOf(number - 1) }, "Back"),
    step.next && button(number === NAME ? "Create the site" : "Continue", next, { class: "primary" }),
  );
  const onkeydown = (/** @type {KeyboardEvent} */ event) => {
    if (number === NAME && event.key === "Enter" && event.target instanceof HTMLInputElement)
      actions.querySelector("button")?.click();
  };
  const title = el("div", {}, heading("Set up a site"), note(`Step ${number} of 4`));
  await explain();
  show(
    el(
      "div.stack.setup",
      { onkeydown },
      title,
      el("h2", {}, step.title),
      step.content,
      page.fault,
      actions,
      halfMade,
      step.after,
    ),
  );
}

/** @param {Draft} draft */
function tableForm(draft, onChange = draft.keep) {
  /** @param {string} today */
  const proposeDates = (today) => ({ first: today, last: dateAfter(today, 6) });
  return new TableForm(/** @type {File} */ (draft.file), draft.entered.choices, { onChange, proposeDates });
}

/** @param {Page} page @returns {Step} */
function tableStep({ draft, fault }) {
  /** @param {Site["kind"]} kind @param {string} title @param {string} text */
  const choice = (kind, title, text) => {
    const onchange = () => {
      draft.setKind(kind);
      chosen.hidden = !draft.file;
    };
    return tick([el("b", {}, title), note(text)], {
      type: "radio",
      name: "kind",
      value: kind,
      checked: draft.kind === kind,
      onchange,
    });
  };
  const chosen = el(
    "div.line",
    { hidden: !draft.file },
    el("a.button.primary", { href: addressOf(READING) }, `Continue with ${draft.file?.name}`),
  );
  const example = fault.guard(async () => {
    await draft.setExample();
    goTo(READING);
  });
  const startAgain = fault.guard(async () => {
    await removeHalfMade(draft.entered);
    draft.forget();
    goTo(TABLE);
  });
  const content = [
    el(
      "fieldset.stack",
      { "aria-label": "Kind of site" },
      choice("screening", "A checkpoint", "Plans who goes through which checks in each hour."),
      choice("marshals", "A marshal service", "Plans which flights the marshals take each day."),
    ),
    el(
      "div.drop.stack",
      {},
      el("p", {}, el("b", {}, "Drop your flight table here")),
      note("It may be a spreadsheet, CSV, JSON or SSIM file, with a flight number and a departure time in each row."),
      line(
        filePicker("Choose a table", (file) => takeFile(file, draft, undefined, true).catch(fault.show)),
        button("Use an example", example),
      ),
    ),
    chosen,
  ];
  const isBegun = draft.file || Object.keys(draft.entered.edits).length > 0;
  const after = isBegun && details("Start again", line(button("Discard all that I entered", startAgain)));
  return { title: "What is the site, and which flights does it have?", content, after };
}

/** @param {Page} page @returns {Step} */
function readingStep({ draft, fault }) {
  const form = tableForm(draft, () => {
    draft.keep();
    fill(fault);
  });
  const next = async () => {
    await form.required();
    goTo(SETTINGS);
  };
  return { title: `The flights in ${draft.file?.name}`, content: form.element, next };
}

/** @param {Page} page @param {Settled} table @returns {Promise<Step>} */
async function settingsStep({ draft, fault }, table) {
  const editor = new Editor(draft.edits(table), table.found, draft.keep);
  editor.element.addEventListener("replaced", () => fill(fault));
  draft.keep();
  const next = async () => {
    await editor.checked();
    goTo(NAME);
  };
  const isCheckpoint = draft.kind === "screening";
  const advice = isCheckpoint
    ? "A new checkpoint starts with invented figures, sized for your flights. Put in your own, now or later."
    : "List the marshals and their bases, or load a table that has a column for each.";
  const title = isCheckpoint ? "The checkpoint" : "The marshals";
  return { title, content: [el("p", {}, advice), editor.element], next, after: editor.notices, editor };
}

/** @param {Page} page @param {Settled} table @returns {Promise<Step>} */
async function nameStep({ draft }, table) {
  const { entered } = draft;
  /** @param {string} typed */
  const onName = (typed) => {
    entered.name = typed;
    draft.keep();
  };
  const proposed = entered.name ?? table.airport?.toLowerCase() ?? (draft.kind === "marshals" ? "marshals" : "");
  const name = textInput(proposed, onName, { required: true, maxlength: 200, "data-first": true });
  const zone = zoneSelect(table.timezone, {
    required: true,
    onchange: ({ target }) => {
      entered.choices.timezone = target.value || undefined;
      draft.keep();
    },
  });
  const form = el("div.fields.wide", {}, field("Name of the site", name), field("Time zone", zone));
  const next = async () => {
    refuseAny(faultsOfFields(form));
    const site = name.value.trim();
    if (/\/|^\.{0,2}$/.test(site)) throw refusal("A site's name needs a letter or a digit, and cannot hold a slash.");
    const read = zone.value === table.timezone ? table : await tableForm(draft).settled();
    if (!read) throw refusal("In this time zone the table raises a question. Go back to step 2 to answer it.");
    refuseAny(faultsOfEdits(draft.edits(read), read.found));
    const settings = draft.settings(read);
    await checkedByService(settings);
    await createSite({ site, settings }, read, entered, draft.keep).catch((error) => {
      throw isLost(error) ? refusal("The service did not answer. Press “Create the site” again to carry on.") : error;
    });
    draft.forget();
    location.hash = siteAddress(site);
  };
  const notices = await checkedByService(draft.settings(table)).catch(() => []);
  const content = [
    form,
    note(
      `The site starts with ${count(table.found.flights, "flight")}. Its name and time zone cannot be changed later.`,
    ),
    doubtsAbout(draft.settings(table), table.today).map((text) => el("p.warning", {}, text)),
    warnings(notices),
  ];
  return { title: "Its name and time zone", content, next };
}

/** Says what became of an earlier attempt to make the site, if it got part of the way. @param {Draft} draft */
async function halfMadeNotice(draft) {
  const made = await madeEarlier(draft.entered);
  if (!made) return null;
  const link = el("a", { href: siteAddress(made.site) }, made.site);
  const state = made.dates.length
    ? " has been made, and has its flights."
    : " has been made, but has no flights yet. “Create the site” finishes it, and “Start again” in step 1 deletes it.";
  return el("p.warning", { role: "status" }, "The site ", link, state);
}
