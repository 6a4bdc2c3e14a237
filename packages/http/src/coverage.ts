// Rule H1: a route's handler runs only after a guard that covers the route has run for this request. Each guard reports
// to its adapter when it runs, and the adapter's gate asks before the handler. This file says where that gate stands.
// A mark tells where a guard is expected. It never lets a request through, since wrappers drop marks and copy them.
import { SpeaksforError } from "@speaksfor/core";
import { Refusal } from "@speaksfor/guard";
import { type Answer, type Outcome, render } from "./answer.ts";
import { type AuthConfig, refuse } from "./config.ts";
import { findLatestState } from "./request-state.ts";
import type { RouteReport } from "./view.ts";

const MARK = Symbol.for("speaksfor.guard");
const NAME = "speaksfor ";

export const PUBLIC = "public";
/** The label of `auth` and of its two stages, which refuse nobody. */
export const STAGE = "auth";
/** The label of a route whose guard, if it has one, is inside another function. */
export const UNKNOWN = "unknown";

/** What the guards of one `authorize` have in common. */
export interface Owner {
  // biome-ignore lint/suspicious/noExplicitAny: the config of any framework
  readonly config: AuthConfig<any>;
  /** How many guards it has made. */
  guards: number;
}

/** Identifies a guard or a stage of `auth`. Each has its own. One that was read from a function's name has no owner. */
export interface GuardTag {
  readonly label: string;
  readonly owner?: Owner;
}

/** The name shows in traces, and outlives most wrappers on Express. */
export function marked<M extends object>(middleware: M, mark: GuardTag): M {
  return Object.assign(Object.defineProperty(middleware, "name", { value: NAME + mark.label }), { [MARK]: mark });
}

export function readMark(middleware: unknown, name?: string): GuardTag | undefined {
  const mark = (middleware as { [MARK]?: GuardTag } | undefined)?.[MARK];
  return mark ?? (name?.startsWith(NAME) ? { label: name.slice(NAME.length) } : undefined);
}

/** A function of an app, as far as it can be seen without calling it. */
export interface Seen {
  readonly middleware: { length: number };
  readonly mark: GuardTag | undefined;
  /** It is the framework's own middleware, which holds no guard. */
  readonly builtIn?: boolean;
}

export const isGuard = ({ mark }: Pick<Seen, "mark">): boolean => mark !== undefined && mark.label !== STAGE;

/** How a route is gated for one method. */
export interface Plan {
  /** The index of the first function that must not run unless a guard has. */
  readonly gate: number;
  /** The label of the route's own guard, `UNKNOWN` where a function before the gate may hold one, or else nothing. */
  readonly guard: string | undefined;
}

/** What is known of an app's guards as a whole. */
export interface GuardCount {
  /** Some guard has been made. */
  readonly made: boolean;
  /** Some guard has been made that is not among the app's visible functions. */
  readonly hidden: boolean;
}

/** Whether a function could give the request to another. One that only reads its properties cannot call a guard. */
export function handsOn({ middleware, mark }: Seen): boolean {
  if (mark) return false;
  const source = String(middleware);
  const [request] = readParameters(source);
  if (!request || /\barguments\b/.test(source)) return true;
  const uses = source.match(/(?<![\w$]|[^.]\.)[\w$]+(?![\w$.])/g) ?? [];
  return uses.filter((name) => name === request).length > 1;
}

/** The names of a function's parameters. None where its source does not begin with a plain list of them. */
const readParameters = (source: string): string[] =>
  /^[\w$\s]*\(([\w$\s,]*)\)/.exec(source)?.[1]?.match(/[\w$]+/g) ?? [];

/**
 * Whether a function may call a guard. A count cannot show a guard that also stands unwrapped elsewhere, or one that is
 * made for each request. For those, the function must be seen to call something as middleware is called.
 */
