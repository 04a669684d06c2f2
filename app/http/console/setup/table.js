// The form in which a flight table is read. The service reads it anew after every choice, and stores nothing.

import { refusal, send } from "../shared/api.js";
import { button, el, filePicker, fill, line, note, save, stack } from "../shared/dom.js";
import { faultBox } from "../shared/faults.js";
import { clockOf } from "../shared/times.js";
import { count } from "../shared/words.js";
import { Part } from "./controls.js";
import { asksForADate, needsDates, repeatControls } from "./dates.js";
import { sorted } from "./files.js";
import { placeControls } from "./place.js";
import { questions, withAnswer } from "./questions.js";
import { columnControls, rowControls } from "./reading.js";
import { datesInWords, LABELS, warnings } from "./wording.js";

/**
 * @typedef {object} Choices What the user has said about a table.
 * @property {Site["kind"]} kind
 * @property {Api["Reading"]} reading
 * @property {string} [airport]
 * @property {string} [timezone] The site's zone, if it is not the one that the service proposes.
 * @property {number} [days]
 * @property {import("./dates.js").Repeat} [repeat]
 *
 * @typedef {object} Settled A table that has been read, and needs no further answer.
 * @property {Api["FlightsFound"]} found
 * @property {string} timezone
 * @property {string} today
 * @property {string | null} airport
 * @property {Api["Reading"]} reading
 * @property {Params<"POST previews/flights">} query What an upload needs beside the reading.
 * @property {FormData} body
 *
 * @typedef {object} Setting Where the form is used.
 * @property {() => void} onChange
 * @property {(today: string) => import("./dates.js").Span} proposeDates
 * @property {Site} [site] A site that exists, whose airport and zones are not the form's to change.
 */

/** What the form's own controls show already. */
const UNREMARKABLE = ["left_out_other_airport", "left_out_other_day", "airport_assumed", "day_repeated"];

