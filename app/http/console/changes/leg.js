// The form for a flight that is added at a marshal site. Each of its times is local to its own airport.

import { Problem, send } from "../shared/api.js";
import { fields } from "../shared/dom.js";
import { instantsOf } from "./clock.js";
import { amountInput, Mistake, textInput, valueOr } from "./inputs.js";
import { momentInput } from "./moment.js";

/**
 * An airport's code. Its zone is looked up among the date's flights. Until that is known, times go to the service with
 * no offset, and it reads them as local to the airport.
 * @param {import("./form.js").Setting} setting @param {string} label
 */
function airportInput({ live, date }, label) {
  const input = textInput(label, `${label}: type the airport's code.`, { maxlength: 100 });
  /** @type {Map<string, string | null>} */
  const zones = new Map();
  const code = () => input.control.value.trim().toUpperCase();
  input.control.addEventListener("change", async () => {
    const search = code();
    if (!search || zones.has(search)) return;
    try {
      const day = live.notPast(date);
      const { items } = await send("GET sites/{site}/flights", { site: live.site.site, date: day, search, limit: 20 });
      for (const leg of /** @type {Api["ListedLeg"][]} */ (items))
        zones.set(leg.origin, leg.origin_timezone).set(leg.destination, leg.destination_timezone);
      input.control.dispatchEvent(new Event("input", { bubbles: true }));
    } catch (error) {
      if (!(error instanceof Problem || error instanceof DOMException)) throw error;
    }
  });
  return {
    ...input,
    read: () => input.read().toUpperCase(),
    zone: () => zones.get(code()) ?? live.site.timezone,
    /** @param {string} time */
    toSend: (time) => (zones.get(code()) ? time : time.slice(0, 19)),
  };
}

/** @type {import("./form.js").Event} */
export const addedLeg = {
  label: "Flight added",
  title: "A flight is added",
  isLocalToAirports: true,
  build(setting) {
    const { live, date } = setting;
    const isAhead = date > live.today();
    const number = textInput("Flight number", "Type the flight's number.", { maxlength: 220 });
    const [from, to] = [airportInput(setting, "From airport"), airportInput(setting, "To airport")];
    const leaves = momentInput("Departure, local time", {
      zone: from.zone,
      after: () => (isAhead ? instantsOf(date, 12 * 60, from.zone())[0] : live.now()),
      hours: isAhead ? 0 : 12,
    });
    const after = () => Date.parse(valueOr(leaves.read, live.time()));
    const lands = momentInput("Arrival, local time", { zone: to.zone, after });
    const loss = amountInput("Loss if attacked (optional)", { most: 1e15, decimals: true });
    from.node.addEventListener("input", leaves.propose);
    for (const each of [from, to, leaves]) each.node.addEventListener("input", lands.propose);

    function read() {
      const [flight, origin, destination] = [number.read(), from.read(), to.read()];
      if (origin === destination) throw new Mistake(to.control, "The two airports are the same.");
      const [departure, arrival] = [from.toSend(leaves.read()), to.toSend(lands.read())];
      const change = { flight, origin, destination, departure, arrival, loss: loss.readIfGiven() };
      const remark = change.loss === undefined ? "Its loss will be invented." : "";
      return { change, shown: { added: true, local_departure: departure, local_arrival: arrival }, remark };
    }
    return { nodes: [fields(number.node, from.node, to.node), leaves.node, lands.node, fields(loss.node)], read };
  },
};
