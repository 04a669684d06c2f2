// Calls to the public API. Paths are relative to the page, so any prefix works. The key travels only in a header.
// An endpoint is named as in the OpenAPI description, such as "GET jobs/{id}", and that name decides its types.

import { find } from "./dom.js";

const KEY_ITEM = `watchbill key ${location.pathname}`;
const USUAL_SECONDS = 90;
const REFRESH_SECONDS = 10;
let page = new AbortController();
/** @type {Promise<void> | null} */
let keyPrompt = null;

/** A failed request. `body` is the API's problem, or one that the console made in the same shape. */
export class Problem extends Error {
  /** @param {ProblemBody} body */
  constructor(body) {
    super(body.detail);
    this.body = body;
  }
}

/** @param {string} detail */
export const refusal = (detail) => new Problem({ code: "invalid_request", detail });
/** @param {unknown} error @param {Api["ProblemDetails"]["code"]} code @returns {error is Problem} */
export const hasCode = (error, code) => error instanceof Problem && error.body.code === code;
/**
 * Whether a request may have been carried out although it failed, as when its answer was lost or came too late.
 * @param {unknown} error @returns {error is Problem}
 */
export const isLost = (error) => hasCode(error, "unavailable") || hasCode(error, "internal_error");
/** @param {number} seconds */
export const pause = (seconds) => new Promise((resume) => setTimeout(resume, seconds * 1000));
export const randomId = () =>
  [...crypto.getRandomValues(new Uint8Array(16))].map((each) => each.toString(16).padStart(2, "0")).join("");

/** Aborts the requests of the previous page, and returns a signal that aborts when the new page is left. */
export function beginPage() {
  page.abort();
  page = new AbortController();
  return page.signal;
}

/**
 * Calls `refresh` every few seconds while the page is in view, and when the user comes back to it, until `signal`
 * aborts. Calls never overlap. A call that the service fails is tried again at the next turn.
 * @param {() => Promise<unknown>} refresh @param {AbortSignal} signal
 */
export function keepFresh(refresh, signal) {
  let isRunning = false;
  async function run() {
    if (isRunning || document.hidden) return;
    isRunning = true;
    await refresh().catch((error) => error instanceof Problem || signal.aborted || reportError(error));
    isRunning = false;
  }
  const timer = setInterval(() => (signal.aborted ? clearInterval(timer) : run()), REFRESH_SECONDS * 1000);
  for (const event of ["focus", "online", "visibilitychange"]) addEventListener(event, run, { signal });
}

/**
 * Builds a query string. Null, undefined, false and empty values are left out, and a list repeats its name.
 * @param {object} parameters
 */
export function queryOf(parameters) {
  const pairs = Object.entries(parameters).flatMap(([name, value]) => [value].flat().map((each) => [name, each]));
  const query = String(new URLSearchParams(pairs.filter(([, value]) => value || value === 0)));
  return query && `?${query}`;
}

/**
 * Makes a request and returns the response, or throws a `Problem`. It asks the user for a key if one is needed. The
 * `params` that the path does not name go in the query string. A request with no whole answer within `seconds` fails
 * as lost. A 304 is returned, and not thrown.
 * @template {keyof Endpoints} E
 * @param {E} endpoint @param {Params<E>} params @param {Content<E>} [content]
 */
export async function call(endpoint, params, { json, body, headers = {}, seconds = USUAL_SECONDS } = {}) {
  const [method, route] = endpoint.split(" ");
  const query = Object.fromEntries(Object.entries(params));
  const path = route.replace(/{(\w+)}/g, (_, name) => {
    const value = query[name];
    delete query[name];
    return encodeURIComponent(value);
  });
  const { signal } = page;
  for (;;) {
    const key = sessionStorage.getItem(KEY_ITEM);
    const request = new Request(`v1/${path}${queryOf(query)}`, {
      method,
      cache: "no-store",
      signal: AbortSignal.any([signal, AbortSignal.timeout(seconds * 1000)]),
      body: json ? JSON.stringify(json) : body,
      headers: {
        ...headers,
        ...(json && { "Content-Type": "application/json" }),
        ...(key && { Authorization: `Bearer ${key}` }),
      },
    });
    const response = await fetchWhole(request).catch((error) => {
      throw signal.aborted ? error : new Problem({ code: "unavailable", detail: "The service did not answer." });
    });
    if (response.ok || response.status === 304) return response;
    const problem = await problemIn(response);
    if (problem.body.code !== "unauthorized") throw problem;
    if (key !== sessionStorage.getItem(KEY_ITEM)) continue; // A new key was entered during the request.
    keyPrompt ??= askForKey(key !== null);
    await keyPrompt;
  }
}

