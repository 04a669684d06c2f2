// The forms of a marshal site.

import { send } from "../shared/api.js";
import { el, fields, fill, note } from "../shared/dom.js";
import { listOf } from "../shared/words.js";
import { cancelledFlight, lateFlight } from "./flights.js";
import { eitherInput, Mistake, textInput } from "./inputs.js";
import { addedLeg } from "./leg.js";
import { momentInput, spanInput } from "./moment.js";
import { flightPicker, nameOf } from "./picker.js";
import { doWithout } from "./requests.js";

/** @typedef {import("./form.js").Event} Event */

/** A marshal's name, with suggestions. `read` returns the marshal. @param {import("./live-site.js").LiveSite} live */
function marshalInput(live) {
  const people = () => /** @type {Api["MarshalSiteDetails"]} */ (live.site).marshals ?? [];
  const name = textInput("Marshal", "Type the marshal's name or number.", { list: "marshals-known" });
  const options = people().map((each) => el("option", { value: each.id }, each.base));
  function read() {
    const typed = name.read();
    const alike = people().filter((each) => each.id.toLowerCase() === typed.toLowerCase());
    const found = alike.length === 1 ? alike[0] : alike.find((each) => each.id === typed);
    if (!found) throw new Mistake(name.control, `The site has no marshal called “${typed}”.`);
    return found;
  }
  return { node: [fields(name.node), el("datalist", { id: "marshals-known" }, options)], read };
}

/** @type {Event} */
const absence = {
  label: "Marshal sick or away",
  title: "A marshal is sick or away",
  build(setting) {
    const marshal = marshalInput(setting.live);
    const state = eitherInput("Is sick or away", "Can work after all");
    const span = spanInput(setting);
    function read() {
      const { id, base } = marshal.read();
      return { change: { marshal: id, absent: state.isFirst(), ...span.read() }, remark: `${id} is based at ${base}.` };
    }
    return { nodes: [marshal.node, state.node, span.node], read };
  },
};

/** @type {Event} */
const requiredFlight = {
  label: "Flight must be covered",
  title: "A flight must have a marshal",
  build(setting) {
    const picker = flightPicker(setting, {
      whyNot: ({ left, reachable }) =>
        left ? "it has left." : !reachable && "no tour from any base can take it and come home within the rules.",
      caveat: (flight) => !flight.reachable_from_base && "Only a marshal who is on duty already could take it.",
      remark: ({ required }) =>
        required && "It is required already. If it is bare, requiring it again moves a busy marshal to it.",
    });
    return { nodes: [picker.node], read: () => ({ change: { ...nameOf(picker.read()), min_coverage: 1 } }) };
  },
  isLocalToAirports: true,
};

/** @type {Event} */
const homecoming = {
  label: "Stranded marshal back",
  title: "A stranded marshal is back",
  build({ live }) {
    const marshal = marshalInput(live);
    const time = momentInput("Back at base", {
      zone: () => live.site.timezone,
      after: live.now,
      hours: 12,
      value: "now",
      hint: "Duties can begin from this time, so allow for rest.",
    });
    const known = note();
    /** @type {string[] | undefined} */
    let strandedIds;
    send("GET sites/{site}/days/{date}", { site: live.site.site, date: "today", wait: 0 }).then((day) => {
      const stranded = "stranded" in day ? day.stranded : [];
      strandedIds = stranded.map((each) => each.marshal);
      const names = stranded.map((each) => `${each.marshal} at ${each.airport}`);
      fill(known, names.length ? `Stranded today: ${listOf(names)}.` : "Nobody is stranded today.");
    }, doWithout);
    function read() {
      const { id, base } = marshal.read();
      const at_base = time.text() === "now" ? live.time() : time.read();
      const doubt = `${id} is not stranded today. To end an absence, withdraw it from the changes.`;
      const remark = strandedIds?.includes(id) === false ? doubt : `${id} is based at ${base}.`;
      return { change: { marshal: id, at_base }, remark };
    }
    return { nodes: [marshal.node, time.node, known], read };
  },
};

export const MARSHAL_EVENTS = [absence, lateFlight, cancelledFlight, addedLeg, requiredFlight, homecoming];
