// From credentials to a caller, under one edition of the policy: the two stages, and the cache across them.
import {
  carriedConditionLength,
  type Principal,
  SILENCE,
  type Statement,
  TrustGraph,
  trustedContext,
} from "@speaksfor/core";
import type { ProveSender, Verified } from "@speaksfor/tokens";
import { Adoptions, standsAlone } from "./adoption.ts";
import { TrustedCaller } from "./caller.ts";
import { ClaimSources } from "./claim-sources.ts";
import type { Edition } from "./edition.ts";
import { checkedPrincipal } from "./facts.ts";
import type { Presented, Soon } from "./internals.ts";
import { prune } from "./pruning.ts";
import { askStore, storeVersion } from "./store.ts";
import { type Keyed, TokenCache } from "./token-cache.ts";
import { checkWork } from "./work.ts";

/** A set of tokens, verified. */
export interface Reading extends Keyed {
  readonly verified: Verified;
  /** Set when a write to the store could make a dropped token valid, by registering its issuer or adopting a link. */
  readonly storeVersion: number | undefined;
  /** The caller that these tokens alone make, and until when it is the same. */
  caller: TrustedCaller | undefined;
  callerUntil: number;
}

const BYTES_PER_CONDITION_CHARACTER = 40;

const NO_TOKENS: readonly string[] = [];

/** How often a caller is made again because a write to the store landed part way. */
const RETRIES = 2;

export class Resolver {
  readonly edition: Edition;
  readonly adoptions: Adoptions;
  readonly sources: ClaimSources;
  readonly #proveSender: ProveSender;
  readonly #cache: TokenCache<Reading>;
  #anonymous: TrustedCaller | undefined;

  constructor(edition: Edition, proveSender: ProveSender) {
    this.edition = edition;
    this.adoptions = new Adoptions(edition);
    this.#proveSender = proveSender;
    this.sources = new ClaimSources(edition);
    this.#cache = new TokenCache(edition.settings.cacheSize);
  }

  resolve(presented: Presented): Soon<TrustedCaller> {
    const now = this.edition.settings.clock();
    const principal = this.#principalOf(presented);
    const reading = this.read(presented, now);
    if (reading instanceof Promise) return reading.then((done) => this.#trust(done, presented, principal));
    return this.#trust(reading, presented, principal, now);
  }

  /** A copy, taken before anything is awaited, since the app may use its object again. */
  #principalOf({ identity, principal }: Presented): Principal | undefined {
    return principal === undefined || identity !== undefined ? undefined : checkedPrincipal(this.edition, principal);
  }

  /** The first stage. The proof of possession is checked for each request, whatever is cached. */
  read(presented: Presented, now: number): Soon<Reading> {
    if (presented.revision !== undefined) return this.#readAfterRevision(presented);
    const cached = this.#cache.get(presented.identity, presented.tokens ?? NO_TOKENS);
    if (cached && this.holds(cached, now)) return this.#proven(cached, presented);
    return this.#verify(presented).then((reading) => this.#proven(reading, presented));
  }

  holds({ verified, storeVersion: version }: Reading, now: number): boolean {
    const { settings, verifier } = this.edition;
    if (!(now < verified.validUntil) || verified.keysVersion !== verifier.keysVersion) return false;
    return version === undefined || version === storeVersion(settings);
  }

