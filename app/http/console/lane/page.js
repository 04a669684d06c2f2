/** @param {Visit} _visit @param {string} _name */
export async function lanePage(_visit, _name) {}
