/** @param {Visit} _visit */
export async function setupPage(_visit) {}

/** @param {Visit} _visit @param {string} _name */
export async function settingsPage(_visit, _name) {}
