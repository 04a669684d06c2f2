// The form for a site's settings, of either kind. It edits them in place, so those that it does not show are kept.

import { el, fill, line, note, stack } from "../shared/dom.js";
import { arrivals, headroom } from "./arrivals.js";
import { checkedByService, faultsOfEdits, faultsOfFields, refuseAny } from "./checks.js";
import { entry, Part } from "./controls.js";
import { inventedFigures, machines, methods, rates, shifts } from "./machines.js";
import { airportZones, dutyRules, marshals } from "./marshals.js";
import { finished } from "./names.js";
import { SettingsFiles } from "./settings-files.js";
import { levels, teams, terminals } from "./teams.js";
import { warnings } from "./wording.js";

/** @typedef {import("./names.js").Edits} Edits @typedef {import("./names.js").Settings} Settings */

const PAUSE_IN_TYPING = 300;

export class Editor {
  #edits;
  #known;
  #onChange;
  /** @type {Part[]} */
  #parts;
  #turn = 0;
  #timer = 0;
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
    this.files = new SettingsFiles(edits, () => this.checked());
    this.element = el(
      "div.stack.editor",
      {},
      this.files.element,
      this.#parts.map((part) => part.element),
    );
    for (const event of ["input", "change"]) this.element.addEventListener(event, () => this.#changed());
    for (const event of ["restructured", "replaced"]) this.element.addEventListener(event, () => this.#redraw());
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
