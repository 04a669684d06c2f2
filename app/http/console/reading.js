// How a flight table is read: its airport, its date, its columns, and the rows to keep.

import { send } from "./api.js";
import { today } from "./days.js";
import { details, el, field, fill, note, number, select, stack, tick } from "./dom.js";
import { count, OPTIONS } from "./words.js";

/** @typedef {Params<"POST timetables/survey">} ReadingOptions */

const USUAL_COLUMNS = [
  "flight",
  "carrier",
  "departure",
  "arrival",
  "origin",
  "destination",
  "date",
  "seats",
  "passengers",
  "loss",
];
/** @type {(keyof ReadingOptions)[]} */
const FLAGS = ["keep_cancelled", "keep_codeshares", "keep_cargo", "keep_arrivals", "skip_bad_rows"];
const DATE_ORDERS = [
  ["", "As the table shows"],
  ["dmy", "Day first"],
  ["mdy", "Month first"],
];

export class ReadingForm {
  #file;
  #onChange;
  /** @type {ReadingOptions} */
  #options = {};
  /** The column that the user chose for each meaning. @type {Map<string, string>} */
  #columns = new Map();
  /** What the user chose. It applies while the table has it. @type {{ airport?: string, date?: string }} */
  #asked = {};
  /** What applies now. @type {{ airport?: string, date?: string }} */
  #taken = {};
  /** @type {{ key?: string, found?: Api["Survey"] }} */
  #surveyed = {};
  #columnControls = stack();
  #columnsPart;
  #morePart;

  /** @param {Blob} file @param {() => void} onChange */
  constructor(file, onChange) {
    this.#file = file;
    this.#onChange = onChange;
    this.day = el("div.fields.wide");
    this.#columnsPart = details(
      "Columns",
      note("Each list shows the column that was read. Choose another to put it right."),
      this.#columnControls,
    );
    this.#morePart = details("Rows, dates and times", this.#more());
    this.element = stack(this.#columnsPart, this.#morePart);
  }

