// How a checkpoint's people arrive, and how much capacity is kept free. The usual values are the service's defaults.

import { el, note, tick } from "../shared/dom.js";
import { numberField, percentField } from "./controls.js";
import { liveName } from "./names.js";

/** @type {import("./machines.js").Content} */
export const arrivals = ({ settings }) => [
  note("People reach the checkpoint on a bell curve before their flight leaves."),
  el(
    "div.fields.wide",
    {},
    numberField("Minutes before departure, on average", settings, "lead_minutes", { usual: 90, max: 600, step: "any" }),
    numberField("Spread in minutes", settings, "spread_minutes", { usual: 30, max: 240, step: "any" }),
    percentField("Seats that are taken", settings, "load_factor", { usual: 0.85, min: 1 }),
    numberField("Seats where the table gives none", settings, "default_seats", { usual: 120, max: 100_000 }),
    numberField("Minutes that one sheet covers", settings, "window_minutes", { usual: 60, min: 5, max: 1440 }),
  ),
];

/** @type {import("./machines.js").Content} */
export function headroom(edits) {
  const { checkpoint } = edits.settings;
  const terms = checkpoint.headroom ?? { required: false };
  const onValue = () => (checkpoint.headroom = terms);
  const figures = el(
    "div.fields.wide",
    { hidden: checkpoint.headroom === null },
    percentField("More people than forecast", terms, "surge", { usual: 0.1, max: 100_000, onValue }),
    percentField("Chance that they all fit", terms, "confidence", { usual: 0.95, min: 50, max: 99.99, onValue }),
  );
  /** @type {OnChange} */
  const oninput = ({ target }) => {
    checkpoint.headroom = target.checked ? terms : null;
    figures.hidden = !target.checked;
  };
  const limits = checkpoint.resources.map((each) =>
    percentField(liveName(edits, "resources", each.id), each, "spare_share", { required: false, placeholder: "Any" }),
  );
  return [
    tick("Keep some capacity free, so that lines stay short", { checked: checkpoint.headroom !== null, oninput }),
    figures,
    el(
      "fieldset.entry",
      {},
      el("legend", {}, "The most people to send to a machine just because it is free"),
      el("div.fields", {}, limits),
    ),
  ];
}
