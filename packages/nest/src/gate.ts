// Rule H1 on Nest: one global guard, which runs each handler's guards and refuses a handler that has none.
import { type CanActivate, type ExecutionContext, UseFilters, UseGuards } from "@nestjs/common";
import type { ApplicationConfig, ModulesContainer } from "@nestjs/core";
import { type MaybePromise, mistake, SpeaksforError } from "@speaksfor/core";
import { andThen } from "@speaksfor/guard";
import {
  type AuthorizeOptions,
  createAuth,
  type Mounted,
  type Outcome,
  type Owner,
  PUBLIC,
  type RouteReport,
  readMark,
  unguarded,
} from "@speaksfor/http";
import { SEEN } from "./decorators.ts";
import { refusalFilter } from "./filter.ts";
import { extendRefusals, guardEvents, guardResolver } from "./graphql.ts";
import { type Class, checkGraphqlTypes, findHandlers, type Handler, hideUnparsedBody } from "./handlers.ts";
import { createAdapter, pair, type Request, type Response, respond, runAll, type Work } from "./platform.ts";
import { listRoutes } from "./routes.ts";

/** On a handler's function, the name of its method. A wrapper that keeps Nest's metadata keeps this too. */
const METHOD = Symbol.for("speaksfor.nest.method");
const FORGOTTEN = 'has neither a guard nor @Public() from "speaksfor/nest"';

type Seen = ExecutionContext & { [SEEN]?: (() => MaybePromise<boolean>) | undefined };

/** Global guards run first, but `identify` may need what the app's own guards find, such as Passport's user. */
const lastGuard: CanActivate = { canActivate: (context: Seen) => context[SEEN]?.() ?? true };

/** A guard cannot stop a request without an exception filter answering too. So, like middleware, it never goes on. */
function finish(response: Response, outcome: Outcome): MaybePromise<boolean> {
  if (!outcome) return true;
  respond(outcome, response);
  return new Promise(() => {});
}

interface Known {
  handlers: Handler[];
  /** The functions that `lastGuard` was put on before Nest read their guards. */
  deferred: Map<unknown, Handler>;
}

export class Gate implements CanActivate {
  readonly auth: ReturnType<typeof createAuth<Request, Work>>;
  readonly owner: Owner;
  readonly mounted: Mounted<Work>[] = [];
  readonly #modules: ModulesContainer;
  readonly #config: ApplicationConfig;
  readonly #classes = new Map<unknown, Known>();

  /** It reads the classes now, since a connected microservice may serve before the app's hooks run. */
  constructor(options: AuthorizeOptions<Request>, modules: ModulesContainer, config: ApplicationConfig) {
    const list = (): RouteReport[] => this.listRoutes();
    const request = options?.request;
    const checked = typeof request === "function" ? { ...options, request: hideUnparsedBody(request) } : options;
    this.auth = createAuth(checked, createAdapter(list, this.mounted));
    this.owner = readMark(this.auth)?.owner as Owner;
    extendRefusals(this.owner);
    this.#modules = modules;
    this.#config = config;
    for (const { controllers, providers } of modules.values()) {
      for (const { metatype, inject } of [...controllers.values(), ...providers.values()]) {
        if (!inject) this.#read(metatype, true);
      }
    }
  }

  #read(type: Class | null | undefined, isEarly: boolean): void {
    if (!type?.prototype || this.#classes.has(type)) return;
    const known: Known = { handlers: findHandlers(this.auth, type), deferred: new Map() };
    this.#classes.set(type, known);
    for (const handler of known.handlers) {
      const value = type.prototype[handler.method] as object;
      Reflect.defineMetadata(METHOD, handler.method, value);
      if (!handler.kind || handler.kind === "unjudged") continue;
      // A subclass, or another app, may have come by already.
      const findLast = (key: string): unknown => Reflect.getMetadata(key, value)?.at(-1);
      const place = [type.prototype, handler.method, { value }] as const;
      if (findLast("__exceptionFilters__") !== refusalFilter) UseFilters(refusalFilter)(...place);
      if (handler.label !== PUBLIC) guardEvents(value);
      if (!isEarly) continue;
      if (findLast("__guards__") !== lastGuard) UseGuards(lastGuard)(...place);
      known.deferred.set(value, handler);
    }
  }

