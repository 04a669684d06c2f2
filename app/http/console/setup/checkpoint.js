// The checkpoint of a new plan: its rules and headroom, and its file. It starts as the invented one.

import { refusal } from "./api.js";
import { button, details, el, field, fields, filePicker, fill, line, note, save, stack, tick } from "./dom.js";
import { equipmentTables, percentInput } from "./equipment.js";
import { withNotices } from "./notes.js";
import { faultBox, sum } from "./words.js";

/**
 * @typedef {Api["ScreeningGame"]} ScreeningGame
 * @typedef {Omit<ScreeningGame, "kind" | "targets" | "windows" | "risk_levels"> & { risk_levels: Level[] }} Checkpoint
 * @typedef {Api["RiskLevel"] & { share?: number }} Level
 */

const MOST_LISTED = 30;
/** @type {Api["Headroom"] & { on: boolean }} */
const DEFAULT_HEADROOM = { on: true, surge: 0.1, confidence: 0.95, required: false };
/** The service is always asked for the rules, so its own notice names them. @type {Api["Notice"]} */
const INVENTED_WITHOUT_RULES = {
  code: "invented_checkpoint",
  text: "The checkpoint is invented: its risk levels, resources, capacities and detection rates.",
};

/** @type {<T extends object, Name extends keyof T>(holder: T, ...names: Name[]) => Omit<T, Name>} */
const without = (holder, ...names) => {
  const copy = { ...holder };
  for (const name of names) delete copy[name];
  return copy;
};
/** @param {Checkpoint} checkpoint */
const hasRules = ({ risk_levels, resources, teams }) =>
  risk_levels.some((each) => each.teams && each.teams.length < teams.length) ||
  resources.some((each) => (each.spare_share ?? null) !== null);

