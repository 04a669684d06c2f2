// The steps of setting a site up. Each has its own address, so that Back and a reload work.

export const [TABLE, READING, SETTINGS, NAME] = [1, 2, 3, 4];

/** @param {number} step */
export const addressOf = (step) => (step === TABLE ? "#/setup" : `#/setup?step=${step}`);

/** Shows a step, or shows it anew if it is the present one. @param {number} step */
export function goTo(step) {
  if (location.hash === addressOf(step)) dispatchEvent(new HashChangeEvent("hashchange"));
  else location.hash = addressOf(step);
}
