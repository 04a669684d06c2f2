// Figures and the service's messages, as a supervisor reads them.

/** @param {number} amount @param {string} noun */
export const count = (amount, noun, plural = `${noun}s`) =>
  `${amount.toLocaleString("en")} ${amount === 1 ? noun : plural}`;
/** @param {number[]} numbers */
export const sum = (numbers) => numbers.reduce((total, each) => total + each, 0);
/** Joins names like `a, b and c`. @param {Iterable<string>} names */
export const listOf = (names) => new Intl.ListFormat("en-GB").format(names);

const MOST_NAMED = 12;

/** Like `listOf`, but a long list ends in `rest`. @param {string[]} names */
export const someOf = (names, rest = `${names.length - MOST_NAMED} more`) =>
  listOf(names.length > MOST_NAMED ? [...names.slice(0, MOST_NAMED), rest] : names);

/** Formats a number as the report does. @param {number} value */
export function figure(value) {
  const size = Math.abs(value);
  return value.toLocaleString(
    "en",
    size >= 1000 ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: size >= 1 ? 4 : 3 },
  );
}

/** @typedef {ReadonlyMap<string, string>} Labels The label of a page's control, by the API's name for its field. */

/**
 * Renders a text of the service, which marks names with backticks. Each name is replaced by its control's label.
 * @param {string} text @param {Labels} labels
 */
export const withLabels = (text, labels = new Map()) =>
  text
    .split("`")
    .map((part, place) => (place % 2 ? `“${labels.get(part) ?? part}”` : part))
    .join("");
