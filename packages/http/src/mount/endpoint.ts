// Routes that belong to no framework. The STS, AuthZEN, the admin API and the console are written as these,
// and `auth.mount(router, routes)` puts them on Express or Koa.
import type { Awaitable } from "@speaksfor/core";
import type { Decision } from "@speaksfor/guard";
import type { Caller, Monitor } from "@speaksfor/monitor";
import type { Question, Runtime } from "@speaksfor/monitor/runtime";
import type { RequestHeaders, RequestView, RouteReport } from "../view.ts";

export interface Call {
  method: string;
  /** The full URL that the client asked for. */
  url: URL;
  params: Readonly<Record<string, string>>;
  headers: RequestHeaders;
  /** The JSON or form body, whether or not the app has a body parser. A repeated form field is a list. */
  body: unknown;
  view: RequestView;
  /** Tells `onDecision` and subscribers what the handler of a public endpoint has decided itself. It never throws. */
  report(decision: OwnDecision, judged?: Pick<Grounds, "caller" | "object">): void;
}

export type OwnDecision = Pick<Decision, "allowed" | "operation"> & Partial<Decision>;

export interface Reply {
  /** The default is 200. */
  status?: number;
  headers?: Readonly<Record<string, string>>;
  /** A string is sent as it is, with the `content-type` of `headers`. Anything else is sent as JSON. */
  body?: unknown;
}

export interface Endpoint {
  method: "GET" | "POST" | "PUT" | "PATCH" | "DELETE";
  /** Literal segments and `:name` alone, which every router reads alike. */
  path: string;
  /** `public`, or an operation on the object that `object` gives. The default object is `{}`. */
  guard: "public" | { operation: string; object?(call: Call): Awaitable<object | null | undefined> };
  /**
   * For a public endpoint whose handler authorizes the caller itself: bad credentials and anonymous callers are
   * refused before it runs (rules H3 to H6).
   */
  authenticated?: boolean;
  /** Request headers, in lower case, that every answer repeats, refusals too. */
  echo?: readonly string[];
  /**
   * A `SpeaksforError` with a refusal's code is answered as that refusal, with its message as the `detail`.
   * `loaded` is what the guard's `object` gave.
   */
  handle(call: Call, caller: Caller, loaded?: unknown): Awaitable<Reply>;
}

/** What a decision was made from. These are the app's live objects, so a listener copies what it keeps. */
export interface Grounds {
  question: Question;
  /** The policy was asked for a list's filter. */
  isList: boolean;
  /** It was a call of `caller.authorize`. */
  isDirect: boolean;
  caller: Caller | undefined;
  /** Undefined when no object was judged. */
  object: object | undefined;
  request: object | undefined;
  /** The guard is that of one of the subscriber's own endpoints. */
  own: boolean;
}

export type Subscriber = (decision: Decision, grounds: Grounds) => void;

/** What mounted routes may know of the middleware that mounts them. */
export interface Host {
  monitor: Monitor;
  runtime: Runtime;
  /** Hears of each decision, as `onDecision` does, before the handler runs. */
  subscribe(listener: Subscriber): void;
  /** The routes of the app that is serving this call, each with its guard. */
  routes(call: Call): RouteReport[];
}

/** The key under which a value that `auth.mount` takes keeps its endpoints. */
export const ENDPOINTS: unique symbol = Symbol.for("speaksfor.endpoints");

export interface Routes {
  readonly [ENDPOINTS]: (host: Host) => readonly Endpoint[];
}
