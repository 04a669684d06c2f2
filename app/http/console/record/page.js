// A site's whole record, newest first.

import { call, hasCode, itemsFrom, keepFresh, pageOf, send } from "../shared/api.js";
import { button, el, fill, note, refill, save, stack } from "../shared/dom.js";
import { faultBox } from "../shared/faults.js";
import { siteHeader } from "../shared/site.js";
import { count } from "../shared/words.js";
import { deletedRecord } from "./deleted.js";
import { eventItem } from "./events.js";
import { recordFilters } from "./filters.js";

const AT_A_TIME = 50;
const MOST_ON_A_PAGE = 1000;

/** @param {Visit} visit The parameters `first`, `last` and `show` choose a part. @param {string} name */
export async function recordPage({ show, parameters, signal }, name) {
  const site = await send("GET sites/{site}", { site: name }).catch((error) =>
    hasCode(error, "not_found") ? null : Promise.reject(error),
  );
  if (!site) return show(await deletedRecord(name));
  const { kind } = site;
  const [summary, list] = [el("p.note", { role: "status" }), el("ol.record")];
  const [fault, downloadFault] = [faultBox(), faultBox()];
  let [wanted, latestLoad] = [AT_A_TIME, 0];
  const filters = recordFilters(site, parameters, () => {
    wanted = AT_A_TIME;
    fill(list);
    fill(summary, "Loading…");
    older.hidden = true;
    load();
  });
  const older = button("Show older events", () => {
    wanted = list.childElementCount + AT_A_TIME;
    load();
  });

  /** @param {() => object} query @param {() => string} title */
  const download = (query, title) =>
    downloadFault.guard(async () => {
      const [part, file] = [query(), `${name} ${title()}.csv`];
      save(file, await (await call("GET sites/{site}/record", { site: name, ...part, format: "csv" })).blob());
    });
  const chosenTitle = () => (filters.isWhole() ? "record" : `record, ${filters.description()}`);
  const chosen = button("Download CSV", download(filters.query, chosenTitle));
  const whole = button(
    "Download the whole record",
    download(
      () => ({}),
      () => "record",
    ),
  );

  /** Reads the events that are wanted. Only the latest call shows what it has read. */
  async function load() {
    const own = ++latestLoad;
    whole.hidden = filters.isWhole();
    try {
      const { events, hasMore } = await newest(name, filters.query(), wanted);
      if (own !== latestLoad) return;
      const amount = hasMore
        ? `the newest ${count(events.length, "event")}`
        : `${count(events.length, "event")}, newest first`;
      refill(summary, `${filters.description()}: ${events.length ? amount : "no events"}.`);
      refill(
        list,
        events.map((event) => eventItem(event, kind)),
      );
      if (!hasMore && document.activeElement === older) chosen.focus({ preventScroll: true });
      older.hidden = !hasMore;
      fill(fault);
    } catch (error) {
      if (own !== latestLoad) return;
      if (!list.childElementCount) fill(summary);
      fault.show(error);
    }
  }

  await load();
  const downloads = el("div.line.screen", {}, chosen, whole);
  const legend = note("A key is named by its fingerprint. The CSV file has every detail, oldest first.");
  const footer = el("div.stack.screen", {}, el("div.line", {}, older), legend);
  show(stack(siteHeader(site, "record"), filters.element, downloads, downloadFault, fault, summary, list, footer));
  keepFresh(load, signal);
}

/** @param {string} site @param {Omit<Params<"GET sites/{site}/record">, "site">} query @param {number} wanted */
async function newest(site, query, wanted) {
  const limit = Math.min(wanted, MOST_ON_A_PAGE);
  const first = await pageOf("GET sites/{site}/record", { site, ...query, order: "newest", limit });
  return { events: (await itemsFrom(first, wanted)).slice(0, wanted), hasMore: first.total > wanted };
}
