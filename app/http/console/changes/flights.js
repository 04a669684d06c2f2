// The forms for a flight that is late or cancelled, which both kinds of site have.

import { el } from "../shared/dom.js";
import { timeName } from "../shared/times.js";
import { count } from "../shared/words.js";
import { HOUR, MINUTE, written } from "./clock.js";
import { Mistake } from "./inputs.js";
import { momentInput } from "./moment.js";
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

/** @param {number} minutes */
function duration(minutes) {
  const [hours, rest] = [Math.floor(minutes / 60), minutes % 60];
  return hours < 2 ? count(minutes, "minute") : `${count(hours, "hour")}${rest ? ` ${count(rest, "minute")}` : ""}`;
}
