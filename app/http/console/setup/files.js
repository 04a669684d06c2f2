// Tells what a chosen or dropped file is, so that it goes to the right place. The service checks what is in it.

import { Problem, send } from "../shared/api.js";
import { OPTIONS } from "./reading.js";
import { isObject } from "./values.js";

/** @typedef {{ reading?: Api["Reading"], settings?: Partial<import("./names.js").Settings> }} Sorted */

const LARGEST_JSON = 5_000_000;

/**
 * Returns what a saved reading, checkpoint or site holds. A table gives nothing.
 * @param {File} file @returns {Promise<Sorted>}
 */
export async function sorted(file) {
  const json = file.size <= LARGEST_JSON && (await new Response(file).json().catch(() => null));
  if (!isObject(json)) return {};
  if (Object.keys(json).every((name) => OPTIONS.includes(name))) return { reading: json };
  if (json.kind === "marshals") return { settings: json };
  if (json.checkpoint) return { settings: { ...json, kind: "screening" } };
  const isCheckpoint = ["attack_methods", "risk_levels", "resources", "teams"].some((name) => name in json);
  return isCheckpoint ? { settings: { kind: "screening", checkpoint: /** @type {Api["Checkpoint"]} */ (json) } } : {};
}

/** Whether the service finds flights and their departures in a file. @param {File} file */
export async function holdsFlights(file) {
  const { columns, sheets, fault } = await send("POST timetables/survey", {}, { body: file });
  return Boolean((columns.flight && columns.departure) || (fault && sheets.length > 1));
}

/** Whether the service can read a file as a table of marshals. @param {File} file */
export const holdsMarshals = (file) =>
  send("POST previews/marshals", {}, { body: file }).then(
    () => true,
    (error) => (error instanceof Problem && error.body.code === "invalid_request" ? false : Promise.reject(error)),
  );

/**
 * Takes the files that are dropped anywhere on the page, one after another, until `signal` aborts.
 * @param {(file: File) => Promise<void>} onFile @param {import("../shared/faults.js").FaultBox} fault
 * @param {AbortSignal} signal
 */
export function takeDrops(onFile, fault, signal) {
  addEventListener("dragover", (event) => event.preventDefault(), { signal });
  /** @param {DragEvent} event */
  const drop = async (event) => {
    const files = [...(event.dataTransfer?.files ?? [])];
    if (!files.length) return;
    event.preventDefault();
    fault.replaceChildren();
    try {
      for (const file of files) await onFile(file);
    } catch (error) {
      fault.show(error);
      fault.scrollIntoView({ block: "nearest" });
    }
  };
  addEventListener("drop", drop, { signal });
}
