// The middleware that `authorize` returns, for any framework. An adapter supplies the translation.

import { checkOptions, isPromise, type MaybePromise } from "@speaksfor/core";
import type { GuardKind } from "@speaksfor/guard";
import type { Monitor } from "@speaksfor/monitor";
import type { Outcome } from "./answer.ts";
import type { AuthBase } from "./auth.ts";
import { type AuthConfig, createConfig } from "./config.ts";
import { type GuardTag, joinPaths, marked, type Owner, PUBLIC, requireGuards, STAGE } from "./coverage.ts";
import { type Handler, listActions } from "./mount/controller.ts";
import type { Endpoint } from "./mount/endpoint.ts";
import { compileEndpoints, isRoutes } from "./mount/serve.ts";
import { type AuthorizeOptions, type GuardOptions, MOUNT_OPTIONS, type MountOptions } from "./options.ts";
import { findRequestState, RequestState } from "./request-state.ts";
import { compileRouteGuard, guardRequest } from "./route-guard.ts";
import { parsePath, type RequestView, type RouteReport } from "./view.ts";

/** Our side of a middleware. It neither throws nor rejects. */
export type Work<R> = (request: R) => MaybePromise<Outcome>;

export interface Mounted<M> extends Pick<Endpoint, "method" | "path"> {
  stack: M[];
}

/** `M` is the framework's type of middleware. */
export interface Adapter<R, M> {
  view: (request: R) => RequestView;
  middleware(work: Work<R>): M;
  /** A controller's method as middleware. */
  handler(method: Handler): M;
  /** Sets the gates that close unguarded routes (rule H1), before any request. `app` helps to find the framework. */
  prepare(owner: Owner, app?: unknown): void;
  /** Sees to it that the routes which this request goes on to reach are gated. Refuses one that it is too late to gate. */
  watch(request: R, owner: Owner): Outcome;
  /** Notes that a guard has run where the request now stands, and whether it let the request through. */
  record(request: R, mark: GuardTag, passed: boolean): void;
  /** The routes of an app or a router. */
  list(app: unknown, owner: Owner): RouteReport[];
  register(target: unknown, routes: Mounted<M>[]): void;
}

/** Lets another package make a guard of its own kind. It is a key of `auth.public`, which every adapter passes on. */
export const GUARD_MAKER: unique symbol = Symbol.for("speaksfor.guardMaker");

export interface GuardMaker<R, M> {
  readonly config: AuthConfig<R>;
  /** Middleware that opens its route's gate when `work` gives nothing. */
  guarding(label: string, work: Work<R>): M;
}

type AnyAuth<R, M> = M &
  AuthBase<M, unknown> &
  Record<GuardKind, (name: string, options?: GuardOptions<R>) => M> & { monitor: Monitor };

/** Makes the request's state, unless this middleware has seen the request already. */
function createFirstStage<R, M>(owner: Owner, adapter: Adapter<R, M>, stage: "resolve" | "verify"): Work<R> {
  const config: AuthConfig<R> = owner.config;
  const { metadata } = config;
  return (request) => {
    const refused = adapter.watch(request, owner);
    if (refused) return refused;
    if (findRequestState(config, request)) return undefined;
    const state = new RequestState(config, request);
    if (metadata) {
      const target = state.view.target();
      const asked = target.startsWith(metadata.path) && parsePath(target) === metadata.path;
      if (asked && (state.view.method === "GET" || state.view.method === "HEAD")) return metadata.answer();
    }
    return stage === "resolve" ? state.resolve() : state.verify();
  };
}

export function createAuth<R extends object, M extends object>(
  options: AuthorizeOptions<R>,
  adapter: Adapter<R, M>,
): AnyAuth<R, M> {
  const config = createConfig(options, adapter.view);
  const owner: Owner = { config, guards: 0 };
  adapter.prepare(owner);

  function guarding(label: string, work: Work<R>): M {
    const mark: GuardTag = { label, owner };
    owner.guards++;
    const finish = (request: R, outcome: Outcome): Outcome => {
      adapter.record(request, mark, outcome === undefined);
      return outcome;
    };
    const middleware = adapter.middleware((request) => {
      const outcome = work(request);
      if (isPromise(outcome)) return outcome.then((settled) => finish(request, settled));
      return finish(request, outcome);
    });
    return marked(middleware, mark);
  }

  function guard(kind: GuardKind, name: string, options: GuardOptions<R> = {}): M {
    const compiled = compileRouteGuard(config, kind, name, options);
    return guarding(compiled.label, (request) => guardRequest(config, compiled, request));
  }

  function open(request: R): MaybePromise<undefined> {
    const state = findRequestState(config, request);
    state?.reclaimAccess();
    if (state?.hasNewTokens()) return Promise.resolve(state.resolve()).then(() => state.reportFault());
    if (state) return state.reportFault();
    // A route before `auth` reads no tokens.
    const caller = config.runtime.anonymous();
    adapter.view(request).setAccess({
      caller,
      object: undefined,
      request: undefined,
      filter: undefined,
      context: undefined,
    });
    return undefined;
  }

  function trust(request: R): MaybePromise<Outcome> {
    const state = findRequestState(config, request) ?? new RequestState(config, request);
    return adapter.watch(request, owner) ?? (state.caller ? undefined : state.trust());
  }

  function buildRoutes(routes: object): Mounted<M>[] {
    if (isRoutes(routes)) {
      return compileEndpoints(config, routes).map(({ method, path, mark, serve }) => {
        // `serve` runs the endpoint's guard itself, once it has read the body. The first function tells the gate so.
        return { method, path, stack: [guarding(mark.label, () => undefined), adapter.middleware(serve)] };
      });
    }
    return listActions(routes).map(({ method, path, guards, handler }) => {
      const stack = guards.map((one) => (one.kind === PUBLIC ? auth.public() : guard(one.kind, one.name, one.options)));
      return { method, path, stack: [...stack, adapter.handler(handler)] };
    });
  }

  const stage = (work: Work<R>): M => marked(adapter.middleware(work), { label: STAGE, owner });
  const auth: AnyAuth<R, M> = Object.assign(stage(createFirstStage(owner, adapter, "resolve")), {
    monitor: config.monitor,
    context: () => stage(createFirstStage(owner, adapter, "verify")),
    trust: () => stage(trust),
    public: Object.assign(() => guarding(PUBLIC, open), { [GUARD_MAKER]: { config, guarding } }),
    guard: guard.bind(undefined, "guard"),
    role: guard.bind(undefined, "role"),
    list: guard.bind(undefined, "list"),
    check(app: unknown) {
      const routes = adapter.list(app, owner);
      adapter.prepare(owner, app);
      return requireGuards(routes);
    },
    mount(target: unknown, routes: object, options: MountOptions = {}) {
      checkOptions("auth.mount", options, MOUNT_OPTIONS);
      // Every route is made before any is added, so a mistake leaves nothing half mounted.
      const made = buildRoutes(routes).map((route) => ({
        ...route,
        path: joinPaths(options.prefix ?? "", route.path),
      }));
      adapter.register(target, made);
    },
  });
  return auth;
}
