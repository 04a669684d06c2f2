// Where a key that may do only one thing lands, and what it is told elsewhere.

/** @param {Visit} _visit @param {{ isHome: boolean }} _where */
export async function limitedKeyPage(_visit, _where) {}
