// Asks for one passenger's team, again and again until the service answers.

import { isLost, pause, send } from "../shared/api.js";
import { dateOf } from "../shared/times.js";

/** How long each try waits. Later ones wait longer, so that a link that is only slow gets its answer too. */
const SECONDS = [4, 8, 15];

/** @typedef {Api["NamedPassenger"] | Api["ScannedPassenger"]} Passenger */
/** @typedef {Api["SiteAssignment"] & { checks: string[], today: string }} Answer */

/**
 * Returns the answer, or null once `signal` has aborted. Every try sends the same passenger, so it gets the same team
 * and is counted once. A try that is under way is not broken off, so that its passenger still gets on the record.
 * @param {string} site @param {Passenger} passenger
 * @param {{ terminal: string | null, signal: AbortSignal, onRetry: () => void }} options
 * @returns {Promise<Answer | null>}
 */
export async function askForTeam(site, passenger, { terminal, signal, onRetry }) {
  const json = { passengers: [passenger], terminal };
  for (let tries = 0; !signal.aborted; tries++) {
    try {
      const seconds = SECONDS[Math.min(tries, SECONDS.length - 1)];
      const { assignments, checks, start } = await send("POST sites/{site}/assignments", { site }, { json, seconds });
      const [answer] = assignments;
      return signal.aborted
        ? null
        : { ...answer, checks: answer.team ? checks[answer.team] : [], today: dateOf(start) };
    } catch (error) {
      if (signal.aborted) break;
      if (!isLost(error)) throw error;
      onRetry();
      await pause(1);
    }
  }
  return null;
}
