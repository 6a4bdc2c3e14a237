// Reads Express's routers. Their shape is not documented, so the tests run on each supported version.
import { METHODS } from "node:http";
import {
  joinPaths,
  type Mark,
  markOf,
  mistake,
  ownGuard,
  type RouteReport,
  reaches,
  UNKNOWN_PATH,
} from "@speaksfor/http";

export interface Layer {
  handle: (...args: never[]) => unknown;
  /** In a route: the method that it serves, in lower case, or none for all. */
  method?: string;
  route?: Route;
  /** Express 5. `rawPath` came with version 2.3 of its router. */
  slash?: boolean;
  rawPath?: unknown;
  /** Express 4. */
  regexp?: RegExp & { fast_slash?: boolean };
  keys?: { name: string | number }[];
}

export interface Route {
  path: unknown;
  stack: Layer[];
  methods: Record<string, boolean | undefined>;
}

/** An app or a router. */
interface Routing {
  stack?: Layer[];
  lazyrouter?: unknown;
  _router?: Routing;
  router?: Routing;
  set?: unknown;
  parent?: Routing;
  mountpath?: unknown;
}

/** A guard that was mounted with `use`. `path` is the one given there, and `base` is where its router is. */
interface Cover {
  mark: Mark;
  base: string;
  path: string;
}

export interface Found {
  route: Route;
  path: string;
  /** The guards that earlier calls of `use` put over it, in its router or one around that. */
  covers: Mark[];
}

/** Marks the layers that H1 adds. */
export const GATE = Symbol.for("speaksfor.gate");

function stackOf(routing: Routing): Layer[] | undefined {
  if (Array.isArray(routing.stack)) return routing.stack;
  if (typeof routing.set !== "function") return undefined;
  // In Express 4, reading `app.router` throws.
  return routing.lazyrouter ? (routing._router?.stack ?? []) : routing.router?.stack;
}

const textsOf = (path: unknown): string[] => [path].flat(Number.POSITIVE_INFINITY).map(String);
const prefixesOf = (path: unknown): string[] =>
  [path].flat().map((one) => (typeof one === "string" ? one : UNKNOWN_PATH));

/** The paths that were given to `use`. Express 4 keeps only the regular expression that it made of them. */
function mountPaths({ slash, rawPath, regexp, keys = [] }: Layer): string[] {
  if (slash || regexp?.fast_slash) return ["/"];
  if (!regexp) return prefixesOf(rawPath);
  const names = keys.map(({ name }) => name);
  const text = regexp.source
    .replace(/^\^|\\\/\?\(\?=\\\/\|\$\)$/g, "")
    .replace(/\(\?:(\\\/)?\(\[\^\\?\/\]\+\?\)\)/g, (_, slash = "") => `${slash}:${names.shift()}`)
    .replace(/\\([/.-])/g, "$1");
  return [/^\/[^\\^$|?*+()[\]]*$/.test(text) ? text : UNKNOWN_PATH];
}

function* walk(stack: Layer[], base: string, around: readonly Cover[], inside: readonly Layer[][]): Generator<Found> {
  if (inside.includes(stack)) return;
  const covers = [...around];
  for (const layer of stack) {
    const { route, handle } = layer;
    if (route) {
      for (const path of textsOf(route.path).map((own) => joinPaths(base, own))) {
        const reaching = covers.filter((cover) => reaches(cover.mark, cover.path, path.slice(cover.base.length)));
        yield { route, path, covers: reaching.map(({ mark }) => mark) };
      }
      continue;
    }
    const mark = markOf(handle);
    const nested = stackOf(handle as Routing);
    for (const path of mark || nested ? mountPaths(layer) : []) {
      if (mark) covers.push({ mark, base: base.replace(/\/$/, ""), path });
      if (nested) yield* walk(nested, joinPaths(base, path), covers, [...inside, stack]);
    }
  }
}

/** An app hides the sub-apps in it, but each knows its parent, whose guards may cover it. */
function placeOf({ parent, mountpath }: Routing): { base: string; covers: Cover[] } {
  if (!parent) return { base: "", covers: [] };
  const { base, covers } = placeOf(parent);
  for (const layer of stackOf(parent) ?? []) {
    const mark = layer.route ? undefined : markOf(layer.handle);
    if (mark) covers.push(...mountPaths(layer).map((path) => ({ mark, base, path })));
  }
  const [only, ...others] = prefixesOf(mountpath);
  return { base: joinPaths(base, only && others.length === 0 ? only : UNKNOWN_PATH).replace(/\/$/, ""), covers };
}

export function routesOf(app: unknown): Found[] {
  const stack = typeof app === "function" ? stackOf(app as Routing) : undefined;
  if (!stack) throw mistake("auth.check", "it takes an Express app or router");
  const { base, covers } = placeOf(app as Routing);
  return [...walk(stack, base, covers, [])];
}

/** What a route runs for a method in lower case, but for error handlers. */
function layersOf({ stack, methods }: Route, method: string): Layer[] {
  const served = method === "head" && !methods.head ? "get" : method;
  return stack.filter(
    (layer) => (!layer.method || layer.method === served) && layer.handle.length < 4 && !(GATE in layer.handle),
  );
}

export const functionsOf = (route: Route, method: string): Layer["handle"][] =>
  layersOf(route, method).map(({ handle }) => handle);

export function guardOf(route: Route, method: string): Mark | undefined {
  const layers = layersOf(route, method);
  const first = layers.findIndex(({ handle }) => markOf(handle));
  // In `route(path).post(handler).all(auth.public(), notAllowed)`, the guard comes after the method's handler.
  if (first > 0 && !layers[first]?.method && layers.slice(0, first).some((layer) => layer.method)) return undefined;
  return ownGuard(functionsOf(route, method), 3);
}

/**
 * Whether the route only passes this method on. Express sends HEAD into routes that have no function for it, and any
 * method into `route(path).all(middleware).get(guard, handler)`, where what stands before the guard is no handler.
 */
export function passesOn(route: Route, method: string): boolean {
  const guard = route.stack.findIndex((layer) => layer.method && markOf(layer.handle) && guardOf(route, layer.method));
  return layersOf(route, method).every((layer) => !layer.method && route.stack.indexOf(layer) < guard);
}

export function listRoutes(app: unknown): RouteReport[] {
  return routesOf(app).flatMap(({ route, path, covers }) => {
    const methods = Object.keys(route.methods).filter((method) => method !== "_all" || !passesOn(route, method));
    const reports = methods.map((method): RouteReport => {
      const guard = (guardOf(route, method) ?? covers.at(-1))?.label;
      return { method: method === "_all" ? "ALL" : method.toUpperCase(), path, ...(guard && { guard }) };
    });
    // `app.all` registers each method by itself.
    const [first] = reports;
    const isAll = first && reports.length >= METHODS.length && reports.every(({ guard }) => guard === first.guard);
    return isAll ? [{ ...first, method: "ALL" }] : reports;
  });
}
