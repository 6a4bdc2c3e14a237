// The middleware that `authorize` returns, for any framework. An adapter supplies the translation.
import type { Monitor } from "@speaksfor/monitor";
import type { Soon } from "@speaksfor/monitor/internal";
import { actionsOf, type Handler } from "./controller.ts";
import { asStage, joinPaths, type Mark, marked, PUBLIC, recordPass, requireGuards, unguarded } from "./coverage.ts";
import type { RouteReport } from "./decision.ts";
import type { Endpoint } from "./endpoint.ts";
import { Exchange, exchangeOf, pathOf } from "./exchange.ts";
import { compileGuard, type GuardKind } from "./guard.ts";
import { type AuthorizeOptions, checkOptions, type GuardOptions, MOUNT_OPTIONS } from "./options.ts";
import { isRoutes, servedOf } from "./serve.ts";
import { createService, type Reader, type Service } from "./service.ts";
import { decide, type Outcome } from "./trial.ts";

/** Our side of a middleware. It neither throws nor rejects. `frame` is as in `Pass`. */
export type Work<R> = (request: R, frame: unknown) => Soon<Outcome>;

export interface Mounted<M> extends Pick<Endpoint, "method" | "path"> {
  stack: M[];
}

/** `M` is the framework's type of middleware. */
export interface Adapter<R, M> extends Reader<R> {
  middleware(work: Work<R>): M;
  /** A controller's method as middleware. */
  handler(method: Handler): M;
  /**
   * Sees to it that the routes which this request goes on to reach are gated (H1). Gives the path of an unguarded
   * route that it is too late to gate.
   */
  watch(request: R): string | undefined;
  /** The routes of an app or a router. */
  list(app: unknown): RouteReport[];
  register(target: unknown, routes: Mounted<M>[]): void;
}

export interface MountOptions {
  /** Goes before each route's path. */
  prefix?: string;
}

/** The members of `auth` whose types do not depend on the policy. */
export interface AuthBase<M, Target> {
  /** The first stage of `auth`: verifies the request's tokens. */
  context(): M;
  /** The second stage of `auth`: prunes their claims by the trust policy, and finds the caller. */
  trust(): M;
  /** Lets anyone through, whatever their tokens. */
  public(): M;
  /** Lists the app's routes with their guards. Throws `unguarded_route`, naming them all, when any has none. */
  check(app: Target): RouteReport[];
  /** Adds the routes of a decorated controller, or ready-made routes such as a token service's. */
  mount(target: Target, routes: object, options?: MountOptions): void;
}

type AnyAuth<R, M> = M &
  AuthBase<M, unknown> &
  Record<GuardKind, (name: string, options?: GuardOptions<R>) => M> & { monitor: Monitor };

/** Opens the request's exchange, unless this middleware has seen the request already. */
function opening<R, M>(service: Service<R>, adapter: Adapter<R, M>, stage: "resolve" | "verify"): Work<R> {
  const { metadata } = service;
  return (request) => {
    const open = adapter.watch(request);
    if (exchangeOf(service, request)) return undefined;
    const exchange = new Exchange(service, request);
    // After an earlier `authorize`, the route has had its gate.
    if (open !== undefined && !exchange.earlier) return unguarded(request, exchange.raw.method as string, open);
    if (metadata) {
      const target = adapter.target(request);
      const asked = target.startsWith(metadata.path) && pathOf(target) === metadata.path;
      if (asked && (exchange.raw.method === "GET" || exchange.raw.method === "HEAD")) return metadata.answer();
    }
    return stage === "resolve" ? exchange.resolve() : exchange.verify();
  };
}

export function createAuth<R extends object, M extends object>(
  options: AuthorizeOptions<R>,
  adapter: Adapter<R, M>,
): AnyAuth<R, M> {
  const service = createService(options, adapter);

  function guarding(mark: Mark, work: (request: R) => Soon<Outcome>): M {
    const finish = (request: R, frame: unknown, outcome: Outcome): Outcome => {
      if (outcome === undefined) recordPass(request, mark, frame);
      return outcome;
    };
    const middleware = adapter.middleware((request, frame) => {
      const outcome = work(request);
      if (outcome instanceof Promise) return outcome.then((settled) => finish(request, frame, settled));
      return finish(request, frame, outcome);
    });
    return marked(middleware, mark);
  }

  function guard(kind: GuardKind, name: string, options: GuardOptions<R> = {}): M {
    const compiled = compileGuard(service, kind, name, options);
    return guarding({ label: compiled.label }, (request) => decide(service, compiled, request));
  }

  function open(request: R): Soon<undefined> {
    const exchange = exchangeOf(service, request);
    exchange?.reclaimAccess();
    if (exchange?.hasNewTokens()) return Promise.resolve(exchange.resolve()).then(() => exchange.reportFault());
    if (exchange) return exchange.reportFault();
    // A route before `auth` reads no tokens.
    const caller = service.internals.anonymous();
    adapter.setAccess(request, {
      caller,
      object: undefined,
      request: undefined,
      filter: undefined,
      context: undefined,
    });
    return undefined;
  }

  function trust(request: R): Soon<Outcome> {
    const exchange = exchangeOf(service, request) ?? new Exchange(service, request);
    adapter.watch(request);
    return exchange.caller ? undefined : exchange.trust();
  }

  function mountedOf(routes: object): Mounted<M>[] {
    if (isRoutes(routes)) {
      return servedOf(service, routes).map(({ method, path, mark, serve }) => {
        return { method, path, stack: [marked(adapter.middleware(serve), mark)] };
      });
    }
    return actionsOf(routes).map(({ method, path, guards, handler }) => {
      const stack = guards.map((one) => (one.kind === PUBLIC ? auth.public() : guard(one.kind, one.name, one.options)));
      return { method, path, stack: [...stack, adapter.handler(handler)] };
    });
  }

  const stage = (work: Work<R>): M => asStage(adapter.middleware(work));
  const auth: AnyAuth<R, M> = Object.assign(stage(opening(service, adapter, "resolve")), {
    monitor: service.monitor,
    context: () => stage(opening(service, adapter, "verify")),
    trust: () => stage(trust),
    public: () => guarding({ label: PUBLIC }, open),
    guard: guard.bind(undefined, "guard"),
    role: guard.bind(undefined, "role"),
    list: guard.bind(undefined, "list"),
    check: (app: unknown) => requireGuards(adapter.list(app)),
    mount(target: unknown, routes: object, options: MountOptions = {}) {
      checkOptions("auth.mount", options, MOUNT_OPTIONS);
      // Every route is made before any is added, so a mistake leaves nothing half mounted.
      const made = mountedOf(routes).map((route) => ({ ...route, path: joinPaths(options.prefix ?? "", route.path) }));
      adapter.register(target, made);
    },
  });
  return auth;
}
