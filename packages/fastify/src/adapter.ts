import { isPromise, mistake } from "@speaksfor/core";
import { type Adapter, asError, createNodeView, type Mounted, type Owner, readMark } from "@speaksfor/http";
import { MESSAGE } from "@speaksfor/tokens";
import type { FastifyInstance, FastifyPluginCallback, FastifyReply, FastifyRequest } from "fastify";
import { countPending, gateRoutes, listRoutes, record, watch } from "./gate.ts";
import { type Hook, toHook } from "./hook.ts";

/** A Fastify request does not lead to its reply. */
const REPLY = Symbol.for("speaksfor.reply");
/** Marks a controller's method, which takes its body from the app's parsers. */
const METHOD = Symbol.for("speaksfor.method");

type Paired = FastifyRequest & { [REPLY]?: FastifyReply };

const leaveUnread = (_request: unknown, _payload: unknown, done: (error: null) => void): void => done(null);

/** A stage of `auth` as a plugin, whose hooks go on the instance that registers it. */
export function toPlugin(stage: Hook): FastifyPluginCallback {
  const plugin: FastifyPluginCallback = (app, _options, done) => {
    if (typeof app.addHook !== "function") throw mistake("auth", "it is a plugin: `await app.register(auth)`");
    gateRoutes(app, readMark(stage)?.owner as Owner);
    if (!app.hasRequestDecorator("access")) app.decorateRequest("access");
    if (!app.hasContentTypeParser(MESSAGE.requestType)) app.addContentTypeParser(MESSAGE.requestType, leaveUnread);
    app.addHook("preValidation", stage);
    done();
  };
  return Object.assign(plugin, {
    [Symbol.for("skip-override")]: true,
    [Symbol.for("fastify.display-name")]: "speaksfor",
    // Fastify checks this. Before version 5 a request has no `host`, which a DPoP proof is checked against.
    [Symbol.for("plugin-meta")]: { name: "speaksfor", fastify: ">=5" },
  });
}

function addRoute(app: FastifyInstance, { method, path, stack }: Mounted<Hook>): void {
  const last = stack.at(-1) as Hook;
  const handler: Hook = METHOD in last ? last : (request, reply) => last(request, reply, (error) => reply.send(error));
  app.route({
    method,
    url: path,
    preHandler: stack.slice(0, -1),
    handler: (request, reply) => handler(request, reply),
  });
}

export const adapter: Adapter<Paired, Hook> = {
  view: createNodeView<Paired>({
    raw: (request) => request.raw,
    response: (request) => (request[REPLY] as FastifyReply).raw,
    target: (request) => request.originalUrl,
    origin: (request) => `${request.protocol}://${request.host || "localhost"}`,
    params: (request) => request.params as Record<string, unknown>,
    body: (request) => request.body,
    setBody(request, body) {
      request.body = body;
    },
    setAccess(request, access) {
      request.access = access;
    },
    routes: (request) => listRoutes(request.server),
  }),
  list: listRoutes,
  prepare() {},
  watch,
  record,

  middleware(work) {
    const hook = toHook(countPending(work));
    return (request: Paired, reply, done) => {
      request[REPLY] = reply;
      return hook(request, reply, done);
    };
  },

  handler(method) {
    const fail = (thrown: unknown): Promise<never> =>
      Promise.reject(thrown ?? asError(thrown, "A controller's method"));
    const handler: Hook = (request, reply) => {
      const result = method(request, reply);
      return isPromise(result) ? result.catch(fail) : result;
    };
    return Object.assign(handler, { [METHOD]: true });
  },

  register(target, routes) {
    const app = target as FastifyInstance | undefined;
    if (typeof app?.addHook !== "function")
      throw mistake("auth.mount", "it takes an app or router, which on Fastify is an instance");
    if (routes.some(({ stack }) => METHOD in (stack.at(-1) as Hook))) {
      for (const route of routes) addRoute(app, route);
      return;
    }
    // Ready-made routes read their own bodies, forms too, whatever parsers the app has.
    app.register(async (scope) => {
      // For an app that has not registered `auth`.
      if (routes[0]) gateRoutes(scope, readMark(routes[0].stack[0])?.owner as Owner);
      scope.removeAllContentTypeParsers();
      scope.addContentTypeParser("*", leaveUnread);
      for (const route of routes) addRoute(scope, route);
    });
  },
};