  async #readAfterRevision({ revision, ...presented }: Presented): Promise<Reading> {
    const { settings } = this.edition;
    await askStore(settings, () => settings.store?.reach(revision as string));
    return this.read(presented, settings.clock());
  }

  #proven(reading: Reading, { sender }: Presented): Soon<Reading> {
    const { identity } = reading.verified;
    return (
      (identity && this.#proveSender(identity, reading.identity as string, sender)?.then(() => reading)) ?? reading
    );
  }

  async #verify({ identity, tokens = NO_TOKENS }: Presented): Promise<Reading> {
    const { settings, verifier } = this.edition;
    const version = storeVersion(settings);
    const adopted = settings.store && (await this.adoptions.current());
    let verified = await verifier.read({ identity, tokens, beside: adopted?.statements });
    const statements = verified.identity ? [verified.identity, ...verified.supporting] : verified.supporting;
    const carries = verified.supporting.length > 0;
    if (carries) checkWork(this.edition, statements);
    const leansOnStore = adopted !== undefined && !standsAlone(verified);
    // An adopted link also comes and goes with no write, as when its issuer's keys can be reached again.
    if (leansOnStore) verified = { ...verified, validUntil: Math.min(verified.validUntil, adopted.validUntil) };
    const reading: Reading = {
      identity,
      tokens: tokens.length > 0 ? [...tokens] : NO_TOKENS,
      weight: carries ? BYTES_PER_CONDITION_CHARACTER * carriedConditionLength(statements) : 0,
      verified,
      storeVersion: leansOnStore ? version : undefined,
      caller: undefined,
      callerUntil: 0,
    };
    // Junk alone earns no place in the cache.
    const isJunk = tokens.length > 0 && statements.length === 0;
    if (verified.validUntil > 0 && !isJunk) this.#cache.set(reading);
    return reading;
  }

  /** The second stage. */
  trust(reading: Reading, presented: Presented): Soon<TrustedCaller> {
    return this.#trust(reading, presented, this.#principalOf(presented));
  }

  #trust(
    reading: Reading,
    presented: Presented,
    principal: Principal | undefined,
    now = this.edition.settings.clock(),
  ): Soon<TrustedCaller> {
    const { caller } = reading;
    if (principal === undefined && caller && now < reading.callerUntil && this.#isOfNow(caller)) return caller;
    return this.#prune(reading, presented, principal);
  }

  #isOfNow(caller: TrustedCaller): boolean {
    const { settings, verifier } = this.edition;
    const { keysVersion, storeVersion: version } = TrustedCaller.originOf(caller);
    return keysVersion === verifier.keysVersion && version === storeVersion(settings);
  }

  isCurrent(caller: TrustedCaller): boolean {
    const { edition, expiresAt } = TrustedCaller.originOf(caller);
    if (edition !== this.edition || !(edition.settings.clock() < expiresAt)) return false;
    try {
      return this.#isOfNow(caller);
    } catch {
      return false;
    }
  }

  /** Whether an issuer that was registered at run time, and verified one of the tokens, has changed or gone since. */
  async #lostIssuer({ identity, supporting }: Verified): Promise<boolean> {
    const { settings } = this.edition;
    const registered = [identity, ...supporting].filter(
      (each): each is Statement => each?.issuer?.authority !== undefined,
    );
    for (const { iss, issuer } of registered) {
      if ((await askStore(settings, () => settings.store?.issuer(iss)))?.authority !== issuer?.authority) return true;
    }
    return false;
  }

  async #prune(first: Reading, presented: Presented, principal: Principal | undefined): Promise<TrustedCaller> {
    const { edition } = this;
    const { settings } = edition;
    let reading = first;
    for (let attempt = 0; ; attempt++) {
      // Read before the store is asked, so that a caller which may have missed a write is never taken for current.
      const version = storeVersion(settings);
      if (settings.store && (await this.#lostIssuer(reading.verified))) reading = await this.#verify(presented);
      const { verified } = reading;
      const adopted = await this.adoptions.current();
      const pruned = await prune({ edition, sources: this.sources, adopted, context: verified, principal });
      if (version !== storeVersion(settings) && attempt < RETRIES) continue;
      const caller = new TrustedCaller(pruned.trusted.subject, {
        edition,
        contexts: [pruned.trusted],
        incomplete: pruned.incomplete,
        expiresAt: pruned.trusted.subject.expiresAt ?? Number.POSITIVE_INFINITY,
        keysVersion: verified.keysVersion,
        storeVersion: version,
      });
      // Nothing tells when the app's own tables change, so their answer is never kept.
      if (principal === undefined && (settings.directory === undefined || caller.id === undefined)) {
        reading.caller = caller;
        reading.callerUntil = Math.min(verified.validUntil, pruned.validUntil);
      }
      return caller;
    }
  }

  anonymous(): TrustedCaller {
    if (this.#anonymous === undefined) {
      const { edition } = this;
      const graph = new TrustGraph(edition.policy, edition.checker, { supporting: [], tokens: [] });
      const trusted = trustedContext({
        graph,
        standing: undefined,
        word: SILENCE,
        members: new Map(),
        compile: edition.compile,
      });
      const origin = { edition, contexts: [trusted], incomplete: false, expiresAt: 0, keysVersion: 0, storeVersion: 0 };
      this.#anonymous = new TrustedCaller(trusted.subject, origin);
    }
    return this.#anonymous;
  }
}
