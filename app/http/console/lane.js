// The page at a lane: a flight and a risk level in, a team out. A lane key may make all of its calls.

import { hasCode, randomId, refusal, send } from "./api.js";
import { dateIn, dayOf, today } from "./days.js";
import { el, field, fill, find, heading, line, note, select, tick } from "./dom.js";
import { windowAt } from "./windows.js";
import { faultBox, titleOf } from "./words.js";

/** Fetches the plan in force, with its outline. Throws if it is not one that a lane can use. @param {string} id */
async function currentPlan(id) {
  const { outline, ...job } = await send("GET jobs/{id}/current", { id, outline: true });
  if (job.what_if) throw refusal("This is a what-if, which nobody carries out. Use the address of the plan in force.");
  if (!outline?.windows.length) throw refusal("Only a screening plan has lanes.");
  return { ...job, outline };
}

/** @param {Show} show @param {string} id */
export async function lanePage(show, id) {
  let job = await currentPlan(id);
  const [answer, fault, flights] = [el("div.team", { role: "status" }), faultBox(), el("datalist", { id: "flights" })];
  const flight = el("input", {
    type: "text",
    list: "flights",
    required: true,
    "data-first": true,
    autocomplete: "off",
    autocapitalize: "characters",
  });
  const pass = el("input", { type: "text", autocomplete: "off" });
  const window = select([]);
  const levels = job.outline.risk_levels.map((level) =>
    tick(level, { type: "radio", name: "level", value: level, required: true }),
  );
  const dayWarning = el("div");
  function clear() {
    const day = otherDayOf(job);
    fill(dayWarning, day && el("p.warning", {}, `This plan was made or changed for ${day}, and not for today.`));
    fill(answer, note("The team appears here."));
  }

  function showOutline() {
    const chosen = window.value;
    fill(
      flights,
      job.outline.targets.map((value) => el("option", { value })),
    );
    fill(window, [...select([["", "Now, by this clock"], ...job.outline.windows]).options]);
    // If a revision dropped the chosen window, this leaves none selected, so the officer has to choose again.
    window.value = chosen;
  }

  /** @param {Pick<Api["Passenger"], "id" | "risk_level">} passenger */
  async function assign(passenger) {
    const running = windowAt(new Date(), job.outline, dateIn(job.about?.title) ?? otherDayOf(job));
    const when = window.selectedIndex > 0 ? window.value : window.selectedIndex === 0 && running;
    if (!when)
      throw refusal(
        `Choose a window. The plan has none ${window.selectedIndex ? "by the name that was chosen" : "at this time"}.`,
      );
    const target = matchFlight(flight.value, job.outline.targets);
    try {
      const json = { passengers: [{ ...passenger, window: when, target }] };
      const { assignments } = await send("POST jobs/{id}/assignments", { id: job.id }, { json });
      return { ...assignments[0], when, target };
    } catch (error) {
      if (!hasCode(error, "superseded")) throw error;
      job = await currentPlan(id);
      showOutline();
      return assign(passenger);
    }
  }

  const onsubmit = fault.guard(async () => {
    clear();
    const level = String(new FormData(form).get("level"));
    const { team, forecast, when, target } = await assign({ id: pass.value.trim() || randomId(), risk_level: level });
    const caution = job.outline.targets.includes(target)
      ? !forecast && "Not forecast for this window"
      : "This flight is not in the plan: check it";
    fill(
      answer,
      el("strong", {}, team),
      el("p", {}, `${target} · ${level} · ${when}`),
      caution && el("p", {}, caution),
    );
    // The form is cleared, so that the next passenger starts afresh and a second press draws no second team.
    flight.value = pass.value = "";
    for (const each of levels) find("input", each).checked = false;
    flight.focus({ preventScroll: true });
    answer.scrollIntoView({ block: "nearest" });
  });
  const form = el(
    "form.stack.lane",
    { onsubmit, oninput: clear },
    el("div", {}, heading("Lane"), note(titleOf(job))),
    dayWarning,
    answer,
    fault,
    field("Flight", flight),
    flights,
    el("fieldset", {}, el("legend", {}, "Risk level"), line(levels)),
    el("button.primary", {}, "Show the team"),
    el("div.fields.wide", {}, field("Boarding pass, if you scan it", pass), field("Window", window)),
    note(
      "With a boarding pass, a passenger who comes again within the window gets the same team. Without one, each entry is a new passenger.",
    ),
  );
  clear();
  showOutline();
  show(form);
}

/**
 * The date in the plan's title, or else the day of its first revision. Null if it has neither, or that is today.
 * @param {Job & { outline: Api["Outline"] }} job
 */
function otherDayOf({ about, outline }) {
  const day = dateIn(about?.title) ?? (outline.first_revised_at && dayOf(outline.first_revised_at));
  return day === today() ? null : day;
}

/**
 * Returns the one flight that matches when case and spaces are ignored, or else what was typed.
 * @param {string} typed @param {string[]} targets
 */
function matchFlight(typed, targets) {
  /** @param {string} text */
  const plain = (text) => text.replaceAll(" ", "").toUpperCase();
  const alike = targets.filter((target) => plain(target) === plain(typed));
  return alike.length === 1 ? alike[0] : typed.trim();
}
