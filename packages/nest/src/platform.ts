// Nest's two HTTP platforms, Express 5 and Fastify. Their requests agree in all that a guard reads.
import type { IncomingHttpHeaders, IncomingMessage, ServerResponse } from "node:http";
import { isPromise, type MaybePromise, mistake } from "@speaksfor/core";
import {
  type Access,
  type Adapter,
  Answer,
  createNodeView,
  type Mounted,
  type Outcome,
  RefusalError,
  type RouteReport,
  send,
} from "@speaksfor/http";
import { MESSAGE } from "@speaksfor/tokens";
import type { FastifyInstance, FastifyReply } from "fastify";

// biome-ignore lint/suspicious/noExplicitAny: their types depend on the platform, the route and the app's middleware
type Untyped = any;

/** What callbacks get: Express's or Fastify's request. */
export interface NestRequest {
  headers: IncomingHttpHeaders;
  params: Record<string, Untyped>;
  query: Record<string, Untyped>;
  body: Untyped;
  /** In a GraphQL resolver: its arguments. */
  args: Record<string, Untyped>;
  /** In a field's resolver: the object that has the field. */
  parent: Untyped;
  [other: string]: Untyped;
}

/** A Fastify request does not lead to its reply. */
const REPLY: unique symbol = Symbol.for("speaksfor.reply");

export type Response = ServerResponse | FastifyReply;
export type Request = NestRequest & { access?: Access; [REPLY]?: Response };
export type Work = (request: Request) => MaybePromise<Outcome>;

/** Nest's `HttpServer`, as far as it is used. */
export interface Server {
  getType(): string;
  getInstance(): Untyped;
}

const isReply = (response: Response): response is FastifyReply => "hijack" in response;
export const toRaw = (response: Response): ServerResponse => (isReply(response) ? response.raw : response);

/** Express's request has its response already, and each new property on it is slow. */
export function pair(request: Request, response: Response): void {
  if (request.res !== response) request[REPLY] = response;
}

export function isAnswered(request: Request): boolean {
  const response = request[REPLY] ?? request.res;
  return response !== undefined && toRaw(response).writableEnded;
}

const toIncoming = (request: Request): IncomingMessage =>
  (request.rawHeaders ? request : request.raw) as IncomingMessage;

export function hasUnparsedBody(request: Request): boolean {
  const { body, headers } = request;
  const raw: IncomingMessage & { stream?: { endAfterHeaders: boolean } } = toIncoming(request);
  // Older parsers leave `{}` for a type that they skip.
  if (body !== undefined && (raw.readableDidRead || Object.keys(body ?? {}).length > 0)) return false;
  const length = headers["content-length"];
  if (length !== undefined) return Number(length) > 0;
  // On HTTP/2, no header need tell of a body.
  return headers["transfer-encoding"] !== undefined || raw.stream?.endAfterHeaders === false;
}

/** For resolvers, whose context has only the request. */
export function pairAll(server: Server): void {
  if (server.getType() !== "fastify") return;
  server.getInstance().addHook("onRequest", async (request: Request, reply: Response) => pair(request, reply));
}

/** Nest has no routes that could be gated, so only the view and the mounted routes are the adapter's. */
export const createAdapter = (list: () => RouteReport[], mounted: Mounted<Work>[]): Adapter<Request, Work> => ({
  view: createNodeView<Request>({
    raw: toIncoming,
    response: (request) => toRaw(request[REPLY] ?? request.res),
    target: (request) => request.originalUrl,
    origin: (request) => `${request.protocol}://${request.host || "localhost"}`,
    params: (request) => request.params,
    body: (request) => request.body,
    setBody(request, body) {
      request.body = body;
    },
    setAccess(request, access) {
      request.access = access;
    },
    routes: list,
  }),
  list,
  prepare() {},
  watch: () => undefined,
  record() {},
  middleware: (work) => work,
  handler() {
    throw mistake("SpeaksforModule.mount", "it takes ready-made routes; a controller belongs in a module");
  },
  register: (_target, routes) => void mounted.push(...routes),
});

/** Runs each in turn, up to the first that refuses. */
export function runAll(stack: readonly Work[], request: Request, start = 0): MaybePromise<Outcome> {
  for (let index = start; index < stack.length; index++) {
    const outcome = (stack[index] as Work)(request);
    if (isPromise(outcome)) return outcome.then((settled) => settled ?? runAll(stack, request, index + 1));
    if (outcome) return outcome;
  }
  return undefined;
}

/** Sends an answer, and throws an error to the app's exception filters. */
export function respond(outcome: Answer | Error, response: Response): void {
  // Another middleware, such as a time limit, may have answered while we waited.
  const isLate = toRaw(response).headersSent;
  if (!(outcome instanceof Answer)) {
    // Nest's own filter sends an error's status, but not its headers.
    const headers = outcome instanceof RefusalError && !isLate ? outcome.headers : {};
    for (const [name, value] of Object.entries(headers)) toRaw(response).setHeader(name, value);
    throw outcome;
  }
  if (isLate) return;
  const { status, headers, body } = outcome;
  if (!isReply(response)) send(response, outcome);
  // Bytes, since Fastify adds a charset to the type of a text.
  else
    response
      .code(status)
      .headers(headers)
      .send(body === "" ? undefined : Buffer.from(body));
}

const leaveUnread = (_request: unknown, _payload: unknown, done: (error: null) => void): void => done(null);

/** Puts ready-made routes on the platform itself, where Nest's prefix, guards and pipes do not change them. */
export function addRoutes(server: Server, routes: readonly Mounted<Work>[]): void {
  const serving = (stack: Work[]) => async (request: Untyped, response: Response) => {
    pair(request, response);
    respond((await runAll(stack, request)) as Answer | Error, response);
    // Fastify waits for a reply that is returned.
    return response;
  };
  if (server.getType() !== "fastify") {
    for (const { method, path, stack } of routes) server.getInstance()[method.toLowerCase()](path, serving(stack));
    return;
  }
  const app: FastifyInstance = server.getInstance();
  if (!app.hasContentTypeParser(MESSAGE.requestType)) app.addContentTypeParser(MESSAGE.requestType, leaveUnread);
  // They read their own bodies, forms too, whatever parsers the app has.
  app.register(async (scope) => {
    scope.removeAllContentTypeParsers();
    scope.addContentTypeParser("*", leaveUnread);
    for (const { method, path, stack } of routes) scope.route({ method, url: path, handler: serving(stack) });
  });
}