  /**
   * Asks the service what the table holds, and shows it. The answer is cached until an option that affects it changes.
   * @param {boolean} byAirport @param {() => boolean} isStale
   */
  async survey(byAirport, isStale) {
    const { sheet, date_order, timezone, encoding } = this.#options;
    /** @type {ReadingOptions} */
    const query = { sheet, date_order, timezone, encoding, column: this.#chosenColumns() };
    const key = JSON.stringify(query);
    const found =
      (key === this.#surveyed.key && this.#surveyed.found) ||
      (await send("POST timetables/survey", query, { body: this.#file }));
    if (!isStale()) {
      this.#surveyed = { key, found };
      this.#showDay(found, byAirport);
      this.#showColumns(found);
      if (found.fault) this.reveal(found.fault);
    }
    return found;
  }

  /** @param {boolean} byAirport @returns {Params<"POST timetables/screening">} */
  query(byAirport) {
    return {
      ...this.#options,
      column: this.#chosenColumns(),
      date: this.#taken.date,
      airport: byAirport && this.#taken.airport,
    };
  }

  /** Opens the parts of the form that an error message mentions. @param {string} message */
  reveal(message) {
    if (message.includes("`column")) this.#columnsPart.open = true;
    if (/`(keep_|skip_|date_order|timezone|encoding)/.test(message)) this.#morePart.open = true;
  }

  #chosenColumns() {
    return [...this.#columns].map(([name, place]) => `${name}=${place}`);
  }

  /**
   * @template {object} Holder
   * @param {Holder} holder @param {keyof Holder} name @returns {OnChange<HTMLInputElement | HTMLSelectElement>}
   */
  #setter(holder, name) {
    return ({ target }) => {
      Object.assign(holder, { [name]: target.type === "checkbox" ? target.checked : target.value.trim() });
      this.#onChange();
    };
  }

  /** @param {Api["Survey"]} survey @param {boolean} byAirport */
  #showDay({ sheets, airports, dates }, byAirport) {
    /** @param {string[]} choices @param {...(string | undefined)} wanted */
    const among = (choices, ...wanted) => wanted.find((each) => each && choices.includes(each)) ?? choices[0];
    const { airport, date } = this.#asked;
    this.#taken = {
      airport: among(
        airports.map((each) => each.id),
        airport,
      ),
      date: dates.length ? among(dates, date, today()) : date,
    };
    /** @param {"airport" | "date"} name */
    const control = (name) => ({ name, value: this.#taken[name], onchange: this.#setter(this.#asked, name) });
    /** @type {Attributes<HTMLSelectElement>} */
    const sheet = {
      name: "sheet",
      value: this.#options.sheet ?? "",
      onchange: ({ target }) => this.#chooseSheet(target.value),
    };
    // A date is typed part by part, and each part is a change, so its field must not be made anew.
    const typed =
      this.day.querySelector("[type=date]")?.parentNode ??
      field("Date", el("input", { type: "date", ...control("date") }));
    const shown = [
      sheets.length > 1 && field("Worksheet", select([["", "Choose…"], ...sheets], sheet)),
      byAirport &&
        airports.length > 0 &&
        field(
          "Airport",
          select(
            airports.map(({ id, rows }) => [id, `${id} (${count(rows, "row")})`]),
            control("airport"),
          ),
        ),
      dates.length ? field("Date", select(dates, control("date"))) : typed,
    ];
    if (!typed.contains(document.activeElement)) fill(this.day, shown);
  }

  /** @param {string} name */
  #chooseSheet(name) {
    this.#options.sheet = name;
    this.#columns.clear();
    this.#onChange();
  }

  /** @param {Api["Survey"]} survey */
  #showColumns({ headings, columns }) {
    const choices = [["", "None"], ...headings.map((heading, place) => [place + 1, heading || `Column ${place + 1}`])];
    /** @param {string} name */
    const control = (name) => {
      /** @type {OnChange<HTMLSelectElement>} */
      const onchange = ({ target }) => {
        this.#columns.set(name, target.value);
        this.#onChange();
      };
      const label = name[0].toUpperCase() + name.slice(1).replaceAll("_", " ");
      return field(
        label,
        select(choices, {
          name: `column ${name}`,
          value: String(this.#columns.get(name) ?? columns[name] ?? ""),
          onchange,
        }),
      );
    };
    /** @param {string} name */
    const inUse = (name) => USUAL_COLUMNS.includes(name) || columns[name] || this.#columns.has(name);
    const others = Object.keys(columns).filter((name) => !USUAL_COLUMNS.includes(name));
    /** @param {string[]} names */
    const lists = (names) => el("div.fields.wide", {}, names.map(control));
    const rest = details("Other meanings", lists(others.filter((name) => !inUse(name))));
    fill(this.#columnControls, headings.length > 0 && [lists([...USUAL_COLUMNS, ...others.filter(inUse)]), rest]);
  }

  #more() {
    /** @param {keyof ReadingOptions} name */
    const control = (name) => ({ name, onchange: this.#setter(this.#options, name) });
    /** @param {keyof ReadingOptions} name @param {(attributes: ReturnType<typeof control>) => Child} make */
    const labelled = (name, make) => field(OPTIONS.get(name), make(control(name)));
    const zones = [["", "Times are local"], ...Intl.supportedValuesOf("timeZone")];
    return [
      el(
        "div.fields.wide",
        {},
        FLAGS.map((name) => tick(OPTIONS.get(name), control(name))),
      ),
      el(
        "div.fields.wide",
        {},
        labelled("date_order", (each) => select(DATE_ORDERS, each)),
        labelled("timezone", (each) => select(zones, each)),
        labelled("encoding", (each) => el("input", { type: "text", placeholder: "Guessed", ...each })),
        labelled("default_seats", (each) => number({ placeholder: 120, ...each })),
      ),
    ];
  }
}
