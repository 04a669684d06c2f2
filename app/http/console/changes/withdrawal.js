// The question that is asked before a change is withdrawn.

import { button, el, fields, line } from "../shared/dom.js";
import { nameInput } from "./inputs.js";

/**
 * @param {string | false} caution What else the user should know first.
 * @param {(by: string | undefined) => void} withdraw @param {() => void} keep
 */
export function withdrawalQuestion(caution, withdraw, keep) {
  const name = nameInput();
  /** @param {SubmitEvent} event */
  function onsubmit(event) {
    event.preventDefault();
    withdraw(name.read());
  }
  const onkeydown = (/** @type {KeyboardEvent} */ event) => event.key === "Escape" && keep();
  return el(
    "form.stack.warning.confirm.screen",
    { onsubmit, onkeydown },
    el("p", {}, "Withdraw this? It stops holding from now on, and the past stays as it was."),
    caution && el("p.change-said", {}, caution),
    fields(name.node),
    line(el("button.primary", { name: "yes" }, "Yes, withdraw"), button("Keep it", keep, { name: "keep" })),
  );
}
