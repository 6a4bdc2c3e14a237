// The public monitor, and the `Runtime` behind it that other packages use.

import { types } from "node:util";
import { checkKeys, clockTolerance, invalidArgument, SpeaksforError } from "@speaksfor/core";
import {
  type CheckRequest,
  createRequestCheck,
  createSenderProver,
  type ProveSender,
  whenReady,
} from "@speaksfor/tokens";
import { TrustedCaller } from "./caller.ts";
import { VerifiedContext } from "./context.ts";
import { isActorRevoked } from "./directory-calls.ts";
import { createLoadedPolicy, type LoadedPolicy } from "./loaded-policy.ts";
import { findLoader } from "./loaders.ts";
import { findQuestion, findType } from "./names.ts";
import { Resolver, type VerifiedTokens } from "./resolve/resolver.ts";
import type { Authorizer, RequestCredentials, Runtime } from "./runtime/types.ts";
import { privateSource, readSettings, type Settings } from "./settings.ts";
import { callerWithoutToken } from "./simulate/without-token.ts";
import { isForIssuers } from "./token-owner.ts";
import type { Caller, Credentials, Monitor, MonitorOptions } from "./types.ts";
import { findCandidates } from "./who/candidates.ts";
import { WhoQuery } from "./who/query.ts";
import { who } from "./who/who.ts";

const RUNTIME = Symbol("speaksfor.runtime");

export function getRuntime(monitor: object): Runtime {
  const runtime = (monitor as { [RUNTIME]?: Runtime } | undefined)?.[RUNTIME];
  if (runtime === undefined) throw invalidArgument("Expected a monitor that createMonitor() made");
  return runtime;
}

function readCredentials(credentials: Credentials = {}): RequestCredentials {
  checkKeys("The credentials", credentials, ["identity", "tokens", "principal", "revision", "dpop", "certificate"]);
  const { dpop, certificate, identity, tokens = [], ...rest } = credentials;
  const texts = Array.isArray(tokens) && tokens.every((token) => typeof token === "string");
  if (!texts || (identity !== undefined && typeof identity !== "string")) {
    throw new SpeaksforError(
      "invalid_request",
      "The identity token must be text, and the supporting tokens a list of texts",
    );
  }
  // Copies, since they are read after a wait, and the app may use its objects again.
  const proof = {
    dpop: dpop && { proof: dpop.proof, method: dpop.method, url: dpop.url },
    certificate: types.isUint8Array(certificate) ? Uint8Array.from(certificate) : certificate,
  };
  return { ...rest, identity, tokens: [...tokens], sender: dpop || certificate ? { proof } : undefined };
}

/** Holds the resolver of the policy in force. Each request takes it once, and so sees one policy throughout. */
class CurrentPolicy {
  resolver: Resolver;
  /** These two outlive reloads, because they remember which proofs and signatures are spent. */
  readonly checkSignedRequest: CheckRequest;
  readonly #proveSender: ProveSender;

