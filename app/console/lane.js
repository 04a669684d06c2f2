// The page at a lane: a flight and a risk level in, a team out. A lane key may make all of its calls.

import { get, jobPath, randomId, refusal, send } from "./api.js";
import { dateIn, dayOf, today } from "./days.js";
import { el, field, fill, heading, line, note, select, tick } from "./dom.js";
import { windowAt } from "./windows.js";
import { faultBox, titleOf } from "./words.js";

export async function lanePage(show, id) {
  const current = () => get(jobPath(id, "current"), { outline: true });
  let job = await current();
  if (job.what_if) throw refusal("This is a what-if, which nobody carries out. Use the address of the plan in force.");
  if (!job.outline.windows.length) throw refusal("Only a screening plan has lanes.");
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
  const standing = el("div");
  function clear() {
    const day = otherDayOf(job);
    fill(standing, day && el("p.warning", {}, `This plan was made or changed for ${day}, and not for today.`));
    fill(answer, note("The team appears here."));
  }

  function showOutline() {
    const chosen = window.value;
    fill(
      flights,
      job.outline.targets.map((value) => el("option", { value })),
    );
    fill(window, [...select([["", "Now, by this clock"], ...job.outline.windows]).options]);
    // A window that a change of the day has dropped is not swapped for another unseen.
    window.value = chosen;
  }

  async function assign(passenger) {
    const running = windowAt(new Date(), job.outline, dateIn(job.about?.title) ?? otherDayOf(job));
    const when = window.selectedIndex > 0 ? window.value : window.selectedIndex === 0 && running;
    if (!when)
      throw refusal(
        `Choose a window. The plan has none ${window.selectedIndex ? "by the name that was chosen" : "at this time"}.`,
      );
    const target = asInThePlan(flight.value, job.outline.targets);
    try {
      const json = { passengers: [{ ...passenger, window: when, target }] };
      return { ...(await send("POST", jobPath(job.id, "assignments"), { json })).assignments[0], when, target };
    } catch (error) {
      if (error.body?.code !== "superseded") throw error;
      job = await current();
      showOutline();
      return assign(passenger);
    }
  }

  const onsubmit = fault.guard(async () => {
    clear();
    const level = form.elements.namedItem("level").value;
    const { team, forecast, when, target } = await assign({ id: pass.value.trim() || randomId(), risk_level: level });
    const doubt = job.outline.targets.includes(target)
      ? !forecast && "Not forecast for this window"
      : "This flight is not in the plan: check it";
    fill(answer, el("strong", {}, team), el("p", {}, `${target} · ${level} · ${when}`), doubt && el("p", {}, doubt));
    // Nothing is left for the next passenger to inherit, and a second press draws nobody a second team.
    flight.value = pass.value = "";
    for (const each of levels) each.control.checked = false;
    flight.focus({ preventScroll: true });
    answer.scrollIntoView({ block: "nearest" });
  });
  const form = el(
    "form.stack.lane",
    { onsubmit, oninput: clear },
    el("div", {}, heading("Lane"), note(titleOf(job))),
    standing,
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

/** The date in the plan's title, or else the day of its first revision. Null if it has neither, or that is today. */
function otherDayOf({ about, outline }) {
  const day = dateIn(about?.title) ?? (outline.first_revised_at && dayOf(outline.first_revised_at));
  return day === today() ? null : day;
}

/** Case and spaces are forgiven, where that leaves one flight. */
function asInThePlan(typed, targets) {
  const plain = (text) => text.replaceAll(" ", "").toUpperCase();
  const alike = targets.filter((target) => plain(target) === plain(typed));
  return alike.length === 1 ? alike[0] : typed.trim();
}
