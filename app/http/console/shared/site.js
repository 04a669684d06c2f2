// What every page of a site has: its addresses, and its heading with the tabs.

import { queryOf } from "./api.js";
import { el, heading, note } from "./dom.js";

/** @typedef {"" | "lane" | "record" | "settings"} Tab */

/** @param {string} name @param {Tab} tab @param {object} parameters */
export const siteAddress = (name, tab = "", parameters = {}) =>
  `#/sites/${encodeURIComponent(name)}${tab && `/${tab}`}${queryOf(parameters)}`;

/** @param {Site} site @param {Tab} current */
export function siteHeader(site, current) {
  const isCheckpoint = site.kind === "screening";
  /** @type {[Tab, string][]} */
  const tabs = [
    ["", "Today"],
    ["lane", "Lane"],
    ["record", "Record"],
    ["settings", "Flights and settings"],
  ];
  const links = tabs
    .filter(([tab]) => tab !== "lane" || isCheckpoint)
    .map(([tab, label]) =>
      el("a", { href: siteAddress(site.site, tab), "aria-current": tab === current && "page" }, label),
    );
  const about = `${isCheckpoint ? "Checkpoint" : "Marshal service"} · ${site.timezone.replaceAll("_", " ")} time`;
  return [el("div", {}, heading(site.site), note(about)), el("nav.tabs.screen", { "aria-label": "This site" }, links)];
}