export class TableForm {
  #file;
  #choices;
  #setting;
  /** The table as it is read with no choice of dates, and the request for that. */
  #plain = { request: "", preview: /** @type {Api["FlightsPreview"] | null} */ (null) };
  /** @type {Promise<Settled | null>} */
  #latest = Promise.resolve(null);
  #turn = 0;
  #place = stack();
  #outcome = el("div.stack", { tabindex: -1, "aria-live": "polite" });
  #fault = faultBox({ labels: LABELS });
  #parts = [
    new Part("Columns", () => columnControls(this.#survey, this.#choices.reading, this.setReading)),
    new Part("Rows, dates and times", () => [
      rowControls(this.#survey.headings, this.#choices.reading, this.setReading, this.#choices.kind === "marshals"),
      line(
        button(
          "Save this reading",
          this.#fault.guard(() => this.#saveReading()),
        ),
        filePicker("Load a reading", (file) => this.#loadReading(file).catch(this.#fault.show)),
      ),
    ]),
  ];

  /** @param {File} file @param {Choices} choices They are altered in place. @param {Setting} setting */
  constructor(file, choices, setting) {
    this.#file = file;
    this.#choices = choices;
    this.#setting = setting;
    this.element = stack(this.#place, this.#outcome, this.#fault, ...this.#parts.map((part) => part.element));
    this.#read();
  }

  /** Waits for the latest reading, and returns it, or null if it needs an answer. A failed one is tried again. */
  async settled() {
    for (let awaited = null, hasRetried = false; ; ) {
      awaited = this.#latest;
      try {
        const settled = await awaited;
        if (awaited === this.#latest) return settled;
      } catch (error) {
        if (awaited !== this.#latest) continue;
        if (hasRetried) throw error;
        hasRetried = true;
        this.#read();
      }
    }
  }

  /** Like `settled`, but refuses a table that needs an answer. */
  async required() {
    const settled = await this.settled();
    if (!settled) throw refusal("The table cannot be used yet. See what is asked about it above.");
    return settled;
  }

  /** @param {Api["Reading"]} reading */
  setReading = (reading) => this.#choose({ reading });

  get #survey() {
    return /** @type {Api["FlightsPreview"]} */ (this.#plain.preview).survey;
  }

  /** @param {Partial<Choices>} changed */
  #choose(changed) {
    Object.assign(this.#choices, changed);
    this.#setting.onChange();
    this.#read();
  }

  #read() {
    const turn = ++this.#turn;
    fill(this.#fault);
    this.#outcome.ariaBusy = "true";
    if (!this.#plain.preview) fill(this.#outcome, note("Reading the table…"));
    this.#latest = this.#previews().then(([plain, preview, upload]) => {
      if (turn !== this.#turn) return null;
      this.#plain = plain;
      this.#draw(preview, upload.query.date ? this.#choices.repeat : undefined);
      const { found, timezone, today, airport } = preview;
      if (!found || found.has_passed || !timezone) return null;
      return { found, timezone, today, airport, reading: found.reading ?? this.#choices.reading, ...upload };
    });
    this.#latest.catch((error) => {
      if (turn !== this.#turn) return;
      this.#outcome.ariaBusy = null;
      fill(this.#outcome, line(button("Read it again", () => this.#read())));
      this.#fault.show(error);
    });
  }

  /** Reads the table by its own dates, and then by the chosen ones if it needs them. */
  async #previews() {
    const { kind, airport, timezone, days, reading, repeat } = this.#choices;
    const { site } = this.#setting;
    const zones = Object.entries((site?.kind === "marshals" && site.airports) || {}).map((pair) => pair.join("="));
    const whole = zones.reduce((soFar, entry) => withAnswer(soFar, "airport_zone", entry), reading);
    const body = new FormData();
    body.append("file", this.#file);
    body.append("reading", new Blob([JSON.stringify(whole)]), "reading.json");
    /** @param {Params<"POST previews/flights">} query */
    const preview = (query) => send("POST previews/flights", { kind, site_timezone: timezone, ...query }, { body });
    const request = JSON.stringify([airport, timezone, days, reading]);
    const plain = (request === this.#plain.request && this.#plain.preview) || (await preview({ airport, days }));
    const query = { airport, days, ...(needsDates(plain) && repeat) };
    return /** @type {const} */ ([
      { request, preview: plain },
      query.date ? await preview(query) : plain,
      { query, body },
    ]);
  }

  /** @param {Api["FlightsPreview"]} preview @param {import("./dates.js").Repeat | undefined} repeat */
  #draw(preview, repeat) {
    const plain = /** @type {Api["FlightsPreview"]} */ (this.#plain.preview);
    const hadFocus = this.element.contains(document.activeElement);
    const faults = preview.faults.filter(
      (fault) => !asksForADate(fault) && !fault.answers?.some(({ option }) => option === "airport"),
    );
    /** @type {import("./questions.js").OnAnswer} */
    const onAnswer = (option, value) => this.setReading(withAnswer(this.#choices.reading, option, value));
    const hasAnswers = Object.values(this.#choices.reading).flat().some(Boolean);
    fill(
      this.#place,
      placeControls(plain, this.#choices, (changed) => this.#choose(changed), this.#setting.site),
    );
    fill(
      this.#outcome,
      needsDates(plain) && repeatControls(plain, repeat, this.#setting.proposeDates(plain.today), this.#onRepeat),
      questions(faults, plain.survey.headings, onAnswer),
      faults.length > 0 && hasAnswers && line(button("Forget the earlier answers", () => this.setReading({}))),
      preview.found && !preview.found.has_passed && el("div.stack.found", {}, this.#summary(preview.found, preview)),
    );
    this.#outcome.ariaBusy = null;
    for (const part of this.#parts) part.draw();
    if (hadFocus && !this.element.contains(document.activeElement)) this.#outcome.focus();
  }

  /**
   * Dates that are being altered are not in force until they are confirmed.
   * @param {import("./dates.js").Repeat} [repeat]
   */
  #onRepeat = (repeat) => {
    if (repeat) return this.#choose({ repeat });
    this.#choices.repeat = undefined;
    this.#setting.onChange();
    this.#turn += 1;
    this.#latest = Promise.resolve(null);
    this.#outcome.ariaBusy = null;
    this.#outcome.querySelector(".found")?.remove();
  };

  /** @param {Api["FlightsFound"]} found @param {Api["FlightsPreview"]} preview */
  #summary(found, { today, airport, timezone }) {
    const ahead = found.dates.filter(({ last }) => last >= today);
    const dates = ahead.map(({ first, last }) => ({ first: [first, today].sort()[1], last }));
    const isDated = needsDates(/** @type {Api["FlightsPreview"]} */ (this.#plain.preview));
    const notices = found.notices.filter(
      ({ code }) => !UNREMARKABLE.includes(code) && !(isDated && code === "date_assumed"),
    );
    const start = found.first_departure;
    return [
      el(
        "p.read",
        {},
        `${count(found.flights, "flight")}${airport ? ` from ${airport}` : ""}, for ${datesInWords(dates)}.`,
      ),
      start && timezone && note(`The first leaves at ${clockOf(start)}, ${timezone.replaceAll("_", " ")} time.`),
      !this.#setting.site && dates[0]?.first > today && el("p.warning", {}, "The table has no flights for today."),
      warnings(notices),
    ];
  }

  async #saveReading() {
    save("reading.json", (await this.settled())?.reading ?? this.#choices.reading);
  }

  /** @param {File} file */
  async #loadReading(file) {
    const { reading } = await sorted(file);
    if (!reading) throw refusal("This file is not a saved reading.");
    this.setReading(reading);
  }
}
