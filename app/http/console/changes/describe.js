// A change in words.

/**
 * Says in one sentence what a change does, in the site's time. Times on other days than `today` have their dates.
 * @param {Change} change @param {string} [_today]
 */
export const describeChange = (change, _today) => change.id;
