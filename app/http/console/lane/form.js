// The lane's controls. None of them is ever disabled, and none waits for the service.

import { button, el, field, line, refill, tick } from "../shared/dom.js";

/**
 * @typedef {object} Handlers
 * @property {() => void} onFlight The flight's text has changed.
 * @property {() => void} onLevel A risk level was chosen.
 * @property {() => void} onSubmit
 * @property {() => void} onNext
 */

/** @param {Handlers} handlers */
export function laneForm({ onFlight, onLevel, onSubmit, onNext }) {
  const flights = el("datalist", { id: "lane-flights" });
  const flight = el("input", {
    type: "text",
    list: "lane-flights",
    maxlength: 220,
    "data-first": true,
    autocomplete: "off",
    autocapitalize: "characters",
    autocorrect: "off",
    spellcheck: "false",
    oninput: onFlight,
  });
  const levels = el("div.line.lane-levels", { onchange: onLevel });
  const radios = () => [...levels.querySelectorAll("input")];
  /** @type {string[]} */
  let names = [];
  /** @param {Event} event */
  const onsubmit = (event) => {
    event.preventDefault();
    onSubmit();
  };
  const element = el(
    "form.stack.lane-form.screen",
    { onsubmit, autocomplete: "off" },
    field("Flight", flight),
    flights,
    el("fieldset", {}, el("legend", {}, "Risk level"), levels),
    line(el("button", {}, "Show the team"), button("Next passenger", onNext, { class: "primary" })),
  );
  return {
    element,
    flight,
    level: () => names[radios().findIndex((radio) => radio.checked)] ?? null,
    focusOnLevels: () => radios()[0].focus({ preventScroll: true }),
    clearLevel() {
      for (const radio of radios()) radio.checked = false;
    },
    /** @param {Api["LaneDetails"]} lane */
    update(lane) {
      names = lane.risk_levels;
      refill(
        levels,
        names.map((name) => tick(name, { type: "radio", name: "level" })),
      );
      refill(
        flights,
        lane.flights.map((number) => el("option", {}, number)),
      );
    },
  };
}
