// What every form for an event has: the change in words as it is typed, a reason, a name, a preview, and Apply.

import { hasCode, Problem } from "../shared/api.js";
import { button, el, field, fill, line, note, refill } from "../shared/dom.js";
import { timeName } from "../shared/times.js";
import { describeChange } from "./describe.js";
import { Mistake, nameInput, textBox, valueOr } from "./inputs.js";
import { paragraphs } from "./notices.js";
import { isOpen } from "./outbox.js";
import { whyRefused } from "./problems.js";
import { tryChange } from "./requests.js";

/** @typedef {import("./describe.js").AnyChange} AnyChange */
/** @typedef {{ live: import("./clock.js").LiveSite, date: string }} Setting The site, and the day that is shown. */
/**
 * @typedef {object} Typed
 * @property {AnyChange} change What is posted.
 * @property {AnyChange} [shown] What the service would add to it, as far as its description needs that.
 * @property {string} [remark]
 */
/**
 * @typedef {object} Event Something that happens at a site, and its own part of the form.
 * @property {string} label
 * @property {string} title
 * @property {boolean} [isRare]
 * @property {boolean} [isLocalToAirports] Whether, at a marshal site, its times are those of a flight's airports.
 * @property {(setting: Setting) => { nodes: Child, read: () => Typed }} build `read` throws a `Mistake`.
 */

/**
 * `sent` returns the outbox's entry while the form waits for its first answer, and `refuse` hands the form back.
 * @param {Event} event @param {Setting} setting @param {import("./outbox.js").Outbox} outbox @param {() => void} close
 */
export function eventForm(event, setting, outbox, close) {
  const { live } = setting;
  const own = event.build(setting);
  const [reason, name] = [textBox({ maxlength: 512 }), nameInput()];
  const [clock, said] = [note(), el("p.change-said")];
  const [preview, faults] = [el("div.stack.change-preview", { role: "status" }), el("div", { role: "alert" })];
  const inputs = el(
    "fieldset.stack",
    {},
    own.nodes,
    el("div.fields.wide", {}, field("Reason (optional)", reason), name.node),
  );
  const applyButton = el("button.primary", { type: "submit" }, "Apply");
  /** @type {import("./outbox.js").Entry | undefined} */
  let sent;
  let previews = 0;

  /** @param {Typed} typed */
  const inWords = ({ change, shown }) => describeChange({ at: live.time(), ...change, ...shown }, live.today());

  /** Brings up to date what depends on the site's time. */
  function retell() {
    const zone = `${live.site.timezone.replaceAll("_", " ")} time, where it is now ${timeName(live.time())}`;
    const isLocal = event.isLocalToAirports && live.site.kind === "marshals";
    refill(clock, isLocal ? "A flight's times are local to its own airports." : `Times are in ${zone}.`);
    const typed = valueOr(own.read, null);
    refill(said, typed && `${inWords(typed)} ${typed.remark ?? ""}`.trim());
  }

  function dropPreview() {
    previews += 1;
    fill(preview);
  }

  function clearFaults() {
    fill(faults);
    for (const control of inputs.querySelectorAll("[aria-invalid]")) control.ariaInvalid = null;
  }

  /** @param {string[]} texts */
  function showFaults(texts) {
    fill(faults, el("div.fault", {}, paragraphs(texts.map((text) => ({ text })))));
    faults.scrollIntoView({ block: "nearest" });
  }

  /** Returns the change with its reason and name, or shows the first mistake and returns null. */
  function checked() {
    clearFaults();
    retell();
    try {
      const typed = own.read();
      return { ...typed, change: { ...typed.change, note: reason.value.trim() || undefined, by: name.read() } };
    } catch (error) {
      if (!(error instanceof Mistake)) throw error;
      error.control.ariaInvalid = "true";
      error.control.focus();
      showFaults([error.message]);
      return null;
    }
  }

  async function showPreview() {
    const typed = sent ? null : checked();
    if (!typed) return;
    const turn = ++previews;
    fill(preview, el("p", {}, "Working out what this would do. You need not wait for it to apply the change."));
    try {
      const lines = await tryChange(live, typed.change);
      if (turn === previews) fill(preview, note("Nothing has changed yet. If you apply this:"), paragraphs(lines));
    } catch (error) {
      if (!(error instanceof Problem || error instanceof DOMException)) throw error;
      if (turn !== previews) return;
      fill(preview);
      if (hasCode(error, "invalid_request")) showFaults(whyRefused(error.body, typed.change));
      else fill(preview, el("p", {}, "The preview could not be worked out. You can still apply the change."));
    }
  }

  /** @param {SubmitEvent} submission */
  function onsubmit(submission) {
    submission.preventDefault();
    const typed = sent ? null : checked();
    if (!typed) return;
    const { flight, date } = typed.change;
    const unanswered = outbox.entries().filter(isOpen);
    if (flight && unanswered.some(({ change }) => change?.flight === flight && change.date === date))
      return showFaults([`An earlier change to ${flight} has had no answer yet. Wait for it, and check the new time.`]);
    dropPreview();
    applyButton.focus();
    [inputs.disabled, applyButton.ariaBusy, applyButton.textContent] = [true, "true", "Sending…"];
    sent = outbox.add({ change: typed.change, words: inWords(typed) });
  }

  /** @param {string[]} reasons */
  function refuse(reasons) {
    [sent, inputs.disabled, applyButton.ariaBusy, applyButton.textContent] = [undefined, false, null, "Apply"];
    showFaults(["The change was not applied.", ...reasons]);
  }

  function oninput() {
    dropPreview();
    clearFaults();
    retell();
  }

  const onkeydown = (/** @type {KeyboardEvent} */ key) => key.key === "Escape" && close();
  const node = el(
    "form.card.stack.change-form",
    { "aria-label": event.title, novalidate: true, onsubmit, oninput, onkeydown },
    el("div", {}, el("h2", {}, event.title), clock),
    [inputs, said, faults],
    line(button("Preview", showPreview), applyButton, button("Close", close)),
    preview,
  );
  retell();
  const focus = () => /** @type {HTMLElement} */ (inputs.querySelector("input, select")).focus();
  return { event, node, focus, retell, dropPreview, refuse, sent: () => sent };
}
