// From an example or a request in a file to a one-off job.

import { call, randomId, refusal, send } from "../shared/api.js";
import { el, field, filePicker, fill, heading, line, note, number, select, stack } from "../shared/dom.js";
import { faultBox } from "../shared/faults.js";
import { withLabels } from "../shared/words.js";
import { kindOf } from "./words.js";

/** @param {Visit} visit The parameter `from` names a job whose request is solved again. */
export async function newJobPage({ show, parameters }) {
  const { items: examples } = await send("GET examples", {});
  const [chosen, fault] = [stack(), faultBox({ placeOf: ({ pointer }) => pointer && `In the file, at ${pointer}` })];
  let latest = 0;

  /** @param {string} name @param {() => Promise<Blob>} read */
  async function open(name, read) {
    const own = ++latest;
    fill(fault);
    fill(chosen, note(`Reading ${name}…`));
    try {
      const form = await solveForm(name, await read());
      if (own === latest) fill(chosen, form);
    } catch (error) {
      if (own !== latest) return;
      fill(chosen);
      fault.show(error);
    }
  }

  /** @type {OnChange<HTMLSelectElement>} */
  const onchange = ({ target: { value: name } }) => {
    if (name) open(name, async () => (await call("GET examples/{name}", { name })).blob());
  };
  const listed = examples.map((each) => [each.name, `${each.name}: ${each.summary.split(". ")[0]}`]);
  const sources = el(
    "div.card.stack",
    {},
    field("An example", select([["", "Choose…"], ...listed], { onchange })),
    line(
      filePicker("Choose a request file", (file) => open(file.name, async () => file)),
      note(
        "It is the JSON that the API takes. For a flight table, ",
        el("a", { href: "#/setup" }, "set up a site"),
        ".",
      ),
    ),
  );
  show(stack(heading("New one-off plan"), sources, fault, chosen));
  const id = parameters.get("from");
  if (id) await open(`Job ${id}`, async () => (await call("GET jobs/{id}/request", { id })).blob());
}

/** @param {string} name @param {Blob} file */
async function solveForm(name, file) {
  const checked = await send("POST validate", {}, { body: file, headers: { "Content-Type": "application/json" } });
  /** @type {Api["JobRequest"]} */
  const request = await new Response(file).json().catch(() => {
    throw refusal("The console reads a request only in UTF-8.");
  });
  const title = el("input", { type: "text", maxlength: 200, value: request.about?.title });
  const seconds = number({ step: "any", required: true, value: request.options?.time_limit ?? 60 });
  const fault = faultBox();
  // A retry of the same request has the same key, so a lost answer makes no second job.
  let sent = { text: "", key: "" };
  const onsubmit = fault.guard(async () => {
    const options = { compare: true, deployments: 0, ...request.options, time_limit: seconds.valueAsNumber };
    const json = { ...request, options, about: { ...request.about, title: title.value.trim() || undefined } };
    const text = JSON.stringify(json);
    if (text !== sent.text) sent = { text, key: randomId() };
    const job = await send("POST jobs", {}, { json, headers: { "Idempotency-Key": sent.key } });
    history.replaceState(null, "", `#/new?from=${job.id}`); // Where the browser's Back will lead.
    location.hash = `#/jobs/${job.id}`;
  });
  return el(
    "form.card.stack",
    { onsubmit },
    el("p.read", { role: "status" }, `${name} · ${kindOf(checked)}`),
    [...(request.about?.notes ?? []), ...checked.warnings].map((text) => note(withLabels(text))),
    el("div.fields.titled", {}, field("Title", title), field("Longest search, in seconds", seconds)),
    fault,
    line(el("button.primary", {}, "Solve")),
  );
}
