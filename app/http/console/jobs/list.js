// The list of one-off jobs.

import { keepFresh, pageOf } from "../shared/api.js";
import { button, el, heading, line, note, refill, stack } from "../shared/dom.js";
import { faultBox } from "../shared/faults.js";
import { deviceTime } from "../shared/times.js";
import { badge, kindOf, titleOf } from "./words.js";

const AT_A_TIME = 30;

/** @param {Visit} visit */
export async function jobsPage({ show, signal }) {
  const [list, fault] = [stack(), faultBox()];
  let wanted = AT_A_TIME;
  const older = button(
    "Show older plans",
    fault.guard(() => {
      wanted += AT_A_TIME;
      return load();
    }),
  );
  async function load() {
    const { jobs, hasMore } = await newest(wanted);
    const none = note("A one-off plan solves one game, of any kind, and knows no date. There is none yet.");
    refill(list, jobs.length ? el("ul.entries", {}, jobs.map(entry)) : none);
    older.hidden = !hasMore;
  }
  await load();
  const add = el("a.button.primary", { href: "#/new" }, "New one-off plan");
  show(stack(el("div.line.spread", {}, heading("One-off plans"), add), list, fault, line(older)));
  keepFresh(load, signal);
}

/** Returns the newest jobs that no site made. @param {number} wanted */
async function newest(wanted) {
  let page = await pageOf("GET jobs", { limit: 200 });
  const jobs = [];
  for (;;) {
    jobs.push(...page.items.filter((job) => !job.site));
    if (jobs.length > wanted || !page.more) return { jobs: jobs.slice(0, wanted), hasMore: jobs.length > wanted };
    page = await page.more();
  }
}

/** @param {Job} job */
function entry(job) {
  const what = job.revises ? `${job.what_if ? "What-if" : "Revision"} of a ${kindOf(job).toLowerCase()}` : kindOf(job);
  const title = el("a", { href: `#/jobs/${job.id}` }, titleOf(job));
  return el(
    "li",
    {},
    el("div", {}, title, note(`${what} · ${deviceTime(job.created_at)} · ${job.id.slice(0, 8)}`)),
    badge(job),
  );
}
