// Who made a change, and who withdrew it.

import { timeName } from "../shared/times.js";
import { listOf } from "../shared/words.js";

/** @param {string | null | undefined} name @param {string | null | undefined} key */
const whose = (name, key) => (name ? ` by ${name}${key ? ` (key ${key})` : ""}` : key ? ` with key ${key}` : "");

/** Says who made a change and when, why, and which bases it touched. @param {Change} change @param {string} today */
export function provenance(change, today) {
  const { bases, note, withdrawn_at: withdrawn } = change;
  const touched = bases?.length ? `It changed the sheets of ${listOf(bases)}.` : "It changed no base's issued sheet.";
  const sentences = [
    `Made at ${timeName(change.at, today)}${whose(change.by, change.key)}.`,
    withdrawn && `Withdrawn at ${timeName(withdrawn, today)}${whose(change.withdrawn_by_name, change.withdrawn_by)}.`,
    bases && touched,
    note && `Reason: ${note}`,
  ];
  return sentences.filter(Boolean).join(" ");
}
