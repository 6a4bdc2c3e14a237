// One request's way from credentials to a caller. Nothing here refuses: it records, and the guard decides (rule H2).
import { isPromise, type MaybePromise, SpeaksforError } from "@speaksfor/core";
import {
  type AccessRequest,
  andThen,
  asError,
  callApp,
  findRefusal,
  type GuardRun,
  type IdHints,
  telemetry,
} from "@speaksfor/guard";
import type { Caller, Principal, SecurityContext } from "@speaksfor/monitor";
import type { RequestCredentials } from "@speaksfor/monitor/runtime";
import type { Sender } from "@speaksfor/tokens";
import type { Access } from "./access.ts";
import type { AuthConfig } from "./config.ts";
import {
  comesWithDpop,
  findTokensInBody,
  LazyProof,
  readDpopProof,
  readGivenToken,
  readIdentityToken,
  readSupportingTokens,
} from "./credentials.ts";
import type { Call } from "./mount/endpoint.ts";
import type { SignedMessage } from "./signed/response.ts";
import { parsePath, type RequestView } from "./view.ts";

/** Registered, so that the ESM and CommonJS builds see each other's work. */
const STATE = Symbol.for("speaksfor.exchange");

const ORIGIN = /^[a-z]+:\/\/[^/\\?#@]+$/i;
/** What a URL parser resolves, and a router takes as it stands. */
const DETOUR = /\\|\/(\.|%2e){1,2}(\/|$)/i;

type Holder<R> = { [STATE]?: RequestState<R> };

/** The request's latest state. It has one for each `authorize` that it has met. */
export const findLatestState = <R>(request: R): RequestState<R> | undefined => (request as Holder<R>)[STATE];

export function findRequestState<R>(config: AuthConfig<R>, request: R): RequestState<R> | undefined {
  let state = findLatestState(request);
  while (state !== undefined && state.config !== config) state = state.earlier;
  return state;
}

function decodeSegment(segment: string): string {
  try {
    return decodeURIComponent(segment);
  } catch {
    return segment;
  }
}

export class RequestState<R> implements AccessRequest<R> {
  readonly config: AuthConfig<R>;
  readonly native: R;
  readonly view: RequestView;
  readonly earlier: RequestState<R> | undefined;
  /** Undefined until a stage has run. */
  access: Access | undefined = undefined;
  /** Apart from `access`, which the app can write to. */
  caller: Caller | undefined = undefined;
  loadedCaller: Caller | undefined = undefined;
  /** Why there is no caller. */
  failure: Error | undefined = undefined;
  /** The credentials, once they have been read. */
  credentials: RequestCredentials | undefined = undefined;
  /** What guards have done so far about signatures. A second guard must not spend the request's, or sign, again. */
  message: SignedMessage | undefined = undefined;
  /** What a mounted endpoint is given, once the body has been read. */
  call: Call | undefined = undefined;
  /** The request has met another `authorize` too. */
  private shared = false;
  private context: SecurityContext | undefined = undefined;
  private inBody: unknown = undefined;

  constructor(config: AuthConfig<R>, request: R) {
    this.config = config;
    this.native = request;
    this.view = config.view(request);
    this.earlier = findLatestState(request);
    if (this.earlier) this.shared = this.earlier.shared = true;
    (request as Holder<R>)[STATE] = this;
  }

  parameter(name: string): unknown {
    return this.view.params()?.[name];
  }

  describe(): { method: string; path: string } {
    return { method: this.view.method, path: parsePath(this.view.target()) };
  }

  idHints(): IdHints {
    const { method, path } = this.describe();
    return { creates: method === "POST", names: path.split("/").map(decodeSegment), body: this.view.body() };
  }

  /** Shows the handler what the guard has judged. */
  finish(allowed: GuardRun<R> | undefined): void {
    if (allowed && allowed.guard.kind !== "authenticated") {
      const access = this.access as Access;
      if (allowed.filter) access.filter = allowed.filter;
      else access.object = allowed.original ?? allowed.object;
      access.request = allowed.values;
      const { judgedCaller } = allowed;
      if (judgedCaller && judgedCaller !== this.caller) {
        this.loadedCaller = judgedCaller;
        access.caller = this.config.runtime.withSource(judgedCaller, this);
      }
    }
    this.reclaimAccess();
  }

  /** A request shows one `access`, and a handler must find that of the guard which let it through. */
  reclaimAccess(): undefined {
    if (this.shared && this.access) this.view.setAccess(this.access);
  }

  /** Both stages at once, which lets the monitor answer from its cache. */
  resolve(): MaybePromise<undefined> {
    return this.attempt(resolve, this.keepCaller);
  }

  /** The first stage. */
  verify(): MaybePromise<undefined> {
    return this.attempt(verify, this.keepContext);
  }

  /** The second stage. */
  trust(): MaybePromise<undefined> {
    return this.failure ? undefined : this.attempt(trust, this.keepCaller);
  }

  /** Whether a body parser has brought tokens to light since the caller was made. */
  hasNewTokens(): boolean {
    const inBody = findTokensInBody(this.view.body());
    return inBody !== undefined && inBody !== this.inBody && this.credentials !== undefined;
  }

  /** Where clients reach the app's root. A Host with a path in it could make a proof for one route fit another. */
  base(): string {
    const { baseUrl } = this.config;
    if (baseUrl !== undefined) return baseUrl;
    const origin = this.view.origin();
    if (ORIGIN.test(origin) && URL.canParse(origin)) return origin;
    throw new SpeaksforError("invalid_request", "The Host header is malformed.");
  }

  /** The URL that the client asked for, without the query. */
  url(): string {
    return this.base() + parsePath(this.view.target());
  }

  /** Headers are read, and the app is asked, once. The sender stays too, since a DPoP proof is spent once. */
  readCredentials(): MaybePromise<RequestCredentials> {
    const { view, native } = this;
    const { runtime, options } = this.config;
    this.inBody = findTokensInBody(view.body()) ?? this.inBody;
    const tokens = readSupportingTokens(view, this.inBody);
    if (this.credentials) {
      this.credentials = { ...this.credentials, tokens };
      return this.credentials;
    }
    if (!options.token) return this.chooseIdentity(readIdentityToken(view, runtime.carriers()), tokens);
    return andThen(callApp(options.token, native, runtime.timeoutMs, "token"), this, (state, given) =>
      state.chooseIdentity(readGivenToken(given), tokens),
    );
  }

  verified(): SecurityContext {
    if (this.context) return this.context;
    throw new SpeaksforError("invalid_argument", "auth.trust() needs auth.context() before it");
  }

  /** A token that no issuer could have made is the app's to judge. If the app does not know it either, it is refused. */
  private chooseIdentity(token: string | undefined, tokens: readonly string[]): MaybePromise<RequestCredentials> {
    const { runtime, options } = this.config;
    const { identify } = options;
    if (!identify) return this.keep(token, tokens);
    return andThen(token !== undefined && runtime.isForIssuers(token), this, (state, isForIssuers) => {
      if (isForIssuers) return state.keep(token, tokens);
      return andThen(callApp(identify, state.native, runtime.timeoutMs, "identify"), state, (_, principal) =>
        principal ? state.keep(undefined, tokens, principal) : state.keep(token, tokens),
      );
    });
  }

  private keep(identity: string | undefined, tokens: readonly string[], principal?: Principal): RequestCredentials {
    const revision = (this.view.headers["directory-revision"] as string | undefined) || undefined;
    const sender = identity === undefined ? undefined : this.sender(identity);
    this.credentials = { identity, tokens, principal, revision, sender };
    return this.credentials;
  }

  private sender(token: string): Sender | undefined {
    const { view, native } = this;
    const { certificate } = this.config.options;
    const dpop = comesWithDpop(view, token)
      ? { proof: readDpopProof(view), method: view.method, url: this.url() }
      : undefined;
    if (dpop && DETOUR.test(dpop.url)) {
      throw new SpeaksforError("invalid_dpop_proof", "No proof fits a path with a dot segment or a backslash.");
    }
    if (!dpop && !certificate && !view.isTls()) return undefined;
    return { proof: new LazyProof(dpop, () => (certificate ? certificate(native) : view.certificate())) };
  }

  private attempt<T>(stage: (state: this) => MaybePromise<T>, keep: (value: T) => undefined): MaybePromise<undefined> {
    try {
      const tracing = telemetry();
      const value = tracing ? tracing.caller(stage.bind(undefined, this)) : stage(this);
      if (!isPromise(value)) return keep.call(this, value);
      return value.then(keep.bind(this), (thrown) => this.fail(thrown));
    } catch (thrown) {
      return this.fail(thrown);
    }
  }

  private keepContext(context: SecurityContext): undefined {
    this.context = context;
    return this.show(this.config.runtime.anonymous());
  }

  private keepCaller(caller: Caller): undefined {
    // The app may use its own object again, so the caller is found again from the checked copy.
    if (this.credentials?.principal) this.credentials.principal = this.config.runtime.findPrincipal(caller);
    this.caller = caller;
    this.loadedCaller = undefined;
    this.failure = undefined;
    if (this.access?.refusal) this.access.refusal = undefined;
    return this.show(caller);
  }

  private fail(thrown: unknown): undefined {
    this.caller = undefined;
    this.failure = asError(thrown, "Finding the caller");
    this.show(this.config.runtime.anonymous());
    const refusal = findRefusal(this.failure);
    (this.access as Access).refusal = refusal && { status: refusal.status, code: refusal.code, reason: refusal.reason };
  }

  /** The cache shares a caller among requests, and `access.caller.authorize` must know which one it is part of. */
  private show(found: Caller): undefined {
    const caller = this.config.runtime.withSource(found, this);
    if (this.access) this.access.caller = caller;
    else this.access = { caller, object: undefined, request: undefined, filter: undefined, context: this.context };
    this.view.setAccess(this.access);
  }

  /** A public route goes on without a caller, so a fault of the app would otherwise go unseen. */
  reportFault(): undefined {
    const { failure } = this;
    if (!failure || findRefusal(failure)) return;
    const message = `A public route ran with an anonymous caller: ${failure.message}`;
    this.config.runtime.emit({ type: "callback_failed", message, error: failure });
  }
}

type Stage<T> = <R>(state: RequestState<R>) => MaybePromise<T>;

const toCaller = <R>({ config }: RequestState<R>, credentials: RequestCredentials) =>
  config.runtime.resolve(credentials);
const toContext = <R>({ config }: RequestState<R>, credentials: RequestCredentials) =>
  config.runtime.context(credentials);

const resolve: Stage<Caller> = (state) => andThen(state.readCredentials(), state, toCaller);
const verify: Stage<SecurityContext> = (state) => andThen(state.readCredentials(), state, toContext);
const trust: Stage<Caller> = (state) => state.config.runtime.trust(state.verified());
