// The forms for everyday events, and the changes that are in force.

import { stack } from "../shared/dom.js";

/**
 * `onChanged` is called after a change was made or withdrawn. `refresh` reads the list again, and leaves an open form
 * as it is. It takes the site as it was just read, for its time and settings.
 * @param {Site} _site @param {string} _date The day that is shown. @param {() => void} _onChanged
 */
export function changesPanel(_site, _date, _onChanged) {
  return { forms: stack(), list: stack(), refresh: async (/** @type {Site} */ _latest) => {} };
}
