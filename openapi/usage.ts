// A program that uses the generated client, with no cast. `make typescript` type-checks it.

import createClient, { type Client } from "openapi-fetch";
import type { components, paths } from "./watchbill.js";

export type Schemas = components["schemas"];
export type Watchbill = Client<paths>;

export function connect(baseUrl: string, key?: string): Watchbill {
  return createClient<paths>({ baseUrl, headers: key ? { Authorization: `Bearer ${key}` } : {} });
}

// Every field that has a default is left out.
export const checkpoint: Schemas["JobRequest"] = {
  game: {
    kind: "screening",
    attack_methods: ["on-body"],
    risk_levels: [{ id: "high", attacker_probability: 1 }],
    resources: [{ id: "scanner", capacity: 40, detection: { "on-body": 0.75 } }],
    teams: [
      { id: "scanned", resources: ["scanner"] },
      { id: "waved", resources: [] },
    ],
    targets: [{ id: "UA1096", loss: 7 }],
    windows: [{ id: "06:00", arrivals: { UA1096: { high: 100 } } }],
    queue: { penalty: 1 },
  },
  options: { time_limit: 10 },
};

export async function solve(api: Watchbill, body: Schemas["JobRequest"]): Promise<Schemas["Job"]> {
  const { data, error } = await api.POST("/v1/jobs", { params: { query: { wait: 60 } }, body });
  if (error) throw new Error(advice(error));
  return data;
}

export function advice(problem: Schemas["ProblemDetails"]): string {
  switch (problem.code) {
    case "invalid_request":
      return (problem.errors ?? []).map((fault) => `${fault.pointer}: ${fault.detail}`).join("\n");
    case "infeasible":
      return (
        problem.shortfalls?.map((lack) => `Add ${lack.extra_capacity} to ${lack.resource}.`).join(" ") ?? problem.detail
      );
    case "overloaded":
    case "unavailable":
      return "Try again shortly.";
    default:
      return problem.detail;
  }
}

// With no `default`, this compiles only if the cases are all the kinds.
export function summary(result: Schemas["Result"]): string {
  switch (result.kind) {
    case "screening": {
      const { window, method } = result.attacks[0];
      const { id, price = 0 } = result.strategy.windows[0].resources[0];
      const { teams } = result.deployments[0].windows[0].assignments[0];
      return `Weakest at ${window.trim()} to ${method.trim()}; ${id} is worth ${price.toFixed(3)}; use ${Object.keys(teams)}.`;
    }
    case "schedules":
      return `Bases: ${Object.keys(result.strategy.mix.items[0].deployment.assignments)}.`;
    case "tours":
      return result.deployments[0].tours.map(({ base, flights }) => `${base} flies ${flights}`).join("; ");
    case "targets":
    case "externalities":
      return `Stand at ${result.deployments[0].posts}; cover is ${result.strategy.coverage[result.attacks[0].target]}.`;
    case "staffing":
      return `Buy ${JSON.stringify(result.strategy.purchase)} for ${result.value}.`;
    case "allocation":
      return result.deployments[0].cells.map(([asset, object, amount]) => `${amount} ${asset} on ${object}`).join(", ");
    case "matrix":
      return `Play ${result.deployments[0].action}, and expect ${result.attacks[0].action.trim()}.`;
  }
}

export async function draw(api: Watchbill, id: string): Promise<number | undefined> {
  const { data } = await api.POST("/v1/jobs/{id}/deployments", { params: { path: { id } }, body: { seed: 1 } });
  return data?.deployments.length;
}

export async function sheet(api: Watchbill, id: string, name: string): Promise<string | undefined> {
  const route = "/v1/jobs/{id}/deployments/{name}";
  await api.PUT(route, { params: { path: { id, name } } });
  return (await api.GET(route, { params: { path: { id, name }, query: { format: "csv" } }, parseAs: "text" })).data;
}

export async function teamFor(
  api: Watchbill,
  id: string,
  passenger: Schemas["Passenger"],
): Promise<string | undefined> {
  const { data } = await api.POST("/v1/jobs/{id}/assignments", {
    params: { path: { id } },
    body: { passengers: [passenger] },
  });
  return data?.assignments[0].team;
}

export async function closeLane(api: Watchbill, first: string, resource: string): Promise<string | null | undefined> {
  const current = await api.GET("/v1/jobs/{id}/current", { params: { path: { id: first }, query: { outline: true } } });
  if (!current.data) return undefined;
  const body = { from_window: current.data.outline?.windows[1], capacity: { [resource]: 0 }, options: { gap: 0.001 } };
  const params = { path: { id: current.data.id }, query: { wait: 60 } };
  return (await api.POST("/v1/jobs/{id}/revisions", { params, body })).data?.revises;
}

export async function waits(api: Watchbill, id: string): Promise<(number | null)[] | undefined> {
  const { data } = await api.POST("/v1/jobs/{id}/simulations", { params: { path: { id } }, body: { surge: 0.1 } });
  return data?.resources.map((line) => line.wait_minutes.p95);
}

export async function report(api: Watchbill, id: string): Promise<string | undefined> {
  return (await api.GET("/v1/jobs/{id}/report", { params: { path: { id } }, parseAs: "text" })).data;
}

export async function certified(api: Watchbill, id: string): Promise<string> {
  const { data, error } = await api.GET("/v1/jobs/{id}/certificate", { params: { path: { id } } });
  if (error) throw new Error(advice(error));
  return `${data.request.game.kind}: ${data.result.value}, at best ${data.bound ?? data.result.bound}.`;
}

// `parseAs: "text"` gives a string whatever the description says, so its own types are checked here.
type Answers<Path extends keyof paths> = paths[Path]["get"] extends { responses: { 200: { content: infer C } } }
  ? C
  : never;
export const texts = (
  csv: Answers<"/v1/jobs/{id}/deployments/{name}">["text/csv"],
  html: Answers<"/v1/jobs/{id}/report">["text/html"],
  metrics: Answers<"/metrics">["text/plain"],
): string[] => [csv, html, metrics];
