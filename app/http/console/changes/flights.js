// The forms and inputs for a flight that is late, cancelled or added, as far as both kinds of site share them.

import { el } from "../shared/dom.js";
import { timeName } from "../shared/times.js";
import { HOUR, MINUTE, written } from "./clock.js";
import { duration } from "./describe.js";
import { amountInput, Mistake, textInput } from "./inputs.js";
import { momentInput, momentOnTheDay } from "./moment.js";
import { flightPicker, nameOf } from "./picker.js";

/** A time of day that is further than this before the schedule is taken for one on the next day. */
const EARLIEST = 3 * HOUR;

/** @type {import("./form.js").Event} */
export const lateFlight = {
  label: "Flight late",
  title: "A flight is late",
  build(setting) {
    const { live } = setting;
    const picker = flightPicker(setting);
    const zone = () => picker.chosen()?.origin_timezone ?? live.site.timezone;
    function after() {
      const flight = picker.chosen();
      if (!flight) return live.now();
      return Math.max(Date.parse(flight.scheduled_departure), Date.parse(flight.departure) - 12 * HOUR) - EARLIEST;
    }
    const time = momentInput("New departure", {
      zone,
      after,
      hint: "Or type +45 for 45 minutes later than it stands.",
    });
    picker.node.addEventListener("input", time.propose);

    function read() {
      const flight = picker.read();
      const [was, delay] = [Date.parse(flight.departure), /^\+ ?(\d{1,4})$/.exec(time.text())];
      const departure = delay ? written(was + Number(delay[1]) * MINUTE, zone()) : time.read();
      const minutes = Math.round((Date.parse(departure) - was) / MINUTE);
      if (!minutes) throw time.mistake("the flight has this time already.");
      const moved = `${duration(Math.abs(minutes))} ${minutes > 0 ? "later" : "earlier"}`;
      return {
        change: { ...nameOf(flight), departure },
        shown: flight.origin_timezone ? { local_departure: departure } : {},
        remark: `That is ${moved} than ${timeName(flight.departure, live.today())}.`,
      };
    }
    return { nodes: [picker.node, time.node], read };
  },
  isLocalToAirports: true,
};

/** @type {import("./form.js").Event} */
export const cancelledFlight = {
  label: "Flight cancelled",
  title: "A flight is cancelled",
  build(setting) {
    const picker = flightPicker(setting);
    const neverLeft = el("input", { type: "checkbox" });
    const question = el("label.tick", { hidden: true }, neverLeft, "It never left, although its time has passed");
    picker.node.addEventListener("input", () => {
      question.hidden = !(picker.chosen()?.origin && picker.chosen()?.left);
      neverLeft.checked = false;
    });

    function read() {
      const change = { ...nameOf(picker.read()), cancelled: true };
      if (question.hidden) return { change };
      if (neverLeft.checked) return { change: { ...change, never_left: true } };
      throw new Mistake(neverLeft, "By its times, this flight has left. To cancel it, confirm that it never left.");
    }
    return { nodes: [picker.node, question], read };
  },
  isLocalToAirports: true,
};

/**
 * `checkAhead` throws a `Mistake` if the departure has passed.
 * @param {import("./form.js").Setting} setting @param {string} label The departure's. @param {() => string} zone
 */
export function newFlightInputs(setting, label, zone) {
  const number = textInput("Flight number", "Type the flight's number.", { maxlength: 220 });
  const time = momentOnTheDay(label, setting, { zone, hours: 12 });
  const loss = amountInput("Loss if attacked (optional)", { most: 1e15, decimals: true });
  function checkAhead() {
    if (Date.parse(time.read()) <= setting.live.now())
      throw time.mistake("that time has passed. If you mean a later day, choose its date.");
  }
  return { number, time, loss, checkAhead };
}
