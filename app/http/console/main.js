// Shows the page that the address names after its `#`.

import { dayPage } from "./day/page.js";
import { homePage } from "./home.js";
import { jobPage } from "./jobs/job.js";
import { jobsPage } from "./jobs/list.js";
import { newJobPage } from "./jobs/new.js";
import { limitedKeyPage } from "./lane/keys.js";
import { lanePage } from "./lane/page.js";
import { recordPage } from "./record/page.js";
import { settingsPage, setupPage } from "./setup/page.js";
import { beginPage, hasCode, refusal, updateForgetButton } from "./shared/api.js";
import { el, fill, find, heading, note, stack } from "./shared/dom.js";
import { faultBox } from "./shared/faults.js";

const main = find("main");

/** @type {Map<string, (visit: Visit, site: string) => Promise<void>>} */
const SITE_PAGES = new Map([
  ["", dayPage],
  ["lane", lanePage],
  ["record", recordPage],
  ["settings", settingsPage],
]);

/** @param {string[]} path @param {Visit} visit */
function pageAt([page, name, tab = ""], visit) {
  const sitePage = SITE_PAGES.get(tab);
  if (page === "sites" && name && sitePage) return sitePage(visit, name);
  if (page === "setup") return setupPage(visit);
  if (page === "jobs") return name ? jobPage(visit, name, tab) : jobsPage(visit);
  if (page === "new") return newJobPage(visit);
  if (!page) return homePage(visit);
  throw refusal("The console has no page at this address.");
}

async function route() {
  const signal = beginPage();
  const [path, ...query] = location.hash.replace(/^#\/*/, "").split("?");
  const origin = document.activeElement;
  /** @type {Visit["show"]} */
  const show = (content) => {
    if (signal.aborted) return;
    fill(main, content);
    scrollTo(0, 0);
    // If the user tabbed into the top bar while the page loaded, the focus stays there.
    if (document.activeElement !== origin && document.activeElement?.closest(".bar")) return;
    const first = main.querySelector("[data-first]") ?? main.querySelector("h1");
    if (first instanceof HTMLElement) first.focus({ preventScroll: true });
  };
  const visit = { show, signal, parameters: new URLSearchParams(query.join("?")) };
  fill(main, note("Loading…"));
  try {
    await pageAt(path.split("/").map(decodeURIComponent), visit).catch((error) => {
      if (!hasCode(error, "forbidden") || !error.body.role) throw error;
      return limitedKeyPage(visit, { isHome: !path });
    });
  } catch (error) {
    if (signal.aborted) return;
    const fault = faultBox();
    fault.show(error);
    show(stack(heading("This page cannot be shown"), fault, el("p", {}, el("a", { href: "#/" }, "Back to the sites"))));
  }
}

updateForgetButton();
addEventListener("hashchange", route);
route();
