// Where a key that may do only one thing lands, and what it is told elsewhere.

import { drawKeyPage } from "../day/draw-key.js";
import { send } from "../shared/api.js";
import { button, el, find, heading, line, note, stack } from "../shared/dom.js";
import { siteAddress } from "../shared/site.js";

const ROLES = {
  lane: {
    tab: /** @type {const} */ ("lane"),
    choose: "Choose your lane",
    link: "Go to the lane at",
    may: "This is a lane key. It shows which team each passenger goes to.",
    mayNot: "It may not see plans, sheets, settings or the record, and it may not change anything.",
    none: "There is no checkpoint yet. Someone with a full key has to set one up.",
  },
  draw: {
    tab: /** @type {const} */ (""),
    choose: "Choose a site",
    link: "Go to the sheets of",
    may: "This is a draw key. It shows today's and tomorrow's sheets.",
    mayNot: "It may not work a lane, see plans, settings or the record, or change anything.",
    none: "There is no site yet. Someone with a full key has to set one up.",
  },
};

/** @param {Visit} visit @param {{ isHome: boolean }} where */
export async function limitedKeyPage(visit, { isHome }) {
  const key = await send("GET key", {});
  if (key.role === "api") return location.reload(); // The key was changed after the refusal.
  const [role, names] = [ROLES[key.role], (key.sites ?? []).map(({ site }) => site)];
  const asked = siteInAddress();
  const own = isHome ? names.length === 1 && names[0] : !asked.tab && names.includes(asked.name) && asked.name;
  if (own && key.role === "draw") return drawKeyPage(visit, own);
  if (own && isHome) return location.replace(siteAddress(own, "lane"));

  const isElsewhere = key.site !== null && asked.name !== "" && asked.name !== key.site;
  const title = isElsewhere ? "This key is for another site" : "This key cannot open this page";
  const links = names.map((name) =>
    el("li", {}, el("a", { href: siteAddress(name, role.tab) }, `${role.link} ${name}`)),
  );
  const none = key.site === null ? role.none : "That site has not been set up for this kind of key.";
  visit.show(
    stack(
      heading(isHome ? (names.length ? role.choose : "This key has no site yet") : title),
      el("p", {}, role.may, !isHome && ` ${role.mayNot}`),
      key.site !== null && el("p", {}, `It works only at ${key.site}.`),
      names.length ? el("ul.entries", {}, links) : el("p", {}, none),
      line(button("Use another key", () => find("#forget").click())),
      note(`This key's fingerprint is ${key.fingerprint}.`),
    ),
  );
}

/** The site and the tab that the address names. Each is empty if it names none. */
function siteInAddress() {
  const [path] = location.hash.replace(/^#\/*/, "").split("?");
  const [page, name = "", tab = ""] = path.split("/").map(decodeURIComponent);
  return page === "sites" ? { name, tab } : { name: "", tab: "" };
}
