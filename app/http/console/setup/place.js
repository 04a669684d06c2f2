// Which part of a flight table is the site's: its worksheet, airport, zone, terminals and number of days.

import { el, field, select } from "../shared/dom.js";
import { count } from "../shared/words.js";
import { textInput, ticks, zoneSelect } from "./controls.js";
import { daysControl } from "./dates.js";

/** @typedef {import("./table.js").Choices} Choices */

/**
 * @param {Api["FlightsPreview"]} preview @param {Choices} choices @param {(changed: Partial<Choices>) => void} choose
 * @param {Site} [site] A site that exists, whose airport and zones are not the form's to change.
 */
export function placeControls({ survey, airport, timezone, found }, choices, choose, site) {
  const { kind, reading, days } = choices;
  /** @param {Api["Reading"]} changed */
  const setReading = (changed) => choose({ reading: changed });
  const isUnread = !found && !survey.headings.length && !survey.airports.length;
  if (isUnread && !reading.sheet) return null;
  const isCheckpoint = kind === "screening";
  /** @type {OnChange<{ value: string }>} */
  const onAirport = ({ target }) =>
    choose({
      airport: target.value.trim() || undefined,
      reading: { ...reading, terminal: undefined, timezone: undefined },
      ...(!site && { timezone: undefined }),
    });
  const airports = survey.airports.map(({ id, rows }) => [id, `${id} (${count(rows, "row")})`]);
  const isListed = survey.airports.some(({ id }) => id === airport);
  const control = { name: "airport", onchange: onAirport };
  const airportControl = airports.length
    ? select([["", "Choose…"], ...airports], { value: isListed ? airport : "", ...control })
    : textInput(airport ?? "", () => {}, { placeholder: "Its code, such as EWR", ...control });
  const mayChooseAirport = site ? site.kind === "screening" && !site.airport && airports.length > 1 : isCheckpoint;
  const awaitsAirport = isCheckpoint && airports.length > 1 && !isListed;
  const terminals = reading.terminal?.split(",") ?? [];
  /** @param {string[]} ticked */
  const onTerminals = (ticked) => setReading({ ...reading, terminal: ticked.join(",") || undefined });
  const sheets = select([["", "Choose…"], ...survey.sheets], {
    name: "sheet",
    value: reading.sheet ?? "",
    onchange: ({ target }) => setReading({ ...reading, sheet: target.value || undefined }),
  });
  const zones = zoneSelect(timezone ?? "", {
    name: "zone",
    onchange: ({ target }) => choose({ timezone: target.value || undefined }),
  });
  const asksZone = !site && !awaitsAirport && (!timezone || choices.timezone);
  return [
    mayChooseAirport && awaitsAirport && el("p", {}, "The table has several airports. Which is yours?"),
    el(
      "div.fields.wide",
      {},
      survey.sheets.length > 1 && reading.sheet && field("Worksheet", sheets),
      mayChooseAirport && field("Airport", airportControl),
      asksZone && field("Time zone", zones),
      (found?.is_open_ended || days !== undefined) && daysControl(days, (days) => choose({ days })),
    ),
    site &&
      !found &&
      airports.length > 0 &&
      airport &&
      !isListed &&
      el("p.warning", {}, `This site is at ${airport}. Another airport needs a site of its own.`),
    !site &&
      airport &&
      !isListed &&
      !/^[A-Z0-9]{3,4}$/.test(airport) &&
      el("p.warning", {}, `“${airport}” is not an airport's code, such as EWR. Later tables must name it just so.`),
    asksZone && !timezone && el("p.warning", {}, "The table does not tell the site's time zone. Choose it above."),
    isCheckpoint &&
      !awaitsAirport &&
      found?.reading !== null && // A site's own list of flights is taken whole.
      (survey.terminals.length > 1 || terminals.length > 0) &&
      el(
        "fieldset",
        {},
        el("legend", {}, "Terminals: tick some to leave out the others"),
        ticks(
          [...new Set([...survey.terminals, ...terminals])].map((name) => [name, name]),
          terminals,
          onTerminals,
          "terminal",
        ),
      ),
  ];
}
