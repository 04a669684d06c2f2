// Dates and times as people read them. A site's come with their offsets, so the device's zone and clock never matter.

/** The local date of a time from the service. @param {string} time */
export const dateOf = (time) => time.slice(0, 10);
/** The local time of day of a time from the service, as `HH:MM`. @param {string} time */
export const clockOf = (time) => time.slice(11, 16);

/** @param {string} date @param {number} days */
export const dateAfter = (date, days) => dateOf(new Date(Date.parse(date) + days * 86_400_000).toISOString());

/** Formats a date like `Tue 3 Jun 2031`. @param {string} date */
export const dayName = (date) =>
  new Date(date)
    .toLocaleDateString("en-GB", { timeZone: "UTC", weekday: "short", day: "numeric", month: "short", year: "numeric" })
    .replace(",", "");

/** @param {Api["DateRange"]} range */
export const rangeName = ({ first, last }) =>
  first === last ? dayName(first) : `${dayName(first)} to ${dayName(last)}`;

/** The zone of a time from the service, like `UTC−04:00`. @param {string} time */
export const offsetOf = (time) => `UTC${time.endsWith("Z") ? "" : time.slice(-6).replace("-", "−")}`;

/** Formats a time like `14:05`, with its date unless that is `today`. @param {string} time @param {string} [today] */
export const timeName = (time, today) =>
  dateOf(time) === today ? clockOf(time) : `${dayName(dateOf(time))}, ${clockOf(time)}`;

/** Formats a time in the device's zone, for a job that belongs to no site. @param {string} time */
export const deviceTime = (time) =>
  new Date(time).toLocaleString("en-GB", {
    day: "numeric",
    month: "short",
    year: "numeric",
    hour: "2-digit",
    minute: "2-digit",
    timeZoneName: "short",
  });
