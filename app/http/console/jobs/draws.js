// A one-off job's named draws. The user names each, and a name always gives the same draw.

import { call, everyItem, queryOf, send } from "../shared/api.js";
import { button, el, field, line, note, save, table } from "../shared/dom.js";
import { faultBox } from "../shared/faults.js";
import { reportOf } from "../shared/report.js";
import { deviceTime } from "../shared/times.js";

/** @param {Job} job @param {string} name */
const addressOf = (job, name) => `#/jobs/${job.id}/draws${queryOf({ name })}`;

/** @param {Job} job @param {URLSearchParams} parameters */
export async function drawsTab(job, parameters) {
  const chosen = parameters.get("name");
  if (chosen) return oneDraw(job, chosen);
  const [fault, input] = [faultBox(), el("input", { type: "text", required: true, maxlength: 200 })];
  const onsubmit = fault.guard(async () => {
    const name = input.value.trim();
    await send("PUT jobs/{id}/deployments/{name}", { id: job.id, name });
    location.hash = addressOf(job, name);
  });
  const rows = (await everyItem("GET jobs/{id}/deployments", { id: job.id }))
    .reverse()
    .map(({ name, created_at }) => [
      el("a", { href: addressOf(job, name) }, name),
      created_at && deviceTime(created_at),
    ]);
  return [
    note("A draw is one deployment to carry out. It is random when its name is first used, and then stays the same."),
    el("form.fields.wide", { onsubmit }, field("Name of a new draw", input), line(el("button.primary", {}, "Draw"))),
    fault,
    rows.length > 0 && table(["Name", "Drawn"], rows),
  ];
}

/** @param {Job} job @param {string} name */
async function oneDraw({ id }, name) {
  const [fault, sheet] = [faultBox(), await reportOf({ id, deployment: name, part: "sheets" })];
  const download = fault.guard(async () => {
    save(`${name}.csv`, await (await call("GET jobs/{id}/deployments/{name}", { id, name, format: "csv" })).blob());
  });
  sheet.classList.add("sheet");
  const actions = line(
    button("Print", () => print()),
    button("Download CSV", download),
  );
  return [el("div.screen", {}, actions), fault, sheet];
}
