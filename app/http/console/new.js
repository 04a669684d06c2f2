// From a flight table or an example to a job.

import { call, isSolved, jobMaker, refusal, send } from "./api.js";
import { chainTo, dateIn, flightsWarning, keptDay, titleFor } from "./days.js";
import { button, el, field, filePicker, fill, heading, line, note, number, save, select, stack } from "./dom.js";
import { inForce } from "./job.js";
import { notesList } from "./notes.js";
import { requestSource, tableSource } from "./sources.js";
import { peopleIn } from "./windows.js";
import { count, faultBox, sum } from "./words.js";

/** @import { Source } from "./sources.js" */

const NEW_YORK = "new-york-2013-11-27.csv";

/**
 * The form that was last solved, and its job. The form still has its file, which the job's request does not.
 * @type {{ jobId?: string, form?: ReturnType<typeof newForm> }}
 */
let last = {};

/**
 * The parameter `from` names a job whose request fills the form, and `day` the day that the new plan is for. With
 * `resume`, that job's form is shown as it was left.
 * @param {Show} show @param {URLSearchParams} parameters @param {AbortSignal} signal
 */
export async function newPlanPage(show, parameters, signal) {
  const from = parameters.get("from");
  const resumed = parameters.has("resume") && from === last.jobId;
  const form = (resumed && last.form) || newForm((await send("GET examples", {})).items);
  acceptDrops(form.openFile, signal);
  const title = heading("New plan");
  show(stack(title, form.element));
  if (resumed) form.resume();
  else if (from) {
    // Tours that a revision kept would be in every roster of the new plan.
    const job = await send("GET jobs/{id}", { id: from });
    const [{ id }] = isSolved(job) && keptDay(job) ? await chainTo(job) : [job];
    const name = id === from ? `Job ${id}` : `Job ${id}, from before any change of the day`;
    const day = dateIn(parameters.get("day"));
    if (day) title.after(...(await plansFor(day, job.kind)));
    await form.open(name, async () => {
      const request = await send("GET jobs/{id}/request", { id });
      if (day) request.about = { ...request.about, title: titleFor(day, request.about) };
      return { ...requestSource(request), day };
    });
  }
}

/**
 * A warning for each recent plan in force whose title has that day, since a second plan means second sheets.
 * @param {string} day @param {Job["kind"]} kind
 */
async function plansFor(day, kind) {
  return (await send("GET jobs", {})).items
    .filter((job) => job.kind === kind && inForce(job) && !job.error && dateIn(job.about?.title) === day)
    .map((job) =>
      el("p.warning", {}, `${day} already has a plan: `, el("a", { href: `#/jobs/${job.id}` }, job.about?.title)),
    );
}

