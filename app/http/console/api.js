// Calls to the public API. Paths are relative to the page, so any prefix works. The key travels only in a header.
// An endpoint is named as in the OpenAPI description, such as "GET jobs/{id}", and that name decides its types.

import { find } from "./dom.js";

const KEY_ITEM = `watchbill key ${location.pathname}`;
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
/** @param {Job} job @returns {job is Plan} */
export const isSolved = (job) => Boolean(job.result);
export const randomId = () =>
  [...crypto.getRandomValues(new Uint8Array(16))].map((each) => each.toString(16).padStart(2, "0")).join("");

/** Aborts the requests of the previous page, and returns a signal that aborts when the new page is left. */
export function beginPage() {
  page.abort();
  page = new AbortController();
  return page.signal;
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
 * `params` that the path does not name go in the query string.
 * @template {keyof Endpoints} E
 * @param {E} endpoint @param {Params<E>} params @param {Content<E>} [content]
 */
export async function call(endpoint, params, { json, body, headers = {} } = {}) {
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
    const response = await fetch(`v1/${path}${queryOf(query)}`, {
      method,
      signal,
      body: json ? JSON.stringify(json) : body,
      headers: {
        ...headers,
        ...(json && { "Content-Type": "application/json" }),
        ...(key && { Authorization: `Bearer ${key}` }),
      },
    }).catch((error) => {
      throw signal.aborted
        ? error
        : new Problem({ code: "unavailable", detail: "The service cannot be reached. Try again shortly." });
    });
    if (response.ok) return response;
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

/** @template Item @typedef {{ items: Item[], more?: () => Promise<Page<Item>> }} Page */

/**
 * Returns one page of a list. If there is a next page, `more` fetches it.
 * @template {ListEndpoint} E
 * @param {E} endpoint @param {Params<E>} params @returns {Promise<Page<ItemOf<E>>>}
 */
export async function pageOf(endpoint, params) {
  const { items, next } = await send(endpoint, params);
  if (!next) return { items };
  const query = Object.fromEntries(new URL(next, location.href).searchParams);
  return { items, more: () => pageOf(endpoint, { ...params, ...query }) };
}

/**
 * @template {ListEndpoint} E
 * @param {E} endpoint @param {Params<E>} params
 */
export async function everyItem(endpoint, params) {
  let { items, more } = await pageOf(endpoint, { ...params, limit: 1000 });
  while (more) {
    const following = await more();
    [items, more] = [items.concat(following.items), following.more];
  }
  return items;
}

/**
 * Returns a function that submits a job. A repeat of the same body has the same idempotency key, so a retry after a
 * lost response makes no second job.
 * @template {"POST jobs" | "POST jobs/{id}/revisions"} E
 * @param {E} endpoint @param {Params<E>} params @returns {(json: Endpoints[E]["json"]) => Promise<Job>}
 */
export function jobMaker(endpoint, params) {
  let last = { text: "", key: "" };
  return (json) => {
    const text = JSON.stringify(json);
    if (text !== last.text) last = { text, key: randomId() };
    return send(endpoint, params, { json, headers: { "Idempotency-Key": last.key } });
  };
}

export function updateForgetButton() {
  const forget = find("#forget");
  forget.hidden = sessionStorage.getItem(KEY_ITEM) === null;
  forget.onclick = () => {
    sessionStorage.removeItem(KEY_ITEM);
    location.reload();
  };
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
  const dialog = find("dialog");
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
