// The form for a site's settings, of either kind. It edits them in place, so those that it does not show are kept.

import { hasCode, Problem, refusal, send } from "../shared/api.js";
import { button, el, filePicker, fill, line, note, save, stack } from "../shared/dom.js";
import { faultBox } from "../shared/faults.js";
import { count } from "../shared/words.js";
import { arrivals, headroom } from "./arrivals.js";
import { faultsOfEdits, faultsOfFields, refuseAny } from "./checks.js";
import { entry, Part } from "./controls.js";
import { sorted } from "./files.js";
import { inventedFigures, machines, methods, rates, shifts } from "./machines.js";
import { airportZones, dutyRules, marshals } from "./marshals.js";
import { finished } from "./names.js";
import { questions, withAnswer } from "./questions.js";
import { levels, teams, terminals } from "./teams.js";
import { LABELS, placeIn, warnings } from "./wording.js";

/** @typedef {import("./names.js").Edits} Edits @typedef {import("./names.js").Settings} Settings */

/** A file of settings does not move a site, or alter how its tables are read. */
const NOT_FROM_A_FILE = ["timezone", "airport", "reading", "site", "now", "dates", "warnings", "notices"];
const PAUSE_IN_TYPING = 300;

/**
 * Has the service check settings, and returns its notices. Its faults are given their places.
 *  @param {Settings} settings
 */
export async function checkedByService(settings, source = "") {
  try {
    return (await send("POST previews/settings", {}, { json: settings })).notices;
  } catch (error) {
    if (!hasCode(error, "invalid_request") || !error.body.errors) throw error;
    const errors = error.body.errors.map((fault) => ({
      ...fault,
      detail: [source, placeIn(fault, settings), fault.detail].filter(Boolean).join(": "),
    }));
    throw new Problem({ ...error.body, errors });
  }
}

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

export class Editor {
  #edits;
  #known;
  #onChange;
  /** @type {Part[]} */
  #parts;
  #turn = 0;
  #timer = 0;
  #fileOutcome = el("div.stack", { role: "status", tabindex: -1 });
  #fileFault = faultBox({ labels: LABELS });
  /** What the service would warn of. It changes by itself, so nothing that can be clicked should come after it. */
  notices = stack();

