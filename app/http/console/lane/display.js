// The large panel that shows a passenger's team, or why there is none.

import { el, fill } from "../shared/dom.js";
import { dayName } from "../shared/times.js";
import { listOf } from "../shared/words.js";
import { terminalName } from "./terminal.js";

/** @typedef {import("./asking.js").Answer} Answer */
/** @typedef {{ lane: Api["LaneDetails"], terminal: string | null, entry: import("./entry.js").Entry }} Setting */

const SAME_PERSON = "If this is another person, press Next passenger first.";

export function teamDisplay() {
  const panel = el("div.lane-display", { role: "status" });
  /** @param {"idle" | "team" | "stop"} look @param {...Child} children */
  function put(look, ...children) {
    panel.dataset.look = look;
    fill(panel, children);
  }
  /** @param {string} title @param {...Child} children */
  const stop = (title, ...children) => put("stop", el("b", {}, title), children);
  /** @param {string} text @param {string | false} [more] */
  const say = (text, more) => put("idle", el("p.whom", {}, text), more && el("p", {}, more));
  return {
    panel,
    say,
    /** @param {import("./entry.js").Entry} entry @param {string} text */
    prompt: (entry, text) => say(text, entry.versions > 0 && `You are correcting the last entry. ${SAME_PERSON}`),
    /** @param {string} reason */
    refuse: (reason) => stop("No team", el("p", {}, reason)),
    /** @param {Answer} answer @param {Setting} setting */
    show(answer, setting) {
      if (answer.error && setting.entry.isScan)
        return stop("Pass not read", el("p", {}, "Scan it again, or enter the flight and the risk level."));
      if (answer.error) return stop("No team", el("p", {}, `${answer.error} Enter the passenger again.`));
      const whom = el("p.whom", {}, `Flight ${answer.flight} · risk level ${answer.risk_level}`);
      if (!answer.team)
        return stop(
          "Hold this passenger",
          whom,
          el("p", {}, "No team that they may go through is open. Call a supervisor."),
          el("p", {}, "When one has opened, press Show the team."),
        );
      const checks = answer.checks.length ? `Checks: ${listOf(answer.checks)}` : "This team has no checks.";
      const doubts = [...cautions(answer, answer.team, setting)].map((text) => el("p.warning", {}, text));
      put("team", whom, el("strong", {}, breakable(answer.team)), el("p.checks", {}, checks), doubts);
    },
  };
}

/**
 * Yields what the officer should look at before trusting a team.
 * @param {Answer} answer @param {string} team @param {Setting} setting
 */
function* cautions({ flight, date, today, forecast }, team, { lane, terminal, entry }) {
  if (entry.versions > 1) yield `This corrects the last entry. ${SAME_PERSON}`;
  if (!forecast && lane.flights.length && !lane.flights.includes(String(flight).split("/")[0]))
    yield "This flight is not in the flight table. Check its number.";
  if (!forecast && date && date !== today) yield `This flight is dated ${dayName(date)}, which is not today.`;
  if (terminal !== null && !lane.terminals[terminal].includes(team)) {
    const others = Object.keys(lane.terminals).filter((name) => lane.terminals[name].includes(team));
    yield `This team is not in this lane's terminal. It serves: ${listOf(others.map(terminalName))}.`;
  }
}

/** Lets a name like `body+ct+dog` break between its parts. @param {string} name */
const breakable = (name) => name.split(/(?<=[+_/])/).map((part) => [part, el("wbr")]);
