// From credentials to a caller, under one policy: the two stages, and the cache across them.
import {
  carriedConditionLength,
  type MaybePromise,
  NO_FACTS,
  type Principal,
  SpeaksforError,
  type Statement,
  TrustGraph,
  trustedContext,
} from "@speaksfor/core";
import { type ProveSender, type Verified, whenReady } from "@speaksfor/tokens";
import { TrustedCaller } from "../caller.ts";
import { askStore, isTraceCurrent, STORE_RETRIES, storeVersion } from "../directory-calls.ts";
import { checkWork, type LoadedPolicy } from "../loaded-policy.ts";
import type { StoreTrace } from "../runtime/directory.ts";
import type { RequestCredentials } from "../runtime/types.ts";
import { AdoptedPolicy, type AdoptedStatements, standsAlone } from "./adopted-policy.ts";
import { checkedPrincipal } from "./app-facts.ts";
import { ClaimSources } from "./claim-sources.ts";
import { DirectoryLookup } from "./directory-lookup.ts";
import { isSameAnswer, RecentCallers } from "./recent-callers.ts";
import { SharedRules } from "./shared-rules.ts";
import { endOfTurn } from "./shared-turn.ts";
import { TokenCache, type TokenSet } from "./token-cache.ts";
import { asksNobody, type Pruned, prune, pruneAtOnce } from "./trust.ts";
import { BYTES_PER_CONDITION_CHARACTER } from "./weights.ts";

/** A set of tokens, verified. */
export interface VerifiedTokens extends TokenSet {
  readonly verified: Verified;
  /** The identity token has a `cnf`. It is noted here, since a cached request would have far to go for it. */
  readonly isBound: boolean;
  /** Set when a write to the store could make a dropped token valid, by registering its issuer or adopting a link. */
  readonly trace: StoreTrace | undefined;
  /** The caller that these tokens alone make, and until when it is the same. */
  caller: TrustedCaller | undefined;
  callerUntil: number;
}

const NO_TOKENS: readonly string[] = [];

export class Resolver {
  readonly loaded: LoadedPolicy;
  readonly adoptedPolicy: AdoptedPolicy;
  readonly sources: ClaimSources;
  readonly #proveSender: ProveSender;
  readonly #cache: TokenCache<VerifiedTokens>;
  readonly #recent: RecentCallers;
  readonly #sharedRules: SharedRules;
  #anonymous: TrustedCaller | undefined;

  constructor(loaded: LoadedPolicy, proveSender: ProveSender) {
    this.loaded = loaded;
    this.adoptedPolicy = new AdoptedPolicy(loaded);
    this.#proveSender = proveSender;
    this.sources = new ClaimSources(loaded);
    this.#sharedRules = new SharedRules(loaded);
    this.#recent = new RecentCallers(loaded.settings.cacheSize);
    this.#cache = new TokenCache(loaded.settings.cacheSize);
  }

  resolve(credentials: RequestCredentials): MaybePromise<TrustedCaller> {
    const now = this.loaded.settings.clock();
    const principal = this.copyPrincipal(credentials);
    const tokenSet = this.read(credentials, now);
    if ("then" in tokenSet) return tokenSet.then((done) => this.#trust(done, credentials, principal));
    return this.#trust(tokenSet, credentials, principal, now);
  }

  /** A copy, taken before anything is awaited, since the app may use its object again. */
  copyPrincipal({ identity, principal }: RequestCredentials): Principal | undefined {
    return principal === undefined || identity !== undefined ? undefined : checkedPrincipal(this.loaded, principal);
  }

  /** The first stage. The proof of possession is checked for each request, whatever is cached. */
  read(credentials: RequestCredentials, now: number): MaybePromise<VerifiedTokens> {
    if (credentials.revision !== undefined) return this.#readAfterRevision(credentials);
    const cached = this.#findCached(credentials, now);
    if (cached) return this.#proven(cached, credentials);
    if (credentials.identity === undefined && !credentials.tokens?.length) return this.#readNew(credentials);
    return endOfTurn().then(() => this.#readNew(credentials));
  }

  #findCached({ identity, tokens = NO_TOKENS }: RequestCredentials, now: number): VerifiedTokens | undefined {
    const cached = this.#cache.get(identity, tokens);
    return cached && this.holds(cached, now) ? cached : undefined;
  }

  /** Another request of the same turn may have brought the same tokens. */
  #readNew(credentials: RequestCredentials): MaybePromise<VerifiedTokens> {
    const found = this.#findCached(credentials, this.loaded.settings.clock()) ?? this.#verify(credentials);
    return whenReady(found, (tokenSet) => this.#proven(tokenSet, credentials));
  }

  holds({ verified, trace }: VerifiedTokens, now: number): boolean {
    const { settings, verifier } = this.loaded;
    if (!(now < verified.validUntil) || verified.keysVersion !== verifier.keysVersion) return false;
    return isTraceCurrent(settings, trace);
  }

  async #readAfterRevision({ revision, ...credentials }: RequestCredentials): Promise<VerifiedTokens> {
    const { settings } = this.loaded;
    await askStore(settings, () => settings.store?.reach(revision as string));
    return this.read(credentials, settings.clock());
  }

