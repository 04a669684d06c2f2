// Deleting a site.

import { call, hasCode, refusal } from "../shared/api.js";
import { details, el, field, note } from "../shared/dom.js";
import { faultBox } from "../shared/faults.js";
import { siteAddress } from "../shared/site.js";
import { draftName } from "./settings-form.js";
import { forget } from "./storage.js";

/** @param {string} site */
export function deletion(site) {
  const fault = faultBox();
  const name = el("input", { type: "text", autocomplete: "off" });
  const remove = fault.guard(async () => {
    if (name.value.trim() !== site.trim()) throw refusal(`Type “${site}” to delete this site.`);
    await call("DELETE sites/{site}", { site }).catch((error) => hasCode(error, "not_found") || Promise.reject(error));
    forget(draftName(site));
    location.hash = siteAddress(site, "record");
  });
  const form = el(
    "form.row",
    { onsubmit: remove },
    field("Type the site's name", name),
    el("button", {}, "Delete for good"),
  );
  return details(
    "Delete this site",
    note("This erases its flights, changes, sheets and record. It cannot be undone."),
    form,
    fault,
  );
}
