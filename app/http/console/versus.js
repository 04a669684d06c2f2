// A what-if beside the plan that it varies.

import { hasCode, isSolved, send } from "./api.js";
import { el, note, stack, table } from "./dom.js";
import { capacityIn, peopleIn } from "./windows.js";
import { count, figure, outcome, sum } from "./words.js";

const MOST_FLIGHTS = 20;

/** @param {Plan} job @param {string} planId */
export async function versus(job, planId) {
  const found = await Promise.all([
    send("GET jobs/{id}", { id: planId }),
    send("GET jobs/{id}/request", { id: planId }),
    send("GET jobs/{id}/request", { id: job.id }),
  ]).catch((error) => {
    if (!hasCode(error, "not_found")) throw error;
  });
  if (!found || !isSolved(found[0])) {
    return el(
      "p.warning",
      {},
      "The plan that this varies has expired or was deleted, so there is nothing to set it beside.",
    );
  }
  const [plan, games] = [found[0], [found[1].game, found[2].game]];
  const [before, after] = games.map(factsOf);
  const changed = [...new Set([...before.keys(), ...after.keys()])].filter(
    (fact) => before.get(fact) !== after.get(fact),
  );
  const rows = [
    ...changed.map((fact) => [fact, before.get(fact) ?? "None", after.get(fact) ?? "None"]),
    ...flightRows(games[0], games[1]).slice(0, MOST_FLIGHTS),
  ];
  // Targets that nothing can cover would hide any difference, but only the same targets can be set side by side.
  const alike =
    plan.result.coverable &&
    job.result.coverable &&
    (await uncoverable(plan, found[1])) === (await uncoverable(job, found[2]));
  const [old, tried] = [plan, job].map(({ result }) => (alike && result.coverable) || result);
  const earlier = plan.what_if ? "The what-if before it" : plan.revised_by ? "The plan, since superseded" : "The plan";
  /** @param {string} label @param {Api["Coverable"]} figures */
  const side = (label, { value, gap }) =>
    el(
      "div",
      {},
      note(label),
      el("strong", {}, outcome(job, value)),
      gap > 1e-3 && note(`The best possible may be ${figure(100 * gap)}% better.`),
    );
  return stack(
    el("div.versus", {}, side(earlier, old), side("This what-if", tried)),
    el(
      "p",
      {},
      el("b", {}, verdict(job, old.value, tried.value)),
      alike && " These figures are for the targets that can be covered.",
    ),
    !alike &&
      (plan.result.coverable || job.result.coverable) &&
      el(
        "p.warning",
        {},
        "The two cannot cover the same flights. So these figures count every flight, and one that nobody can cover may set both. Each report's own figure leaves those out, and cannot be set beside the other's.",
      ),
    changed.includes("Windows") &&
      el("p.warning", {}, "The two are of different windows, so their values cannot be compared."),
    rows.length > 0 && table(["What differs", earlier, "This what-if"], rows),
  );
}

/**
 * Returns a key that is the same for two jobs if the same targets cannot be covered. A result that an earlier release
 * stored has no notices, so its request is validated to get them.
 * @param {Plan} job @param {Api["JobRequest"]} request
 */
async function uncoverable(job, request) {
  const notices = job.result.notices ?? (await send("POST validate", {}, { json: request })).notices;
  const found = notices.find(({ code }) => code === "uncoverable_targets");
  return found?.digest ?? JSON.stringify(found?.ids?.toSorted());
}

/** @param {Job} job @param {number} old @param {number} tried */
function verdict(job, old, tried) {
  const share = Math.abs(tried - old) / Math.abs(old);
  if (tried === old || share < 5e-4) return "No difference.";
  const better = job.kind === "staffing" ? tried < old : tried > old;
  return `${better ? "Better" : "Worse"} by ${figure(Math.abs(tried - old))}${share < 10 ? `, or ${(100 * share).toFixed(1)}%` : ""}.`;
}

/** Returns the figures that a what-if can change, as text by label. @param {Game} game */
function factsOf({ kind, targets, windows, resources, schedules }) {
  /** @type {AnyOf<NonNullable<Game["targets"]>[number]>[] | undefined} */
  const flights = targets;
  /** @type {[string, string | number | undefined][]} */
  const facts = [
    ["Flights", flights?.length],
    ["Tours", schedules?.length],
    ["Flights that must be covered", flights?.filter((each) => each.min_coverage).length],
  ];
  if (kind === "screening") {
    const people = windows.map(peopleIn);
    facts.push(
      ["Windows", `${windows[0].id} to ${windows.at(-1)?.id}`],
      ["People", sum(people)],
      ["People in the busiest window", Math.max(...people)],
    );
    for (const resource of resources) {
      const each = windows.map((window) => capacityIn(window, resource));
      const steps = each.flatMap((amount, place) =>
        place && amount === each[place - 1] ? [] : [place ? `${amount} from ${windows[place].id}` : amount],
      );
      facts.push([`Capacity of ${resource.id}`, steps.join(", ")]);
    }
  } else if (kind === "schedules") {
    for (const { id, count } of resources) facts.push([`Marshals at ${id}`, count]);
  }
  return new Map(facts.map(([label, value]) => [label, value?.toLocaleString("en")]));
}

/** The flights that are cancelled or delayed. @param {Game} before @param {Game} after */
function flightRows(before, after) {
  const [left, then, now] = [new Set(after.targets?.map(({ id }) => id)), meanWindows(before), meanWindows(after)];
  return (before.targets ?? []).flatMap(({ id }) => {
    if (!left.has(id)) return [[id, "Flies", "Cancelled"]];
    const shift = Math.round((now.get(id) ?? NaN) - (then.get(id) ?? NaN));
    const later = before.windows?.length === after.windows?.length ? shift : 0;
    return later > 0 ? [[id, "On time", `${count(later, "window")} later`]] : [];
  });
}

/** For each flight, the mean index of the windows in which its passengers arrive. @param {Game} game */
function meanWindows({ windows = [] }) {
  const arrivals = windows.flatMap((window, place) =>
    Object.entries(window.arrivals).map(([id, levels]) => ({ id, place, people: sum(Object.values(levels)) })),
  );
  /** @param {typeof arrivals} own */
  const mean = (own) => sum(own.map((each) => each.place * each.people)) / sum(own.map((each) => each.people));
  return new Map([...Map.groupBy(arrivals, (each) => each.id)].map(([id, own]) => [id, mean(own)]));
}
