// What is left of the record of a site that has been deleted.

import { everyItem } from "../shared/api.js";
import { el, heading, stack } from "../shared/dom.js";
import { eventItem } from "./events.js";

/** Throws `not_found` if no site of this name is remembered. @param {string} name */
export async function deletedRecord(name) {
  const events = await everyItem("GET sites/{site}/record", { site: name, order: "newest" });
  return stack(
    heading(name),
    el("p", {}, "This site has been deleted. Its record now says only when, and by whom."),
    el(
      "ol.record",
      {},
      events.map((event) => eventItem(event)),
    ),
    el("p.screen", {}, el("a", { href: "#/" }, "Back to the sites")),
  );
}
