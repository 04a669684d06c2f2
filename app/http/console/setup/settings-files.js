// Loads a file into the form for a site's settings, and downloads what is in that form.

import { hasCode, refusal, send } from "../shared/api.js";
import { button, el, filePicker, fill, line, note, save, stack } from "../shared/dom.js";
import { faultBox } from "../shared/faults.js";
import { count } from "../shared/words.js";
import { checkedByService } from "./checks.js";
import { MARSHALS_NOTE, removeNote } from "./example-notes.js";
import { sorted } from "./files.js";
import { finished } from "./names.js";
import { questions, withAnswer } from "./questions.js";
import { LABELS, placeIn, warnings } from "./wording.js";

/** @typedef {import("./names.js").Edits} Edits @typedef {import("./names.js").Settings} Settings */

/** A file of settings does not move a site, or alter how its tables are read. */
const NOT_FROM_A_FILE = ["timezone", "airport", "reading", "site", "now", "dates", "warnings", "notices"];
/** The form has these, and a checkpoint file cannot hold them. With any of them, the site's settings are downloaded. */
const BESIDE_A_CHECKPOINT = [
  "terminals",
  "lead_minutes",
  "spread_minutes",
  "load_factor",
  "default_seats",
  "window_minutes",
];

/**
 * Lays a file's settings over those being edited, once the service has accepted the result.
 * @param {Edits} edits @param {Partial<Settings>} loaded @param {string} name The file's name.
 */
export async function adopt(edits, loaded, name) {
  if (loaded.kind !== edits.settings.kind)
    throw refusal(
      `${name} is for ${loaded.kind === "marshals" ? "a marshal service" : "a checkpoint"}, and this site is not one.`,
    );
  const own = Object.fromEntries(Object.entries(loaded).filter(([field]) => !NOT_FROM_A_FILE.includes(field)));
  const settings = { ...finished(edits), ...own };
  await checkedByService(settings, `${name} was not loaded`);
  Object.assign(edits, { settings, names: {} });
}

/** Its element sends the event `replaced` when a file, or the undoing of one, has altered the edits. */
export class SettingsFiles {
  #edits;
  #checked;
  #outcome = el("div.stack", { role: "status", tabindex: -1 });
  #fault = faultBox({ labels: LABELS });

  /** @param {Edits} edits They are altered in place. @param {() => Promise<Settings>} checked */
  constructor(edits, checked) {
    this.#edits = edits;
    this.#checked = checked;
    const [loads, downloads] =
      edits.settings.kind === "screening"
        ? ["Load a checkpoint", "Download the checkpoint"]
        : ["Load marshals from a table", "Download marshals and rules"];
    const download = this.#fault.guard(() => this.#download());
    const picker = filePicker(loads, (file) => this.load(file).catch(this.#fault.show));
    this.element = stack(line(picker, button(downloads, download)), this.#outcome, this.#fault);
  }

  /** Puts a checkpoint, a site's settings or a table of marshals into the form. @param {File} file */
  async load(file) {
    fill(this.#fault);
    fill(this.#outcome);
    const { settings } = await sorted(file);
    if (!settings && this.#edits.settings.kind === "marshals") return this.#loadMarshals(file, {});
    if (!settings) throw refusal(`${file.name} is not a checkpoint file, so nothing was changed.`);
    const before = { ...this.#edits };
    await adopt(this.#edits, settings, file.name);
    this.#loaded(before, `${file.name} is in the form now.`);
  }

  /** @param {File} file @param {Params<"POST previews/marshals">} reading */
  async #loadMarshals(file, reading) {
    try {
      const found = await send("POST previews/marshals", reading, { body: file });
      const before = structuredClone(this.#edits);
      Object.assign(this.#edits.settings, { marshals: found.marshals });
      removeNote(this.#edits.settings, MARSHALS_NOTE);
      this.#loaded(
        before,
        `The form now has the ${count(found.marshals.length, "marshal")} of ${file.name}.`,
        found.notices,
      );
    } catch (error) {
      if (!hasCode(error, "invalid_request")) throw error;
      const faults = (error.body.errors ?? [{ pointer: "", detail: error.body.detail }]).map((fault) =>
        fault.pointer ? { ...fault, detail: `${placeIn(fault, {})}: ${fault.detail}` } : fault,
      );
      /** @type {import("./questions.js").OnAnswer} */
      const onAnswer = (option, value) => {
        // Several columns may hold days off, so such an answer adds to the earlier ones.
        const added = option === "column" && { ...reading, column: [...(reading.column || []), value] };
        this.#loadMarshals(file, added || withAnswer(reading, option, value)).catch(this.#fault.show);
      };
      fill(this.#outcome, el("p", {}, `${file.name} has not been loaded.`), questions(faults, [], onAnswer));
      this.#outcome.focus();
    }
  }

  /** @param {Edits} before What the file has replaced. @param {string} text @param {Api["Notice"][]} notices */
  #loaded(before, text, notices = []) {
    const undo = () => {
      Object.assign(this.#edits, before);
      this.#replaced();
      fill(this.#outcome, note("The form is as it was before the file was loaded."));
      this.#outcome.focus();
    };
    this.#replaced();
    fill(this.#outcome, el("div.read.line.spread", {}, text, button("Undo", undo)), warnings(notices));
    this.#outcome.focus();
  }

  /** Only what the service accepts is written, so the file can always be loaded again. */
  async #download() {
    const settings = await this.#checked();
    if (settings.kind === "screening") {
      const { kind, timezone, checkpoint } = settings;
      const beside = Object.entries(settings).filter(([field]) => BESIDE_A_CHECKPOINT.includes(field));
      if (!beside.length) return save("checkpoint.json", checkpoint);
      return save("site.json", { kind, timezone, checkpoint, ...Object.fromEntries(beside) });
    }
    const { kind, timezone, marshals = [], rules = {}, airports } = settings;
    save("marshals.json", { kind, timezone, marshals, rules, airports });
  }

  #replaced() {
    this.element.dispatchEvent(new Event("replaced", { bubbles: true }));
  }
}