/**
 * Like `call`, but returns the parsed JSON.
 * @template {keyof Endpoints} E
 * @param {E} endpoint @param {Params<E>} params @param {Content<E>} [content]
 * @returns {Promise<Endpoints[E]["response"]>}
 */
export const send = async (endpoint, params, content) => (await call(endpoint, params, content)).json();

/** @template {ListEndpoint} E @typedef {Endpoints[E]["response"] & { more?: () => Promise<Page<E>> }} Page */

/**
 * Returns one page of a list. If there is a next page, `more` fetches it.
 * @template {ListEndpoint} E
 * @param {E} endpoint @param {Params<E>} params @returns {Promise<Page<E>>}
 */
export async function pageOf(endpoint, params) {
  const page = await send(endpoint, params);
  if (!page.next) return page;
  const query = Object.fromEntries(new URL(page.next, location.href).searchParams);
  return { ...page, more: () => pageOf(endpoint, { ...params, ...query }) };
}

/**
 * Returns a page's items and those of the pages after it, until there are `enough`.
 * @template {ListEndpoint} E
 * @param {Page<E>} page @returns {Promise<ItemOf<E>[]>}
 */
export async function itemsFrom({ items, more }, enough = Infinity) {
  if (!more || items.length >= enough) return items;
  return [...items, ...(await itemsFrom(await more(), enough - items.length))];
}

/**
 * @template {ListEndpoint} E
 * @param {E} endpoint @param {Params<E>} params
 */
export const everyItem = async (endpoint, params) => itemsFrom(await pageOf(endpoint, { ...params, limit: 1000 }));

export function updateForgetButton() {
  const forget = find("#forget");
  forget.hidden = sessionStorage.getItem(KEY_ITEM) === null;
  forget.onclick = () => {
    sessionStorage.removeItem(KEY_ITEM);
    location.reload();
  };
}

/** Returns a response once all of its body has come. @param {Request} request */
async function fetchWhole(request) {
  const response = await fetch(request);
  await response.clone().arrayBuffer();
  return response;
}

/** @param {Response} response */
async function problemIn(response) {
  if (response.headers.get("Content-Type")?.startsWith("application/problem+json"))
    return new Problem(await response.json());
  if (response.status === 413)
    return new Problem({ code: "too_large", detail: "A proxy in front of the service refuses so large a request." });
  return new Problem({
    code: "unavailable",
    detail: `The address answered ${response.status}, and not as Watchbill does.`,
  });
}

/** @param {boolean} refused @returns {Promise<void>} */
function askForKey(refused) {
  const dialog = find("dialog.sign-in");
  const [form, alert] = [find("form", dialog), find("[role=alert]", dialog)];
  sessionStorage.removeItem(KEY_ITEM);
  alert.textContent = refused ? "That key was refused." : "";
  dialog.onclose = () => keyPrompt && dialog.showModal(); // Nothing works without a key, so it stays open.
  dialog.showModal();
  return new Promise((resolve) => {
    form.onsubmit = (event) => {
      event.preventDefault();
      const key = find("input", form).value.trim();
      if (!/^[ -~]+$/.test(key)) {
        alert.textContent = "A key has only plain letters, digits and marks.";
        return;
      }
      sessionStorage.setItem(KEY_ITEM, key);
      form.reset();
      dialog.onclose = keyPrompt = null;
      dialog.close();
      updateForgetButton();
      resolve();
    };
  });
}
