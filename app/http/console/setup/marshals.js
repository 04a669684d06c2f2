// The marshals of a new plan: how many each base has, and what tours they may fly.

import { refusal } from "./api.js";
import {
  button,
  details,
  el,
  field,
  fields,
  filePicker,
  fill,
  line,
  note,
  number,
  save,
  select,
  stack,
} from "./dom.js";
import { withNotices } from "./notes.js";
import { count, faultBox, OPTIONS, sum } from "./words.js";

/** @typedef {keyof typeof DEFAULTS} OptionName */

/** @satisfies {Params<"POST timetables/schedules">} */
const DEFAULTS = { marshals: "20", max_legs: 2, min_ground_minutes: 45, max_ground_minutes: 360, max_duty_minutes: "" };

/** @param {string} base @param {number} value @param {(count: number) => void} onValue */
const countField = (base, value, onValue) =>
  field(
    base,
    number({
      name: `base ${base}`,
      value,
      required: true,
      onchange: ({ target }) => onValue(target.valueAsNumber || 0),
    }),
  );

/** The form for a plan from a flight table. It saves and loads the options of `watchbill timetable` as a file. */
export class MarshalsForm {
  #onChange;
  #options = { ...DEFAULTS };
  #chosen = false;
  /** @type {string[]} */
  #airports = [];
  /** @type {Map<string, number>} */
  #bases = new Map();
  #tours = el("div.fields.wide");
  #counts = stack();

  /** @param {() => void} onChange */
  constructor(onChange) {
    this.#onChange = onChange;
    const fault = faultBox();
    const files = line(
      button("Save the marshals", () => save("marshals.json", this.#options)),
      filePicker("Load marshals", (file) => this.#load(file).then(() => fill(fault), fault.show), { accept: ".json" }),
    );
    this.element = stack(this.#tours, details("Marshals at each base", this.#counts), fault, files);
    this.#showTours();
  }

  /** Returns the options for converting the table. @param {FormData} _upload @param {Api["Survey"]} survey */
  prepare(_upload, survey) {
    this.#airports = survey.airports.map((each) => each.id);
    return this.#options;
  }

  /**
   * Shows the converted request, and returns the one to solve.
   * @param {Api["JobRequest"]} request @returns {Api["JobRequest"]}
   */
  finish(request) {
    const game = /** @type {Api["SchedulesGame"]} */ (request.game);
    this.#bases = new Map(game.resources.map((each) => [each.id, each.count]));
    // A field in which somebody is typing is left alone.
    const [total, typing] = [this.#tours.querySelector("[name=marshals]"), document.activeElement];
    if (total instanceof HTMLInputElement && typing !== total) total.value = String(sum([...this.#bases.values()]));
    const shown = [...this.#counts.querySelectorAll("input")];
    const same =
      shown.length === this.#bases.size &&
      [...this.#bases].every(
        ([base, count], place) =>
          shown[place].name === `base ${base}` && (shown[place] === typing || shown[place].valueAsNumber === count),
      );
    if (!same) this.#showCounts();
    if (!game.schedules.length)
      throw refusal(
        "No tour can be made of these flights. A tour ends where it began, so the table needs the flights back too, within the limits on a tour.",
      );
    if (this.#chosen) return request;
    const marshals = Number(DEFAULTS.marshals);
    const text = `The number of marshals is invented: ${marshals}, shared among the airports.`;
    return { ...request, about: withNotices(request.about, [{ code: "invented_marshals", text, count: marshals }]) };
  }

  /** @param {OptionName} name @param {string} value */
  #set(name, value) {
    Object.assign(this.#options, { [name]: value });
    this.#chosen ||= name === "marshals";
    this.#onChange();
  }

  /** @param {string} base @param {number} count */
  #setBase(base, count) {
    this.#set("marshals", [...this.#bases.set(base, count)].map((each) => each.join("=")).join(","));
  }

  /** @param {File} file */
  async #load(file) {
    const options = await new Response(file).json().catch(() => null);
    if (!options?.marshals || !Object.keys(options).every((name) => Object.hasOwn(DEFAULTS, name))) {
      throw refusal("This is not a file that “Save the marshals” wrote.");
    }
    this.#options = { ...DEFAULTS, ...options };
    this.#showTours();
    this.#set("marshals", options.marshals);
  }

  #showTours() {
    /** @param {OptionName} name @returns {Attributes<{ value: string }>} */
    const control = (name) => ({
      name,
      value: String(this.#options[name]),
      onchange: ({ target }) => this.#set(name, target.value),
    });
    fill(
      this.#tours,
      field(
        "Marshals in all",
        number({ required: true, ...control("marshals"), value: /^\d+$/.exec(this.#options.marshals)?.[0] }),
      ),
      field(OPTIONS.get("max_legs"), select(["2", "3", "4"], control("max_legs"))),
      /** @type {const} */ (["min_ground_minutes", "max_ground_minutes", "max_duty_minutes"]).map((name) =>
        field(OPTIONS.get(name), number({ ...control(name), placeholder: DEFAULTS[name] || "No limit" })),
      ),
    );
  }

  #showCounts() {
    const others = [["", "Choose…"], ...this.#airports.filter((airport) => !this.#bases.has(airport))];
    fill(
      this.#counts,
      note("A number in all is shared among the airports by their departures. Change any base to give your own."),
      fields(
        [...this.#bases].map(([base, count]) => countField(base, count, (value) => this.#setBase(base, value))),
        others.length > 1 &&
          field(
            "Add a base",
            select(others, {
              name: "another base",
              onchange: ({ target }) => target.value && this.#setBase(target.value, 1),
            }),
          ),
      ),
    );
  }
}

/**
 * The form for a request that already has its tours.
 * @param {Api["SchedulesGame"]} game @param {() => void} onChange
 */
export function countsForm(game, onChange) {
  const counts = new Map(game.resources.map((each) => [each.id, each.count]));
  const file = () => ({ marshals: [...counts].map((each) => each.join("=")).join(",") });
  /** @param {Api["Squad"]} base @returns {Api["Squad"]} */
  const withCount = (base) => ({ ...base, count: counts.get(base.id) ?? base.count });
  const fixed = game.resources.flatMap((each) => each.fixed ?? []).length;
  return {
    element: stack(
      fixed > 0 &&
        el("p.warning", {}, `This request fixes ${count(fixed, "tour")}, which every day's roster will have.`),
      el("h3", {}, "Marshals at each base"),
      fields(
        [...counts].map(([base, count]) =>
          countField(base, count, (value) => {
            counts.set(base, value);
            onChange();
          }),
        ),
      ),
      line(button("Save the marshals", () => save("marshals.json", file()))),
    ),
    editedGame: () => ({ ...game, resources: game.resources.map(withCount) }),
  };
}
