// A site's day.

import { changesPanel } from "../changes/panel.js";
import { send } from "../shared/api.js";
import { stack } from "../shared/dom.js";
import { siteHeader } from "../shared/site.js";
import { dateOf } from "../shared/times.js";

/** @param {Visit} visit The parameter `date` names the day, which is today by default. @param {string} name */
export async function dayPage({ show, parameters }, name) {
  const site = await send("GET sites/{site}", { site: name });
  const changes = changesPanel(site, parameters.get("date") ?? dateOf(site.now), () => {});
  await changes.refresh(site);
  show(stack(siteHeader(site, ""), changes.forms, changes.list));
}
