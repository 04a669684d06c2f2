// Named draws, as sheets. Each hour or day has one name, so that opening a sheet again never draws it again.

import { call, everyItem, get, jobPath, queryOf, send } from "./api.js";
import {
  chosenDays,
  dateIn,
  dayOf,
  flightsWarning,
  keptDay,
  otherDaysWarning,
  pastWarning,
  today,
  usualDay,
} from "./days.js";
import { button, el, field, fields, fill, line, note, save, stack } from "./dom.js";
import { reportOf } from "./report.js";
import { count, faultBox, moment, sum, titleOf } from "./words.js";

export const sheetAddress = (job, parameters) => `#/jobs/${job.id}/sheet${queryOf(parameters)}`;

/** The address has it too, for a reload. */
function chooseDay(job, day) {
  chosenDays.set(job.id, day);
  history.replaceState(null, "", `#/jobs/${job.id}/sheets${queryOf({ day })}`);
}

export async function sheetsTab(job, parameters) {
  const chosen = dateIn(parameters.get("day")) ?? chosenDays.get(job.id);
  if (chosen) chooseDay(job, chosen);
  const [content, fault] = [stack(), faultBox()];
  const showDay = async () => {
    const day = dayInput.value;
    const shown = day && (await sheetsOf(job, day, fault, showDay));
    if (day === dayInput.value) fill(content, shown);
  };
  const onchange = () => {
    chooseDay(job, dayInput.value);
    fill(content); // The other day's tiles must not be pressed meanwhile.
    showDay().catch(fault.show);
  };
  const value = chosen || usualDay(job);
  const dayInput = el("input", { type: "date", required: true, value, onchange });
  await showDay();
  const why =
    "A sheet is drawn at random when it is first opened, and stays the same unless a change of the day rules it out. Each day gets its own.";
  return [note(why), fields(field("Day of use", dayInput)), fault, content];
}

async function sheetsOf(job, day, fault, onDrawn) {
  const draws = new Draws(job, await everyItem(jobPath(job.id, "deployments")), day);
  const warnings = [pastWarning(day), await otherDaysWarning(job, day), flightsWarning(job.about, day)];
  const linked = (text, { name, job_id: id }) =>
    el("p.warning", {}, text, el("a", { href: sheetAddress({ id }, { name }) }, name));
  if (job.kind === "screening") return [warnings, hourTiles(job, draws, fault)];
  const { earlier } = draws.of(null);
  if ((keptDay(job) ?? day) !== day)
    return [warnings, earlier && linked("This day already has a roster, from before that change: ", earlier)];
  const undated = draws.all.findLast((each) => !dateIn(each.name) && each.created_at && dayOf(each.created_at) === day);
  return [
    warnings,
    undated && linked("A draw was made on this day under another name: ", undated),
    await dayTiles(job, draws, fault, onDrawn),
  ];
}

/** The names of one day in a job's chain. */
class Draws {
  constructor(job, all, day) {
    Object.assign(this, { job, all, day });
  }

  /** `own` is drawn from this job, and `earlier` from one that it superseded. */
  of(window) {
    const same = this.all.filter((each) => each.window === window && each.name.startsWith(this.day));
    return {
      own: same.find((each) => each.job_id === this.job.id),
      earlier: same.findLast((each) => each.job_id !== this.job.id),
    };
  }

  /** An hour's name is the one that the hourly cron line uses. The service replaces a sheet that a change rules out. */
  async draw(window) {
    const hour = /^(\d\d):00$/.exec(window ?? "");
    const place = this.job.result.strategy.windows?.findIndex((each) => each.id === window);
    const name = hour
      ? `${this.day}T${hour[1]}`
      : [this.day, window && (/^[^/]{1,100}$/.test(window) ? window : `window ${place + 1}`)].filter(Boolean).join(" ");
    const put = (each) => send("PUT", jobPath(this.job.id, "deployments", each), { query: { window } });
    const { job_id: drawnFrom } = await put(name);
    if (window || drawnFrom === this.job.id) return name;
    // The old roster is still legal, but has no tours for marshals who were added. This job's own needs a new name.
    const renamed = `${name} ${this.job.id.slice(0, 8)}`;
    await put(renamed);
    return renamed;
  }
}