/** @param {Api["ExampleEntry"][]} examples */
function newForm(examples) {
  const [chosen, later, fault] = [el("p", { role: "status" }), stack(), faultBox()];
  let latest = 0;

  /** @param {string} name @param {() => Promise<Source>} read */
  async function open(name, read) {
    const own = ++latest;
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

  /** @param {string} jobId */
  function onJob(jobId) {
    last = { jobId, form };
    history.replaceState(null, "", `#/new?from=${jobId}&resume`); // Where the browser's Back will lead.
    location.hash = `#/jobs/${jobId}`;
  }

  /** @param {File} file */
  const openFile = (file) =>
    open(file.name, async () => {
      // A copy, since a browser refuses to read a file again once it has been changed.
      const copy = new Blob([await file.arrayBuffer()]);
      const request = /\.json$/i.test(file.name) && (await requestIn(copy));
      return request ? requestSource(request) : tableSource(copy);
    });
  const openNewYork = () =>
    open(NEW_YORK, async () => tableSource(await (await call("GET timetables/example", {})).blob()));
  /** @type {OnChange<HTMLSelectElement>} */
  const openExample = ({ target: { value } }) => {
    if (value) open(value, async () => requestSource(await send("GET examples/{name}", { name: value })));
  };

  const listed = [
    ["", "Another example…"],
    ...examples.map((each) => [each.name, `${each.name}: ${each.summary.split(". ")[0]}`]),
  ];
  const first = card(
    "Timetable",
    el(
      "div.drop",
      {},
      el("p", {}, "Drop a flight table here: CSV, Excel, OpenDocument, JSON or SSIM."),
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
  const form = { element: el("div.stack.steps", {}, first, later), open, openFile, resume() {} };
  return form;
}

/** @param {string} title @param {...Child} children */
function card(title, ...children) {
  return el("section.card.stack", {}, el("h2", {}, title), children);
}

/** @param {(file: File) => unknown} onFile @param {AbortSignal} signal */
function acceptDrops(onFile, signal) {
  /** @param {DragEvent} event */
  const onDrag = (event) => {
    event.preventDefault();
    document.body.classList.toggle("dragging", event.type === "dragover");
    if (event.type === "drop" && event.dataTransfer?.files.length) onFile(event.dataTransfer.files[0]);
  };
  for (const name of /** @type {const} */ (["dragover", "dragleave", "drop"]))
    addEventListener(name, onDrag, { signal });
}

/** Other JSON may be a departure board. @param {Blob} file @returns {Promise<Api["JobRequest"] | null>} */
async function requestIn(file) {
  const request = await new Response(file).json().catch(() => null);
  if (!request?.game && (request?.attack_methods || request?.marshals))
    throw refusal(
      "This is a checkpoint or marshals, and has no flights. Choose a flight table, and load it in step 3.",
    );
  if (request && !request.game && !request.kind) return null;
  await call("POST validate", {}, { body: file, headers: { "Content-Type": "application/json" } });
  if (!request) throw refusal("The console reads a request only in UTF-8.");
  return request;
}

/**
 * The steps after a source is chosen. Every edit rebuilds the request, so what is solved is what the page shows.
 * @param {Source} source @param {(jobId: string) => void} onJob
 */
function laterSteps(source, onJob) {
  const [found, readFault, resourcesFault, solveFault] = [stack(), faultBox(), faultBox(), faultBox()];
  const title = el("input", { type: "text", maxlength: 200 });
  const seconds = number({ step: "any", required: true, value: source.timeLimit ?? 60 });
  let [builds, secondsEdited, makeJob] = [0, false, jobMaker("POST jobs", {})];
  /** @type {Promise<Api["JobRequest"]>} */
  let building;

  function rebuild() {
    const own = ++builds;
    const isStale = () => own !== builds;
    found.ariaBusy = "true";
    building = source.build(isStale);
    building.then(
      (request) => isStale() || showBuilt(request),
      (error) => isStale() || showBuilt(null, error),
    );
  }

  /** @param {Api["JobRequest"] | null} request @param {Error} [error] */
  function showBuilt(request, error) {
    found.ariaBusy = null;
    for (const box of [readFault, resourcesFault, solveFault]) fill(box);
    const day = dateIn(request?.about?.title);
    fill(found, request && [day && flightsWarning(request.about, day), whatWasRead(request)]);
    title.placeholder = request?.about?.title ?? "";
    const invalid = error && invalidFieldIn(resources);
    if (invalid) resourcesFault.show(invalid);
    else if (error && resources && /checkpoint|marshals|_minutes|\/game\//.test(error.message))
      resourcesFault.show(error);
    else if (error) readFault.show(error);
  }

  /** @returns {Promise<Api["JobRequest"]>} */
  async function finalRequest() {
    await building.catch(rebuild); // The service may only have been unreachable.
    // An edit during the wait starts another build, which is then awaited too.
    for (let awaited = 0; awaited !== builds; ) {
      awaited = builds;
      await building.catch(() => {});
    }
    const request = await building.catch((error) => Promise.reject(invalidFieldIn(resources) ?? error));
    /** @type {Api["Options"]} */
    const options = {
      compare: true,
      deployments: 0,
      ...request.options,
    };
    if (secondsEdited) options.time_limit = seconds.valueAsNumber;
    const typed = title.value.trim();
    const own = typed && source.day ? titleFor(source.day, { title: typed }) : typed;
    return { ...request, options, about: { ...request.about, title: own || request.about?.title } };
  }

  seconds.oninput = () => (secondsEdited = true);
  const { day, reading, resources } = source.controls(rebuild);
  rebuild();
  const solve = solveFault.guard(async () => onJob((await makeJob(await finalRequest())).id));
  const download = solveFault.guard(async () => save("request.json", await finalRequest()));
  const cards = [
    card("Day", day, readFault, found, reading),
    resources && card("What you have", resources, resourcesFault),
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
    makeJob = jobMaker("POST jobs", {});
    building.catch(rebuild);
  };
  return { cards, resume };
}

/**
 * Returns the browser's complaint about an invalid field. Unlike the service's, it is in the field's own units.
 * @param {HTMLElement} [part]
 */
function invalidFieldIn(part) {
  const input = part?.querySelector("input:invalid");
  if (input instanceof HTMLInputElement)
    return refusal(`${input.ariaLabel ?? input.labels?.[0].textContent}: ${input.validationMessage}`);
}

/** @param {{ game: Game, about?: Job["about"] }} request */
function whatWasRead({ game, about }) {
  const parts = [
    game.targets && count(game.targets.length, game.windows || game.kind === "schedules" ? "flight" : "target"),
    game.flights && count(game.flights.length, "flight"),
    game.windows &&
      `${count(sum(game.windows.map(peopleIn)), "passenger")}, from ${game.windows[0].id} to ${game.windows.at(-1)?.id}`,
    game.schedules && count(game.schedules.length, "tour"),
    game.actions && count(game.actions.length, "action"),
  ];
  return [el("p.read", { role: "status" }, parts.filter(Boolean).join(" · ")), notesList(about)];
}
