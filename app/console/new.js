// From a flight table or an example to a job.

import { call, get, jobMaker, jobPath, refusal } from "./api.js";
import { chainTo, dateIn, flightsWarning, keptDay, titleFor } from "./days.js";
import { button, el, field, filePicker, fill, heading, line, note, number, save, select, stack } from "./dom.js";
import { inForce } from "./job.js";
import { requestSource, tableSource } from "./sources.js";
import { peopleIn } from "./windows.js";
import { count, faultBox, sum, worded } from "./words.js";

const NEW_YORK = "new-york-2013-11-27.csv";
const SORTS = [
  ["Invented", /invented|no seat count/i],
  ["Left out", /left out/],
  ["Also", /./],
];

/** The form that was last solved, and its job. It still has its file, which the job's request does not. */
let last = {};

/**
 * It starts from the request of the job `from`, if there is one, as a plan for `day`, if that is given. With `resume`, it
 * starts from that job's form as it was left.
 */
export async function newPlanPage(show, parameters, signal) {
  const from = parameters.get("from");
  const resumed = parameters.has("resume") && from === last.jobId;
  const form = resumed ? last.form : newForm((await get("examples")).items);
  acceptDrops(form.openFile, signal);
  const title = heading("New plan");
  show(stack(title, form.element));
  if (resumed) form.resume?.();
  else if (from) {
    // Tours that a revision kept would be in every roster of the new plan.
    const job = await get(jobPath(from));
    const [{ id }] = job.result && keptDay(job) ? await chainTo(job) : [job];
    const name = id === from ? `Job ${id}` : `Job ${id}, from before any change of the day`;
    const day = dateIn(parameters.get("day"));
    if (day) title.after(...(await plansFor(day, job.kind)));
    await form.open(name, async () => {
      const request = await get(jobPath(id, "request"));
      if (day) request.about = { ...request.about, title: titleFor(day, request.about) };
      return { ...requestSource(request), day };
    });
  }
}

/** A warning for each recent plan in force whose title has that day, since a second plan means second sheets. */
async function plansFor(day, kind) {
  return (await get("jobs")).items
    .filter((job) => job.kind === kind && inForce(job) && !job.error && dateIn(job.about?.title) === day)
    .map((job) =>
      el("p.warning", {}, `${day} already has a plan: `, el("a", { href: `#/jobs/${job.id}` }, job.about.title)),
    );
}

function newForm(examples) {
  const [chosen, later, fault] = [el("p", { role: "status" }), stack(), faultBox()];
  let latest = null;

  async function open(name, read) {
    const own = (latest = {});
    fill(fault);
    fill(later);
    fill(chosen, `Reading ${name}…`);
    try {
      const source = await read();
      if (own !== latest) return;
      fill(chosen, el("b", {}, name));
      const { cards, resume } = laterSteps(source, onJob);
      form.resume = resume;
      fill(later, cards);
    } catch (error) {
      fill(chosen);
      fault.show(error);
    }
  }

  function onJob(jobId) {
    last = { jobId, form };
    history.replaceState(null, "", `#/new?from=${jobId}&resume`); // Where the browser's Back will lead.
    location.hash = `#/jobs/${jobId}`;
  }

  const openFile = (file) =>
    open(file.name, async () => {
      // A copy, since a browser refuses to read a file again once it has been changed.
      const copy = new Blob([await file.arrayBuffer()]);
      return /\.json$/i.test(file.name) ? requestSource(await requestIn(copy)) : tableSource(copy);
    });
  const openNewYork = () =>
    open(NEW_YORK, async () => tableSource(await (await call("GET", "timetables/example")).blob()));
  const openExample = ({ target: { value } }) =>
    value && open(value, async () => requestSource(await get(`examples/${value}`)));

  const listed = [
    ["", "Another example…"],
    ...examples.map((each) => [each.name, `${each.name}: ${each.summary.split(". ")[0]}`]),
  ];
  const first = card(
    "Timetable",
    el(
      "div.drop",
      {},
      el("p", {}, "Drop a flight table here: CSV, Excel (.xlsx or .xls), OpenDocument (.ods) or SSIM."),
      filePicker("Choose a file", openFile),
      chosen,
    ),
    line(
      note("No table at hand?"),
      button("Use New York's real day", openNewYork),
      el("div.examples", {}, select(listed, { "aria-label": "Another example", onchange: openExample })),
    ),
    fault,
  );
  const form = { element: el("div.stack.steps", {}, first, later), open, openFile };
  return form;
}

function card(title, ...children) {
  return el("section.card.stack", {}, el("h2", {}, title), children);
}

