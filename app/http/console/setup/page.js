// The two pages in which a site's flights and settings are entered.

export { setupPage } from "./steps.js";
export { settingsPage } from "./tab.js";
