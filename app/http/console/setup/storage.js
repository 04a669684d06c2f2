// Keeps what was typed through Back and a reload. It stays in this tab, and goes when the tab is closed.

/**
 * Everything that was kept since the page was loaded, as the browser may refuse a large item.
 * @type {Map<string, any>}
 */
const kept = new Map();
const LARGEST_FILE = 2_500_000;

/** @param {string} name */
const itemName = (name) => `watchbill ${name} ${location.pathname}`;

/** @param {string} name */
export const recall = (name) => kept.get(name) ?? JSON.parse(sessionStorage.getItem(itemName(name)) ?? "null");

/** @param {string} name @param {unknown} value */
export function keep(name, value) {
  kept.set(name, value);
  try {
    sessionStorage.setItem(itemName(name), JSON.stringify(value));
  } catch {
    sessionStorage.removeItem(itemName(name)); // The storage is full, and an older copy must not come back.
  }
}

/** @param {string} name */
export function forget(name) {
  kept.delete(name);
  sessionStorage.removeItem(itemName(name));
}

/**
 * Keeps a file, and returns a copy that still reads if the original changes on disk. A large one ends with a reload.
 * @param {string} name @param {File} file
 */
export async function keepFile(name, file) {
  const bytes = new Uint8Array(await file.arrayBuffer());
  const copy = new File([bytes], file.name);
  forget(name);
  if (bytes.length <= LARGEST_FILE)
    keep(name, { name: file.name, bytes: btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join("")) });
  kept.set(name, copy);
  return copy;
}

/** @param {string} name @returns {File | null} */
export function recallFile(name) {
  const found = recall(name);
  if (!found || found instanceof File) return found;
  return new File([Uint8Array.from(atob(found.bytes), (each) => each.charCodeAt(0))], found.name);
}
