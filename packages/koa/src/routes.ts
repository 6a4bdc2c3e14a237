// Reads @koa/router's routers. Their shape is not documented, so the tests run on each supported version.
import { METHODS } from "node:http";
import { type Mark, markOf, mistake, ownGuard, PUBLIC, type RouteReport, reaches, UNKNOWN_PATH } from "@speaksfor/http";
import type { Middleware } from "koa";

export interface Layer {
  path: string | RegExp;
  /** Empty for what was mounted with `use`. */
  methods: string[];
  stack: Middleware[];
}

/** A nested router's layers are copied into its parent, so one stack has them all. */
export interface Router {
  stack: Layer[];
  exclusive?: boolean;
}

/** Marks the functions that H1 adds. */
export const GATE = Symbol.for("speaksfor.gate");
/** Where the middleware that `auth.mount` adds to an app keeps its routes. */
export const MOUNTED = Symbol.for("speaksfor.mounted");

/** What the versions of the router put at the end of a `use` that was given no path. */
const ANY_REST = /(\(\[\^\/\]\*\)|\(\.\*\)|\(\?:\\\/\|\$\)|\{\/\*rest\})$/;

export const guardOf = ({ stack }: Pick<Layer, "stack">): Mark | undefined =>
  ownGuard(
    stack.filter((middleware) => !("param" in middleware || GATE in middleware)),
    2,
  );

/** A guard that an earlier call of `use` put over a route. */
export interface Cover {
  mark: Mark;
  /** It is meant for every request to the route, so one that has not passed it has slipped by. */
  certain: boolean;
}

/**
 * The guard that a middleware is, when it is mounted with `use`. `public()` does not count there: a nested router's
 * `use` cannot be told from its parent's, so it would open the parent's forgotten routes to anyone.
 */
export const coverIn = (middleware: unknown): Mark[] => {
  const mark = markOf(middleware);
  return mark && mark.label !== PUBLIC ? [mark] : [];
};

export function coversOf(router: Router, route: Layer): Cover[] {
  return router.stack.slice(0, router.stack.indexOf(route)).flatMap(({ methods, path, stack }) => {
    if (methods.length > 0) return [];
    const text = typeof path === "string" ? path : UNKNOWN_PATH;
    const certain = ANY_REST.test(text) || text === "/" || !!router.exclusive;
    return stack
      .flatMap(coverIn)
      .filter((mark) => reaches(mark, text.replace(ANY_REST, "") || "/", String(route.path)))
      .map((mark) => ({ mark, certain }));
  });
}

function reportsOf(router: Router, around: Mark[]): RouteReport[] {
  return router.stack.flatMap((layer) => {
    const { methods } = layer;
    if (methods.length === 0) return [];
    const cover = coversOf(router, layer).at(-1);
    // An exclusive router runs nothing that was mounted with `use`.
    const guard = router.exclusive && cover ? undefined : (guardOf(layer) ?? cover?.mark ?? around.at(-1))?.label;
    const named = methods.filter((method) => method !== "HEAD" || !methods.includes("GET"));
    const shown = methods.length >= METHODS.length ? ["ALL"] : named;
    return shown.map((method) => ({ method, path: String(layer.path), ...(guard && { guard }) }));
  });
}

export const isRouter = (value: unknown): value is Router => Array.isArray((value as Router | undefined)?.stack);

export function listRoutes(app: unknown): RouteReport[] {
  if (isRouter(app)) return reportsOf(app, []);
  const middleware = (app as { middleware?: { router?: unknown; [MOUNTED]?: RouteReport[] }[] } | undefined)
    ?.middleware;
  if (!Array.isArray(middleware)) throw mistake("auth.check", "it takes a Koa app or router");
  return middleware.flatMap((one, index) =>
    isRouter(one.router) ? reportsOf(one.router, middleware.slice(0, index).flatMap(coverIn)) : (one[MOUNTED] ?? []),
  );
}
