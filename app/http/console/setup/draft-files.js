// Takes the files that are chosen or dropped while a site is being set up.

import { refusal } from "../shared/api.js";
import { el } from "../shared/dom.js";
import { goTo, READING, SETTINGS } from "./addresses.js";
import { Editor } from "./editor.js";
import { holdsFlights, holdsMarshals, sorted } from "./files.js";
import { adopt } from "./settings-files.js";

/** @typedef {import("./draft.js").Draft} Draft */

/**
 * Sends a file to the part of the draft that it is for, and leaves the other parts alone.
 * @param {File} file @param {Draft} draft @param {Editor} [editor] The form for the settings, if it is on the page.
 * @param {boolean} [isMeantAsFlights]
 */
export async function takeFile(file, draft, editor, isMeantAsFlights = false) {
  const { reading, settings } = await sorted(file);
  if (reading) {
    draft.entered.choices.reading = reading;
    draft.keep();
    if (!draft.file) throw refusal("That is a saved reading, and it will be used. Now choose the table itself.");
    return goTo(READING);
  }
  const isFlights =
    !settings &&
    (isMeantAsFlights ||
      (await holdsFlights(file)) ||
      !(editor || (draft.kind === "marshals" && (await holdsMarshals(file)))));
  if (isFlights) {
    await draft.setTable(file);
    return goTo(READING);
  }
  if (editor) return editor.files.load(file);
  if (settings?.kind && settings.kind !== draft.kind && !draft.file) draft.setKind(settings.kind);
  if (settings) await adopt(draft.edits(), settings, file.name);
  else await new Editor(draft.edits(), {}, draft.keep).files.load(file);
  draft.keep();
  if (draft.file) return goTo(SETTINGS);
  for (const radio of document.querySelectorAll("input[name=kind]"))
    Object.assign(radio, { checked: radio.getAttribute("value") === draft.kind });
  document
    .querySelector(".drop")
    ?.append(el("p.read", { role: "status" }, `${file.name} is kept for step 3. Now choose the flight table.`));
}