  #proven(tokenSet: VerifiedTokens, { sender }: RequestCredentials): MaybePromise<VerifiedTokens> {
    if (!tokenSet.isBound && sender === undefined) return tokenSet;
    const { identity } = tokenSet.verified;
    return (
      (identity && this.#proveSender(identity, tokenSet.identity as string, sender)?.then(() => tokenSet)) ?? tokenSet
    );
  }

  #verify({ identity, tokens = NO_TOKENS }: RequestCredentials): MaybePromise<VerifiedTokens> {
    const { settings, verifier } = this.loaded;
    const trace = settings.store?.trace({ everyIssuer: true });
    return whenReady(settings.store && this.adoptedPolicy.current(trace), (adopted) =>
      whenReady(verifier.readNow({ identity, tokens, beside: adopted?.statements }), (verified) =>
        this.#keepTokens({ identity, tokens }, verified, adopted, trace),
      ),
    );
  }

  #keepTokens(
    { identity, tokens }: Omit<TokenSet, "weight">,
    read: Verified,
    adopted: AdoptedStatements | undefined,
    trace: StoreTrace | undefined,
  ): VerifiedTokens {
    let verified = read;
    const statements = verified.identity ? [verified.identity, ...verified.supporting] : verified.supporting;
    const carries = verified.supporting.length > 0;
    if (carries) checkWork(this.loaded, statements);
    const leansOnStore = adopted !== undefined && !standsAlone(verified);
    // An adopted link also comes and goes with no write, as when its issuer's keys can be reached again.
    if (leansOnStore) verified = { ...verified, validUntil: Math.min(verified.validUntil, adopted.validUntil) };
    const tokenSet: VerifiedTokens = {
      identity,
      tokens: tokens.length > 0 ? [...tokens] : NO_TOKENS,
      weight: carries ? BYTES_PER_CONDITION_CHARACTER * carriedConditionLength(statements) : 0,
      verified,
      isBound: verified.identity?.payload.cnf !== undefined,
      trace: leansOnStore ? trace : undefined,
      caller: undefined,
      callerUntil: 0,
    };
    // Junk alone earns no place in the cache.
    const isJunk = tokens.length > 0 && statements.length === 0;
    if (verified.validUntil > 0 && !isJunk) this.#cache.set(tokenSet);
    return tokenSet;
  }

  /** The second stage. The credentials' principal is one that `copyPrincipal` gave. */
  trust(tokenSet: VerifiedTokens, credentials: RequestCredentials): MaybePromise<TrustedCaller> {
    return this.#trust(tokenSet, credentials, credentials.principal);
  }

  #trust(
    tokenSet: VerifiedTokens,
    credentials: RequestCredentials,
    principal: Principal | undefined,
    now = this.loaded.settings.clock(),
  ): MaybePromise<TrustedCaller> {
    const { caller } = tokenSet;
    if (principal === undefined && caller && now < tokenSet.callerUntil) {
      if (this.#isOfNow(caller)) return caller;
      tokenSet.caller = this.#sharedRules.renew(caller);
      if (tokenSet.caller) return tokenSet.caller;
    }
    const recent = this.#recent.find(tokenSet, principal);
    if (recent && now < recent.until && this.#isOfNow(recent.caller)) {
      const { exchange } = recent;
      if (exchange === undefined) return recent.caller;
      // The first question depends on the credentials alone, so it is the one that pruning would begin with.
      const lookup = new DirectoryLookup(this.loaded, exchange.name);
      return lookup.askFunction(exchange.groups, () =>
        isSameAnswer(exchange, lookup.facts) ? recent.caller : this.#prune(tokenSet, credentials, principal, lookup),
      );
    }
    if (!asksNobody(this.loaded)) return this.#prune(tokenSet, credentials, principal);
    return this.#keepCaller(tokenSet, principal, pruneAtOnce(this.loaded, tokenSet.verified, principal), 0);
  }

  #isOfNow(caller: TrustedCaller): boolean {
    const { settings, verifier } = this.loaded;
    const { keysVersion, storeVersion: version, trace } = TrustedCaller.origin(caller);
    if (keysVersion !== verifier.keysVersion) return false;
    return trace ? isTraceCurrent(settings, trace) : version === storeVersion(settings);
  }

  isCurrent(caller: TrustedCaller): boolean {
    const { loaded, expiresAt } = TrustedCaller.origin(caller);
    if (loaded !== this.loaded || !(loaded.settings.clock() < expiresAt)) return false;
    try {
      return this.#isOfNow(caller);
    } catch {
      return false;
    }
  }

  /** Whether an issuer that was registered at run time, and verified one of the tokens, has changed or gone since. */
  async #lostIssuer({ identity, supporting }: Verified, trace?: StoreTrace): Promise<boolean> {
    const { settings } = this.loaded;
    const registered = [identity, ...supporting].filter(
      (each): each is Statement => each?.issuer?.authority !== undefined,
    );
    let isLost = false;
    // Each is asked about, so that each is in the trace.
    for (const { iss, issuer } of registered) {
      const current = await askStore(settings, () => settings.store?.issuer(iss, trace));
      isLost ||= current?.authority !== issuer?.authority;
    }
    return isLost;
  }

  async #prune(
    first: VerifiedTokens,
    credentials: RequestCredentials,
    principal: Principal | undefined,
    begun?: DirectoryLookup,
  ): Promise<TrustedCaller> {
    const { loaded, sources } = this;
    const { settings } = loaded;
    let tokenSet = first;
    for (let attempt = 0; ; attempt++) {
      // Read before the store is asked, so that a caller which may have missed a write is never taken for current.
      const version = storeVersion(settings);
      const trace = settings.store?.trace();
      const isOutdated = attempt > 0 && !isTraceCurrent(settings, tokenSet.trace);
      if (trace && ((await this.#lostIssuer(tokenSet.verified, trace)) || isOutdated)) {
        tokenSet = await this.#verify(credentials);
        // For the trace: the tokens may now rest on other issuers.
        await this.#lostIssuer(tokenSet.verified, trace);
      }
      if (tokenSet.trace) trace?.include(tokenSet.trace);
      const { verified } = tokenSet;
      const adopted = await this.adoptedPolicy.current(trace);
      const pruned = await prune({ loaded, sources, adopted, context: verified, principal, trace, begun });
      if (!isTraceCurrent(settings, trace)) {
        if (attempt < STORE_RETRIES) continue;
        // The keys of one registration must not be joined to the confinement of another.
        if (await this.#lostIssuer(verified))
          throw new SpeaksforError("unavailable", "The token's issuer keeps changing");
      }
      return this.#keepCaller(tokenSet, principal, pruned, version, trace);
    }
  }

  #keepCaller(
    tokenSet: VerifiedTokens,
    principal: Principal | undefined,
    { trusted, incomplete, validUntil, soleLookup }: Pruned,
    storeVersion: number,
    trace?: StoreTrace,
  ): TrustedCaller {
    const { loaded } = this;
    const { verified } = tokenSet;
    const caller = new TrustedCaller(trusted.subject, {
      loaded,
      contexts: [trusted],
      principal,
      incomplete,
      expiresAt: trusted.subject.expiresAt ?? Number.POSITIVE_INFINITY,
      keysVersion: verified.keysVersion,
      storeVersion,
      trace,
    });
    const until = Math.min(verified.validUntil, validUntil);
    const askedApp = loaded.settings.directory !== undefined && caller.id !== undefined;
    if (principal === undefined && !askedApp) {
      tokenSet.caller = caller;
      tokenSet.callerUntil = until;
    } else if (loaded.settings.store === undefined && (soleLookup || !askedApp)) {
      this.#recent.keep({ caller, until, tokenSet }, principal, soleLookup);
    }
    return caller;
  }

  anonymous(): TrustedCaller {
    if (this.#anonymous === undefined) {
      const { loaded } = this;
      const graph = new TrustGraph(loaded.policy, loaded.checker, { supporting: [], tokens: [] });
      const trusted = trustedContext({
        graph,
        trustedClaims: undefined,
        facts: NO_FACTS,
        members: new Map(),
        compile: loaded.compile,
      });
      const origin = { loaded, contexts: [trusted], incomplete: false, expiresAt: 0, keysVersion: 0, storeVersion: 0 };
      this.#anonymous = new TrustedCaller(trusted.subject, origin);
    }
    return this.#anonymous;
  }
}
