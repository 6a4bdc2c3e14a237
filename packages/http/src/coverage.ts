// Rule H1: which guard, if any, covers a route. The adapters find the routes, and this file judges them.
import { SpeaksforError } from "@speaksfor/core";
import type { RouteReport } from "./decision.ts";
import { latestExchange, refuse } from "./exchange.ts";
import { Refusal } from "./refusal.ts";
import type { Outcome } from "./trial.ts";

const MARK = Symbol.for("speaksfor.guard");

/** What makes a middleware a guard or `public()`. Each has its own. */
export interface Mark {
  readonly label: string;
}

/** A guard that let the request through. */
export interface Pass {
  readonly mark: Mark;
  /** The run of a router that the guard stood in, where the framework shows that. */
  readonly frame: unknown;
  readonly earlier: Pass | undefined;
}

export const PUBLIC = "public";

export const marked = <M extends object>(middleware: M, mark: Mark): M => Object.assign(middleware, { [MARK]: mark });

export const markOf = (middleware: unknown): Mark | undefined => (middleware as { [MARK]?: Mark } | undefined)?.[MARK];

/**
 * The guard among the functions that a route runs for one method. Middleware may stand before it, and a handler may
 * not: that is the route's last function, or one that declares parameters but not `next`, the `arity`th.
 */
export function ownGuard(functions: readonly { length: number }[], arity: number): Mark | undefined {
  const first = functions.findIndex(markOf);
  if (first < 0) return undefined;
  if (first > 0 && functions.slice(first).every(markOf)) return undefined;
  const afterHandler = functions.slice(0, first).some(({ length }) => length > 0 && length < arity);
  return afterHandler ? undefined : markOf(functions[first]);
}

const STAGE = Symbol.for("speaksfor.stage");

/** Marks `auth`, or one of its two stages. */
export const asStage = <M extends object>(middleware: M): M => Object.assign(middleware, { [STAGE]: true });

export const isStage = (middleware: object): boolean => STAGE in middleware;

/** Whether a route goes on after `auth`, as in `get(path, auth, handler)`. That looks guarded, but `auth` refuses nobody. */
export function goesOnAfterAuth(functions: readonly object[]): boolean {
  const first = functions.findIndex(isStage);
  return first >= 0 && !functions.slice(first).every(isStage);
}

/** Stands for a part of a path that the framework does not reveal. */
export const UNKNOWN_PATH = "/…";

const segmentsOf = (path: string): string[] => path.toLowerCase().replace(/[{}]/g, "").split("/").filter(Boolean);

/**
 * Whether a guard that was mounted with `use(path)` is meant for a route. That it ran is checked for each request.
 * `public()` needs a path: `app.use(auth.public(), files)` must not open every route that follows.
 */
export function reaches(mark: Mark, path: string | undefined, route: string): boolean {
  if (path === undefined || path === "/") return mark.label !== PUBLIC;
  const segments = segmentsOf(route);
  for (const [index, wanted] of segmentsOf(path).entries()) {
    const segment = segments[index];
    if (`/${wanted}` === UNKNOWN_PATH || `/${segment}` === UNKNOWN_PATH) return true;
    if (segment === undefined) return /^[*(]/.test(wanted);
    if (segment !== wanted && !/[:*(]/.test(wanted)) return false;
  }
  return true;
}

export const joinPaths = (prefix: string, path: string): string =>
  prefix.replace(/\/$/, "") + (path === "/" ? "" : path) || "/";

export function recordPass(request: unknown, mark: Mark, frame: unknown): void {
  const exchange = latestExchange(request);
  if (exchange) exchange.passes = { mark, frame, earlier: exchange.passes };
}

/** Whether the request has passed a guard that `covers` accepts. */
export function hasPassed(request: unknown, covers: (pass: Pass) => boolean): boolean {
  for (let pass = latestExchange(request)?.passes; pass; pass = pass.earlier) if (covers(pass)) return true;
  return false;
}

/** Refuses a route that no guard covers. A request that has met no `authorize` is not ours to refuse. */
export function unguarded(request: unknown, method: string, path: string): Outcome {
  const service = latestExchange(request)?.service;
  if (!service) return undefined;
  const message = `${method} ${path} has neither a guard nor auth.public() that runs before its handler`;
  service.internals.emit({ type: "route_unguarded", message });
  return refuse(service, request, new Refusal("unguarded_route", message));
}

export function requireGuards(routes: RouteReport[]): RouteReport[] {
  const open = routes.filter(({ guard }) => guard === undefined).map(({ method, path }) => `\n  ${method} ${path}`);
  if (open.length === 0) return routes;
  const count = open.length === 1 ? "A route has" : `${open.length} routes have`;
  throw new SpeaksforError("unguarded_route", `${count} neither a guard nor auth.public():${open.join("")}`);
}