function mayHoldGuard(seen: Seen, arity: number, { made, hidden }: GuardCount): boolean {
  if (!handsOn(seen)) return false;
  if (hidden) return true;
  const source = String(seen.middleware);
  if (!made && !/\.(guard|role|list|public)\(/.test(source)) return false;
  const leading = readParameters(source).slice(0, arity - 1);
  const body = source.slice(source.indexOf(")")).replace(/\s/g, "");
  return body.includes(`(${leading.join()},`) || /\(\.\.\.|\.apply\(|\barguments\b|\[nativecode]/.test(body);
}

/**
 * Middleware may stand before a guard, and a handler may not. That is the function at `last`, or an earlier one that
 * declares parameters but not `next`, the `arity`th. Where a route shows no guard, its functions run only as far as the
 * last that may hold one.
 */
export function planRoute(
  functions: readonly Seen[],
  arity: number,
  count: GuardCount,
  last: number = functions.length - 1,
): Plan {
  const early = functions.findIndex(({ mark, middleware: { length } }) => !mark && length > 0 && length < arity);
  const handler = early >= 0 && early < last ? early : last;
  const first = functions.findIndex(isGuard);
  if (first < 0) {
    const holders = functions.slice(0, handler).map((one) => !one.builtIn && mayHoldGuard(one, arity, count));
    const gate = holders.lastIndexOf(true) + 1;
    return { gate, guard: gate > 0 ? UNKNOWN : undefined };
  }
  const comesLate = first > handler || (first > 0 && functions.slice(first).every(isGuard));
  if (!comesLate) return { gate: first + 1, guard: functions[first]?.mark?.label };
  return { gate: functions.findIndex(({ mark }) => mark?.label !== STAGE), guard: undefined };
}

/** Compares the guards that `owner` has made with those among an app's functions. */
export function countGuards(owner: Owner | undefined, functions: readonly Seen[]): GuardCount {
  const guards = functions.filter((one) => isGuard(one) && (one.mark?.owner ?? owner) === owner);
  const made = owner?.guards ?? 0;
  return { made: made > 0, hidden: new Set(guards.map(({ mark }) => mark)).size < made };
}

const counts = new WeakMap<object, { owner: Owner; guards: number; count: GuardCount }>();

/** Counts once for each app, and again if a new guard could be the first hidden one. */
export function cacheCount(app: object, owner: Owner, recount: () => GuardCount): GuardCount {
  const known = counts.get(app);
  if (known?.owner === owner && (known.count.hidden || known.guards === owner.guards)) return known.count;
  const count = recount();
  counts.set(app, { owner, guards: owner.guards, count });
  return count;
}

/**
 * The guard that `auth.check` reports for a route. `over` are the functions that `use` put before it, and `cover` is
 * the last guard among those.
 */
export function labelRoute(
  { guard }: Plan,
  over: Seen[],
  cover: Seen | undefined,
  count: GuardCount,
): string | undefined {
  if (guard !== undefined && guard !== UNKNOWN) return guard;
  if (cover) return cover.mark?.label;
  // No guard works before `auth`, so what stands there holds none.
  const afterAuth = over.slice(over.findIndex(({ mark }) => mark?.label === STAGE) + 1);
  return count.hidden && afterAuth.some((one) => !one.builtIn && handsOn(one)) ? UNKNOWN : guard;
}

/** Stands for a part of a path that the framework does not reveal. */
export const UNKNOWN_PATH = "/…";

export const splitPath = (path: string): string[] => path.toLowerCase().replace(/[{}]/g, "").split("/").filter(Boolean);

/** Whether a route lies under the path that was given to `use`. */
export function reaches(path: string, route: string): boolean {
  const segments = splitPath(route);
  for (const [index, wanted] of splitPath(path).entries()) {
    const segment = segments[index];
    if (`/${wanted}` === UNKNOWN_PATH || `/${segment}` === UNKNOWN_PATH) return true;
    if (segment === undefined) return /^[*(]/.test(wanted);
    if (segment !== wanted && !/[:*(]/.test(wanted)) return false;
  }
  return true;
}

export const joinPaths = (prefix: string, path: string): string =>
  prefix.replace(/\/$/, "") + (path === "/" ? "" : path) || "/";

/** Why a route is refused. */
export const FAULTS = {
  forgotten: "has neither a guard nor auth.public() that runs before its handler",
  skipped: "was reached past a guard that did not let the request through",
  answered: "answered before any guard had run, so its answer was withheld",
};

function report({ config }: Owner, message: string): Refusal {
  config.runtime.emit({ type: "route_unguarded", message });
  return new Refusal("unguarded_route", message);
}

export function unguarded(owner: Owner, request: unknown, route: string, fault: string): Outcome {
  const config = findLatestState(request)?.config ?? owner.config;
  return refuse(config, request, report({ ...owner, config }, `${route} ${fault}`));
}

/** What is sent in place of an answer that is withheld. It is too late for the app's error handling. */
export function withheld(owner: Owner, route: string): Answer {
  const refusal = report(owner, `${route} ${FAULTS.answered}`);
  return render(refusal, { dpop: false, metadataUrl: undefined });
}

export function requireGuards(routes: RouteReport[]): RouteReport[] {
  const open = routes.filter(({ guard }) => guard === undefined).map(({ method, path }) => `\n  ${method} ${path}`);
  if (open.length === 0) return routes;
  const count = open.length === 1 ? "A route has" : `${open.length} routes have`;
  throw new SpeaksforError("unguarded_route", `${count} neither a guard nor auth.public():${open.join("")}`);
}
