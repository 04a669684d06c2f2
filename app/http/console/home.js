// The list of sites.

import { everyItem, keepFresh } from "./shared/api.js";
import { el, heading, note, refill, stack } from "./shared/dom.js";
import { siteAddress } from "./shared/site.js";

/** @param {Visit} visit */
export async function homePage({ show, signal }) {
  const list = stack();
  const load = async () => {
    const sites = await everyItem("GET sites", {});
    refill(list, sites.length ? el("ul.entries", {}, sites.map(entry)) : welcome());
  };
  await load();
  const top = el("div.line.spread", {}, heading("Sites"), el("a.button.primary", { href: "#/setup" }, "Set up a site"));
  show(stack(top, list));
  keepFresh(load, signal);
}

function welcome() {
  const text =
    "A site is a checkpoint or a marshal service. Give it a flight table, and every day it works out who goes through which checks in each hour, or which flights the marshals take. There is an example to start from.";
  return el("div.card.stack", {}, el("h2", {}, "No site yet"), el("p", {}, text));
}

/** @param {Api["SiteStatus"]} site */
function entry(site) {
  const kind = site.kind === "screening" ? `Checkpoint${site.airport ? ` at ${site.airport}` : ""}` : "Marshal service";
  const link = el("a", { href: siteAddress(site.site) }, site.site);
  return el("li", {}, el("div", {}, link, note(`${kind} · ${site.timezone.replaceAll("_", " ")}`)), badge(site));
}

/** @param {Api["SiteStatus"]} site */
function badge(site) {
  if (site.failing) return el("span.badge.bad", {}, "Planning failed");
  if (site.days_loaded === 0) return el("span.badge.bad", {}, "No flights today");
  if (site.days_loaded === 1) return el("span.badge.bad", {}, "No flights tomorrow");
  return site.unplanned_since ? el("span.badge", {}, "Being planned") : el("span.badge.good", {}, "Running");
}
