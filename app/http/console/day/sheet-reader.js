// Reads sheets from the service.

import { call } from "../shared/api.js";
import { save } from "../shared/dom.js";
import { attempt, BRIEFLY } from "./watch.js";

/** @typedef {Params<"GET sites/{site}/sheet">} Which */
/** @typedef {Api["Sheet"] | Api["RosterSheet"]} AnySheet */

/** @param {AnySheet} sheet @returns {sheet is Api["RosterSheet"]} */
export const isRoster = (sheet) => "stranded" in sheet;

/** Returns a function that gives a sheet or the problem with it, and never waits for a plan. A sheet is sent once. */
export function sheetReader() {
  /** @type {{ asked: string, tag: string, sheet: AnySheet } | undefined} */
  let last;
  /** @param {Which} which @returns {Promise<AnySheet>} */
  async function read(which) {
    const asked = JSON.stringify(which);
    const known = last?.asked === asked ? last : undefined;
    const headers = known ? { "If-None-Match": known.tag } : {};
    const response = await call("GET sites/{site}/sheet", { ...which, wait: 0 }, { headers, ...BRIEFLY });
    if (known && response.status === 304) return known.sheet;
    const sheet = await response.json();
    last = { asked, tag: response.headers.get("ETag") ?? "", sheet };
    return sheet;
  }
  return (/** @type {Which} */ which) => attempt(read(which));
}

/** Saves a sheet as CSV, under the name that the service gives it. @param {Which} which */
export async function downloadSheet(which) {
  const response = await call("GET sites/{site}/sheet", { ...which, format: "csv", wait: 0 }, BRIEFLY);
  const name = response.headers.get("Content-Disposition")?.split("''")[1] ?? "sheet.csv";
  save(decodeURIComponent(name), await response.blob());
}
