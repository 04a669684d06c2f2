// The settings of a site that exists, with what it takes to save them.

import { describeChange } from "../changes/describe.js";
import { everyItem, hasCode, isLost, refusal, send } from "../shared/api.js";
import { button, el, fill, line, note, stack } from "../shared/dom.js";
import { faultBox } from "../shared/faults.js";
import { dateOf } from "../shared/times.js";
import { refuseAny } from "./checks.js";
import { doubtsAtSite } from "./doubts.js";
import { Editor } from "./editor.js";
import { finished } from "./names.js";
import { question } from "./questions.js";
import { Clash, merged, settingsOf, updateSettings } from "./saving.js";
import { forget, keep, recall } from "./storage.js";
import { same } from "./values.js";
import { LABELS, warnings } from "./wording.js";

/** @typedef {import("./names.js").Settings} Settings */

/** The codes of the notices that the form shows by itself, from what is in it. */
const OF_THE_FORM = ["site_note", "queue_unused", "unscreened_teams", "invented_rates", "invented_capacities"];

/** @param {string} name */
export const draftName = (name) => `settings of ${name}`;

/** Edits that are not saved last through a reload. */
export class SettingsForm {
  #site;
  #onSaved;
  /** @type {{ base: Settings, lost: Settings[], edits: import("./names.js").Edits }} */
  #draft;
  #editor;
  #body = stack();
  #state = el("span.note", { role: "status" });
  #outcome = el("div.stack", { role: "status", tabindex: -1 });
  #fault = faultBox({ labels: LABELS });
  notices = stack();

  /** @param {Site} site @param {(site: Site) => void} onSaved */
  constructor(site, onSaved) {
    this.#site = site;
    this.#onSaved = onSaved;
    const kept = recall(draftName(site.site));
    this.#draft = kept?.base.kind === site.kind ? kept : this.#fresh();
    this.#editor = this.#open();
    const save = this.#fault.guard(() => this.#saveIfSure());
    const discard = this.#fault.guard(() => this.#discard());
    const actions = line(
      button("Save the settings", save, { class: "primary" }),
      button("Discard my edits", discard),
      this.#state,
    );
    this.element = stack(this.#body, this.#fault, actions, this.#outcome);
    this.#body.addEventListener("replaced", () => fill(this.#fault));
  }

  /** @param {File} file */
  load = (file) => this.#editor.files.load(file);

  /** Takes news of the site. Edits that are not saved stay as they are. @param {Site} site */
  setSite(site) {
    this.#site = site;
    if (this.#isEdited || same(this.#draft.base, settingsOf(site))) this.#showNotices(this.#editor);
    else this.#reopen();
  }

  get #isEdited() {
    return this.#draft.lost.length > 0 || !same(this.#draft.base, finished(this.#draft.edits));
  }

  #fresh() {
    return { base: settingsOf(this.#site), lost: [], edits: { settings: settingsOf(this.#site), names: {} } };
  }

  #open() {
    const editor = new Editor(this.#draft.edits, {}, () => this.#noteEdit());
    fill(this.#body, editor.element);
    this.#showNotices(editor);
    this.#noteEdit();
    return editor;
  }

  #reopen() {
    const wasOpen = [...this.#body.querySelectorAll("details")].map((part) => part.open);
    this.#draft = this.#fresh();
    this.#editor = this.#open();
    for (const [place, part] of this.#body.querySelectorAll("details").entries()) part.open = wasOpen[place];
  }

  /** @param {Editor} editor */
  #showNotices(editor) {
    const lasting = this.#site.notices.filter(({ code }) => !OF_THE_FORM.includes(code) && code !== "marshals_moved");
    fill(this.notices, warnings(lasting), editor.notices);
  }

  #noteEdit() {
    const isEdited = this.#isEdited;
    this.#state.textContent = isEdited ? "Your edits are not saved yet." : "";
    if (isEdited) {
      keep(draftName(this.#site.site), this.#draft);
      fill(this.#outcome);
    } else forget(draftName(this.#site.site));
  }

  async #discard() {
    this.#site = await send("GET sites/{site}", { site: this.#site.site });
    this.#reopen();
    fill(this.#outcome, note("The form shows the settings that are in force."));
  }

  /** @returns {Promise<void>} */
  async #saveIfSure() {
    const edited = await this.#editor.checked();
    const doubts = await doubtsAtSite(edited, this.#site, this.#draft.base);
    if (!same(edited, finished(this.#draft.edits))) return this.#saveIfSure();
    if (!doubts.length) return this.#save(false);
    const save = this.#fault.guard(() => this.#save(false));
    const said = doubts.map((text) => el("p", {}, text));
    fill(
      this.#outcome,
      question("Nothing has been saved yet. Is this meant?", stack(said, line(button("Yes, save anyway", save)))),
    );
    this.#outcome.focus();
  }

  /** @param {boolean} insists Whether to replace what somebody else has saved. */
  async #save(insists) {
    const [edited, { base, lost }] = [await this.#editor.checked(), this.#draft];
    try {
      this.#site = await updateSettings(this.#site.site, (latest) => merged(base, edited, latest, { lost, insists }));
    } catch (error) {
      if (error instanceof Clash) return this.#askWhoseHold();
      if (isLost(error)) {
        lost.push(edited);
        this.#noteEdit();
        throw refusal("The service did not answer, so the settings may or may not be saved. Saving again is safe.");
      }
      if (hasCode(error, "conflict")) refuseAny(await changesInTheWay(this.#site, edited));
      throw error;
    }
    // What was typed while the save was under way stays in the form.
    if (same(edited, finished(this.#draft.edits))) this.#reopen();
    else {
      Object.assign(this.#draft, { base: edited, lost: [] });
      this.#noteEdit();
    }
    this.#onSaved(this.#site);
    const moved = this.#site.notices.filter(({ code }) => code === "marshals_moved");
    fill(this.#outcome, el("p.read", {}, "The settings are saved, and hold from now on."), warnings(moved));
  }

  #askWhoseHold() {
    const text = "Somebody else has saved changes to the same settings since you began, so yours have not been saved.";
    const answers = line(
      button(
        "Show theirs, and discard mine",
        this.#fault.guard(() => this.#discard()),
      ),
      button(
        "Replace theirs with mine",
        this.#fault.guard(() => this.#save(true)),
      ),
    );
    fill(this.#outcome, question(text, answers));
    this.#outcome.focus();
  }
}

/**
 * Says which changes in force name something that these settings lack.
 * @param {Site} site @param {Settings} settings
 */
async function changesInTheWay({ site, now }, settings) {
  if (settings.kind !== "screening") return [];
  const { resources, teams, risk_levels } = settings.checkpoint;
  /** @type {(names: string[], entries: { id: string }[]) => string[]} */
  const lacking = (names, entries) => names.filter((name) => !entries.some(({ id }) => id === name));
  /** @type {Change[]} */
  const changes = await everyItem("GET sites/{site}/changes", { site });
  return changes.flatMap((change) => {
    const [name] = [
      ...lacking(Object.keys({ ...change.capacity, ...change.waiting }), resources),
      ...lacking(change.teams ?? [], teams),
      ...lacking(change.risk_level ? [change.risk_level] : [], risk_levels),
    ];
    const advice = `“${name}” cannot be renamed or removed until this change has ended or is withdrawn`;
    return name ? [`${advice}: ${describeChange(change, dateOf(now))}`] : [];
  });
}
