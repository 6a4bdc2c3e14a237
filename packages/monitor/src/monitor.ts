import { type Policy, SpeaksforError } from "@speaksfor/core";
import { createSenderProver, type ProveSender } from "@speaksfor/tokens";
import { checkKeys, invalidArgument } from "./arguments.ts";
import { TrustedCaller } from "./caller.ts";
import { VerifiedContext } from "./context.ts";
import { createEdition, type Edition } from "./edition.ts";
import type { MonitorInternals, Presented } from "./internals.ts";
import { loaderOf } from "./loaders.ts";
import { operationAsked, typeNamed } from "./questions.ts";
import { type Reading, Resolver } from "./resolver.ts";
import { type Settings, settingsOf } from "./settings.ts";
import type { Credentials, Loaders, Monitor, MonitorOptions } from "./types.ts";
import { vouched } from "./vouched.ts";
import { Site } from "./who/site.ts";
import { survey } from "./who/survey.ts";
import { who } from "./who.ts";

const internalsByMonitor = new WeakMap<object, MonitorInternals>();

export function internalsOf(monitor: object): MonitorInternals {
  const internals = internalsByMonitor.get(monitor);
  if (internals === undefined) throw invalidArgument("Expected a monitor that createMonitor() made");
  return internals;
}

function presentedOf(credentials: Credentials = {}): Presented {
  checkKeys("The credentials", credentials, ["identity", "tokens", "principal", "revision", "dpop", "certificate"]);
  const { dpop, certificate, identity, tokens = [], ...rest } = credentials;
  const texts = Array.isArray(tokens) && tokens.every((token) => typeof token === "string");
  if (!texts || (identity !== undefined && typeof identity !== "string")) {
    throw new SpeaksforError(
      "invalid_request",
      "The identity token must be text, and the supporting tokens a list of texts",
    );
  }
  return {
    ...rest,
    identity,
    tokens: [...tokens],
    sender: dpop || certificate ? { proof: { dpop, certificate } } : undefined,
  };
}

/** Holds the resolver of the policy in force. Each request takes it once, and so sees one policy throughout. */
class Holder {
  resolver: Resolver;
  /** It outlives reloads, because it remembers which DPoP proofs are spent. */
  readonly #proveSender: ProveSender;

  constructor(settings: Settings, policy: unknown, previous?: Edition) {
    const edition = createEdition(settings, policy, previous);
    const { dpop, clock, timeoutMs } = settings;
    const { clockTolerance = 5 } = edition.policy.outline;
    this.#proveSender = createSenderProver({ dpop, clock, clockTolerance, timeoutMs });
    this.resolver = new Resolver(edition, this.#proveSender);
  }

  reload(policy: unknown): void {
    const { edition } = this.resolver;
    this.resolver = new Resolver(createEdition(edition.settings, policy, edition), this.#proveSender);
  }
}

function createInternals(settings: Settings, holder: Holder): MonitorInternals {
  const { timeoutMs, clock, emit } = settings;
  const internals: MonitorInternals = {
    timeoutMs,
    clock,
    emit,
    edition: () => holder.resolver.edition,
    policy: () => holder.resolver.edition.policy.outline,
    carriers: () => holder.resolver.edition.verifier.carriers,
    typeOf: (question) => operationAsked(holder.resolver.edition.policy, question).type.name,
    isBare(name) {
      const { attributes = {}, scope = [] } = typeNamed(holder.resolver.edition.policy, name).policy;
      return (
        Object.keys(attributes).length === 0 && scope.every((entry) => typeof entry !== "string" || entry === "id")
      );
    },
    loader: (type) => loaderOf(holder.resolver.edition, type),
    resolve: (presented) => holder.resolver.resolve(presented),
    context(presented) {
      const { resolver } = holder;
      const wrap = (reading: Reading): VerifiedContext =>
        new VerifiedContext({ monitor: internals, resolver, presented, reading });
      const reading = resolver.read(presented, clock());
      return reading instanceof Promise ? reading.then(wrap) : wrap(reading);
    },
    trust(context) {
      const { monitor, resolver, presented, reading } = VerifiedContext.partsOf(context);
      if (monitor !== internals) throw invalidArgument("This security context was made by another monitor");
      const fresh = resolver === holder.resolver && resolver.holds(reading, clock());
      return fresh ? resolver.trust(reading, presented) : holder.resolver.resolve(presented);
    },
    anonymous: () => holder.resolver.anonymous(),
    vouched: (id, testimony) => vouched(holder.resolver, id, testimony),
    survey: async (operation, object, request) =>
      survey(holder.resolver, new Site(holder.resolver.edition, operation, object, request)),
    isCurrent: (caller) => holder.resolver.isCurrent(caller as TrustedCaller),
    shadow: (policy) => createInternals(settings, new Holder(settings, policy, holder.resolver.edition)),
  };
  return internals;
}

/**
 * The reference monitor, for use away from HTTP or to share between middleware. Throws at once on a bad policy.
 *
 * @example
 * const monitor = createMonitor({ policy });
 * const caller = await monitor.caller({ identity: jwt });
 * if (caller.can("expense.approve", expense)) approve(expense);
 */
export function createMonitor<const P extends Policy, O extends Loaders<P> = Loaders<P>>(
  options: MonitorOptions<P, O>,
): Monitor<P, O> {
  const settings = settingsOf(options as MonitorOptions);
  const holder = new Holder(settings, options.policy);
  const internals = createInternals(settings, holder);
  const monitor: Monitor = {
    get policyVersion() {
      return holder.resolver.edition.policy.version;
    },
    objects: options.objects ?? {},
    caller: async (credentials) => internals.resolve(presentedOf(credentials)),
    context: async (credentials) => internals.context(presentedOf(credentials)),
    trust: async (context) => internals.trust(context),
    who: (operation, object, whoOptions) => who(holder.resolver, operation, object, whoOptions),
    reload(policy) {
      holder.reload(policy);
      const { policyVersion } = monitor;
      settings.emit({ type: "policy_reloaded", message: `Policy ${policyVersion} is in force`, policyVersion });
    },
  };
  internalsByMonitor.set(monitor, internals);
  settings.store?.attach({
    policy: internals.policy,
    clock: settings.clock,
    validate: (tokens) => holder.resolver.adoptions.validate(tokens),
  });
  return monitor as unknown as Monitor<P, O>;
}

export const inspect = (caller: object): ReturnType<typeof TrustedCaller.internalsOf> =>
  TrustedCaller.internalsOf(TrustedCaller.from(caller));
