// Loading the next flight table into a site that exists.

import { describeChange } from "../changes/describe.js";
import { hasCode, isLost, refusal, send } from "../shared/api.js";
import { button, el, filePicker, fill, line, note, stack } from "../shared/dom.js";
import { faultBox } from "../shared/faults.js";
import { dateAfter, dateOf } from "../shared/times.js";
import { count } from "../shared/words.js";
import { exampleDates, FLIGHTS_NOTES, removeNote } from "./example-notes.js";
import { question } from "./questions.js";
import { updateSettings, withReading } from "./saving.js";
import { TableForm } from "./table.js";
import { datesInWords, LABELS, warnings } from "./wording.js";

export class FlightLoader {
  #site;
  #onLoaded;
  /** @type {TableForm | null} */
  #form = null;
  /** @type {Api["Reading"] | null} */
  #reading = null;
  #dates = stack();
  #chosen = stack();
  #outcome = el("div.stack", { role: "status", tabindex: -1 });
  #fault = faultBox({ labels: LABELS });

  /** @param {Site} site @param {(site: Site) => void} onLoaded @param {(file: File) => Promise<void>} onFile */
  constructor(site, onLoaded, onFile) {
    this.#site = site;
    this.#onLoaded = onLoaded;
    const picker = filePicker("Choose the next table", (file) => onFile(file).catch(this.#fault.show));
    const advice = note("You can also drop it on this page. It replaces the flights of its own dates, and no others.");
    this.element = stack(this.#dates, line(picker, advice), this.#chosen, this.#fault, this.#outcome);
    this.setSite(site);
  }

  /** @param {Site} site */
  setSite(site) {
    this.#site = site;
    const [today, [run]] = [dateOf(site.now), site.dates];
    const gap = run?.first === today ? run.last === today && "tomorrow" : "today";
    fill(
      this.#dates,
      run && el("p", {}, `Flights are loaded for ${datesInWords(site.dates)}.`),
      gap && el("p.warning", {}, `No flights are loaded for ${gap}.`),
    );
  }

  /** Uses a saved reading for the chosen table, or else for the next one. @param {Api["Reading"]} reading */
  setReading(reading) {
    if (this.#form) return this.#form.setReading(reading);
    this.#reading = reading;
    fill(this.#outcome, el("p.read", {}, "That is a saved reading, and it will be used. Now choose the table itself."));
  }

  /** @param {File} file */
  setTable(file) {
    const site = this.#site;
    const airport = (site.kind === "screening" && site.airport) || undefined;
    const choices = { kind: site.kind, timezone: site.timezone, airport, reading: this.#reading ?? site.reading ?? {} };
    const clear = () => {
      fill(this.#outcome);
      fill(this.#fault);
    };
    /** @param {string} today */
    const proposeDates = (today) => {
      const first = site.dates[0]?.first === today ? dateAfter(site.dates[0].last, 1) : today;
      return { first, last: first };
    };
    const form = new TableForm(file, choices, { onChange: clear, proposeDates, site });
    const load = this.#fault.guard(async () => this.#load(await form.required(), false));
    const cancel = () => {
      clear();
      this.#close();
    };
    const title = el("h3", { tabindex: -1 }, `The flights in ${file.name}`);
    const actions = line(button("Load these flights", load, { class: "primary" }), button("Cancel", cancel));
    this.#form = form;
    clear();
    fill(this.#chosen, el("div.card.stack", {}, title, form.element, actions));
    title.focus();
  }

  #close() {
    this.#form = null;
    this.#reading = null;
    fill(this.#chosen);
    this.#outcome.focus();
  }

  /** @param {import("./table.js").Settled} table @param {boolean} confirm */
  async #load(table, confirm) {
    const [{ site }, form] = [this.#site, this.#form];
    try {
      const loaded = await send("PUT sites/{site}/flights", { ...table.query, site, confirm }, { body: table.body });
      fill(this.#outcome, this.#report(loaded));
    } catch (error) {
      if (isLost(error))
        throw refusal(
          "The service did not answer, so the flights may or may not be loaded. Loading them again is safe.",
        );
      if (!hasCode(error, "needs_confirmation")) throw error;
      // The question is only about the table as it was sent, and the user may have altered it since.
      if (form !== this.#form || table !== (await form?.settled())) return;
      fill(this.#outcome, this.#question(table, error.body.dates ?? []));
      return this.#outcome.focus();
    }
    const updated = await this.#keepAnswers(table).catch((error) => {
      if (!isLost(error)) throw error;
      throw refusal("The flights are loaded, but your answers may not have been kept. Loading them again keeps them.");
    });
    this.#onLoaded(updated);
    if (form === this.#form) this.#close();
  }

  /**
   * Saves the table's reading. The note of an example's flights goes once the last of them have been replaced.
   * @param {import("./table.js").Settled} table
   */
  async #keepAnswers(table) {
    const { site, kind } = this.#site;
    const left = await exampleDates(await send("GET sites/{site}", { site }));
    if (left.length)
      this.#outcome.append(el("p.warning", {}, `The example's flights are still loaded for ${datesInWords(left)}.`));
    return updateSettings(site, (latest) => {
      if (!left.length) removeNote(latest, FLIGHTS_NOTES[kind]);
      return withReading(latest, table);
    });
  }

  /** @param {import("./table.js").Settled} table @param {Api["DateRange"][]} dates */
  #question(table, dates) {
    const text =
      "With this table, half or more of the flights or passengers that are still to come would be gone on " +
      `${datesInWords(dates)}. Nothing has been changed yet. Is the table complete?`;
    const confirm = this.#fault.guard(() => this.#load(table, true));
    return question(text, line(button("Yes, load it anyway", confirm)));
  }

  /** @param {Api["FlightsLoaded"]} loaded */
  #report({ flights, dates, notices, orphaned_changes: orphans }) {
    const today = dateOf(this.#site.now);
    return [
      el("p.read", {}, `Loaded ${count(flights, "flight")}, for ${datesInWords(dates)}.`),
      warnings(notices.filter(({ code }) => !["left_out_other_airport", "left_out_other_day"].includes(code))),
      orphans.length > 0 &&
        el(
          "div.warning",
          {},
          el("p", {}, "These changes have no effect now, because their flights are no longer loaded:"),
          el(
            "ul",
            {},
            orphans.map((change) => el("li", {}, describeChange(change, today))),
          ),
        ),
    ];
  }
}
