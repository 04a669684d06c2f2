// A site whose time runs on between readings. The device's own clock is never read.

import { written } from "./clock.js";

/** @typedef {ReturnType<typeof liveSite>} LiveSite */

/** Keeps a site as it was last read. `now` runs on from its time by a stopwatch. @param {Site} site */
export function liveSite(site) {
  let readAt = performance.now();
  const live = {
    site,
    now: () => Math.floor(Date.parse(live.site.now) + performance.now() - readAt),
    /** The present, as the service would write it. */
    time: () => written(live.now(), live.site.timezone),
    today: () => live.time().slice(0, 10),
    /** The date, or today if it has passed. @param {string} date */
    notPast: (date) => [date, live.today()].sort()[1],
    /** @param {Site} latest */
    update(latest) {
      if (latest.now !== live.site.now) readAt = performance.now();
      live.site = latest;
    },
  };
  return live;
}
