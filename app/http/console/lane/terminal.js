// The terminal that a lane is in, which its device remembers.

import { el, field, refill, select } from "../shared/dom.js";

/** @param {string} name */
export const terminalName = (name) => name || "Flights with no terminal";

/** @param {string} site @param {() => void} onChosen */
export function terminalChooser(site, onChosen) {
  const item = `watchbill terminal ${location.pathname} ${site}`;
  /** @type {string[]} */
  let names = [];
  let wanted = localStorage.getItem(item);
  function onchange() {
    wanted = names[list.selectedIndex - 1];
    localStorage.setItem(item, wanted);
    onChosen();
  }
  const list = select([], { onchange });
  const control = field("This lane's terminal", list);
  /** The terminal, or null if the site has none or it is still to be chosen. */
  const chosen = () => (names.length === 1 ? names[0] : (names.find((name) => name === wanted) ?? null));
  return {
    control,
    chosen,
    isMissing: () => names.length > 0 && chosen() === null,
    /** @param {Api["LaneDetails"]} lane */
    update(lane) {
      names = Object.keys(lane.terminals);
      control.hidden = names.length < 2;
      const options = names.map((name) => el("option", {}, terminalName(name)));
      refill(list, el("option", { disabled: true }, "Choose one"), options);
      const place = [null, ...names].indexOf(chosen());
      if (list.selectedIndex !== place) list.selectedIndex = place;
    },
  };
}
