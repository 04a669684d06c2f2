// The forms for everyday events, and the changes that are in force.

import { button, el, fill } from "../shared/dom.js";
import { CHECKPOINT_EVENTS } from "./checkpoint.js";
import { eventForm } from "./form.js";
import { changeList } from "./list.js";
import { liveSite } from "./live-site.js";
import { MARSHAL_EVENTS } from "./marshals.js";
import { endReminders, noticeBoard, remind } from "./notices.js";
import { outboxOf } from "./outbox.js";
import { doWithout } from "./requests.js";

/**
 * `refresh` reads the list again, and leaves an open form as it is. It takes the site as it was just read, for its time
 * and settings.
 * @param {Site} site @param {string | null} date The day that is shown, or null for whichever is today.
 * @param {() => void} onChanged It is called after a change was made or withdrawn.
 */
export function changesPanel(site, date, onChanged) {
  const live = liveSite(site);
  const outbox = outboxOf(live, onNews);
  const list = changeList(live, outbox);
  endReminders(site.site);
  const events = site.kind === "screening" ? CHECKPOINT_EVENTS : MARSHAL_EVENTS;
  const buttons = events.map((event) =>
    button(event.label, () => open(form?.event === event ? undefined : event), {
      class: event.isRare && "rarer",
      "aria-expanded": "false",
    }),
  );
  const board = noticeBoard(
    outbox,
    (entry) => Boolean(entry.change),
    () => buttons[0].focus(),
  );
  const [row, slot] = [el("div.line.change-buttons", {}, buttons), el("div")];
  const forms = el("section.stack.screen.change-forms", { "aria-label": "Report a change" }, row, board.node, slot);
  /** @type {ReturnType<typeof eventForm> | undefined} */
  let form;

  /**
   * Opens the event's form in place of any other. With no event, it only closes.
   * @param {import("./form.js").Event} [event]
   */
  function open(event) {
    const opener = form && slot.contains(document.activeElement) ? buttons[events.indexOf(form.event)] : null;
    form = event && eventForm(event, { live, date: date ?? live.today() }, outbox, list, () => open());
    fill(slot, form?.node);
    for (const [place, each] of buttons.entries()) each.ariaExpanded = String(events[place] === event);
    (form ?? opener)?.focus();
  }

  /** @param {import("./outbox.js").Entry} entry */
  function onNews(entry) {
    const isOfForm = form?.sent() === entry && forms.isConnected;
    if (entry.state === "refused" && !forms.isConnected) remind(site.site, entry);
    if (isOfForm && entry.state === "refused") {
      outbox.forget(entry);
      form?.refuse(entry);
    }
    board.render();
    list.render();
    if (isOfForm && entry.state !== "refused") {
      const hadFocus = slot.contains(document.activeElement);
      open();
      if (hadFocus) board.focus(entry);
    }
    if (entry.state === "done" && forms.isConnected) onChanged();
    if (["done", "unsettled"].includes(entry.state) || entry.unseen) refresh(live.site).catch(doWithout);
  }

  /** @param {Site} latest */
  async function refresh(latest) {
    live.update(latest);
    form?.retell();
    // A preview was worked out for the changes that were in force then.
    if (await list.refresh()) form?.dropPreview();
    form?.retell();
  }

  return { forms, list: list.node, refresh };
}
