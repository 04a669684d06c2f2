// The types that the console's JSDoc comments share. They are global, so that its modules need not import them.
// Everything that the console sends or receives is derived from watchbill.d.ts, which `make typescript` generates.

import type { components, paths } from "./watchbill.js";

type Method = "get" | "post" | "put" | "delete";

/** Every operation under /v1, with a name such as "GET jobs/{id}". */
type Operation<Path = keyof paths, M extends Method = Method> = Path extends keyof paths & `/v1/${infer Route}`
  ? M extends unknown
    ? paths[Path][M] extends { responses: object }
      ? paths[Path][M] & { name: `${Uppercase<M>} ${Route}` }
      : never
    : never
  : never;

type JsonIn<Message> = Message extends { content: { "application/json": infer Json } } ? Json : never;

/** Query parameters as a form holds them: a number may be text, and an empty value is left out. */
type FormValues<Query> = [Query] extends [never]
  ? unknown
  : { [Name in keyof Query]?: Query[Name] | (number extends Query[Name] ? string : never) | "" | false | null };

type KeysOfAny<Union> = Union extends unknown ? keyof Union : never;

declare global {
  /** The API's schemas by name, as in `Api["Outline"]`. */
  type Api = components["schemas"];

  /** For each endpoint: its path and query parameters, its JSON body, and its JSON response. */
  type Endpoints = {
    [Each in Operation as Each["name"]]: {
      params: (Each["parameters"] extends { path: infer Path } ? Path : object) &
        FormValues<NonNullable<Each["parameters"]["query"]>>;
      json: JsonIn<Each["requestBody"]>;
      response: JsonIn<Each["responses"][200]>;
    };
  };
  type Params<E extends keyof Endpoints> = Endpoints[E]["params"];
  type Content<E extends keyof Endpoints> = {
    json?: Endpoints[E]["json"];
    body?: BodyInit;
    headers?: object;
    seconds?: number;
  };
  type ListEndpoint = {
    [E in keyof Endpoints]: [Endpoints[E]["response"]] extends [never]
      ? never
      : Endpoints[E]["response"] extends { items: unknown[]; next: string | null }
        ? E
        : never;
  }[keyof Endpoints];
  type ItemOf<E extends ListEndpoint> = Endpoints[E]["response"]["items"][number];

  /** A union in which a field of any member can be read. It is undefined in the members that lack it. */
  type AnyOf<Union, Keys extends PropertyKey = KeysOfAny<Union>> = Union extends unknown
    ? Union & { [Key in Exclude<Keys, keyof Union>]?: undefined }
    : never;

  type Job = Api["Job"];
  type Site = Api["SiteDetails"] | Api["MarshalSiteDetails"];
  type Change = AnyOf<Api["SiteChange"] | Api["MarshalSiteChange"]>;
  /** A problem from the API, or one that the console makes, which has fewer fields. */
  type ProblemBody = Partial<Api["ProblemDetails"]> & { detail: string };

  /** What can be put inside an element. Lists are flattened, and empty values other than 0 are left out. */
  type Child = Node | string | number | false | null | undefined | Child[];
  /** The type of element for a tag name that may be followed by classes, as in "p.note". */
  type ElementOf<Tag> = Tag extends `${infer Name}.${string}`
    ? ElementOf<Name>
    : Tag extends keyof HTMLElementTagNameMap
      ? HTMLElementTagNameMap[Tag]
      : HTMLElement;
  type OnChange<Target = HTMLInputElement> = (event: { target: Target }) => void;
  type Attributes<Target = HTMLInputElement> = { onchange?: OnChange<Target>; [name: string]: unknown };
  /** What a page is given. `show` replaces its content, and `signal` aborts when the user leaves it. */
  type Visit = { show: (content: Child) => void; parameters: URLSearchParams; signal: AbortSignal };
}
