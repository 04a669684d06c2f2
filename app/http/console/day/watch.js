// Keeps what a page shows current, and says so as soon as that is in doubt.
// The device's clocks only measure how long ago a reading began. The time of day always comes from the service.

import { keepFresh, Problem } from "../shared/api.js";

/** A reading that is older than this is not trusted. Readings are usually ten seconds apart. */
const OLDEST_SECONDS = 45;
const RETRY_SECONDS = 1.5;
/** How a call is made that should not hold up the next reading for long. */
export const BRIEFLY = { seconds: 20 };

/**
 * @typedef {object} Reading
 * @property {() => void} show Puts it on the page.
 * @property {number} [seconds] For how long it holds, if that is known to be short, as when the hour is ending.
 * @property {boolean} [isPending] Whether a plan is being solved, so that it is worth asking again soon.
 */
/** @typedef {ReturnType<typeof watch>} Watch */

/** Returns a function that gives the seconds since this call. One clock stops in sleep, and the other may be reset. */
function stopwatch() {
  const [wall, steady] = [Date.now(), performance.now()];
  return () => Math.max(Date.now() - wall, performance.now() - steady) / 1000;
}

/**
 * Calls `read` again and again until `signal` aborts. An answer is dropped if a later one has come, or if it was asked
 * for before a `restart`. `doubt` is called when what is shown can no longer be trusted, with the problem if any.
 * @param {AbortSignal} signal @param {() => Promise<Reading>} read @param {(problem?: Problem) => void} doubt
 */
export function watch(signal, read, doubt) {
  let [begun, settled, running] = [0, 0, 0];
  /** @type {(Reading & { age: () => number }) | null} */
  let trusted = null;

  /** Reads the service now. When it returns, the page is either at least that new or marked as in doubt. */
  async function refresh() {
    const [turn, age] = [++begun, stopwatch()];
    running++;
    const outcome = await read().catch((error) => (error instanceof Error ? error : new Error(String(error))));
    running--;
    if (signal.aborted || turn <= settled) return;
    settled = turn;
    if (outcome instanceof Error) {
      distrust(outcome instanceof Problem ? outcome : undefined);
      if (!(outcome instanceof Problem)) reportError(outcome);
      return;
    }
    trusted = { ...outcome, age };
    outcome.show();
    check();
  }

  /** @param {Problem} [problem] */
  function distrust(problem) {
    trusted = null;
    doubt(problem);
  }

  function check() {
    if (!trusted) return;
    const age = trusted.age();
    const isOver = age >= Math.min(trusted.seconds ?? Infinity, OLDEST_SECONDS);
    const isDue = isOver || (trusted.isPending && age >= RETRY_SECONDS && !running);
    if (isOver) distrust();
    if (isDue && !document.hidden) refresh();
  }

  /** Reads the service after something has changed, and trusts nothing that was asked for before. */
  function restart() {
    settled = begun;
    distrust();
    return refresh();
  }

  const timer = setInterval(() => (signal.aborted ? clearInterval(timer) : check()), 500);
  for (const event of ["beforeprint", "focus", "visibilitychange"]) addEventListener(event, check, { signal });
  keepFresh(refresh, signal);
  return { refresh, restart };
}

/**
 * Returns a call's answer, or the problem that it met.
 * @template Answer @param {Promise<Answer>} call @returns {Promise<Answer | Problem>}
 */
export const attempt = (call) => call.catch((error) => (error instanceof Problem ? error : Promise.reject(error)));

/** Whether the service answered that it has no current plan. A lost answer has no status. @param {unknown} outcome */
export const isUnplanned = (outcome) =>
  outcome instanceof Problem && outcome.body.code === "unavailable" && Boolean(outcome.body.status);
