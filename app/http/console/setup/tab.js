// A site's tab for its flights and settings.

import { send } from "../shared/api.js";
import { el } from "../shared/dom.js";
import { faultBox } from "../shared/faults.js";
import { siteHeader } from "../shared/site.js";
import { deletion } from "./deletion.js";
import { holdsFlights, holdsMarshals, sorted, takeDrops } from "./files.js";
import { FlightLoader } from "./loading.js";
import { SettingsForm } from "./settings-form.js";
import { LABELS } from "./wording.js";

/** @param {Visit} visit @param {string} name */
export async function settingsPage({ show, signal }, name) {
  const site = await send("GET sites/{site}", { site: name });
  const fault = faultBox({ labels: LABELS });
  /** @param {File} file */
  const takeFile = async (file, isMeantAsFlights = false) => {
    const { reading, settings } = await sorted(file);
    if (reading) return flights.setReading(reading);
    const isMarshals = async () => site.kind === "marshals" && !(await holdsFlights(file)) && holdsMarshals(file);
    if (settings || (!isMeantAsFlights && (await isMarshals()))) return form.load(file);
    flights.setTable(new File([await file.arrayBuffer()], file.name));
  };
  const form = new SettingsForm(site, (saved) => flights.setSite(saved));
  /** @type {FlightLoader} */
  const flights = new FlightLoader(
    site,
    (loaded) => {
      flights.setSite(loaded);
      form.setSite(loaded);
    },
    (file) => takeFile(file, true),
  );
  takeDrops(takeFile, fault, signal);
  show(
    el(
      "div.stack.setup",
      {},
      siteHeader(site, "settings"),
      fault,
      el("h2", {}, "Flights"),
      flights.element,
      el("h2", {}, site.kind === "screening" ? "The checkpoint" : "The marshals"),
      form.element,
      form.notices,
      deletion(name),
    ),
  );
}
