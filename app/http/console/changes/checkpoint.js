// The forms of a checkpoint.

import { el, fields, note } from "../shared/dom.js";
import { count, listOf } from "../shared/words.js";
import { cancelledFlight, lateFlight, newFlightInputs } from "./flights.js";
import { amountInput, choiceInput, eitherInput, Mistake } from "./inputs.js";
import { spanInput } from "./moment.js";

/** @typedef {import("./form.js").Event} Event */

/** @param {import("./form.js").Setting} setting */
const siteOf = ({ live }) => /** @type {Api["SiteDetails"]} */ (live.site);
/** @param {{ id: string }[]} things */
const ids = (things) => things.map((each) => each.id);

/** @type {Event} */
const machine = {
  label: "Machine down",
  title: "A machine is down, or has another capacity",
  build(setting) {
    const { resources, shifts } = siteOf(setting).checkpoint;
    const name = choiceInput("Machine", ids(resources));
    const state = eitherInput("It is down", "It has another capacity");
    const rate = amountInput("People an hour");
    const span = spanInput(setting);
    const capacity = el("div", { hidden: true }, fields(rate.node));
    state.node.addEventListener("input", () => capacity.toggleAttribute("hidden", state.isFirst()));

    function read() {
      const id = name.read();
      const change = { capacity: { [id]: state.isFirst() ? 0 : rate.read() }, ...span.read() };
      const usual = count(resources.find((each) => each.id === id)?.capacity ?? 0, "person", "people");
      const hasShifts = shifts?.some((shift) => Object.hasOwn(shift.capacity, id));
      const remark = `Its usual capacity is ${usual} an hour${hasShifts ? ", outside its shifts" : ""}.`;
      return { change, remark: state.isFirst() ? "" : remark };
    }
    return { nodes: [fields(name.node), state.node, capacity, span.node], read };
  },
};

/** @type {Event} */
const addedFlight = {
  label: "Flight added",
  title: "A flight is added",
  build(setting) {
    const { number, time, loss, checkAhead } = newFlightInputs(setting, "Departure", () => setting.live.site.timezone);
    const passengers = amountInput("Passengers");
    const terminals = Object.keys(siteOf(setting).terminals ?? {});
    const terminal = terminals.length ? choiceInput("Terminal", terminals) : undefined;

    function read() {
      const [flight, departure] = [number.read(), time.read()];
      checkAhead();
      const details = { passengers: passengers.read(), loss: loss.readIfGiven(), terminal: terminal?.read() };
      const remark = details.loss === undefined ? "Its loss will be invented from its size." : "";
      return { change: { flight, departure, ...details }, shown: { added: true }, remark };
    }
    return { nodes: [fields(number.node), time.node, fields(passengers.node, loss.node, terminal?.node)], read };
  },
};

/** @type {Event} */
const otherTeams = {
  label: "Allow other teams",
  title: "A risk level may use other teams",
  isRare: true,
  build(setting) {
    const { risk_levels, teams } = siteOf(setting).checkpoint;
    const level = choiceInput("Risk level", ids(risk_levels));
    const boxes = teams.map(() => el("input", { type: "checkbox" }));
    const span = spanInput(setting);
    const usual = () => risk_levels.find((each) => each.id === level.read())?.teams ?? ids(teams);
    level.control.addEventListener("input", () => {
      const allowed = level.control.value ? usual() : [];
      for (const [place, box] of boxes.entries()) box.checked = allowed.includes(teams[place].id);
    });

    function read() {
      const [risk_level, ticked] = [level.read(), ids(teams).filter((_, place) => boxes[place].checked)];
      if (!ticked.length) throw new Mistake(boxes[0], "Tick at least one team.");
      return { change: { risk_level, teams: ticked, ...span.read() }, remark: `They usually use ${listOf(usual())}.` };
    }
    const ticks = boxes.map((box, place) => el("label.tick", {}, box, teams[place].id));
    const choice = el("fieldset", {}, el("legend", {}, "Teams that it may use"), el("div.line", {}, ticks));
    return { nodes: [fields(level.node), choice, span.node], read };
  },
};

/** @type {Event} */
const arrivals = {
  label: "More or fewer people",
  title: "More or fewer people come than were forecast",
  isRare: true,
  build(setting) {
    const direction = eitherInput("More people", "Fewer people");
    const percent = amountInput("By what percentage", { most: 9900 });
    const span = spanInput(setting);

    function read() {
      const total = 100 + (direction.isFirst() ? 1 : -1) * percent.read();
      if (total < 0) throw new Mistake(percent.control, "There cannot be more than 100% fewer people.");
      return { change: { arrivals_factor: total / 100, ...span.read() } };
    }
    return { nodes: [direction.node, fields(percent.node), span.node], read };
  },
};

/** @type {Event} */
const countedLines = {
  label: "Lines counted",
  title: "The lines were counted",
  isRare: true,
  build(setting) {
    const names = ids(siteOf(setting).checkpoint.resources);
    const lines = names.map((name) => amountInput(`In line at ${name}`));

    function read() {
      const counts = lines.flatMap((each, place) => (each.control.value.trim() ? [[names[place], each.read()]] : []));
      if (!counts.length) throw new Mistake(lines[0].control, "Type the count of at least one line.");
      return { change: { waiting: Object.fromEntries(counts) } };
    }
    const advice = note("Type how many people are in line now. A line that you leave empty keeps its planned length.");
    return { nodes: [advice, fields(lines.map((each) => each.node))], read };
  },
};

export const CHECKPOINT_EVENTS = [
  machine,
  lateFlight,
  cancelledFlight,
  addedFlight,
  otherTeams,
  arrivals,
  countedLines,
];
