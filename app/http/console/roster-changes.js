// The form for changes to a roster.

import { everyItem, refusal, send } from "./api.js";
import { dateIn, keptDay, today } from "./days.js";
import { el, field, note, select } from "./dom.js";
import { choicesOf, group, isGiven, numbersFor, pickList } from "./entries.js";
import { faultBox } from "./words.js";

/**
 * @param {Api["SchedulesGame"]} game @param {Plan} job @param {boolean} whatIf
 * @returns {Promise<import("./changes.js").ChangeForm>}
 */
export async function rosterForm(game, job, whatIf) {
  const drawn = async () => (whatIf ? [] : await everyItem("GET jobs/{id}/deployments", { id: job.id }));
  const draws = await drawn();
  // A name is read on the job that it was last drawn from, since that is the roster which people hold.
  const drawnFrom = new Map(draws.map((each) => [each.name, each.job_id]));
  const names = [...new Set(draws.map((each) => each.name).reverse())];
  // Once tours are kept, every later revision keeps them. AFRESH cannot clash with a name, since names have no slash.
  const [kept, AFRESH] = [keptDay(job), "/"];
  // Another day's roster would get this day's changes too.
  const keepable = names.filter((name) => !kept || (dateIn(name) ?? kept) === kept);
  const keep = select([["", "Choose…"], ...keepable, ...(kept ? [] : [[AFRESH, "None: plan afresh"]])], {
    required: true,
    value: ((kept ?? today()) === today() && names.find((name) => name.startsWith(today()))) || "",
  });
  const [now, fault] = [el("input", { type: "time" }), faultBox()];
  const named = () => (keep.value === AFRESH ? "" : keep.value);
  const timed = game.schedules.some((each) => each.start);
  const clock = () => (timed && named().startsWith(today()) ? new Date().toTimeString().slice(0, 5) : "");
  let nowEdited = false;
  now.oninput = () => (nowEdited = true);
  const counts = numbersFor(game.resources, (base) => `Now ${base.count}`);
  const [cancelled, required] = ["cancelled flight", "flight that must be covered"].map((noun) =>
    pickList(noun, () => choicesOf(game.targets)),
  );
  /** @type {Api["Schedule"][]} */
  let flown = [];
  const dropped = pickList("tour that is called off", () => choicesOf(flown));
  const droppedPart = group(
    "Tours",
    note(
      "For a marshal who is sick, call off the tour and lower the base's number. Nobody else is then given that tour. A marshal whose tour has begun is given no other, even if his flight home is cancelled.",
    ),
    dropped.element,
  );
  const readKept = async () => {
    dropped.clear();
    droppedPart.hidden = now.disabled = !named();
    [now.value, nowEdited] = [clock(), false];
    const [name, id] = [named(), drawnFrom.get(named())];
    /** @type {Deployment | undefined} */
    const roster = id ? await send("GET jobs/{id}/deployments/{name}", { id, name }) : undefined;
    const taken = new Set(Object.values(roster?.assignments ?? {}).flat());
    flown = game.schedules.filter((each) => taken.has(each.id));
  };
  keep.onchange = () => readKept().catch(fault.show);
  await readKept();
  const keeping =
    "Its tours stay, as far as the changes allow. The plan is then for that day alone, and its value assumes that the attacker knows them. Nobody is given a tour that starts before the time; left empty, that is the time of the last change, if it had one.";
  return {
    parts: [
      names.length > 0 &&
        group(
          "The roster that was handed out",
          el("div.fields.wide", {}, field("Keep", keep), field("The time now, if tours have begun", now)),
          note(keeping),
          fault,
        ),
      group("Marshals at each base", counts.element),
      group("Flights", cancelled.element, required.element),
      droppedPart,
    ],
    /** @returns {Promise<Api["SchedulesChanges"]>} */
    changes: async () => {
      const newest = (await drawn())[draws.length]?.name;
      if (newest)
        throw refusal(
          `“${newest}” has been drawn since this form was opened. Reload it, and choose the roster to keep.`,
        );
      if (!nowEdited) now.value = clock() || now.value; // Tours leave while a form is open.
      /** @type {Api["SchedulesChanges"]} */
      const changed = {
        counts: counts.values(),
        remove_targets: cancelled.ids(),
        remove_schedules: dropped.ids(),
        min_coverage: Object.fromEntries(required.ids().map((id) => [id, 1])),
      };
      return Object.values(changed).some(isGiven) ? { ...changed, keep: named(), now: named() && now.value } : {};
    },
    day: () => dateIn(named()),
    cautions: () => {
      const handedOut = names.some((name) => name.startsWith(today()));
      const later = handedOut && !kept && (dateIn(named()) ?? "") > today();
      return [
        handedOut && !named() && "Today's roster is drawn. A fresh one moves everybody, even to tours that have left.",
        later && `The plan would be for ${dateIn(named())} alone, and today's roster could no longer be changed.`,
      ];
    },
  };
}
