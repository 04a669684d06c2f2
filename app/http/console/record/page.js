/** @param {Visit} _visit @param {string} _name */
export async function recordPage(_visit, _name) {}
