// A store's rules for `anyone` and `authenticated` are part of every caller, and any tenant can change them, as by making
// a document public. So a caller of which nothing else has changed is given the new rules, and is not made again.
import { isAuthenticated, isStoredForAll, mapHoldings, type RuleSet, type TrustedContext } from "@speaksfor/core";
import { TrustedCaller } from "../caller.ts";
import { isTraceCurrent, storeVersion } from "../directory-calls.ts";
import type { LoadedPolicy } from "../loaded-policy.ts";
import type { DirectoryStore, StoreTrace } from "../runtime/directory.ts";
import { compileHoldings } from "./stored-rules.ts";

interface Shared {
  trace: StoreTrace;
  /** A subject's holdings, with these rules in place of any earlier ones. */
  replace(holdings: readonly RuleSet[]): readonly RuleSet[];
}

const OF_AUTHENTICATED = ["authenticated", "anyone"];
const OF_ANONYMOUS = ["anyone"];

export class SharedRules {
  readonly #loaded: LoadedPolicy;
  readonly #known = new Map<readonly string[], Shared>();

  constructor(loaded: LoadedPolicy) {
    this.#loaded = loaded;
  }

  #find(store: DirectoryStore, selectors: readonly string[]): Shared | undefined {
    const known = this.#known.get(selectors);
    return known && isTraceCurrent(this.#loaded.settings, known.trace) ? known : this.#read(store, selectors);
  }

  /** Undefined when the store would need a query. */
  #read(store: DirectoryStore, selectors: readonly string[]): Shared | undefined {
    const trace = store.trace();
    const entries = store.holdings(selectors, trace);
    // The caller is then made again, which meets any failure for itself.
    if ("then" in entries) return void entries.then(undefined, () => {});
    const sets = entries.map((entry) => compileHoldings(this.#loaded, entry));
    const isOwn = (set: RuleSet): boolean => !isStoredForAll(this.#loaded.policy, set);
    const shared: Shared = { trace, replace: (holdings) => [...holdings.filter(isOwn), ...sets] };
    this.#known.set(selectors, shared);
    return shared;
  }

  /** Takes a caller of one subject whose tokens still hold. Undefined when it has to be made again. */
  renew(caller: TrustedCaller): TrustedCaller | undefined {
    const { settings, verifier } = this.#loaded;
    const origin = TrustedCaller.origin(caller);
    if (!settings.store || origin.keysVersion !== verifier.keysVersion) return undefined;
    const version = storeVersion(settings);
    const { subject: old, graph, trustedClaims, facts, awaited } = origin.contexts[0] as TrustedContext;
    const selectors = isAuthenticated(old.principal) ? OF_AUTHENTICATED : OF_ANONYMOUS;
    const shared = origin.trace?.isCurrentButForShared() && this.#find(settings.store, selectors);
    if (!shared) return undefined;
    const subject = mapHoldings(old, shared.replace);
    const { memberships, attributes, held, confinedTo } = facts;
    // Spelled out, since on Node 20 each spread of an object would cost as much as the rest of a warm decision.
    const renewed = { memberships, attributes, held: shared.replace(held), confinedTo };
    return new TrustedCaller(subject, {
      loaded: this.#loaded,
      contexts: [{ subject, graph, trustedClaims, facts: renewed, awaited }],
      incomplete: origin.incomplete,
      expiresAt: origin.expiresAt,
      keysVersion: origin.keysVersion,
      storeVersion: version,
      trace: origin.trace?.withShared(shared.trace),
    });
  }
}
