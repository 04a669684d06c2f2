// The notes in a request's `about`. A note has the code of the notice with the same text, if there is one.

import { el } from "./dom.js";
import { withLabels } from "./words.js";

/** The headings under which notes are listed, each with the start of its codes. */
const GROUPS = [
  ["Invented", "invented_"],
  ["Left out", "left_out_"],
  ["Also", ""],
];
/** As in the report, this is for notes that have no code: those of users, and those of earlier releases. */
const SAYS_INVENTED = /invented|no seat count/i;

/**
 * Returns `about` with these notices first. Each takes the place of any notice with the same code, and of its note.
 * @param {Job["about"]} about @param {Api["Notice"][]} added @returns {Api["About"]}
 */
export function withNotices(about, added) {
  const replaced = (about?.notices ?? []).filter((old) => added.some(({ code }) => code === old.code));
  const notes = (about?.notes ?? []).filter((note) => !replaced.some(({ text }) => text === note));
  const notices = (about?.notices ?? []).filter((each) => !replaced.includes(each));
  return { ...about, notes: [...added.map(({ text }) => text), ...notes], notices: [...added, ...notices] };
}

/** Lists the notes under their headings. @param {Job["about"]} about */
export function notesList(about) {
  const codes = new Map(about?.notices?.map(({ text, code }) => [text, code]));
  const grouped = Map.groupBy(about?.notes ?? [], (text) => {
    const code = codes.get(text) ?? (SAYS_INVENTED.test(text) ? "invented_" : "");
    return GROUPS.find(([, start]) => code.startsWith(start))?.[0];
  });
  const entries = GROUPS.map(([name]) => {
    const paragraphs = grouped.get(name)?.map((text) => el("p", {}, withLabels(text)));
    return paragraphs && [el("dt", {}, name), el("dd", {}, paragraphs)];
  });
  return el("dl.notes", {}, entries);
}
