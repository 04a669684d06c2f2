// Local times in any zone. The device's own zone is never read.

export const MINUTE = 60_000;
export const HOUR = 60 * MINUTE;
/** Making a zone's format is slow, so each is kept. @type {Map<string, Intl.DateTimeFormat>} */
const formats = new Map();

/** Writes an instant to the second in ISO 8601, with the zone's offset. @param {number} instant @param {string} zone */
export function written(instant, zone) {
  const minutes = offsetAt(instant, zone) / MINUTE;
  const offset = new Date(Math.abs(minutes) * MINUTE).toISOString().slice(11, 16);
  return `${new Date(instant + minutes * MINUTE).toISOString().slice(0, 19)}${minutes < 0 ? "-" : "+"}${offset}`;
}

/**
 * Returns the instants at which a zone's clocks show a time: none if they skip it, and two if they repeat it.
 * @param {string} date @param {number} minutes Since midnight, by the clocks. @param {string} zone
 */
export function instantsOf(date, minutes, zone) {
  const wall = Date.parse(date) + minutes * MINUTE;
  const offsets = new Set([wall - 24 * HOUR, wall + 24 * HOUR].map((near) => offsetAt(near, zone)));
  return [...offsets].map((offset) => wall - offset).filter((each) => each + offsetAt(each, zone) === wall);
}

/** Whether a zone's clocks show a time from the service twice. @param {string} time @param {string} [zone] */
export const isRepeated = (time, zone) =>
  zone !== undefined && instantsOf(time.slice(0, 10), minutesIn(time.slice(11, 16)) ?? 0, zone).length > 1;

/** Reads `14:30`, `9.05` or `0905` as minutes since midnight. Anything else is null. @param {string} text */
export function minutesIn(text) {
  const [, hours, minutes] = /^(\d\d?)[:.]([0-5]\d)$/.exec(text) ?? /^(\d\d)([0-5]\d)$/.exec(text) ?? [];
  const total = 60 * Number(hours) + Number(minutes);
  return total <= 24 * 60 ? total : null;
}

/** @param {number} instant @param {string} timeZone */
function offsetAt(instant, timeZone) {
  const format = formats.get(timeZone) ?? new Intl.DateTimeFormat("en", { timeZone, timeZoneName: "longOffset" });
  formats.set(timeZone, format);
  const name = format.format(instant);
  const [, sign, hours, minutes] = /GMT([+-])(\d\d):(\d\d)/.exec(name) ?? ["", "+", "0", "0"];
  return (sign === "-" ? -1 : 1) * (Number(hours) * HOUR + Number(minutes) * MINUTE);
}
