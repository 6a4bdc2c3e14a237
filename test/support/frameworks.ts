// One suite, on real Express 4 and 5, Koa 2 and 3, Fastify 5, Hono 4 and 5, and NestJS on both its platforms:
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
import { parse } from "node:querystring";
import formbody from "@fastify/formbody";
import { getRequestListener } from "@hono/node-server";
import { bodyParser } from "@koa/bodyparser";
import Router15 from "@koa/router";
import express5 from "express";
import express4 from "express4";
import Fastify from "fastify";
import { Hono as Hono5 } from "hono";
import { Hono as Hono4 } from "hono4";
import Koa3 from "koa";
import Router12 from "koa-router12";
import Koa2 from "koa2";
import * as forExpress from "speaksfor/express";
import * as forFastify from "speaksfor/fastify";
import * as forHono from "speaksfor/hono";
import * as forKoa from "speaksfor/koa";
import { nestFrameworks } from "./nest.ts";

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

const METHODS = ["get", "post", "put", "patch", "delete", "all"];

/** Gives `target` Express's way of adding routes, by `add(method, path, functions)`. */
function withRouteMethods(target, add) {
  for (const method of METHODS) {
    target[method] = (path, ...functions) => {
      add(method, path, functions.flat());
      return target;
    };
  }
  return target;
}

const addToFastify = (app, method, url, functions) =>
  app.route({
    method: method === "all" ? app.supportedMethods : method.toUpperCase(),
    url,
    preHandler: functions.slice(0, -1),
    handler: functions.at(-1),
  });

function fastifyListener(app) {
  const ready = app.ready();
  return (req, res) => ready.then(() => app.routing(req, res));
}

const onFastify = {
  name: "Fastify 5",
  kind: "fastify",
  api: forFastify,
  authorize: forFastify.authorize,
  library: Fastify,
  create(auth, { parsers = true, trustProxy } = {}) {
    const app = Fastify({ trustProxy, routerOptions: { ignoreTrailingSlash: true, maxParamLength: 16_384 } });
    const errors = [];
    app.addHook("onError", async (_request, _reply, error) => void errors.push(error));
    if (parsers) app.register(formbody);
    // The suites add routes at once, so the plugin is called as an awaited `register` would have.
    for (const one of [auth ?? []].flat()) {
      if (one[Symbol.for("skip-override")]) one(app, {}, () => {});
      else app.addHook("preValidation", one);
    }
    return { app, router: withRouteMethods(app, addToFastify.bind(undefined, app)), errors };
  },
  router() {
    const routes = [];
    return withRouteMethods({ routes }, (...route) => routes.push(route));
  },
  nest: (parent, prefix, { routes }) =>
    parent.register(async (scope) => void routes.map((route) => addToFastify(scope, ...route)), { prefix }),
  handler:
    (answer = () => ({ ok: true })) =>
    async ({ access, params, query, body, headers }, reply) => {
      const value = await answer({ access, params, query, body, headers });
      return reply.type("application/json").send(JSON.stringify(value ?? null));
    },
  middleware:
    (work = () => {}) =>
    async (request) =>
      void (await work(request)),
  body: (request) => request.body,
  listener: fastifyListener,
  async listen(app) {
    await app.ready();
    return listen(app.routing);
  },
};

const hasBody = (c) => !["GET", "HEAD"].includes(c.req.method);

/** Gives a context what the suites' callbacks read from Express's `req`. */
async function likeExpress(c, next) {
  Object.defineProperties(c, {
    query: { get: () => parse(new URL(c.req.url).search.slice(1)) },
    params: { get: () => c.req.param() },
    access: { get: () => c.get("access") },
  });
  // The body is read twice: here for callbacks that cannot wait, and by the handler after the guard.
  if (hasBody(c)) c.copy = Buffer.from(await c.req.raw.clone().arrayBuffer());
  await next();
}

function parseBody(bytes, type = "") {
  if (!bytes?.length) return undefined;
  if (/json/.test(type)) return JSON.parse(bytes);
  return /urlencoded/.test(type) ? parse(String(bytes)) : bytes;
}

const honoListener = (app) => getRequestListener(app.fetch, { overrideGlobalObjects: false });

const onHono = (name, Hono) => ({
  name,
  kind: "hono",
  api: forHono,
  authorize: forHono.authorize,
  library: Hono,
  create(auth, { parsers = true } = {}) {
    const errors = [];
    const app = new Hono({ strict: false }).onError((error, c) => {
      errors.push(error);
      return c.text(error.message, error.status ?? 500, error.headers);
    });
    if (parsers) app.use(likeExpress);
    for (const middleware of [auth ?? []].flat()) app.use(middleware);
    return { app, router: app, errors };
  },
  router: () => new Hono(),
  nest: (parent, path, child) => parent.route(path, child),
  handler:
    (answer = () => ({ ok: true })) =>
    async (c) => {
      const { access, params, query, headers } = c;
      const bytes = hasBody(c) ? Buffer.from(await c.req.arrayBuffer()) : undefined;
      const body = parseBody(bytes, c.req.header("content-type"));
      return c.json((await answer({ access, params, query, body, headers })) ?? null);
    },
  middleware:
    (work = () => {}) =>
    async (c, next) => {
      await work(c);
      await next();
    },
  body: (c) => parseBody(c.copy, c.req.header("content-type")),
  listener: honoListener,
  listen: (app) => listen(honoListener(app)),
});

/** Those whose routers run middleware in a chain that can be followed. */
export const chainFrameworks = [
  onExpress("Express 4", express4),
  onExpress("Express 5", express5),
  onKoa("Koa 2", Koa2, Router12),
  onKoa("Koa 3", Koa3, Router15),
];

export const frameworks = [
  ...chainFrameworks,
  onFastify,
  onHono("Hono 4", Hono4),
  onHono("Hono 5", Hono5),
  ...nestFrameworks(listen),
];

/** Express 5 and Koa 3, for a suite that is too slow to run on all. */
export const latestFrameworks = [frameworks[1], frameworks[3]];
