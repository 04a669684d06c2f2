// How a flight table is read: its airport, its date, its columns, the rows to keep, and the answers to
// the questions that the service asks about it.

import { Problem, refusal, send } from "./api.js";
import { today } from "./days.js";
import { button, details, el, field, filePicker, fill, line, note, number, save, select, stack, tick } from "./dom.js";
import { count, faultBox, OPTIONS } from "./words.js";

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
/** The choices of each option that has a few. @type {[keyof ReadingOptions, string[][]][]} */
const CHOICES = [
  [
    "date_order",
    [
      ["", "As the table shows"],
      ["dmy", "Day first"],
      ["mdy", "Month first"],
    ],
  ],
  [
    "timezone",
    [["", "Not given"], ...[...new Set(["UTC", ...Intl.supportedValuesOf("timeZone")])].map((at) => [at, at])],
  ],
  [
    "after_midnight",
    [
      ["", "Ask"],
      ["next_day", "Are on the next day"],
      ["same_day", "Are on the same day"],
    ],
  ],
  [
    "clock_change",
    [
      ["", "Ask"],
      ["earlier", "The earlier instant"],
      ["later", "The later instant"],
    ],
  ],
];
const LISTS = /** @type {const} */ (["where", "ignore"]);

export class ReadingForm {
  /** How the table was last read, as JSON, if it could be. @type {string | null} */
  settled = null;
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
  #questions = stack();
  #columnControls = stack();
  #moreControls = stack();
  #savingFault = faultBox();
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
    this.#morePart = details("Rows, dates and times", this.#moreControls, this.#savingFault);
    this.#showMore();
    this.element = stack(this.#questions, this.#columnsPart, this.#morePart);
  }

  /**
   * Asks the service what the table holds, and shows it. The answer is cached until an option that affects it changes.
   * @param {boolean} byAirport @param {() => boolean} isStale
   */
  async survey(byAirport, isStale) {
    const { sheet, date_order, timezone, encoding, clock_change, where, ignore } = this.#options;
    /** @type {ReadingOptions} */
    const query = { sheet, date_order, timezone, encoding, clock_change, where, ignore, column: this.#chosenColumns() };
    const key = JSON.stringify(query);
    const found =
      (key === this.#surveyed.key && this.#surveyed.found) ||
      (await send("POST timetables/survey", query, { body: this.#file }));
    if (!isStale()) {
      this.#surveyed = { key, found };
      fill(this.#questions);
      this.settled = null;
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

  /** Offers a button for each answer to the questions in a refusal. @param {unknown} error */
  offerAnswers(error) {
    const faults = error instanceof Problem ? (error.body.errors ?? []) : [];
    const groups = faults.map(({ column, answers }) => {
      const buttons = (answers ?? []).map(
        ({ text, option, value }) => value !== null && button(text, () => this.#apply({ [option]: value })),
      );
      const legend = el("legend", {}, column ? `Your answer about “${column}”` : "Your answer");
      return buttons.some(Boolean) && el("fieldset", {}, legend, line(buttons));
    });
    fill(this.#questions, groups);
  }

  /** Adds an answer or a saved reading to the options. @param {Record<string, string | string[] | boolean>} given */
  #apply({ column = [], airport, date, ...rest }) {
    for (const entry of [column].flat()) {
      const [name, ...heading] = String(entry).split("=");
      this.#columns.set(name, heading.join("="));
    }
    const lists = LISTS.map((name) => [name, [...new Set([this.#options[name] || [], rest[name] ?? []].flat())]]);
    Object.assign(this.#options, rest, Object.fromEntries(lists));
    Object.assign(this.#asked, airport && { airport }, date && { date });
    this.#showMore();
    this.#onChange();
  }

  /** Opens the parts of the form that an error message mentions. @param {string} message */
  reveal(message) {
    if (message.includes("`column")) this.#columnsPart.open = true;
    if (/`(keep_|skip_|date_order|timezone|encoding|where|after_midnight|clock_change)/.test(message))
      this.#morePart.open = true;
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
  #showDay({ sheets, airports, terminals, dates }, byAirport) {
    /** @param {string[]} choices @param {...(string | undefined)} wanted */
    const among = (choices, ...wanted) => wanted.find((each) => each && choices.includes(each)) ?? choices[0];
    const [{ airport, date }, { terminal }] = [this.#asked, this.#options];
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
      (terminals.length > 1 || terminal) &&
        field(
          "Terminal",
          select([["", "All"], ...new Set(terminal ? [...terminals, terminal] : terminals)], {
            name: "terminal",
            value: terminal || "",
            onchange: this.#setter(this.#options, "terminal"),
          }),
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
        const heading = headings[Number(target.value) - 1];
        // A heading outlasts a change of the source's layout, and so is better in a saved reading than a number.
        const unique = heading && headings.indexOf(heading) === headings.lastIndexOf(heading);
        this.#columns.set(name, unique ? heading : target.value);
        this.#onChange();
      };
      const label = name[0].toUpperCase() + name.slice(1).replaceAll("_", " ");
      return field(
        label,
        select(choices, {
          name: `column ${name}`,
          value: String(columns[name] ?? ""),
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

  #showMore() {
    const options = this.#options;
    /** @param {keyof ReadingOptions} name */
    const control = (name) => ({ name, value: String(options[name] ?? ""), onchange: this.#setter(options, name) });
    /** @param {keyof ReadingOptions} name @param {(attributes: ReturnType<typeof control>) => Child} make */
    const labelled = (name, make) => field(OPTIONS.get(name), make(control(name)));
    const entries = LISTS.flatMap((name) =>
      (options[name] || []).map((entry) => {
        const remove = () => {
          options[name] = (options[name] || []).filter((each) => each !== entry);
          this.#apply({});
        };
        return line(`${OPTIONS.get(name)}: ${entry}`, button("Remove", remove));
      }),
    );
    /** @type {OnChange} */
    const addFilter = ({ target }) => this.#apply({ where: [target.value.trim()].filter(Boolean) });
    const saveReading = () => {
      if (!this.settled) throw refusal("There is no reading to save until the table has been read.");
      save("reading.json", JSON.parse(this.settled));
    };
    /** @param {File} file */
    const load = async (file) => {
      fill(this.#savingFault);
      const saved = await new Response(file).json().catch(() => null);
      if (saved?.constructor === Object && Object.keys(saved).every((name) => name === "column" || OPTIONS.has(name)))
        this.#apply(saved);
      else this.#savingFault.show(refusal("This file is not a saved reading."));
    };
    fill(this.#moreControls, [
      el(
        "div.fields.wide",
        {},
        FLAGS.map((name) => tick(OPTIONS.get(name), { ...control(name), checked: Boolean(options[name]) })),
      ),
      el(
        "div.fields.wide",
        {},
        CHOICES.map(([name, choices]) => labelled(name, (each) => select(choices, each))),
        labelled("encoding", (each) => el("input", { type: "text", placeholder: "Guessed", ...each })),
        labelled("default_seats", (each) => number({ placeholder: 120, ...each })),
        field(OPTIONS.get("where"), el("input", { type: "text", placeholder: "Heading=value", onchange: addFilter })),
      ),
      entries,
      line(
        button("Save this reading", this.#savingFault.guard(saveReading)),
        filePicker("Load a reading", load, { accept: ".json" }),
      ),
    ]);
  }
}
