// The search for a flight. It offers those that suit the form, and says why it does not offer the others.

import { pause, send } from "../shared/api.js";
import { el, field, fill, note } from "../shared/dom.js";
import { dateAfter, dayName, timeName } from "../shared/times.js";
import { count } from "../shared/words.js";
import { HOUR } from "./clock.js";
import { Mistake, textBox } from "./inputs.js";
import { doWithout } from "./requests.js";

/** @typedef {AnyOf<Api["ListedFlight"] | Api["ListedLeg"]>} Listed */
/**
 * @typedef {object} PickerOptions
 * @property {(flight: Listed) => string | false} [whyNot] Why a flight that is not cancelled does not suit the form.
 * @property {(flight: Listed) => string | false} [caveat] Why it may not suit. Such flights are offered last.
 * @property {(flight: Listed) => string | false | undefined} [remark] What to add once it is chosen.
 */

const MOST_READ = 200;
const MOST_OFFERED = 30;
const MOST_EXPLAINED = 3;
const TYPING_SECONDS = 0.15;
/** For so long after its time, a flight of yesterday's date is found among today's, since it may yet be late. */
const STILL_NEWS = 6 * HOUR;

/** @param {string | false | undefined} text */
const noteIf = (text) => text && note(text);

/** The fields by which a change names a flight. @param {Listed} listed */
export const nameOf = ({ flight, date, origin }) => ({ flight, date, ...(origin && { origin }) });

/**
 * Choosing a flight fires `input`, as typing does.
 * @param {import("./form.js").Setting} setting @param {PickerOptions} options
 */
export function flightPicker({ live, date: shownDate }, { whyNot, caveat, remark } = {}) {
  /** @type {Listed | undefined} */
  let chosen;
  /** @type {Listed[]} */
  let offered = [];
  let [active, turn, searching] = [-1, 0, Promise.resolve()];
  const hasRoutes = live.site.kind === "marshals";
  const control = textBox({
    role: "combobox",
    "aria-controls": "flights-offered",
    "aria-autocomplete": "list",
    placeholder: hasRoutes ? "Number, airport or route" : "Number",
    maxlength: 220,
    oninput: search,
    onkeydown,
  });
  const date = el("input", {
    type: "date",
    value: live.notPast(shownDate),
    oninput: search,
  });
  const list = el("ul", { id: "flights-offered", role: "listbox", "aria-label": "Flights", tabindex: -1 });
  const status = el("div", { role: "status" });
  const inputs = el("div.fields.wide", {}, field("Flight", control), field("Scheduled date", date));
  const node = el("div.stack.flight-picker", {}, inputs, list, status);

  /** @param {Listed} listed */
  function label({ flight, origin, destination, departure, scheduled_departure, left, origin_timezone }) {
    /** @param {string} time */
    const when = (time) => timeName(time, live.today());
    const route = origin ? ` ${origin} to ${destination}` : "";
    const scheduled = departure === scheduled_departure ? "" : ` (scheduled for ${when(scheduled_departure)})`;
    const zone = origin ? ` ${origin_timezone ? origin : "site"} time` : "";
    return `${flight}${route}, ${left ? "was due at " : ""}${when(departure)}${zone}${scheduled}`;
  }

  /** @param {Listed} flight */
  const objection = (flight) =>
    flight.cancelled ? "it is cancelled. If it flies after all, withdraw the cancellation." : whyNot?.(flight);

  function search() {
    const own = ++turn;
    chosen = undefined;
    offer([]);
    fill(status, note(date.value ? "Searching…" : "Choose the date for which the flight is scheduled."));
    searching = (async () => {
      await pause(TYPING_SECONDS);
      if (own !== turn || !date.value) return;
      const found = await matches();
      if (own === turn) show(found);
    })().catch((error) => {
      doWithout(error);
      if (own === turn) fill(status, note("The flights could not be read. Press Enter in the box to try again."));
    });
  }

  async function matches() {
    const [day, text] = [date.value, control.value.trim()];
    /** @param {string} each */
    const read = (each) =>
      send("GET sites/{site}/flights", { site: live.site.site, date: each, search: text || "*", limit: MOST_READ });
    const [own, before] = await Promise.all([read(day), day === live.today() ? read(dateAfter(day, -1)) : null]);
    const since = live.now() - (text ? STILL_NEWS : 0);
    const recent = (before?.items ?? []).filter((each) => Date.parse(each.departure) > since);
    return { flights: [...recent, ...own.items], isWhole: !own.next, text };
  }

  /** @param {{ flights: Listed[], isWhole: boolean, text: string }} found */
  function show({ flights, isWhole, text }) {
    if (!text && !isWhole) return fill(status, note("There are too many flights to list. Type to search."));
    const suitable = flights.filter((each) => !objection(each));
    suitable.sort((one, other) => Number(Boolean(caveat?.(one))) - Number(Boolean(caveat?.(other))));
    const others = text ? flights.filter(objection) : [];
    const explained = suitable.length > MOST_EXPLAINED ? [] : others.slice(0, MOST_EXPLAINED);
    const unexplained = others.length - explained.length;
    offer(suitable.slice(0, MOST_OFFERED), text && flights.length === 1 ? 0 : -1);
    const none = text ? `No flight on ${dayName(date.value)} matches.` : `${dayName(date.value)} has none to offer.`;
    fill(
      status,
      !suitable.length && !others.length && note(none),
      offered.length > 0 && note("Choose one, with a tap or with the arrow keys and Enter."),
      (!isWhole || suitable.length > MOST_OFFERED) && note("There are more. Type to narrow the search."),
      explained.map((each) => note(`${label(each)}, is not offered: ${objection(each)}`)),
      unexplained > 0 && note(`${count(unexplained, "other is", "others are")} not offered. Type a number to see why.`),
    );
  }

  /** @param {Listed[]} flights */
  function offer(flights, first = -1) {
    offered = flights;
    const options = flights.map((each, place) =>
      el(
        "li",
        { role: "option", id: `flight-offered-${place}`, onclick: () => choose(each) },
        label(each),
        noteIf(caveat?.(each)),
      ),
    );
    fill(list, options);
    list.hidden = !flights.length;
    control.ariaExpanded = String(!list.hidden);
    activate(first);
  }

  /** @param {number} place */
  function activate(place) {
    active = place;
    for (const [at, option] of [...list.children].entries()) option.ariaSelected = String(at === place);
    control.setAttribute("aria-activedescendant", list.children[place]?.id ?? "");
    list.children[place]?.scrollIntoView({ block: "nearest" });
  }

  /** @param {Listed} flight */
  function choose(flight) {
    chosen = flight;
    control.value = flight.flight;
    control.focus();
    offer([]);
    fill(status, el("p", {}, `Chosen: ${label(flight)}.`), noteIf(caveat?.(flight)), noteIf(remark?.(flight)));
    node.dispatchEvent(new Event("input", { bubbles: true }));
  }

  /** Keys that are pressed before the results have come act on them when they do. @param {KeyboardEvent} event */
  async function onkeydown(event) {
    if (!["ArrowDown", "ArrowUp", "Enter"].includes(event.key)) return;
    event.preventDefault();
    const own = turn;
    await searching;
    if (own !== turn || chosen) return;
    if (event.key !== "Enter") {
      activate(Math.min(Math.max(active + (event.key === "ArrowDown" ? 1 : -1), 0), offered.length - 1));
    } else if (offered[active]) choose(offered[active]);
    else if (!offered.length) search();
  }

  function read() {
    if (!chosen) throw new Mistake(control, "Choose the flight from the list.");
    return chosen;
  }

  search();
  return { node, read, chosen: () => chosen };
}
