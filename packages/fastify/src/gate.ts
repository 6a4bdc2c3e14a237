// Rule H1 on Fastify. `onRoute` gives each route a last `preHandler`, which asks whether a guard has run.
import { isPromise, type MaybePromise, mistake, SpeaksforError } from "@speaksfor/core";
import {
  countGuards,
  FAULTS,
  type GuardTag,
  handsOn,
  isGuard,
  type Outcome,
  type Owner,
  PUBLIC,
  type RouteReport,
  readMark,
  type Seen,
  UNKNOWN,
  unguarded,
} from "@speaksfor/http";
import type { FastifyInstance, FastifyRequest, RouteOptions } from "fastify";
import { answeringRefusals, type Hook, toHook } from "./hook.ts";

/** Registered, so that the ESM and CommonJS builds see each other's work. */
const PASSED = Symbol.for("speaksfor.passed");
const PENDING = Symbol.for("speaksfor.pending");
const GATED = Symbol.for("speaksfor.gated");
const GATE = Symbol.for("speaksfor.gate");
const WATCHED = Symbol.for("speaksfor.watched");

/** `PASSED` is the label of the guard that last let the request through. `PENDING` counts those yet to decide. */
type Followed = FastifyRequest & { [PASSED]?: string | undefined; [PENDING]?: number };

/** What is known of an instance that `auth` was registered on. Its plugins inherit it. */
interface Watched {
  owner: Owner;
  routes: { options: RouteOptions; instance: FastifyInstance }[];
  /** The routes that were there before, as Fastify prints them. */
  earlier: string | undefined;
}

const findWatched = (app: unknown): Watched | undefined => (app as { [WATCHED]?: Watched } | undefined)?.[WATCHED];

const see = (...hooks: unknown[]): Seen[] =>
  (hooks.flat() as (Hook | undefined)[]).flatMap((middleware) =>
    middleware && !(GATE in middleware) ? { middleware, mark: readMark(middleware) } : [],
  );

const nameRoute = ({ method, routeOptions }: FastifyRequest): string => `${method} ${routeOptions.url}`;

export function record(request: Followed, { label }: GuardTag, passed: boolean): void {
  if (!passed) request[PASSED] = undefined;
  else if (label !== PUBLIC || request[PASSED] === undefined) request[PASSED] = label;
}

/** A hook may call a guard and not wait for it. Another guard's pass must not then open the route. */
export const countPending =
  (work: (request: FastifyRequest) => MaybePromise<Outcome>) =>
  (request: Followed): MaybePromise<Outcome> => {
    const outcome = work(request);
    if (!isPromise(outcome)) return outcome;
    request[PENDING] = (request[PENDING] ?? 0) + 1;
    return outcome.finally(() => (request[PENDING] as number)--);
  };

/** An instance's hooks reach its earlier routes too, which `onRoute` has not seen. */
export function watch(request: FastifyRequest, owner: Owner): Outcome {
  if (GATED in request.routeOptions.config || request.is404) return undefined;
  return unguarded(owner, request, nameRoute(request), "was added too early: `await app.register(auth)` before it");
}

const toGate = (work: (request: Followed) => Outcome): Hook => Object.assign(toHook(work), { [GATE]: true });

/** `auth.public()` counts only in a route's own `preHandler`. On an instance it would open every forgotten route. */
const forgetPublic = toGate((request) => {
  if (request[PASSED] === PUBLIC) request[PASSED] = undefined;
  return undefined;
});

export function gateRoutes(app: FastifyInstance, owner: Owner): void {
  if (findWatched(app)) return;
  // A plugin's instance inherits from its parent's, and would print that one's routes too.
  const printed = "addHook" in Object.getPrototypeOf(app) ? "" : app.printRoutes({ commonPrefix: false });
  const watched: Watched = { owner, routes: [], earlier: /\([A-Z]/.test(printed) ? printed : undefined };
  const gate = toGate((request) => {
    if (request[PENDING]) return unguarded(owner, request, nameRoute(request), FAULTS.skipped);
    return request[PASSED] === undefined ? unguarded(owner, request, nameRoute(request), FAULTS.forgotten) : undefined;
  });
  app.decorate(WATCHED, watched);
  app.addHook("onRoute", function (options) {
    if (see(options.onRequest, options.preParsing).some(isGuard)) {
      throw mistake(
        `${options.method} ${options.url}`,
        "a guard needs the body: put it in preValidation or preHandler",
      );
    }
    const own = see(options.preHandler).map(({ middleware }) => middleware as Hook);
    options.preHandler = [forgetPublic, ...own, gate];
    options.errorHandler = answeringRefusals(options.errorHandler);
    options.config = { ...options.config, [GATED]: true };
    watched.routes.push({ options, instance: this });
  });
}

/** Fastify has no API for an instance's hooks. Only the report reads them: no request depends on it. */
function seeShared(instance: FastifyInstance): Seen[] {
  const key = Object.getOwnPropertySymbols(instance).find(({ description }) => description === "fastify.hooks");
  const hooks = key && (Reflect.get(instance, key) as Record<string, unknown>);
  return see(hooks?.preValidation, hooks?.preHandler);
}

export function listRoutes(app: unknown): RouteReport[] {
  const watched = findWatched(app);
  if (!watched) throw mistake("auth.check", "it takes an app or router, after `await app.register(auth)`");
  const routes = watched.routes.map(({ options, instance }) => ({
    options,
    own: [...see(options.preValidation).filter(({ mark }) => mark?.label !== PUBLIC), ...see(options.preHandler)],
    shared: seeShared(instance),
  }));
  const { hidden } = countGuards(
    watched.owner,
    routes.flatMap(({ own, shared }) => [...own, ...shared]),
  );
  const reports = routes.flatMap(({ options, own, shared }) => {
    const seen = own.find(isGuard) ?? shared.findLast((one) => isGuard(one) && one.mark?.label !== PUBLIC);
    const guard = seen?.mark?.label ?? (hidden && [...own, ...shared].some(handsOn) ? UNKNOWN : undefined);
    return [options.method].flat().map((method) => ({ method, path: options.url, ...(guard && { guard }) }));
  });
  const describe = ({ path, guard }: RouteReport): string => `${path.replace(/\/$/, "")} ${guard}`;
  const gets = new Set(reports.filter(({ method }) => method === "GET").map(describe));
  return reports.filter((report) => report.method !== "HEAD" || !gets.has(describe(report)));
}

export function checkEarlierRoutes(app: unknown): void {
  const earlier = findWatched(app)?.earlier;
  if (earlier)
    throw new SpeaksforError("unguarded_route", `Routes come before \`await app.register(auth)\`:\n${earlier}`);
}