export class CheckpointForm {
  #onChange;
  #fromTable;
  /**
   * As in a checkpoint file, but with capacities for `#minutes`, and with rules even while they are off.
   * @type {Checkpoint | null}
   */
  #checkpoint = null;
  #minutes = 60;
  #edited = false;
  /** A file that the service has not yet accepted. @type {Blob | null} */
  #loaded = null;
  /** @type {Checkpoint | null} */
  #invented = null;
  /** @type {Record<string, number>} */
  #shares = {};
  #rules = true;
  #targetsHaveRules = false;
  #noRules = el(
    "p.warning",
    { hidden: true },
    "No rule is set yet. Set them under “Resources, teams and risk levels”.",
  );
  /** The capacities that a request gives single windows, as text. @type {{ on: boolean, listed: string[] }} */
  #byWindow = { on: true, listed: [] };
  #headroom = { ...DEFAULT_HEADROOM };
  #switches = stack();
  #tables = stack();

  /** @param {() => void} onChange @param {{ fromTable: boolean }} options */
  constructor(onChange, { fromTable }) {
    this.#onChange = onChange;
    this.#fromTable = fromTable;
    const fault = faultBox();
    const files = line(
      button(
        "Save the checkpoint",
        fault.guard(() => save("checkpoint.json", this.#forAnHour())),
      ),
      fromTable && filePicker("Load a checkpoint", (file) => this.#load(file), { accept: ".json" }),
      fromTable && button("Back to the invented one", () => this.#reset()),
    );
    this.element = stack(
      this.#switches,
      this.#noRules,
      details("Resources, teams and risk levels", this.#tables),
      fault,
      files,
    );
    this.#showSwitches();
  }

  /** @param {ScreeningGame} game @param {() => void} onChange */
  static ofGame(game, onChange) {
    const form = new CheckpointForm(onChange, { fromTable: false });
    const arrivals = game.windows.flatMap((window) => Object.values(window.arrivals).flatMap(Object.entries));
    /** @param {string} [level] */
    const people = (level) =>
      sum(arrivals.filter(([id]) => level === undefined || id === level).map(([, each]) => each));
    form.#shares = Object.fromEntries(game.risk_levels.map(({ id }) => [id, people(id) / (people() || 1)]));
    form.#byWindow.listed = game.windows.flatMap(({ id, capacity }) =>
      Object.entries(capacity ?? {}).map(([resource, people]) => `${resource} ${people} at ${id}`),
    );
    form.#adoptSwitches(game);
    form.#adopt(game);
    return form;
  }

  /**
   * Adds the checkpoint to the upload of a flight table, and returns the options for converting it.
   * @param {FormData} upload @param {Api["Survey"]} survey @returns {Params<"POST timetables/screening">}
   */
  prepare(upload, survey) {
    const own = this.#loaded ?? (this.#edited && new Blob([JSON.stringify(this.#forAnHour())]));
    if (own) upload.append("checkpoint", own, "checkpoint");
    else this.#shares = survey.shares;
    // The rules are fetched even while they are off, so that they can still be turned on after an edit.
    return own ? {} : { rules: true, surge: this.#headroom.on && this.#headroom.surge };
  }

  /**
   * Shows the converted request, and returns the one to solve.
   * @param {Api["JobRequest"]} request @returns {Promise<Api["JobRequest"]>}
   */
  async finish(request) {
    const game = /** @type {ScreeningGame} */ (request.game);
    if (this.#loaded) {
      /** @type {Required<Level>[]} */
      const levels = JSON.parse(await this.#loaded.text()).risk_levels;
      [this.#shares, this.#loaded, this.#edited] = [
        Object.fromEntries(levels.map((each) => [each.id, each.share])),
        null,
        true,
      ];
      this.#adoptSwitches(game);
      this.#adopt(game);
    } else if (!this.#edited) {
      this.#adopt(game);
      this.#invented = structuredClone(this.#checkpoint);
    }
    const invented = this.#edited ? this.#stillInvented() : this.#rules ? [] : [INVENTED_WITHOUT_RULES];
    return { game: this.applyTo(game), about: withNotices(request.about, invented) };
  }

  /** @param {ScreeningGame} game @returns {ScreeningGame} */
  applyTo(game) {
    const checkpoint = this.#asSwitched();
    const targets = this.#rules ? game.targets : game.targets.map((target) => without(target, "teams"));
    this.#noRules.hidden = !this.#rules || this.#targetsHaveRules || hasRules(checkpoint);
    return {
      ...without(game, "headroom"),
      ...checkpoint,
      targets,
      windows: this.#byWindow.on ? game.windows : game.windows.map((window) => without(window, "capacity")),
      risk_levels: checkpoint.risk_levels.map((level) => without(level, "share")),
    };
  }

  /** The checkpoint with the rules and headroom switches applied. @returns {Checkpoint} */
  #asSwitched() {
    if (!this.#checkpoint) throw refusal("There is no checkpoint until the table has been read.");
    const { on, ...headroom } = this.#headroom;
    const { risk_levels, resources } = this.#checkpoint;
    const free = {
      risk_levels: risk_levels.map((each) => without(each, "teams")),
      resources: resources.map((each) => without(each, "spare_share")),
    };
    const checkpoint = { ...this.#checkpoint, ...(!this.#rules && free) };
    return on ? { ...checkpoint, headroom } : checkpoint;
  }

  /** The checkpoint as its file has it, with capacities per hour. @returns {Checkpoint} */
  #forAnHour() {
    const checkpoint = this.#asSwitched();
    /** @param {Api["ScreeningResource"]} each @returns {Api["ScreeningResource"]} */
    const hourly = (each) => ({ ...each, capacity: each.capacity && Math.round((each.capacity * 60) / this.#minutes) });
    // A file that says nothing of headroom gets some.
    return { headroom: null, ...checkpoint, resources: checkpoint.resources.map(hourly) };
  }

  /** @param {ScreeningGame} game */
  #adopt(game) {
    const own = structuredClone(without(game, "kind", "targets", "windows", "window_minutes", "headroom"));
    this.#checkpoint = {
      ...own,
      risk_levels: own.risk_levels.map((level) => ({ ...level, share: this.#shares[level.id] })),
    };
    this.#minutes = game.window_minutes ?? 60;
    this.#showTables();
  }

  /** @param {ScreeningGame} game */
  #adoptSwitches(game) {
    this.#targetsHaveRules = game.targets.some((target) => target.teams);
    this.#rules = hasRules(game) || this.#targetsHaveRules;
    this.#headroom = { surge: 0.1, confidence: 0.95, ...game.headroom, on: Boolean(game.headroom) };
    this.#showSwitches();
  }

  /**
   * Warns of capacities that are still the invented ones. The service cannot tell, as it sizes them to each table.
   * @returns {Api["Notice"][]}
   */
  #stillInvented() {
    const resources = this.#checkpoint?.resources ?? [];
    const same = resources.filter((own) =>
      this.#invented?.resources.some((its) => its.id === own.id && its.capacity === own.capacity),
    );
    const [count, total] = [same.length, resources.length];
    const text = `The checkpoint's capacities are still the invented ones: ${count} of ${total}.`;
    return count ? [{ code: "invented_capacities", text, count, total }] : [];
  }

  /** @param {File} file */
  async #load(file) {
    this.#loaded = new Blob([await file.text()]);
    this.#onChange();
  }

  #reset() {
    [this.#loaded, this.#edited, this.#rules, this.#headroom] = [null, false, true, { ...DEFAULT_HEADROOM }];
    this.#showSwitches();
    this.#onChange();
  }

  #showSwitches() {
    const changed = () => {
      this.#loaded = null;
      this.#onChange();
    };
    /** @type {(apply: (on: boolean) => unknown) => OnChange} */
    const flip =
      (apply) =>
      ({ target }) => {
        apply(target.checked);
        changed();
        this.#showSwitches();
        this.#showTables();
      };
    /** @param {"surge" | "confidence"} name @param {Attributes} attributes */
    const share = (name, attributes) =>
      percentInput(
        this.#headroom[name],
        (value) => {
          Object.assign(this.#headroom, { [name]: value });
          changed();
        },
        { name, required: true, ...attributes },
      );
    fill(
      this.#switches,
      tick(
        [
          el("b", {}, "Rules"),
          note("Some risk levels may go only through certain teams, such as enhanced checks for selectees."),
        ],
        {
          name: "rules",
          checked: this.#rules,
          onchange: flip((on) => (this.#rules = on)),
        },
      ),
      tick(
        [
          el("b", {}, "Headroom"),
          note("Keeps some capacity free, so that lines stay short when more people come than were forecast."),
        ],
        {
          name: "headroom",
          checked: this.#headroom.on,
          onchange: flip((on) => (this.#headroom.on = on)),
        },
      ),
      this.#headroom.on &&
        fields(
          field("More people, %", share("surge", { max: 1000 })),
          field("Confidence, %", share("confidence", { min: 50, max: 99.99 })),
        ),
    );
  }

  #showTables() {
    if (!this.#checkpoint) return;
    /** @param {boolean} redraw */
    const onEdit = (redraw) => {
      [this.#edited, this.#loaded] = [true, null];
      if (redraw) this.#showTables();
      this.#onChange();
    };
    const { on, listed } = this.#byWindow;
    const byWindow =
      listed.length > 0 &&
      tick(
        [
          el("b", {}, "Some windows keep capacities of their own, whatever is entered above"),
          note(
            listed.slice(0, MOST_LISTED).join(", "),
            listed.length > MOST_LISTED && ` and ${listed.length - MOST_LISTED} more`,
          ),
        ],
        {
          name: "by window",
          checked: on,
          onchange: ({ target }) => {
            this.#byWindow.on = target.checked;
            onEdit(false);
          },
        },
      );
    fill(
      this.#tables,
      equipmentTables(this.#checkpoint, onEdit, {
        byWindow,
        rules: this.#rules,
        shares: this.#fromTable,
        minutes: this.#minutes,
      }),
    );
  }
}
