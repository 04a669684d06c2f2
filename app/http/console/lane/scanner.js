// Hears a scanner that types. All typing is led to one field, and a scan is taken out of that field as soon as it is
// told from a person's typing, so that a passenger's name does not stay on the screen.

/** How a pass begins: its format, its number of legs, and a name. No flight number begins so. */
const OPENING = /M[1-9][A-Z][^0-9]{2}/i;
/** All that comes before the last whole pass, such as a half-typed flight or a scan that broke off. */
const BEFORE_THE_PASS = /^.*(?=M[1-9].{28}[A-Z]{6}.{3}[0-9 ]{4}.[0-9 ]{3})/is;
/** Nobody types so many characters within so many milliseconds. */
const BURST = { length: 8, milliseconds: 400 };
/** A scan with no Enter or Tab at its end is over after so many milliseconds. */
const LONGEST_PAUSE = 2000;
/** Some scanners end with two keys. The second comes within so many milliseconds. */
const LONGEST_SUFFIX = 100;

/**
 * `onStart` is called when a scan is recognised, and `onScan` with its text when it ends.
 * @param {HTMLInputElement} field @param {{ onStart: () => void, onScan: (text: string) => void }} handlers
 * @param {AbortSignal} signal
 */
export function listenForScans(field, { onStart, onScan }, signal) {
  let [text, times] = ["", /** @type {number[]} */ ([])];
  let [isScanning, isKeyHeld, timer, endedAt] = [false, false, 0, -Infinity];

  function end() {
    const [scan, wasScanning] = [text.replace(BEFORE_THE_PASS, ""), isScanning];
    clearTimeout(timer);
    [text, times, isScanning] = ["", [], false];
    if (wasScanning && !signal.aborted) onScan(scan);
  }

  /** @param {string} typed @param {number} time */
  function hear(typed, time) {
    text += typed;
    times.push(time);
    clearTimeout(timer);
    timer = setTimeout(end, LONGEST_PAUSE);
    const isBurst = time - (times.at(-BURST.length) ?? -Infinity) < BURST.milliseconds;
    if (isScanning || !(isBurst || OPENING.test(text))) return;
    isScanning = true;
    onStart();
  }

  /** @param {KeyboardEvent} event */
  function onKey(event) {
    if (document.querySelector("dialog[open]")) return;
    isKeyHeld = event.repeat;
    if (event.key === "Enter" || event.key === "Tab") {
      // Some on-screen keyboards put text in the field in a way that is not heard.
      if (!isScanning && OPENING.test(field.value)) hear(field.value, event.timeStamp);
      if (isScanning) endedAt = event.timeStamp;
      if (event.timeStamp - endedAt < LONGEST_SUFFIX) event.preventDefault();
      return end();
    }
    const isText = event.key.length === 1 && !(event.ctrlKey || event.metaKey || event.altKey);
    // Outside a scan, a space is left to work the control that has the focus.
    if (!isText || document.activeElement === field || (event.key === " " && !isScanning)) return;
    field.focus({ preventScroll: true });
    field.select();
  }

  /** @param {InputEvent} event */
  function onText(event) {
    const isNew = event.inputType === "insertText" || event.inputType === "insertFromPaste";
    if (isNew && event.data && (isScanning || !isKeyHeld)) hear(event.data, event.timeStamp);
    if (isScanning) event.preventDefault();
    else if (!isNew) end();
  }

  addEventListener("keydown", onKey, { capture: true, signal });
  field.addEventListener("beforeinput", onText, { signal });
  field.addEventListener("blur", () => isScanning || end(), { signal });
}
