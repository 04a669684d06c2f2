// The service's problems and notices about tables and settings, in the words of these pages.

import { el } from "../shared/dom.js";
import { rangeName } from "../shared/times.js";
import { someOf, withLabels } from "../shared/words.js";

export const LABELS = new Map([
  ["airport", "Airport"],
  ["airports", "Airports' time zones"],
  ["airport_zone", "Airports' time zones"],
  ["column", "Columns"],
  ["date", "The day to use"],
  ["days", "Days to load"],
  ["encoding", "Encoding"],
  ["keep_arrivals", "Keep arrivals"],
  ["keep_cancelled", "Keep cancelled flights"],
  ["keep_cargo", "Keep cargo flights"],
  ["keep_codeshares", "Keep codeshares"],
  ["skip_bad_rows", "Leave out rows that cannot be read"],
  ["repeat_from", "First date"],
  ["repeat_until", "Last date"],
  ["sheet", "Worksheet"],
  ["site", "Name of the site"],
  ["site_timezone", "Time zone"],
  ["terminal", "Terminals"],
  ["terminals", "Terminals"],
  ["where", "Keep only certain rows"],
  ["share", "Share of passengers"],
  ["attacker_probability", "Chance that an attacker is in it"],
  ["marks", "Boarding pass marks"],
  ["capacity", "People an hour"],
  ["base", "Base"],
  ["days_off", "Days off"],
  ["lead_minutes", "Minutes before departure, on average"],
  ["spread_minutes", "Spread in minutes"],
  ["load_factor", "Seats that are taken"],
  ["default_seats", "Seats where the table gives none"],
  ["window_minutes", "Minutes that one sheet covers"],
  ["rules", "Rules of duty and rest"],
  ["max_legs", "Most flights in a tour"],
  ["min_ground_minutes", "Least minutes on the ground"],
  ["max_ground_minutes", "Most minutes on the ground"],
  ["max_duty_minutes", "Longest duty in minutes"],
  ["min_rest_minutes", "Least rest in minutes"],
  ["2027-03-12/2027-03-19", "2027-03-12 to 2027-03-19"],
]);

const NOUNS = new Map([
  ["resources", "Machine"],
  ["teams", "Team"],
  ["risk_levels", "Risk level"],
  ["attack_methods", "Attack method"],
  ["shifts", "Shift"],
  ["terminals", "Terminal"],
  ["marshals", "Marshal"],
]);

/**
 * Says which entry and field of these settings a fault is in.
 * @param {Api["Fault"]} fault @param {Record<string, any>} settings
 */
export function placeIn({ pointer }, settings) {
  const steps = pointer.split("/").map((step) => step.replaceAll("~1", "/").replaceAll("~0", "~"));
  const isInCheckpoint = steps[1] === "checkpoint";
  const [list = "", key, ...rest] = steps.slice(isInCheckpoint ? 2 : 1);
  const noun = NOUNS.get(list);
  if (!noun) return LABELS.get(key ?? list) ?? (key ?? list).replaceAll("_", " ");
  if (key === undefined) return `${noun}s`;
  const id = (isInCheckpoint ? settings.checkpoint : settings)?.[list]?.[key]?.id;
  const name = list === "terminals" ? key : typeof id === "string" && id ? id : Number(key) + 1;
  const label = list === "shifts" && rest[0] === "days" ? "Days" : LABELS.get(rest[0]);
  return `${noun} ${name}${label ? `, “${label}”` : ""}`;
}

/** @param {Api["DateRange"][]} ranges */
export const datesInWords = (ranges) => someOf(ranges.map(rangeName), "later dates");

/** @param {Api["Notice"]} notice */
function noticeText({ code, text, column, name }) {
  if (code === "encoding_guessed")
    return `The file was read as ${name} text. If names look wrong, save it as “CSV UTF-8” and choose it again.`;
  if (code === "timezone_unused") return `The times under “${column}” were read as local times.`;
  if (code === "date_assumed") return "The table does not give its dates in full. Check that those above are right.";
  if (code === "queue_unused") return "The checkpoint file has terms for queues, which a site does not use.";
  if (code === "no_marks")
    return "No risk level has “none” among its marks, so a pass with none gets the attacker's likeliest level.";
  return code === "site_note" ? text : withLabels(text, LABELS);
}

/** @param {Api["Notice"][]} notices */
export const warnings = (notices) => notices.map((notice) => el("p.warning", {}, noticeText(notice)));
