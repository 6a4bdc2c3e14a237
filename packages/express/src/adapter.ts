import { isPromise, mistake } from "@speaksfor/core";
import { type Adapter, asError, createNodeView } from "@speaksfor/http";
import type { IRouter, Request, RequestHandler, Response } from "express";
import { findOwner, record } from "./gate.ts";
import { prepare, watch } from "./patch.ts";
import { respond } from "./respond.ts";
import { listRoutes } from "./routes.ts";

/** In Express 4, `req.host` has no port. */
function readHost(req: Request): string | undefined {
  const forwarded = req.get("x-forwarded-host");
  const trusted = forwarded && req.app.get("trust proxy fn")?.(req.socket.remoteAddress, 0);
  return trusted ? forwarded.split(",")[0]?.trim() : req.get("host");
}

export const adapter: Adapter<Request, RequestHandler> = {
  view: createNodeView<Request>({
    raw: (req) => req,
    response: (req) => req.res as Response,
    target: (req) => req.originalUrl,
    origin: (req) => `${req.protocol}://${readHost(req) ?? "localhost"}`,
    params: (req) => req.params,
    body: (req) => req.body,
    setBody(req, body) {
      req.body = body;
    },
    setAccess(req, access) {
      req.access = access;
    },
    routes: (req) => listRoutes(req.app, findOwner(req)),
  }),
  list: listRoutes,
  prepare,
  watch,
  record,

  middleware: (work) =>
    function speaksfor(first, second, next) {
      // NestJS takes a function in `@UseGuards` for a class.
      if (new.target) throw mistake("@UseGuards", 'our guards are middleware; use the decorators of "speaksfor/nest"');
      // express-ws calls a route's functions with (socket, req, next). An error status on `req.res` closes the socket.
      const onSocket = (second as { ws?: unknown }).ws === first;
      const req = onSocket ? (second as unknown as Request) : first;
      const res = onSocket ? (req.res as Response) : second;
      const outcome = work(req);
      if (!isPromise(outcome)) return respond(outcome, res, next);
      outcome.then((settled) => respond(settled, res, next)).catch((thrown) => next(asError(thrown, "The answer")));
    },

  // Express 4 leaves a rejection unhandled.
  handler: (method) => (req, res, next) => {
    const fail = (thrown: unknown): void => next(thrown || asError(thrown, "A controller's method"));
    try {
      const result = method(req, res, next) as PromiseLike<unknown> | undefined;
      if (typeof result?.then === "function") result.then(undefined, fail);
    } catch (thrown) {
      fail(thrown);
    }
  },

  register(target, routes) {
    const router = target as IRouter | undefined;
    if (typeof router !== "function" || !router.route) throw mistake("auth.mount", "it takes an Express app or router");
    for (const { method, path, stack } of routes) router.route(path)[method.toLowerCase() as "get"](...stack);
  },
};