function acceptDrops(onFile, signal) {
  const dragging = (is) => (event) => {
    event.preventDefault();
    document.body.classList.toggle("dragging", is);
    if (event.type === "drop" && event.dataTransfer.files.length) onFile(event.dataTransfer.files[0]);
  };
  for (const [name, is] of Object.entries({ dragover: true, dragleave: false, drop: false }))
    addEventListener(name, dragging(is), { signal });
}

async function requestIn(file) {
  const request = await new Response(file).json().catch(() => null);
  if (!request?.game && (request?.attack_methods || request?.marshals))
    throw refusal(
      "This is a checkpoint or marshals, and has no flights. Choose a flight table, and load it in step 3.",
    );
  await call("POST", "validate", { body: file, headers: { "Content-Type": "application/json" } });
  if (!request) throw refusal("The console reads a request only in UTF-8.");
  return request;
}

/** What is solved is always built from the form as it stands, and is what the page last showed. */
function laterSteps(source, onJob) {
  const [found, readFault, meansFault, solveFault] = [stack(), faultBox(), faultBox(), faultBox()];
  const title = el("input", { type: "text", maxlength: 200 });
  const seconds = number({ step: "any", required: true, value: source.timeLimit ?? 60 });
  let [building, builds, makeJob] = [null, 0, jobMaker("jobs")];

  function rebuild() {
    const own = ++builds;
    const overtaken = () => own !== builds;
    found.ariaBusy = "true";
    building = source.build(overtaken);
    building.then(
      (request) => overtaken() || settle(request),
      (error) => overtaken() || settle(null, error),
    );
  }

  function settle(request, error) {
    found.ariaBusy = null;
    for (const box of [readFault, meansFault, solveFault]) fill(box);
    const day = dateIn(request?.about?.title);
    fill(found, request && [day && flightsWarning(request.about, day), whatWasRead(request)]);
    title.placeholder = request?.about?.title ?? "";
    const unfit = error && unfitIn(means);
    if (unfit) meansFault.show(unfit);
    else if (error)
      (means && /checkpoint|marshals|_minutes|\/game\//.test(error.message) ? meansFault : readFault).show(error);
  }

  async function finished() {
    await building.catch(rebuild); // The service may only have been away.
    for (let awaited; awaited !== building;) await (awaited = building).catch(() => {});
    const request = await building.catch((error) => Promise.reject(unfitIn(means) ?? error));
    const options = {
      compare: true,
      deployments: 0,
      ...request.options,
      ...(seconds.edited && { time_limit: seconds.valueAsNumber }),
    };
    const typed = title.value.trim();
    const own = typed && source.day ? titleFor(source.day, { title: typed }) : typed;
    return { ...request, options, about: { ...request.about, title: own || request.about?.title } };
  }

  seconds.oninput = () => (seconds.edited = true);
  const { day, reading, means } = source.controls(rebuild);
  rebuild();
  const solve = solveFault.guard(async () => onJob((await makeJob(await finished())).id));
  const download = solveFault.guard(async () => save("request.json", await finished()));
  const cards = [
    card("Day", day, readFault, found, reading),
    means && card("What you have", means, meansFault),
    card(
      "Solve",
      el(
        "form.stack",
        { onsubmit: solve },
        el("div.fields.titled", {}, field("Title", title), field("Longest search, in seconds", seconds)),
        solveFault,
        line(el("button.primary", {}, "Solve"), button("Save as a request", download)),
      ),
    ),
  ];
  // Leaving the page ended any reading that was under way.
  const resume = () => {
    makeJob = jobMaker("jobs");
    building.catch(rebuild);
  };
  return { cards, resume };
}

/** The browser's word on a field, which is in the field's own units where the service's is not. */
function unfitIn(part) {
  const input = part?.querySelector("input:invalid");
  return input && refusal(`${input.ariaLabel ?? input.labels[0].textContent}: ${input.validationMessage}`);
}

function whatWasRead({ game, about }) {
  const parts = [
    game.targets && count(game.targets.length, game.windows || game.kind === "schedules" ? "flight" : "target"),
    game.windows &&
      `${count(sum(game.windows.map(peopleIn)), "passenger")}, from ${game.windows[0].id} to ${game.windows.at(-1).id}`,
    game.schedules && count(game.schedules.length, "tour"),
    game.actions && count(game.actions.length, "action"),
  ];
  const sorted = Map.groupBy(about?.notes ?? [], (text) => SORTS.find(([, test]) => test.test(text))?.[0]);
  const notes = SORTS.filter(([name]) => sorted.has(name)).map(([name]) => [
    el("dt", {}, name),
    el(
      "dd",
      {},
      sorted.get(name).map((text) => el("p", {}, worded(text))),
    ),
  ]);
  return [el("p.read", { role: "status" }, parts.filter(Boolean).join(" · ")), el("dl.notes", {}, notes)];
}
