// The service's report, inside the console. A link could not carry the key, so it is fetched.

import { call } from "./api.js";
import { el } from "./dom.js";

/** @param {Params<"GET jobs/{id}/report">} params */
export const reportOf = async (params) => embedded(await call("GET jobs/{id}/report", params));

/** Returns the body of a page that the service wrote. @param {Response} response */
export async function embedded(response) {
  const page = await response.text();
  // Its head holds the styles that the console has already linked. The service has escaped all users' text.
  const { body } = new DOMParser().parseFromString(page.slice(page.indexOf("<body>")), "text/html");
  body.querySelector("nav")?.remove(); // Its links would be taken for the console's own addresses.
  return el("div.report", {}, [...body.childNodes]);
}
