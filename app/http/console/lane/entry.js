// What has been entered for the passenger who is at the lane.

import { randomId } from "../shared/api.js";

/** One passenger. A typed entry keeps its id through every retry and correction, so that it is one person. */
export class Entry {
  #id = randomId();
  /** What was entered last. @type {import("./asking.js").Passenger | null} */
  passenger = null;
  /** Whether the entry is a boarding pass, or is about to be. */
  isScan = false;
  /** How many versions of a typed entry there have been. */
  versions = 0;

  /** @param {string} barcode */
  scan(barcode) {
    this.passenger = { barcode };
  }

  /** @param {string} flight @param {string} level */
  type(flight, level) {
    const last = this.passenger;
    if (last && "flight" in last && last.flight === flight && last.risk_level === level) return;
    this.passenger = { id: this.#id, flight, risk_level: level, correction: this.versions++ };
  }
}
