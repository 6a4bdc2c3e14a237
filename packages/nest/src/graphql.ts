// Resolvers run side by side in one request. They share its caller, and each has its own `access`.
import type { ExecutionContext } from "@nestjs/common";
import * as common from "@nestjs/common";
import { type MaybePromise, mistake, SpeaksforError } from "@speaksfor/core";
import { andThen, type IdHints } from "@speaksfor/guard";
import { type Access, Answer, findRequestState, type Owner, RefusalError, RequestState } from "@speaksfor/http";
import { isAnswered, type Request, runAll, type Work } from "./platform.ts";

const CALL = Symbol.for("speaksfor.nest.call");
const SHARED = Symbol.for("speaksfor.nest.shared");
const GUARDED = Symbol.for("speaksfor.nest.guardedEvents");
/** The semicolon is Nest's. */
const SUBSCRIPTION_OPTIONS = "graphql:subscription_options;";

/** The state of the whole request. `found` settles once that has its caller. */
interface Shared {
  req: unknown;
  state: RequestState<Request>;
  found: MaybePromise<undefined>;
  /** A subscription's guard has allowed it to start. */
  hasSubscribed?: boolean;
}

interface Info {
  operation: { operation: string };
  parentType: { getFields(): Record<string, { args: { name: string }[] }> };
  fieldName: string;
  /** Only a field of the operation itself has no `prev`. */
  path: { prev?: unknown };
  [CALL]?: Request;
}

type Context = { req?: Request; [SHARED]?: Shared };

const extend = (base: object, values: object): Request => Object.create(base, Object.getOwnPropertyDescriptors(values));

class ResolverState extends RequestState<Request> {
  readonly #whole: RequestState<Request>;
  readonly #info: Info;

  constructor(whole: RequestState<Request>, call: Request, info: Info) {
    super(whole.config, call);
    this.#whole = whole;
    this.#info = info;
    this.access = call.access = { ...(whole.access as Access) };
    this.#takeCaller();
  }

  #takeCaller(): undefined {
    const { caller, failure, credentials, access } = this.#whole;
    Object.assign(this, { caller, failure, credentials, loadedCaller: undefined });
    Object.assign(this.access as Access, { caller: access?.caller, refusal: access?.refusal });
  }

  override hasNewTokens(): boolean {
    return false;
  }

  override resolve(): MaybePromise<undefined> {
    return andThen(this.#whole.resolve(), this, (state) => state.#takeCaller());
  }

  /** An optional argument that the client left out names no object. One that the field lacks is the app's mistake. */
  override parameter(name: string): unknown {
    const { parentType, fieldName } = this.#info;
    const isDeclared = parentType.getFields()[fieldName]?.args.some((one) => one.name === name);
    return this.native.args[name] ?? (isDeclared ? null : undefined);
  }

  override idHints(): IdHints {
    const { args } = this.native;
    const values = Object.values(args);
    const names = values.filter((value) => ["string", "number"].includes(typeof value)).map(String);
    return {
      creates: this.#info.operation.operation === "mutation",
      names,
      body: Object.assign({}, ...values.filter((one) => one === Object(one))),
    };
  }
}

/** A socket outlives its tokens, so each operation on it is a request of its own. */
function findRequest({ req }: Context): Request {
  if (req?.originalUrl !== undefined) return req;
  // graphql-ws keeps the request that opened the socket. A browser cannot give that a header.
  const opening = req?.extra?.request ?? req;
  if (!opening?.rawHeaders) throw mistake("SpeaksforModule", 'the GraphQL context needs the request, as "req"');
  const { connectionParams } = req as Request;
  const { headers, url, socket } = opening;
  const authorization = connectionParams?.authorization ?? connectionParams?.Authorization;
  return extend(opening, {
    headers: typeof authorization === "string" ? { ...headers, authorization } : headers,
    originalUrl: url,
    protocol: socket.encrypted ? "https" : "http",
    host: headers.host,
    connectionParams,
  });
}

/** Batched operations have a context each, and one request, whose DPoP proof can be spent only once. */
function share({ config }: Owner, context: Context): Shared {
  const request: Request & Context = findRequest(context);
  if (!Object.hasOwn(request, SHARED)) {
    const state = findRequestState(config, request) ?? new RequestState<Request>(config, request);
    request[SHARED] = { req: context.req, state, found: state.access ? undefined : state.resolve() };
  }
  return request[SHARED] as Shared;
}

/** GraphQL sends an error's `extensions`. Nest logs every error but an intrinsic one. */
export function toError(outcome: Answer | Error): Error {
  if (outcome instanceof RefusalError) {
    const extensions = { ...outcome.problem, challenge: outcome.headers["www-authenticate"] };
    return Object.assign(outcome, { extensions, message: outcome.problem.detail });
  }
  if (!(outcome instanceof Answer)) return outcome;
  const extensions = { ...JSON.parse(outcome.body), challenge: outcome.headers["www-authenticate"] };
  return Object.assign(new common.IntrinsicException(extensions.detail), { extensions });
}

/** Nest may run no filter for a field, so a refusal by `caller.authorize` has its `extensions` from the start. */
export function extendRefusals({ config }: Owner): void {
  const { toError: plain } = config;
  config.toError = (refusal, request) => {
    const error = plain(refusal, request);
    return request && SHARED in (request as object) ? (toError(error) as RefusalError) : error;
  };
}

export async function guardResolver(owner: Owner, stack: readonly Work[], context: ExecutionContext): Promise<true> {
  const all = context.getArgs();
  // The resolver of a federation's reference gets no arguments.
  const [parent, args, graphql, info] = (all.length === 3 ? [all[0], {}, all[1], all[2]] : all) as [
    unknown,
    object,
    Context,
    Info,
  ];
  // An app may give every request the same context object.
  if (!graphql[SHARED] || graphql[SHARED].req !== graphql.req) graphql[SHARED] = share(owner, graphql);
  const shared = graphql[SHARED];
  const { state, found } = shared;
  // @nestjs/apollo 13 leaves the first request on such an object, whose caller all later ones would then be.
  if (isAnswered(state.native)) {
    throw mistake(
      "SpeaksforModule",
      'the GraphQL context\'s "req" has been answered; make a new context for each request',
    );
  }
  await found;
  const call = extend(state.native, { args, parent });
  new ResolverState(state, call, info);
  const outcome = await runAll(stack, call);
  if (outcome) throw toError(outcome);
  info[CALL] = call;
  if (info.operation.operation === "subscription" && !info.path.prev) shared.hasSubscribed = true;
  return true;
}

/** For a subscription that is sent as a plain request, @nestjs/graphql 13 calls its `resolve` with no guard before it. */
export function guardEvents(handler: object): void {
  const options = Reflect.getMetadata(SUBSCRIPTION_OPTIONS, handler);
  if (!options?.resolve || GUARDED in options) return;
  function resolve(this: unknown, event: unknown, args: unknown, graphql: Context | undefined, info: Info): unknown {
    const shared = graphql?.[SHARED];
    if (shared?.hasSubscribed && shared.req === graphql?.req)
      return options.resolve.call(this, event, args, graphql, info);
    throw new SpeaksforError("invalid_request", "The request has started no subscription.");
  }
  Reflect.defineMetadata(SUBSCRIPTION_OPTIONS, { ...options, resolve, [GUARDED]: true }, handler);
}

/** Nest may run no guards for a public field, which then gets the request's caller and no object. */
export function findAccess(context: ExecutionContext): Access | undefined {
  const [graphql, info] = context.getArgs().slice(-2) as [Context, Info];
  return info[CALL]?.access ?? graphql[SHARED]?.state.access;
}
