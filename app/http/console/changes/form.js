// What every form for an event has: the change in words as it is typed, a reason, a name, a preview, and Apply.

import { hasCode } from "../shared/api.js";
import { button, el, field, fill, line, note, refill } from "../shared/dom.js";
import { timeName } from "../shared/times.js";
import { describeChange } from "./describe.js";
import { Mistake, nameInput, textBox, valueOr } from "./inputs.js";
import { paragraphs } from "./notices.js";
import { isOpen } from "./outbox.js";
import { latestOf, overlapping } from "./overlaps.js";
import { whyRefused } from "./problems.js";
import { doWithout, tryChange } from "./requests.js";

/** @typedef {import("./describe.js").AnyChange} AnyChange */
/** @typedef {{ live: import("./live-site.js").LiveSite, date: string }} Setting The site, and the day that is shown. */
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
 * @param {Event} event @param {Setting} setting @param {import("./outbox.js").Outbox} outbox
 * @param {ReturnType<typeof import("./list.js").changeList>} list @param {() => void} close
 */
export function eventForm(event, setting, outbox, list, close) {
  const { live } = setting;
  const own = event.build(setting);
  const [reason, name] = [textBox({ maxlength: 512 }), nameInput()];
  const [clock, said, overlap] = [note(), el("p.change-said"), el("p.overlap")];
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
  /** The version of the list that the user could know of when deciding. It is 0 until the list has come. */
  let seen = list.version();

  /** @param {Typed} typed */
  const inWords = ({ change, shown }) =>
    describeChange({ at: live.time(), ...change, ...shown }, live.today(), live.site.timezone);

  /** Brings up to date what depends on the site's time and its changes. */
  function retell() {
    seen ||= list.version();
    const zone = `${live.site.timezone.replaceAll("_", " ")} time, where it is now ${timeName(live.time())}`;
    const isLocal = event.isLocalToAirports && live.site.kind === "marshals";
    refill(clock, isLocal ? "A flight's times are local to its own airports." : `Times are in ${zone}.`);
    const typed = valueOr(own.read, null);
    refill(said, typed && `${inWords(typed)} ${typed.remark ?? ""}`.trim());
    const earlier = typed ? overlapping(typed.change, list.changes(), live.now()) : [];
    refill(overlap, earlier.length > 0 && `Where they overlap, it overrules this change: ${latestOf(earlier, live)}`);
  }

  function dropPreview() {
    previews += 1;
    fill(preview);
  }

  function clearFaults() {
    fill(faults);
    for (const control of inputs.querySelectorAll("[aria-invalid]")) control.ariaInvalid = null;
  }

  /** @param {string[]} texts @param {Child} [remedy] */
  function showFaults(texts, remedy) {
    fill(faults, el("div.fault", {}, paragraphs(texts.map((text) => ({ text }))), remedy));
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
    const typed = inputs.disabled ? null : checked();
    if (!typed) return;
    const turn = ++previews;
    fill(preview, el("p", {}, "Working out what this would do. You need not wait for it to apply the change."));
    try {
      const lines = await tryChange(live, typed.change);
      if (turn !== previews) return;
      fill(preview, note("Nothing has changed yet. If you apply this:"), paragraphs(lines));
      preview.scrollIntoView({ block: "nearest" });
    } catch (error) {
      doWithout(error);
      if (turn !== previews) return;
      fill(preview);
      if (hasCode(error, "invalid_request")) showFaults(whyRefused(error.body, typed.change));
      else fill(preview, el("p", {}, "The preview could not be worked out. You can still apply the change."));
    }
  }

  /** @param {SubmitEvent} submission */
  function onsubmit(submission) {
    submission.preventDefault();
    const typed = inputs.disabled ? null : checked();
    if (!typed) return;
    const { flight, date } = typed.change;
    const unanswered = outbox.entries().filter(isOpen);
    if (flight && unanswered.some(({ change }) => change?.flight === flight && change.date === date))
      return showFaults([`An earlier change to ${flight} has had no answer yet. Wait for it, and check the new time.`]);
    dropPreview();
    applyButton.focus();
    [inputs.disabled, applyButton.ariaBusy, applyButton.textContent] = [true, "true", "Sending…"];
    sent = outbox.add({ change: typed.change, seen, words: inWords(typed) });
  }

  /** Hands the form back with the reasons, and a way on if the change would overrule others. @param {import("./outbox.js").Entry} entry */
  function refuse({ lines, unseen }) {
    [sent, inputs.disabled, applyButton.ariaBusy, applyButton.textContent] = [undefined, false, null, "Apply"];
    function overrule() {
      seen = unseen ?? seen;
      applyButton.click();
    }
    const remedy = unseen && line(button("Overrule it", overrule));
    showFaults(["The change was not applied.", ...lines.map(({ text }) => text)], remedy);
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
    [inputs, said, overlap, faults],
    line(button("Preview", showPreview), applyButton, button("Close", close)),
    preview,
  );
  retell();
  const focus = () => /** @type {HTMLElement} */ (inputs.querySelector("input, select")).focus();
  return { event, node, focus, retell, dropPreview, refuse, sent: () => sent };
}
