// The page at a lane: a boarding pass, or a flight and a risk level, goes in, and a team comes out.

import { send } from "../shared/api.js";
import { details, el, heading, note, stack } from "../shared/dom.js";
import { siteAddress, siteHeader } from "../shared/site.js";
import { laneDesk } from "./desk.js";

const HELP = "A scan always begins a new passenger. After a typed entry, press Next passenger, or the Esc key.";

/** @param {Visit} visit @param {string} name */
export async function lanePage({ show, signal }, name) {
  const [key, lane] = await Promise.all([send("GET key", {}), send("GET sites/{site}/lane", { site: name })]);
  const site = key.role === "api" && (await send("GET sites/{site}", { site: name }));
  const header = site ? siteHeader(site, "lane") : heading(`Lane at ${name}`);
  show(stack(header, laneDesk(lane, signal), note(HELP), site && forDevices(name, key)));
}

/** @param {string} name @param {Api["KeyDetails"]} key */
function forDevices(name, key) {
  const address = new URL(siteAddress(name, "lane"), location.href).href;
  const whichKey = key.fingerprint
    ? "Give it a lane key, which can do nothing else. Whoever runs the service makes one."
    : "This service has no keys, so that device can change anything too.";
  return details(
    "Set up a lane's device",
    el("p", {}, "Open this address on the device: ", el("a.lane-address", { href: address }, address)),
    el("p", {}, whichKey),
    el("p", {}, "A scanner should act as a keyboard, and end each pass with Enter or Tab."),
  );
}
