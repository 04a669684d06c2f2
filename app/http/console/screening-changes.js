// The form for changes to a screening plan.

import { today, usualDay } from "./days.js";
import { field, fields, note, number, select } from "./dom.js";
import { choicesOf, group, numbersFor, pickList } from "./entries.js";
import { capacityIn, windowAt } from "./windows.js";

/**
 * @param {Api["ScreeningGame"]} game @param {Plan} job @param {boolean} whatIf
 * @returns {import("./changes.js").ChangeForm}
 */
export function screeningForm(game, job, whatIf) {
  const windows = game.windows.map((each) => each.id);
  const [from, until] = [select(windows), select([["", "The last"], ...windows])];
  const capacity = numbersFor(game.resources, (resource) => {
    const planned = game.windows.map((window) => capacityIn(window, resource));
    const [least, most] = [Math.min(...planned), Math.max(...planned)];
    return least === most ? `Now ${least}` : `Now ${least} to ${most}`;
  });
  const people = number({ min: -100, step: "any", placeholder: "As forecast" });
  const waiting = game.queue && numbersFor(game.resources, () => "As planned");
  const cancelled = pickList("cancelled flight", () => choicesOf(game.targets));
  const delayed = pickList(
    "delayed flight",
    () => choicesOf(game.targets),
    () => field(`Windows of ${game.window_minutes ?? 60} minutes later`, number({ min: 1, value: 1, required: true })),
  );
  return {
    parts: [
      // A what-if keeps the whole day, or the two values would be of different hours.
      !whatIf &&
        group(
          "From when",
          fields(field("First window: the one that is running", from)),
          note("Earlier windows are dropped from the plan for good, and lanes get no team in them."),
        ),
      group(
        "Capacity",
        note("People a window. Leave a field empty to keep it, and enter 0 to close it."),
        capacity.element,
        fields(field("Until which window", until)),
      ),
      group("Passengers", fields(field("More people, %", people)), note("With a minus, fewer.")),
      waiting && group("People in line now", waiting.element),
      group("Flights", cancelled.element, delayed.element),
    ],
    /** @returns {Promise<Api["ScreeningChanges"]>} */
    changes: async () => ({
      from_window: from.selectedIndex > 0 ? from.value : null,
      capacity: capacity.values(),
      until_window: until.value,
      arrivals_factor: people.valueAsNumber ? 1 + people.valueAsNumber / 100 : null,
      waiting: waiting ? waiting.values() : null,
      remove_targets: cancelled.ids(),
      delay: delayed.numbers(),
    }),
    cautions: () => {
      const running =
        usualDay(job) === today() && windowAt(new Date(), { windows, window_minutes: game.window_minutes ?? null });
      const lost = running && windows.indexOf(running) < from.selectedIndex;
      return [lost && `${running} is running now, and would be dropped. Lanes would get no team until ${from.value}.`];
    },
  };
}