function hourTiles(job, draws, fault) {
  const tiles = job.result.strategy.windows.map(({ id, categories }) => {
    const { own, earlier } = draws.of(id);
    const open = fault.guard(
      async () => (location.hash = sheetAddress(job, { name: (own ?? earlier)?.name ?? (await draws.draw(id)) })),
    );
    const state = own ? "Drawn" : earlier ? "Drawn before the change; replaced if it no longer fits" : "Not drawn yet";
    const people = count(sum(categories.map((each) => each.arrivals)), "person", "people");
    const style = own ? ".drawn" : earlier ? ".stale" : "";
    return el(
      `button${style}`,
      { type: "button", onclick: open },
      el("b", {}, id),
      " ",
      el("span.note", {}, people),
      " ",
      el("span.note", {}, state),
    );
  });
  return el("div.tiles", {}, tiles);
}

async function dayTiles(job, draws, fault, onDrawn) {
  const { own, earlier } = draws.of(null);
  if (!own) {
    const draw = el(
      "button.primary",
      { type: "button", name: "draw", onclick: fault.guard(async () => onDrawn(await draws.draw(null))) },
      `Draw for ${draws.day}`,
    );
    return [
      earlier &&
        el(
          "p.warning",
          {},
          `“${earlier.name}” was drawn before the day changed. Draw again, and hand out the new sheets.`,
        ),
      line(draw),
    ];
  }
  const { assignments } = await get(jobPath(job.id, "deployments", own.name));
  const tile = (label, more, resource, name) =>
    el(
      "a.button.drawn",
      { href: sheetAddress(job, { name: own.name, resource }), name },
      el("b", {}, label),
      " ",
      el("span.note", {}, more),
    );
  const bases = Object.entries(assignments ?? {}).map(([base, tours]) => tile(base, count(tours.length, "tour"), base));
  return [
    note(`Drawn as “${own.name}” on ${moment(own.created_at)}.`),
    el(
      "div.tiles",
      {},
      tile(bases.length ? "All" : "The sheet", bases.length ? "A page each" : own.name, null, "draw"),
      bases,
    ),
  ];
}

/** `stillCurrent` asks the service, and shows the page anew if the day has changed since it was opened. */
export async function sheetPage(job, parameters, stillCurrent) {
  const [name, resource, fault] = [parameters.get("name") ?? "", parameters.get("resource"), faultBox()];
  const sheet = await reportOf(job, { deployment: name, resource, part: "sheets" });
  const standing = sheet.querySelector(".standing") && (job.what_if ? "WHAT-IF" : "SUPERSEDED");
  const label = [standing, name, resource].filter(Boolean).join(" ");
  const onPrint = fault.guard(async () => (await stillCurrent()) && print());
  const download = fault.guard(async () => {
    if (!(await stillCurrent())) return;
    const response = await call("GET", jobPath(job.id, "deployments", name), { query: { format: "csv", resource } });
    save(`${label}.csv`, await response.blob());
  });
  sheet.classList.add("sheet");
  document.title = `${label} · ${titleOf(job)}`;
  const actions = line(
    el("button.primary", { type: "button", "data-first": true, onclick: onPrint }, "Print"),
    button("Download CSV", download),
  );
  // The way back leads to this sheet's day, unless that has passed. The usual day moves on at midnight.
  const day = dateIn(name);
  chosenDays.set(job.id, day >= today() && day !== usualDay(job) ? day : null);
  const back = el("a", { href: `#/jobs/${job.id}/sheets` }, "← All sheets");
  return stack(el("div.line.spread.screen", {}, back, actions), fault, pastWarning(dateIn(name)), sheet);
}