  constructor(settings: Settings, policy: unknown, previous?: LoadedPolicy) {
    const loaded = createLoadedPolicy(settings, policy, previous);
    const { dpop, clock, timeoutMs } = settings;
    const options = {
      dpop,
      clock,
      timeoutMs,
      clockTolerance: () => clockTolerance(this.resolver.loaded.policy.outline),
    };
    this.#proveSender = createSenderProver(options);
    this.checkSignedRequest = createRequestCheck(options);
    this.resolver = new Resolver(loaded, this.#proveSender);
  }

  reload(policy: unknown): void {
    const { loaded } = this.resolver;
    this.resolver = new Resolver(createLoadedPolicy(loaded.settings, policy, loaded), this.#proveSender);
  }
}

function createRuntime(settings: Settings, current: CurrentPolicy): Runtime {
  const { timeoutMs, clock, emit } = settings;
  const runtime: Runtime = {
    timeoutMs,
    clock,
    emit,
    onDecision: settings.onDecision,
    compiled: (caller) => (caller ? TrustedCaller.origin(caller as TrustedCaller) : current.resolver).loaded.policy,
    policy: () => current.resolver.loaded.policy.outline,
    carriers: () => current.resolver.loaded.verifier.carriers,
    isForIssuers: (token) => isForIssuers(current.resolver.loaded, token),
    findType: (question) => findQuestion(current.resolver.loaded.policy, question).type.name,
    isBare(name) {
      const { attributes = {}, scope = [], relations = {} } = findType(current.resolver.loaded.policy, name).policy;
      return (
        Object.keys({ ...attributes, ...relations }).length === 0 &&
        scope.every((entry) => typeof entry !== "string" || entry === "id")
      );
    },
    loader: (type) => findLoader(current.resolver.loaded, type),
    hasOwnLoader: (type) => settings.loaders.has(type),
    privateSource: () => privateSource(settings, runtime.policy()),
    resolve: (credentials) => current.resolver.resolve(credentials),
    context(given) {
      const { resolver } = current;
      const credentials = { ...given, principal: resolver.copyPrincipal(given) };
      const wrap = (tokenSet: VerifiedTokens): VerifiedContext =>
        new VerifiedContext({ monitor: runtime, resolver, credentials, tokenSet });
      const tokenSet = resolver.read(credentials, clock());
      return whenReady(tokenSet, wrap);
    },
    trust(context) {
      const { monitor, resolver, credentials, tokenSet } = VerifiedContext.parts(context);
      if (monitor !== runtime) throw invalidArgument("This security context was made by another monitor");
      const fresh = resolver === current.resolver && resolver.holds(tokenSet, clock());
      return fresh ? resolver.trust(tokenSet, credentials) : current.resolver.resolve(credentials);
    },
    anonymous: () => current.resolver.anonymous(),
    callerWithoutToken: (id, asserted) => callerWithoutToken(current.resolver, id, asserted),
    findCandidates: async (operation, object, request) =>
      findCandidates(current.resolver, new WhoQuery(current.resolver.loaded, operation, object, request)),
    isActorRevoked: (actor, lineage) => isActorRevoked(settings, actor, lineage),
    isCurrent: (caller) => current.resolver.isCurrent(caller as TrustedCaller),
    findPrincipal: (caller) => TrustedCaller.origin(caller as TrustedCaller).principal,
    withSource: (caller, source) => TrustedCaller.withSource(caller as TrustedCaller, source),
    inspect: (caller) => TrustedCaller.details(TrustedCaller.from(caller)),
    checkSignedRequest: current.checkSignedRequest,
    shadow: (policy) => createRuntime(settings, new CurrentPolicy(settings, policy, current.resolver.loaded)),
  };
  return runtime;
}

/** A caller that the cache shares is made of the same tokens each time, so the first credentials serve. */
function remember(caller: Caller, credentials: RequestCredentials): Caller {
  TrustedCaller.remember(caller as TrustedCaller, credentials);
  return caller;
}

/** The guard's `createMonitor` calls this. */
export function buildMonitor(options: MonitorOptions, authorize: Authorizer): Monitor {
  const settings = readSettings(options, authorize);
  const current = new CurrentPolicy(settings, options.policy);
  const runtime = createRuntime(settings, current);
  const monitor: Monitor = {
    get policyVersion() {
      return current.resolver.loaded.policy.version;
    },
    objects: options.objects ?? {},
    async caller(given) {
      const credentials = readCredentials(given);
      const found = runtime.resolve(credentials);
      return remember("then" in found ? await found : found, credentials);
    },
    context: async (credentials) => runtime.context(readCredentials(credentials)),
    trust: async (context) => remember(await runtime.trust(context), VerifiedContext.parts(context).credentials),
    who: (operation, object, whoOptions) => who(current.resolver, operation, object, whoOptions),
    reload(policy) {
      current.reload(policy);
      const { policyVersion } = monitor;
      settings.emit({ type: "policy_reloaded", message: `Policy ${policyVersion} is in force`, policyVersion });
    },
  };
  Object.defineProperty(monitor, RUNTIME, { value: runtime });
  settings.store?.attach({
    policy: runtime.policy,
    clock: settings.clock,
    validate: (tokens) => current.resolver.adoptedPolicy.validate(tokens),
    isDelegate: (iss) => current.resolver.adoptedPolicy.isDelegate(iss),
  });
  return monitor;
}
