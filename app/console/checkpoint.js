// The checkpoint of a new plan: its rules and headroom, and its file. It starts as the invented one.

import { refusal } from "./api.js";
import { button, details, el, field, fields, filePicker, fill, line, note, save, stack, tick } from "./dom.js";
import { equipmentTables, percentInput } from "./equipment.js";
import { faultBox, sum } from "./words.js";

const MOST_LISTED = 30;

const without = (holder, ...names) =>
  Object.fromEntries(Object.entries(holder).filter(([name]) => !names.includes(name)));
const hasRules = ({ risk_levels, resources, teams }) =>
  risk_levels.some((each) => each.teams?.length < teams.length) ||
  resources.some((each) => (each.spare_share ?? null) !== null);

export class CheckpointForm {
  #onChange;
  #fromTable;
  /** As in a checkpoint file, but with capacities for `#minutes`, and with rules even while they are off. */
  #checkpoint = null;
  #minutes = 60;
  #edited = false;
  /** A file that the service has not yet accepted. */
  #loaded = null;
  #invented = null;
  #shares = {};
  #rules = true;
  #targetsHaveRules = false;
  #noRules = el(
    "p.warning",
    { hidden: true },
    "No rule is set yet. Set them under “Resources, teams and risk levels”.",
  );
  /** The capacities that a request gives single windows, as text. */
  #byWindow = { on: true, listed: [] };
  #headroom = { on: true, surge: 0.1, confidence: 0.95, required: false };
  #switches = stack();
  #tables = stack();

  constructor(onChange, { fromTable }) {
    [this.#onChange, this.#fromTable] = [onChange, fromTable];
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

  static ofGame(game, onChange) {
    const form = new CheckpointForm(onChange, { fromTable: false });
    const arrivals = game.windows.flatMap((window) => Object.values(window.arrivals).flatMap(Object.entries));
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

  /** For a table: adds to the upload, and returns the conversion's options. */
  prepare(upload, survey) {
    const own = this.#loaded ?? (this.#edited && new Blob([JSON.stringify(this.#forAnHour())]));
    if (own) upload.append("checkpoint", own, "checkpoint");
    else this.#shares = survey.shares;
    // Its rules are fetched even while they are off, or after an edit there would be none to turn on.
    return own ? {} : { rules: true, surge: this.#headroom.on && this.#headroom.surge };
  }

  /** For a table: takes in what the conversion made, and returns the request to solve. */
  async finish(request) {
    if (this.#loaded) {
      const levels = JSON.parse(await this.#loaded.text()).risk_levels;
      [this.#shares, this.#loaded, this.#edited] = [
        Object.fromEntries(levels.map((each) => [each.id, each.share])),
        null,
        true,
      ];
      this.#adoptSwitches(request.game);
      this.#adopt(request.game);
    } else if (!this.#edited) {
      this.#adopt(request.game);
      this.#invented = structuredClone(this.#checkpoint);
    }
    const given = request.about.notes.map((text) => (this.#rules ? text : text.replace("levels, rules, ", "levels, ")));
    const notes = [...(this.#edited ? this.#stillInvented() : []), ...given];
    return { game: this.applyTo(request.game), about: { ...request.about, notes } };
  }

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

  #asSwitched() {
    if (!this.#checkpoint) throw refusal("There is no checkpoint until the table has been read.");
    const { on, ...headroom } = this.#headroom;
    const { risk_levels, resources } = this.#checkpoint;
    const free = {
      risk_levels: risk_levels.map((each) => without(each, "teams")),
      resources: resources.map((each) => without(each, "spare_share")),
    };
    return { ...this.#checkpoint, ...(!this.#rules && free), ...(on && { headroom }) };
  }

  #forAnHour() {
    const checkpoint = this.#asSwitched();
    const resources = checkpoint.resources.map((each) => ({
      ...each,
      capacity: each.capacity && Math.round((each.capacity * 60) / this.#minutes),
    }));
    // A file that says nothing of headroom gets some.
    return { headroom: null, ...checkpoint, resources };
  }

  #adopt(game) {
    const own = structuredClone(without(game, "kind", "targets", "windows", "window_minutes", "headroom"));
    this.#checkpoint = {
      ...own,
      risk_levels: own.risk_levels.map((level) => ({ ...level, share: this.#shares[level.id] })),
    };
    this.#minutes = game.window_minutes ?? 60;
    this.#showTables();
  }

  #adoptSwitches(game) {
    this.#targetsHaveRules = game.targets.some((target) => target.teams);
    this.#rules = hasRules(game) || this.#targetsHaveRules;
    this.#headroom = { surge: 0.1, confidence: 0.95, ...game.headroom, on: Boolean(game.headroom) };
    this.#showSwitches();
  }

  /** The service knows its invented rates in any file, but not capacities, which it sizes to each table. */
  #stillInvented() {
    const { resources } = this.#checkpoint;
    const same = resources.filter((own) =>
      this.#invented?.resources.some((its) => its.id === own.id && its.capacity === own.capacity),
    );
    return same.length
      ? [`The checkpoint's capacities are still the invented ones: ${same.length} of ${resources.length}.`]
      : [];
  }

  async #load(file) {
    this.#loaded = new Blob([await file.text()]);
    this.#onChange();
  }

  #reset() {
    [this.#loaded, this.#edited, this.#rules, this.#headroom] = [
      null,
      false,
      true,
      { on: true, surge: 0.1, confidence: 0.95, required: false },
    ];
    this.#showSwitches();
    this.#onChange();
  }

  #showSwitches() {
    const changed = (apply) => (value) => {
      apply(value);
      this.#loaded = null;
      this.#onChange();
    };
    const flip =
      (apply) =>
      ({ target }) => {
        changed(apply)(target.checked);
        this.#showSwitches();
        if (this.#checkpoint) this.#showTables();
      };
    const share = (name, attributes) =>
      percentInput(
        this.#headroom[name],
        changed((value) => (this.#headroom[name] = value)),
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
    const onEdit = (reshaped) => {
      [this.#edited, this.#loaded] = [true, null];
      if (reshaped) this.#showTables();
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
          onchange: ({ target }) => onEdit(false, (this.#byWindow.on = target.checked)),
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
