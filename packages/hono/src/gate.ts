// Rule H1 on Hono, which has no hook between two functions of a route. It does show the functions that a request will
// meet, and it skips none. So `auth` lets a request go on only where a guard itself stands before the handler. A function
// that merely looks like a guard, or may hold one, does not count.
import { mistake } from "@speaksfor/core";
import {
  type Outcome,
  type Owner,
  PUBLIC,
  type RouteReport,
  reaches,
  readMark,
  STAGE,
  unguarded,
} from "@speaksfor/http";
import type { Context } from "hono";
import type { RouterRoute } from "hono/types";

/** Each of our functions holds itself under this key. A wrapper that copies it holds another function. */
export const SELF = Symbol.for("speaksfor.self");

const FORGOTTEN =
  "has neither a guard nor auth.public() before its handler. On Hono, one inside another function does not count";

type Entry = RouterRoute["handler"] & { [SELF]?: unknown; __COMPOSED_HANDLER?: Entry };

/** `app.route` wraps the functions of an app that has its own `onError`. */
const unwrap = (entry: Entry): Entry => (entry.__COMPOSED_HANDLER ? unwrap(entry.__COMPOSED_HANDLER) : entry);

const findLabel = (entry: Entry): string | undefined => (entry[SELF] === entry ? readMark(entry)?.label : undefined);

const isSameRoute = (one: RouterRoute, other: RouterRoute | undefined): boolean =>
  one.method === other?.method && one.path === other.path;

interface Cover {
  route: RouterRoute;
  label: string;
}

/** `use(path, auth.public())` opens the routes that are written under that path. With no path it opens none. */
const opens = ({ path, basePath }: RouterRoute, route: RouterRoute): boolean =>
  path !== `${basePath.replace(/\/$/, "")}/*` && reaches(path, route.path);

interface Handler {
  route: RouterRoute;
  index: number;
  guard: string | undefined;
  /** It takes no `next`, so the request ends there. */
  isFinal: boolean;
}

/**
 * The handlers among Hono's flat list of functions. A handler takes no `next`, or is the last of the app's own functions
 * for one method and path. `applies` tells whether a guard that stands alone, as in `use`, runs before a route.
 */
function listHandlers(routes: RouterRoute[], applies: (cover: RouterRoute, route: RouterRoute) => boolean): Handler[] {
  const handlers: Handler[] = [];
  const covers: Cover[] = [];
  let own: string[] = [];
  let open: Handler | undefined;
  for (let index = 0; index < routes.length; index++) {
    const route = routes[index] as RouterRoute;
    const entry = unwrap(route.handler);
    const label = findLabel(entry);
    if (label === undefined) {
      const isFinal = entry.length < 2;
      const covering = ({ route: by, label }: Cover): boolean =>
        applies(by, route) && (label !== PUBLIC || opens(by, route));
      if (isFinal || route.method !== "ALL") {
        open = { route, index, isFinal, guard: own[0] ?? covers.findLast(covering)?.label };
      }
    } else if (label !== STAGE) own.push(label);
    if (!open?.isFinal && isSameRoute(route, routes[index + 1])) continue;
    if (open) handlers.push(open);
    else for (const label of own) covers.push({ route, label });
    own = [];
    open = undefined;
  }
  return handlers;
}

/** `basePath` came with 4.8. Earlier versions also hide a sub-app's handlers in wrappers that pass for middleware. */
const checkVersion = (routes: RouterRoute[]): Error | undefined =>
  routes[0] && routes[0].basePath === undefined ? mistake("speaksfor/hono", "it needs Hono 4.8 or later") : undefined;

const always = (): boolean => true;

/** Hono 4 has a getter, which serves both of its builds. Hono 5 has a helper, which loads late since Hono is optional. */
let matchedRoutes: ((c: Context) => RouterRoute[]) | undefined;

/** Gives a promise if `watch` must wait for it. */
export function loadHelper(c: Context): Promise<void> | undefined {
  if (matchedRoutes || "matchedRoutes" in c.req) return undefined;
  return import("hono/route").then((helper) => {
    matchedRoutes = helper.matchedRoutes;
  });
}

export function watch(c: Context, owner: Owner): Outcome {
  const routes = ((c.req as { matchedRoutes?: RouterRoute[] }).matchedRoutes ?? matchedRoutes?.(c)) as RouterRoute[];
  const tooOld = checkVersion(routes);
  if (tooOld) return tooOld;
  for (const { route, index, guard, isFinal } of listHandlers(routes, always)) {
    if (index <= c.req.routeIndex) continue;
    if (guard === undefined) return unguarded(owner, c, `${c.req.method} ${route.path}`, FORGOTTEN);
    if (isFinal) break;
  }
  return undefined;
}

const countSegments = (path: string): number => path.split("/").length;

const isAbove = ({ method, path }: RouterRoute, route: RouterRoute): boolean =>
  (method === "ALL" || method === route.method) &&
  (path.endsWith("*") || countSegments(path) === countSegments(route.path)) &&
  reaches(path, route.path);

export function listRoutes(app: unknown): RouteReport[] {
  const routes = (app as { routes?: RouterRoute[] } | undefined)?.routes;
  if (!Array.isArray(routes)) throw mistake("auth.check", "it takes an app or router, which on Hono is an app");
  const tooOld = checkVersion(routes);
  if (tooOld) throw tooOld;
  return listHandlers(routes, isAbove).map(({ route: { method, path }, guard }) => ({
    method,
    path,
    ...(guard && { guard }),
  }));
}
