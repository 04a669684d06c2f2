// The work at a lane: one passenger at a time, and a team on the screen only for what was entered last.

import { keepFresh, Problem, send } from "../shared/api.js";
import { el, fill, note } from "../shared/dom.js";
import { clockOf, dateOf, dayName } from "../shared/times.js";
import { withLabels } from "../shared/words.js";
import { askForTeam } from "./asking.js";
import { teamDisplay } from "./display.js";
import { Entry } from "./entry.js";
import { laneForm } from "./form.js";
import { listenForScans } from "./scanner.js";
import { terminalChooser } from "./terminal.js";

const READY = "Scan a boarding pass, or enter a flight and a risk level.";
const NO_TERMINAL = "Choose this lane's terminal first.";

/** @param {Api["LaneDetails"]} lane @param {AbortSignal} signal */
export function laneDesk(lane, signal) {
  const { site } = lane;
  let [entry, question] = [new Entry(), new AbortController()];
  const [display, clock] = [teamDisplay(), note()];
  const terminal = terminalChooser(site, () => (isComplete() ? ask() : withdraw()));
  const form = laneForm({ onFlight, onLevel, onSubmit, onNext });
  const typed = () => ({ flight: form.flight.value.trim(), level: form.level() });
  const isComplete = () => (entry.isScan ? entry.passenger !== null : Boolean(typed().flight && typed().level));

  /** Takes the team off the screen, and makes sure that no answer that is on its way is shown. */
  function withdraw(text = terminal.isMissing() ? NO_TERMINAL : READY) {
    question.abort();
    question = new AbortController();
    display.prompt(entry, text);
  }

  function onNext() {
    entry = new Entry();
    form.flight.value = "";
    form.clearLevel();
    form.flight.focus({ preventScroll: true });
    withdraw();
    display.panel.scrollIntoView({ block: "nearest" });
  }

  function onFlight() {
    if (entry.isScan) entry = new Entry();
    // An officer who forgot to move on must not give this passenger the last one's level.
    if (entry.passenger) form.clearLevel();
    entry.passenger = null;
    withdraw();
  }

  function onLevel() {
    if (entry.isScan) entry = new Entry();
    if (isComplete()) ask();
    else withdraw("Enter the flight.");
  }

  function onSubmit() {
    if (isComplete()) return ask();
    if (!typed().flight) return form.flight.focus();
    withdraw("Choose the risk level.");
    form.focusOnLevels();
  }

  async function ask() {
    const { flight, level } = typed();
    if (!entry.isScan && level) entry.type(flight, level);
    const whom = entry.isScan ? "the boarding pass" : `flight ${flight}, risk level ${level}`;
    withdraw();
    display.panel.scrollIntoView({ block: "nearest" });
    if (!entry.passenger) return;
    if (terminal.isMissing()) return display.refuse(NO_TERMINAL);
    display.say(`Finding the team for ${whom}…`);
    const onRetry = () => display.say(`No team yet for ${whom}.`, "The service has not answered. Trying again…");
    const options = { terminal: terminal.chosen(), signal: AbortSignal.any([signal, question.signal]), onRetry };
    try {
      const answer = await askForTeam(site, entry.passenger, options);
      if (answer) display.show(answer, { lane, terminal: terminal.chosen(), entry });
      if (answer?.error && !entry.isScan) refresh().catch(() => {});
    } catch (error) {
      if (!(error instanceof Problem)) throw error;
      display.refuse(withLabels(error.body.errors?.[0].detail ?? error.body.detail));
      refresh().catch(() => {}); // The site's terminals may have changed.
    }
  }

  async function refresh() {
    lane = await send("GET sites/{site}/lane", { site }, { seconds: 15 });
    update();
  }

  function update() {
    const level = form.level();
    form.update(lane);
    terminal.update(lane);
    if (level !== form.level()) withdraw("The risk levels have changed. Choose one again.");
    const time = `It is ${clockOf(lane.now)} on ${dayName(dateOf(lane.now))} at the site.`;
    fill(clock, time, !lane.flights.length && " No flights are loaded, but every passenger still gets a team.");
  }

  function onStart() {
    onNext();
    entry.isScan = true;
    display.say("Reading the boarding pass…");
  }

  /** @param {string} barcode */
  function onScan(barcode) {
    onStart();
    entry.scan(barcode);
    ask();
  }

  /** Scans now go to another window, so the team on the screen would pass for theirs. */
  function onBlur() {
    withdraw();
    display.say(
      "This page lost the keyboard, and may have missed a scan.",
      "Tap it. Then scan, or press Show the team.",
    );
  }

  update();
  withdraw();
  listenForScans(form.flight, { onStart, onScan }, signal);
  addEventListener("keydown", ({ key }) => key === "Escape" && onNext(), { signal });
  addEventListener("blur", onBlur, { signal });
  keepFresh(refresh, signal);
  return el("div.stack.lane-desk", {}, terminal.control, display.panel, form.element, clock);
}
