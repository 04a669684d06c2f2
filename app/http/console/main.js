// Shows the page that the address names after its `#`.

import { beginPage, updateForgetButton } from "./api.js";
import { el, fill, find, heading, note, stack } from "./dom.js";
import { jobPage } from "./job.js";
import { lanePage } from "./lane.js";
import { newPlanPage } from "./new.js";
import { plansPage } from "./plans.js";
import { faultBox } from "./words.js";

const main = find("main");

/**
 * Opens the page for a path. A page may call `show` more than once, as its data arrives.
 * @param {string[]} path @param {URLSearchParams} parameters @param {Show} show @param {AbortSignal} signal
 */
function pageAt([page, id, tab], parameters, show, signal) {
  if (page === "new") return newPlanPage(show, parameters, signal);
  if (page === "jobs" && id) return jobPage(show, id, tab, parameters, signal);
  if (page === "lane" && id) return lanePage(show, id);
  return plansPage(show);
}

async function route() {
  const signal = beginPage();
  const address = new URL(location.hash.replace(/^#\/*/, "/"), location.origin);
  const origin = document.activeElement;
  /** @type {Show} */
  const show = (content) => {
    if (signal.aborted) return;
    fill(main, content);
    scrollTo(0, 0);
    // If the user tabbed into the top bar while the page loaded, the focus stays there.
    if (document.activeElement !== origin && document.activeElement?.closest(".bar")) return;
    const first = main.querySelector("[data-first]") ?? main.querySelector("h1");
    if (first instanceof HTMLElement) first.focus({ preventScroll: true });
  };
  fill(main, note("Loading…"));
  try {
    await pageAt(address.pathname.split("/").slice(1), address.searchParams, show, signal);
  } catch (error) {
    if (signal.aborted) return;
    const fault = faultBox();
    fault.show(error);
    show(stack(heading("This page cannot be shown"), fault, el("p", {}, el("a", { href: "#/" }, "Back to the plans"))));
  }
}

updateForgetButton();
addEventListener("hashchange", route);
route();
