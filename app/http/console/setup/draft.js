// What has been entered for a new site. It is kept until the site is made, or until the user starts again.

import { call, send } from "../shared/api.js";
import { dateAfter } from "../shared/times.js";
import { FLIGHTS_NOTES, MARSHALS_NOTE } from "./example-notes.js";
import { finished } from "./names.js";
import { withReading } from "./saving.js";
import { forget, keep, keepFile, recall, recallFile } from "./storage.js";
import { same } from "./values.js";

/**
 * @typedef {object} Entered
 * @property {import("./table.js").Choices} choices
 * @property {Partial<Record<Site["kind"], import("./names.js").Edits>>} edits
 * @property {Api["Checkpoint"]} [starter] The invented checkpoint that the form was begun with.
 * @property {Api["Marshal"][]} [inventedMarshals]
 * @property {boolean} [isExample] Whether the table is an example.
 * @property {string} [tableName]
 * @property {string} [name]
 * @property {import("./creating.js").Attempt} [attempt]
 */

const [DRAFT, TABLE] = ["new site", "new site's table"];
const EXAMPLE_DAYS = { screening: 8, marshals: 28 };

export class Draft {
  /** @type {Entered} */
  entered = recall(DRAFT) ?? { choices: { kind: "screening", reading: {} }, edits: {} };
  file = recallFile(TABLE);

  keep = () => keep(DRAFT, this.entered);

  forget() {
    for (const name of [DRAFT, TABLE]) forget(name);
    this.keep = () => {};
  }

  get kind() {
    return this.entered.choices.kind;
  }

  /** @param {Site["kind"]} kind */
  setKind(kind) {
    if (this.entered.isExample) this.#dropExample();
    Object.assign(this.entered.choices, { kind, airport: undefined });
    this.keep();
  }

  /**
   * Takes another table. The answers stay for a file of the same name, which may have been mended.
   * @param {File} file
   */
  async setTable(file) {
    if (this.entered.isExample) this.#dropExample();
    if ((this.entered.tableName ?? file.name) !== file.name) this.entered.choices = { kind: this.kind, reading: {} };
    this.entered.tableName = file.name;
    this.file = await keepFile(TABLE, file);
    this.keep();
  }

  /** Takes the example for this kind of site, from today on. */
  async setExample() {
    const { kind, entered } = this;
    const response =
      kind === "screening"
        ? await call("GET timetables/example", {})
        : await call("GET examples/tables/{name}", { name: "routes" });
    const file = new File(
      [await response.blob()],
      kind === "screening" ? "the example of Newark" : "the example's routes",
    );
    /** @type {import("./table.js").Choices} */
    const choices = { kind, reading: {} };
    if (kind === "screening") {
      const { today, survey } = await send("POST previews/flights", { airport: "EWR" }, { body: file });
      choices.airport = "EWR";
      choices.repeat = {
        date: survey.dates[0],
        repeat_from: today,
        repeat_until: dateAfter(today, EXAMPLE_DAYS[kind] - 1),
      };
    } else {
      choices.days = EXAMPLE_DAYS[kind];
      const body = await (await call("GET examples/tables/{name}", { name: "marshals" })).blob();
      entered.inventedMarshals = (await send("POST previews/marshals", {}, { body })).marshals;
      const settings = /** @type {Api["MarshalSettings"]} */ (this.edits().settings);
      if (!settings.marshals?.length) settings.marshals = structuredClone(entered.inventedMarshals);
    }
    this.file = await keepFile(TABLE, file);
    Object.assign(entered, { choices, isExample: true });
    this.keep();
  }

  /**
   * Returns the settings that are being edited. A checkpoint that the user has not touched is sized for the table.
   * @param {import("./table.js").Settled} [table]
   */
  edits(table) {
    const { kind, entered } = this;
    entered.edits[kind] ??= {
      settings: /** @type {import("./names.js").Settings} */ ({ kind, timezone: "UTC" }),
      names: {},
    };
    const edits = entered.edits[kind];
    const { settings } = edits;
    if (table) settings.timezone = table.timezone;
    if (settings.kind === "screening" && table?.found.checkpoint) {
      const isUntouched = same(settings.checkpoint, entered.starter) && !Object.keys(edits.names).length;
      if (isUntouched)
        [settings.checkpoint, entered.starter] = [structuredClone(table.found.checkpoint), table.found.checkpoint];
    }
    return edits;
  }

  /** Returns all of the new site's settings. @param {import("./table.js").Settled} table */
  settings(table) {
    const settings = withReading(structuredClone(finished(this.edits(table))), table);
    const invented = this.entered.inventedMarshals ?? [];
    const hasInvented =
      settings.kind === "marshals" && settings.marshals?.some((each) => invented.some((other) => same(each, other)));
    const notes = [
      ...(settings.notes ?? []),
      ...(this.entered.isExample ? [FLIGHTS_NOTES[this.kind]] : []),
      ...(hasInvented ? [MARSHALS_NOTE] : []),
    ];
    return notes.length ? { ...settings, notes } : settings;
  }

  #dropExample() {
    Object.assign(this.entered, { choices: { kind: this.kind, reading: {} }, isExample: false, tableName: undefined });
    this.file = null;
    forget(TABLE);
  }
}
