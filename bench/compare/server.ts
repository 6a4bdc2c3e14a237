// One framework with one stack, alone in its process, since speaksfor's patches of Express and Koa are process-wide.
// It sends its parent its port, and then answers each message with the CPU time that it has used, on all threads.
import { createServer, type Server } from "node:http";
import { find, type Setting, STACKS } from "./stacks.ts";

const setting: Setting & { stack: string } = JSON.parse(process.argv[2]);
const { options, middleware, authenticate, allows } = await STACKS[setting.stack](setting);
const ours = options && (await import(`${setting.build}/${setting.framework.split("-")[0]}.mjs`));

/** As one would write it by hand: no promise unless the stack makes one. */
function signIn(headers: object, pass: (user: unknown) => unknown, refuse: () => unknown): unknown {
  let user: unknown;
  try {
    user = authenticate(headers);
  } catch {
    return refuse();
  }
  return user instanceof Promise ? user.then(pass, refuse) : pass(user);
}

/** The middleware for the whole app and that for the route, each as a list of one or none. */
function choose(everywhere: unknown, guard: unknown): [unknown[], unknown[]] {
  if (!ours) return allows ? [[middleware ?? everywhere], [guard]] : [[], []];
  const auth = ours.authorize(options);
  return [[auth], [auth.guard("doc.p0")]];
}

const ROUTE = Symbol("route");
const ACCESSOR = {
  configurable: true,
  enumerable: true,
  get() {
    return this[ROUTE];
  },
  set(route: unknown) {
    this[ROUTE] = route;
  },
};

/**
 * speaksfor makes `req.route` an accessor, which changes how V8 stores the request and speeds up Express itself.
 * The other stacks get the same, so that this gain does not hide what the guard costs.
 */
function treatAlike(app): void {
  if (ours || setting.stack === "untouched") return;
  app.use((req, _res, next) => {
    Object.defineProperty(req, "route", ACCESSOR);
    next();
  });
}

/** Each gives a server that is not yet listening. */
const SERVERS: Record<string, () => Promise<Server>> = {
  async express() {
    const app = (await import("express")).default().set("env", "test");
    const [everywhere, guards] = choose(
      (req, res, next) =>
        void signIn(
          req.headers,
          (user) => {
            req.auth = user;
            next();
          },
          () => res.sendStatus(401),
        ),
      (req, res, next) => (allows(req.auth, find(req.params.id)) ? next() : res.sendStatus(403)),
    );
    treatAlike(app);
    for (const each of everywhere) app.use(each);
    return createServer(app.get("/docs/:id", ...guards, (req, res) => void res.json(find(req.params.id))));
  },

  async koa() {
    const app = new (await import("koa")).default();
    const router = new (await import("@koa/router")).default();
    const [everywhere, guards] = choose(
      (ctx, next) =>
        signIn(
          ctx.headers,
          (user) => {
            ctx.state.user = user;
            return next();
          },
          () => Object.assign(ctx, { status: 401 }),
        ),
      (ctx, next) => (allows(ctx.state.user, find(ctx.params.id)) ? next() : Object.assign(ctx, { status: 403 })),
    );
    for (const each of everywhere) app.use(each);
    router.get("/docs/:id", ...guards, (ctx) => {
      ctx.body = find(ctx.params.id);
    });
    return createServer(app.use(router.routes()).callback());
  },

  async fastify() {
    const app = (await import("fastify")).default();
    const [[everywhere], preHandler] = choose(
      (request, reply, done) =>
        void signIn(
          request.headers,
          (user) => {
            request.user = user;
            done();
          },
          () => reply.code(401).send(),
        ),
      (request, reply, done) => (allows(request.user, find(request.params.id)) ? done() : void reply.code(403).send()),
    );
    if (ours) await app.register(everywhere);
    else if (everywhere) app.decorateRequest("user").addHook("onRequest", everywhere);
    app.get("/docs/:id", { preHandler }, (request) => find(request.params.id));
    return (await app.ready()).server;
  },

  "nest-express": async () => (await import("./nest.ts")).serveNest("express", ours, options),
  "nest-fastify": async () => (await import("./nest.ts")).serveNest("fastify", ours, options),

  async hono() {
    const app = new (await import("hono")).Hono();
    const [everywhere, guards] = choose(
      (c, next) =>
        signIn(
          { authorization: c.req.header("authorization") },
          (user) => {
            c.set("user", user);
            return next();
          },
          () => c.body(null, 401),
        ),
      (c, next) => (allows(c.get("user"), find(c.req.param("id"))) ? next() : c.body(null, 403)),
    );
    for (const each of everywhere) app.use(each);
    app.get("/docs/:id", ...guards, (c) => c.json(find(c.req.param("id"))));
    return (await import("@hono/node-server")).createAdaptorServer(app);
  },
};

const server = (await SERVERS[setting.framework]()).listen(0, "127.0.0.1", () => process.send(server.address().port));
process.on("disconnect", () => process.exit());
process.on("message", () => {
  const { user, system } = process.cpuUsage();
  process.send(user + system);
});
