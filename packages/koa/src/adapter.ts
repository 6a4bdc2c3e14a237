import { isPromise, mistake } from "@speaksfor/core";
import { type Adapter, asError, createNodeView, type Mounted, matcher, readMark, STAGE } from "@speaksfor/http";
import type { Context, Middleware, Next } from "koa";
import { findOwner, leaveRoute, record, settle } from "./gate.ts";
import { prepare, watch } from "./patch.ts";
import { respond, respondAsGuard } from "./respond.ts";
import { isRouter, listRoutes, MOUNTED } from "./routes.ts";

/** Koa's types leave `ctx.request.body` to the body parser. */
type Parsed = { body?: unknown };

/** Routes on an app itself, where there is no router to give them to. */
function dispatcher(routes: Mounted<Middleware>[]): Middleware {
  const table = routes.map(({ method, path, stack }) => ({
    match: matcher(method, path),
    stack: [...stack, leaveRoute],
  }));
  const run = async (stack: Middleware[], ctx: Context, next: Next): Promise<unknown> =>
    stack[0] ? stack[0](ctx, () => run(stack.slice(1), ctx, next)) : next();
  const dispatch: Middleware = (ctx, next) => {
    for (const { match, stack } of table) {
      const params = match(ctx.method, ctx.path);
      if (!params) continue;
      settle(ctx);
      return run(stack, Object.assign(ctx, { params }), next);
    }
    return next();
  };
  return Object.assign(dispatch, { [MOUNTED]: routes });
}

export const adapter: Adapter<Context, Middleware> = {
  view: createNodeView<Context>({
    raw: (ctx) => ctx.req,
    response: (ctx) => ctx.res,
    target: (ctx) => ctx.originalUrl,
    // In Koa 3, `ctx.origin` is the Origin header.
    origin: (ctx) => `${ctx.protocol}://${ctx.host || "localhost"}`,
    params: (ctx) => ctx.params,
    body: (ctx) => (ctx.request as Parsed).body,
    setBody(ctx, body) {
      (ctx.request as Parsed).body = body;
    },
    setAccess(ctx, access) {
      ctx.state.access = access;
    },
    routes: (ctx) => listRoutes(ctx.app, findOwner(ctx)),
  }),
  list: listRoutes,
  prepare,
  watch,
  record,

  middleware(work) {
    let finish: typeof respond | undefined;
    return function speaksfor(ctx, next) {
      // Every route has a guard, so a stage need not spend a promise on a handler's refusal too.
      finish ??= readMark(speaksfor)?.label === STAGE ? respond : respondAsGuard;
      const chosen = finish;
      const outcome = work(ctx);
      if (isPromise(outcome)) return outcome.then((settled) => chosen(settled, ctx, next));
      return chosen(outcome, ctx, next);
    };
  },

  // Koa never answers a request whose middleware rejects with `undefined`.
  handler: (method) => async (ctx, next) => {
    try {
      await method(ctx, next);
    } catch (thrown) {
      throw thrown ?? asError(thrown, "A controller's method");
    }
  },

  register(target, routes) {
    if (isRouter(target)) {
      const router = target as unknown as Record<"get", (path: string, ...stack: Middleware[]) => void>;
      for (const { method, path, stack } of routes) router[method.toLowerCase() as "get"](path, ...stack);
      return;
    }
    const app = target as { middleware?: unknown; use(middleware: Middleware): void } | undefined;
    if (!Array.isArray(app?.middleware)) throw mistake("auth.mount", "it takes a Koa app or router");
    app.use(dispatcher(routes));
  },
};