  /**
   * @param {Edits} edits They are altered in place.  @param {import("./checks.js").Known} known
   * @param {() => void} onChange
   */
  constructor(edits, known, onChange) {
    this.#edits = edits;
    this.#known = known;
    this.#onChange = onChange;
    const isCheckpoint = edits.settings.kind === "screening";
    this.#parts = isCheckpoint ? this.#checkpointParts() : this.#marshalParts();
    if (edits.settings.notes?.length) this.#parts.push(this.#part("Notes on every day's plan", notes));
    const files = line(
      filePicker(isCheckpoint ? "Load a checkpoint" : "Load marshals from a table", (file) =>
        this.load(file).catch(this.#fileFault.show),
      ),
      button(
        isCheckpoint ? "Download the checkpoint" : "Download marshals and rules",
        this.#fileFault.guard(() => this.#download()),
      ),
    );
    this.element = el(
      "div.stack.editor",
      {},
      files,
      this.#fileOutcome,
      this.#fileFault,
      this.#parts.map((part) => part.element),
    );
    for (const event of ["input", "change"]) this.element.addEventListener(event, () => this.#changed());
    this.element.addEventListener("restructured", () => this.#redraw());
    for (const part of this.#parts) part.draw();
    this.#showNotices();
  }

  /** Returns the settings to save, or throws a problem that says what is wrong with them. */
  async checked() {
    refuseAny(faultsOfFields(this.element));
    refuseAny(faultsOfEdits(this.#edits, this.#known));
    const settings = structuredClone(finished(this.#edits));
    await checkedByService(settings);
    return settings;
  }

  /** Puts a checkpoint, a site's settings or a table of marshals into the form. @param {File} file */
  async load(file) {
    fill(this.#fileFault);
    fill(this.#fileOutcome);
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
      this.#loaded(
        before,
        `The ${count(found.marshals.length, "marshal")} of ${file.name} are in the form now.`,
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
        this.#loadMarshals(file, added || withAnswer(reading, option, value)).catch(this.#fileFault.show);
      };
      fill(this.#fileOutcome, el("p", {}, `${file.name} has not been loaded.`), questions(faults, [], onAnswer));
      this.#fileOutcome.focus();
    }
  }

  /** @param {Edits} before What the file has replaced. @param {string} text @param {Api["Notice"][]} notices */
  #loaded(before, text, notices = []) {
    const undo = () => {
      Object.assign(this.#edits, before);
      this.#redraw();
      fill(this.#fileOutcome, note("The form is as it was before the file was loaded."));
      this.#fileOutcome.focus();
    };
    this.#redraw();
    fill(this.#fileOutcome, el("div.read.line.spread", {}, text, button("Undo", undo)), warnings(notices));
    this.#fileOutcome.focus();
  }

  /** Only what the service accepts is written, so the file can always be loaded again. */
  async #download() {
    const settings = await this.checked();
    if (settings.kind === "screening") return save("checkpoint.json", settings.checkpoint);
    const { kind, timezone, marshals = [], rules = {}, airports } = settings;
    save("marshals.json", { kind, timezone, marshals, rules, airports });
  }

  #checkpointParts() {
    const edits = /** @type {import("./names.js").CheckpointEdits} */ (this.#edits);
    /** @param {string} title @param {import("./machines.js").Content} content */
    const part = (title, content, isOpen = false) => this.#part(title, (_, own) => content(edits, own), isOpen);
    return [
      part("Machines", machines, true),
      part("Shifts", shifts, true),
      part("Teams", teams),
      part("Risk levels", levels),
      part("Attack methods", methods),
      part("What the machines catch", rates),
      part("Terminals", (_, own) => terminals(edits, own, this.#known.terminals ?? [])),
      part("When people arrive", arrivals),
      part("Spare capacity", headroom),
      part("Invented figures", inventedFigures),
    ];
  }

  #marshalParts() {
    const settings = () => /** @type {Api["MarshalSettings"]} */ (this.#edits.settings);
    /** @param {string} title @param {import("./marshals.js").Content} content */
    const part = (title, content, isOpen = false) => this.#part(title, (_, own) => content(settings(), own), isOpen);
    const zones = Object.keys(settings().airports ?? {}).length ? [part("Airports' time zones", airportZones)] : [];
    return [part("Marshals", marshals, true), part("Rules of duty and rest", dutyRules), ...zones];
  }

  /** @param {string} title @param {(settings: Settings, part: Part) => Child} content */
  #part(title, content, isOpen = false) {
    /** @type {Part} */
    const part = new Part(title, () => content(this.#edits.settings, part), { isOpen });
    return part;
  }

  #redraw() {
    for (const part of this.#parts) part.draw();
    this.#changed();
  }

  #changed() {
    this.#onChange();
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.element.isConnected && this.#showNotices(), PAUSE_IN_TYPING);
  }

  /** Settings that are half typed have no notices of their own, so the last ones stay. */
  async #showNotices() {
    const turn = ++this.#turn;
    const notices = await checkedByService(finished(this.#edits)).catch(() => null);
    if (notices && turn === this.#turn) fill(this.notices, warnings(notices));
  }
}

/** @param {Settings} settings @param {Part} part */
function notes({ notes: all = [] }, part) {
  const rows = all.map((text, place) =>
    entry(
      `Note ${place + 1}`,
      line(
        el("p", {}, text),
        part.remover(() => void all.splice(place, 1)),
      ),
    ),
  );
  return [note("Remove a note once it is no longer true."), rows];
}
