import { isPromise, mistake } from "@speaksfor/core";
import { type Adapter, Answer, asError, type Outcome, readBody } from "@speaksfor/http";
import type { Context, Hono, MiddlewareHandler, Next } from "hono";
import type { StatusCode } from "hono/utils/http-status";
import { listRoutes, loadHelper, SELF, watch } from "./gate.ts";
import { FetchView } from "./view.ts";

/** Registered, so that the ESM and CommonJS builds see each other's work. */
const VIEW = Symbol.for("speaksfor.view");

/** Hono has already put a handler's error to `onError`. A refusal by `caller.authorize` gets a guard's answer instead. */
function answerRefusal(c: Context): void {
  const answer = Answer.forThrown(c.error);
  if (!answer) return;
  c.error = undefined;
  c.res = new Response(answer.body, answer);
}

export function createAdapter(): Adapter<Context, MiddlewareHandler> {
  /** A context does not lead to its app, so this is the one given to `auth.check`, or else to `auth.mount`. */
  let known: unknown;
  let maySign = false;
  const routes = () => listRoutes(known);

  function view(c: Context & { [VIEW]?: FetchView }): FetchView {
    c[VIEW] ??= new FetchView(c, routes);
    return c[VIEW];
  }

  function respond(outcome: Outcome, c: Context, next: Next): Response | Promise<void> {
    if (outcome === undefined) return next().then(() => answerRefusal(c));
    if (!(outcome instanceof Answer)) throw outcome;
    return c.newResponse(outcome.body || null, outcome.status as StatusCode, outcome.headers);
  }

  return {
    view,
    list: listRoutes,
    watch,
    // `watch` has seen the guard itself on the request's way, and Hono goes no further than a guard that refuses.
    record() {},

    prepare({ config }, app) {
      maySign = config.signingKey !== undefined;
      known = app ?? known;
    },

    middleware(work) {
      function run(c: Context, next: Next): unknown {
        const loading = loadHelper(c);
        if (loading) return loading.then(() => run(c, next));
        const seen = view(c);
        if (!seen.searched && seen.method !== "GET" && seen.method !== "HEAD") {
          seen.searched = true;
          // Hono has no body parser, and `securityTokens` may be in the body. A bad body is the handler's to refuse.
          const keep = (body: unknown): void => seen.setBody(body);
          return readBody(seen)
            .then(keep, () => {})
            .then(() => run(c, next));
        }
        const outcome = work(c);
        if (isPromise(outcome)) return outcome.then<unknown>((settled) => respond(settled, c, next));
        return respond(outcome, c, next);
      }
      /** The first of our functions on a request's way seals the response, after all that the later ones do to it. */
      function speaksfor(c: Context, next: Next): unknown {
        if (!maySign || view(c).sealing) return run(c, next);
        view(c).sealing = true;
        return run(c, () => next().then(() => view(c).release()));
      }
      return Object.assign(speaksfor, { [SELF]: speaksfor }) as MiddlewareHandler;
    },

    // Hono 4 hands only an Error to `onError`.
    handler: (method) => async (c) => {
      try {
        return (await method(c)) as Response;
      } catch (thrown) {
        throw thrown ?? asError(thrown, "A controller's method");
      }
    },

    register(target, mounted) {
      const app = target as Hono | undefined;
      if (!Array.isArray(app?.routes))
        throw mistake("auth.mount", "it takes an app or router, which on Hono is an app");
      known ??= app;
      for (const { method, path, stack } of mounted) {
        const last = stack.at(-1) as MiddlewareHandler;
        for (const guard of stack.slice(0, -1)) app.on(method, path, guard);
        // With no `next`, the gate knows that the request ends here.
        app.on(method, path, (c) => last(c, async () => {}) as Promise<Response>);
      }
    },
  };
}