  /** Reads what factories have made since, and sees to it that Nest will run the guards of fields. */
  start(): void {
    checkGraphqlTypes();
    const providers = [...this.#modules.values()].flatMap(({ providers }) => [...providers.values()]);
    for (const { instance } of providers as { instance?: object }[]) {
      if (instance) this.#read(Object.getPrototypeOf(instance)?.constructor, false);
    }
    const field = this.#listHandlers().find(({ kind, label }) => kind === "field" && label !== PUBLIC);
    for (const { token, instance } of providers) {
      if (!field || token !== "GqlModuleOptions") continue;
      if ((instance as { fieldResolverEnhancers?: string[] }).fieldResolverEnhancers?.includes("guards")) continue;
      const cure = 'give GraphQLModule fieldResolverEnhancers: ["guards"], or mark it @Public()';
      throw new SpeaksforError(
        "unguarded_route",
        `${field.where} resolves a field, where Nest runs no guards: ${cure}`,
      );
    }
  }

  canActivate(context: Seen): MaybePromise<boolean> {
    const known = this.#classes.get(context.getClass());
    const deferred = known?.deferred.get(context.getHandler());
    context[SEEN] = deferred && (() => this.#judge(context, deferred));
    if (deferred) return true;
    const method = Reflect.getMetadata(METHOD, context.getHandler());
    return this.#judge(
      context,
      known?.handlers.find((one) => one.method === method),
    );
  }

  #judge(context: ExecutionContext, handler: Handler | undefined): MaybePromise<boolean> {
    const type: string = context.getType();
    const stack = handler?.label ? handler.stack : [this.#forgotten(context)];
    if (type === "graphql") return guardResolver(this.owner, stack, context);
    if (type !== "http" || (handler && handler.kind !== "route")) {
      if (handler?.label === PUBLIC) return true;
      throw mistake(nameHandler(context), `no guard can judge a "${type}" context, so it needs @Public()`);
    }
    const [request, response] = context.getArgs<[Request, Response]>();
    pair(request, response);
    return andThen(runAll(stack, request), response, finish);
  }

  #forgotten(context: ExecutionContext): Work {
    return (request) => unguarded(this.owner, request, nameHandler(context), FORGOTTEN);
  }

  hasResolvers(): boolean {
    return this.#listHandlers().some(({ kind }) => kind === "resolver");
  }

  #listHandlers(): Handler[] {
    return [...this.#classes.values()].flatMap(({ handlers }) => handlers);
  }

  /** Resolvers have no method or path of their own, so they are listed as `GRAPHQL Class.method`. */
  listRoutes(): RouteReport[] {
    const routes = [...this.#modules.values()].flatMap(({ controllers, metatype }) => {
      const modulePath = Reflect.getMetadata(`__module_path__${this.#modules.applicationId}`, metatype);
      return [...controllers.values()].flatMap(({ metatype: type }) => {
        const handlers = this.#classes.get(type)?.handlers.filter(({ kind }) => kind === "route") ?? [];
        return handlers.flatMap((handler) => listRoutes(this.#config, modulePath, type as Class, handler));
      });
    });
    const resolvers = this.#listHandlers().filter(({ kind }) => kind === "resolver" || kind === "field");
    return [
      ...routes,
      ...resolvers.map(({ where, label }) => ({ method: "GRAPHQL", path: where, ...(label && { guard: label }) })),
      ...this.mounted.map(({ method, path, stack }) => ({ method, path, guard: readMark(stack[0])?.label })),
    ];
  }
}

const nameHandler = (context: ExecutionContext): string => `${context.getClass()?.name}.${context.getHandler().name}`;
