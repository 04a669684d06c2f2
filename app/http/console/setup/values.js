// Helpers for JSON values whose keys are names that users chose.

/** @template T @param {Record<string, T> | null | undefined} holder @param {string} key */
export const own = (holder, key) => (holder && Object.hasOwn(holder, key) ? holder[key] : undefined);

/**
 * Sets a key, or removes it if the value is undefined.
 * @param {object} holder @param {string} key @param {unknown} value
 */
export function put(holder, key, value) {
  if (value === undefined) Reflect.deleteProperty(holder, key);
  else Object.defineProperty(holder, key, { value, enumerable: true, writable: true, configurable: true });
}

/** @param {unknown} value */
const canonical = (value) =>
  JSON.stringify(value, (_, each) =>
    isObject(each) ? Object.fromEntries(Object.entries(each).sort(([a], [b]) => (a < b ? -1 : 1))) : each,
  );

/** @param {unknown} value @returns {value is Record<string, any>} */
export const isObject = (value) => typeof value === "object" && value !== null && !Array.isArray(value);

/** Whether two values are the same JSON, whatever the order of their keys. @param {unknown} a @param {unknown} b */
export const same = (a, b) => canonical(a) === canonical(b);
