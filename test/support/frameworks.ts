// One suite, on real Express 4 and 5 and real Koa 2 and 3:
//
//   describe.each(frameworks)("$name", (framework) => {
//     test("reads", async () => {
//       const auth = framework.authorize({ policy, objects });
//       const { app, router } = framework.create(auth); // body parsers, then auth, then the router
//       router.get("/docs/:id", auth.guard("doc.read"), framework.handler(({ access }) => access.object));
//       auth.mount(router, routes);
//       const url = await framework.listen(app); // closed after the file's last test
//     });
//   });
import { once } from "node:events";
import { createServer } from "node:http";
import { bodyParser } from "@koa/bodyparser";
import Router15 from "@koa/router";
import express5 from "express";
import express4 from "express4";
import Koa3 from "koa";
import Router12 from "koa-router12";
import Koa2 from "koa2";
import * as forExpress from "speaksfor/express";
import * as forKoa from "speaksfor/koa";

const servers = [];

globalThis.afterAll?.(() => {
  for (const server of servers.splice(0)) server.close().closeAllConnections();
});

/** Serves a `node:http` listener on loopback, and gives its URL. */
export async function listen(listener) {
  const server = createServer({ maxHeaderSize: 1 << 17 }, listener).listen(0, "127.0.0.1");
  servers.push(server.unref());
  await once(server, "listening");
  return `http://127.0.0.1:${server.address().port}`;
}

const onExpress = (name, express) => ({
  name,
  kind: "express",
  /** All that `speaksfor/express` or `speaksfor/koa` exports. */
  api: forExpress,
  authorize: forExpress.authorize,
  /** The framework itself. */
  library: express,
  /** `errors` gathers what reaches the app's error handling, which then answers in the framework's default way. */
  create(auth, { parsers = true } = {}) {
    const app = express().set("env", "test");
    const router = express.Router();
    const errors = [];
    if (parsers) app.use(express.json({ limit: "1mb" }), express.urlencoded({ extended: false }));
    for (const middleware of [auth ?? []].flat()) app.use(middleware);
    app.use(router).use((error, _req, _res, next) => {
      errors.push(error);
      next(error);
    });
    return { app, router, errors };
  },
  router: () => express.Router({ mergeParams: true }),
  nest: (parent, path, child) => parent.use(path, child),
  /** A handler that answers, as JSON, what `answer({ access, params, query, body, headers })` gives. */
  handler:
    (answer = () => ({ ok: true })) =>
    (req, res, next) => {
      const { access, params, query, body, headers } = req;
      new Promise((resolve) => resolve(answer({ access, params, query, body, headers }))).then(
        (value) => res.json(value ?? null),
        next,
      );
    },
  /** Middleware that awaits `work(req or ctx)` and goes on. */
  middleware:
    (work = () => {}) =>
    (req, _res, next) => {
      new Promise((resolve) => resolve(work(req))).then(() => next(), next);
    },
  /** The parsed body of the `req` or `ctx` that a callback gets. Both have `params`, `query` and `headers`. */
  body: (req) => req.body,
  listener: (app) => app,
  listen: (app) => listen(app),
});

const onKoa = (name, Koa, Router) => ({
  name,
  kind: "koa",
  api: forKoa,
  authorize: forKoa.authorize,
  library: Koa,
  create(auth, { parsers = true } = {}) {
    const app = new Koa();
    const router = new Router();
    const errors = [];
    app.on("error", (error) => errors.push(error));
    if (parsers) app.use(bodyParser({ parsedMethods: ["POST", "PUT", "PATCH", "DELETE"] }));
    for (const middleware of [auth ?? []].flat()) app.use(middleware);
    app.use(router.routes());
    return { app, router, errors };
  },
  router: (options) => new Router(options),
  /** Koa copies the child's routes, so add them first. */
  nest: (parent, path, child) => (path === "/" ? parent.use(child.routes()) : parent.use(path, child.routes())),
  handler:
    (answer = () => ({ ok: true })) =>
    async (ctx) => {
      const { state, params, query, request, headers } = ctx;
      const value = await answer({ access: state.access, params, query, body: request.body, headers });
      ctx.type = "json";
      ctx.body = JSON.stringify(value ?? null);
    },
  middleware:
    (work = () => {}) =>
    async (ctx, next) => {
      await work(ctx);
      await next();
    },
  body: (ctx) => ctx.request.body,
  listener: (app) => app.callback(),
  listen: (app) => listen(app.callback()),
});

export const frameworks = [
  onExpress("Express 4", express4),
  onExpress("Express 5", express5),
  onKoa("Koa 2", Koa2, Router12),
  onKoa("Koa 3", Koa3, Router15),
];

/** Express 5 and Koa 3, for a suite that is too slow to run four times. */
export const latestFrameworks = [frameworks[1], frameworks[3]];
