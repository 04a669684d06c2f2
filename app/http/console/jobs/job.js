// A job's page: its progress until it has finished, and then its report and its draws.

import { keepFresh, send } from "../shared/api.js";
import { button, el, heading, line, note, refill, stack, table } from "../shared/dom.js";
import { faultOf } from "../shared/faults.js";
import { reportOf } from "../shared/report.js";
import { siteAddress } from "../shared/site.js";
import { deviceTime } from "../shared/times.js";
import { drawsTab } from "./draws.js";
import { showProgress } from "./progress.js";
import { badge, kindOf, titleOf } from "./words.js";

const TABS = [
  ["report", "Report"],
  ["draws", "Draws"],
];

/** @param {Visit} visit @param {string} id @param {string} tab */
export async function jobPage({ show, parameters, signal }, id, tab) {
  const first = await send("GET jobs/{id}", { id });
  const job = first.finished_at ? first : await showProgress((card) => show(stack(top(first), card)), first);
  if (!job.result) return show(stack(top(job), failure(job)));
  const hasDraws = !job.site && !job.what_if;
  const current = hasDraws && tab === "draws" ? tab : "report";
  const links = TABS.map(([name, label]) =>
    el("a", { href: `#/jobs/${id}/${name}`, "aria-current": name === current && "page" }, label),
  );
  const superseded = stack();
  async function checkInForce() {
    const inForce = await send("GET jobs/{id}/current", { id, outline: true });
    const link = el("a", { href: `#/jobs/${inForce.id}` }, "Go to the plan in force");
    refill(superseded, inForce.id !== id && el("p.warning", {}, "A revision has replaced this plan. ", link));
  }
  const [content] = await Promise.all([
    current === "draws" ? drawsTab(job, parameters) : reportTab(job),
    hasDraws && checkInForce(),
  ]);
  show(stack(top(job), superseded, hasDraws && el("nav.tabs.screen", { "aria-label": "This plan" }, links), content));
  if (hasDraws) keepFresh(checkInForce, signal);
}

/** @param {Job} job */
function top(job) {
  const origin = job.revises && [
    " · ",
    el("a", { href: `#/jobs/${job.revises}` }, job.what_if ? "The plan that it varies" : "The plan before it"),
  ];
  const site = job.site && el("a", { href: siteAddress(job.site) }, job.site);
  return el(
    "div.screen",
    {},
    line(heading(titleOf(job)), badge(job)),
    note(`${kindOf(job)} · ${deviceTime(job.created_at)} · Job ${job.id}`, origin),
    site && el("p.warning", {}, "The site ", site, " made this plan, and may have replaced it since."),
  );
}

/** @param {Job} job */
function failure({ id, error, site }) {
  const shortfalls = (error?.shortfalls ?? []).map((each) => [each.window, each.resource, each.extra_capacity]);
  return [
    error && faultOf(error),
    shortfalls.length > 0 && table(["Window", "Resource", "Places missing"], shortfalls),
    !site && el("p", {}, el("a", { href: `#/new?from=${id}` }, "Solve it again")),
  ];
}

/** @param {Job} job */
async function reportTab({ id }) {
  const printer = button("Print the summary", () => print());
  return [el("div.screen", {}, printer), await reportOf({ id, part: "summary" })];
}
