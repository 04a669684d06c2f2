// A site's day. With no date in its address it shows today, and moves on when the site's clock passes midnight.

import { changesPanel } from "../changes/panel.js";
import { refusal, send } from "../shared/api.js";
import { el, fill } from "../shared/dom.js";
import { siteHeader } from "../shared/site.js";
import { dateAfter, dateOf } from "../shared/times.js";
import { dayNavigation } from "./navigation.js";
import { dayView } from "./view.js";
import { BRIEFLY, watch } from "./watch.js";

/** @typedef {ReturnType<typeof dayView>} DayView */

/** @param {string} text */
const isDate = (text) => /^\d{4}-\d\d-\d\d$/.test(text) && Date.parse(text) > 0 && dateAfter(text, 0) === text;

/** @param {Visit} visit The parameter `date` names the day, which is today by default. @param {string} name */
export async function dayPage({ show, parameters, signal }, name) {
  const asked = parameters.get("date") || null;
  if (asked && !isDate(asked)) throw refusal("The date in this address should be like 2027-03-12.");
  const [first, record] = await Promise.all([
    send("GET sites/{site}", { site: name }),
    send("GET sites/{site}/record", { site: name, limit: 1 }),
  ]);
  const [navigation, body] = [dayNavigation(dateOf(record.items[0]?.at ?? first.now)), el("div")];
  const watcher = watch(signal, read, (problem) => current.doubt(problem));
  const changes = changesPanel(first, asked, watcher.restart);
  /** @type {Map<string, DayView>} */
  const views = new Map();
  let current = viewOf(first);

  /** A date gets a new view when it passes, since it then has no forms. @param {Site} site */
  function viewOf(site) {
    const date = asked || dateOf(site.now);
    const key = [site.kind, date, date < dateOf(site.now)].join();
    const view = views.get(key) ?? dayView(site, date, changes, watcher, signal);
    views.set(key, view);
    return view;
  }

  /** @param {Site} site @param {DayView} view */
  function mount(site, view) {
    navigation.show(site, asked || dateOf(site.now));
    current = view;
    if (view.node.isConnected) return;
    const focused = document.activeElement;
    view.adoptChanges();
    fill(body, view.node);
    if (focused instanceof HTMLElement && view.node.contains(focused)) focused.focus();
  }

  /** @returns {Promise<import("./watch.js").Reading>} */
  async function read() {
    const site = await send("GET sites/{site}", { site: name }, BRIEFLY);
    const view = viewOf(site);
    const reading = await view.read(site);
    function showReading() {
      mount(site, view);
      reading.show();
    }
    return { ...reading, show: showReading };
  }

  mount(first, current);
  show(el("div.stack.day", {}, el("div.stack.overview", {}, siteHeader(first, ""), navigation.node), body));
  watcher.refresh();
}
