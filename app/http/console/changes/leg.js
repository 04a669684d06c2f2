// The form for a flight that is added at a marshal site. Each of its times is local to its own airport.

import { send } from "../shared/api.js";
import { el, field, fields, select } from "../shared/dom.js";
import { MINUTE } from "./clock.js";
import { duration } from "./describe.js";
import { newFlightInputs } from "./flights.js";
import { Mistake, textInput, valueOr } from "./inputs.js";
import { momentInput } from "./moment.js";
import { doWithout } from "./requests.js";

/**
 * An airport's code. Its zone is looked up among the date's flights, and may be chosen if they do not give it. While it
 * is not known, times go to the service with no offset, and it reads them as local to the airport.
 * @param {import("./form.js").Setting} setting @param {string} label
 */
function airportInput({ live, date }, label) {
  const { node, control, read } = textInput(label, `${label}: type the airport's code.`, { maxlength: 100 });
  /** @type {Map<string, string | null>} */
  const zones = new Map();
  const names = Intl.supportedValuesOf("timeZone").map((name) => [name, name.replaceAll("_", " ")]);
  const chosen = select([["", "Go by its code"], ...names]);
  const question = el("div", { hidden: true }, field(`${label}: time zone`, chosen));
  const code = () => control.value.trim().toUpperCase();
  const knownZone = () => zones.get(code()) || chosen.value;

  async function lookUp() {
    const search = code();
    if (!search) return;
    const asked = { site: live.site.site, date: live.notPast(date), search, limit: 20 };
    const found = zones.has(search) ? null : await send("GET sites/{site}/flights", asked).catch(doWithout);
    for (const leg of /** @type {Api["ListedLeg"][]} */ (found?.items ?? []))
      zones.set(leg.origin, leg.origin_timezone).set(leg.destination, leg.destination_timezone);
    if (search !== code()) return;
    question.hidden = Boolean(zones.get(search));
    chosen.dispatchEvent(new Event("input", { bubbles: true }));
  }

  control.addEventListener("change", lookUp);
  control.addEventListener("input", () => {
    [chosen.value, question.hidden] = ["", true];
  });
  return {
    node: el("div.stack", {}, node, question),
    control,
    read: () => read().toUpperCase(),
    knownZone,
    zone: () => knownZone() || live.site.timezone,
    /** @param {string} time */
    toSend: (time) => (knownZone() ? time : time.slice(0, 19)),
  };
}

/** @type {import("./form.js").Event} */
export const addedLeg = {
  label: "Flight added",
  title: "A flight is added",
  isLocalToAirports: true,
  build(setting) {
    const [from, to] = [airportInput(setting, "From airport"), airportInput(setting, "To airport")];
    const { number, time: leaves, loss, checkAhead } = newFlightInputs(setting, "Departure, local time", from.zone);
    const after = () => Date.parse(valueOr(leaves.read, setting.live.time()));
    const lands = momentInput("Arrival, local time", { zone: to.zone, after });
    from.node.addEventListener("input", leaves.propose);
    for (const each of [from, to, leaves]) each.node.addEventListener("input", lands.propose);

    function read() {
      const [flight, origin, destination] = [number.read(), from.read(), to.read()];
      if (origin === destination) throw new Mistake(to.control, "The two airports are the same.");
      const [departure, arrival] = [from.toSend(leaves.read()), to.toSend(lands.read())];
      if (from.knownZone()) checkAhead();
      const zones = {
        origin_timezone: from.knownZone() || undefined,
        destination_timezone: to.knownZone() || undefined,
      };
      const change = { flight, origin, destination, departure, arrival, ...zones, loss: loss.readIfGiven() };
      const minutes = from.knownZone() && to.knownZone() ? (Date.parse(arrival) - Date.parse(departure)) / MINUTE : 0;
      const remark = [
        minutes > 0 && `It takes ${duration(minutes)}.`,
        change.loss === undefined && "Its loss will be invented.",
      ]
        .filter(Boolean)
        .join(" ");
      return { change, shown: { added: true, local_departure: departure, local_arrival: arrival }, remark };
    }
    return { nodes: [fields(number.node, from.node, to.node), leaves.node, lands.node, fields(loss.node)], read };
  },
};
