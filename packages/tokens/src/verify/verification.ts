// Verifies each of one request's tokens, giving a statement or a fault, and counts the work against the limits.
import {
  ASYMMETRIC_ALGORITHMS,
  HMAC_ALGORITHMS,
  isPromiseLike,
  isText,
  keyName,
  type Limits,
  type MaybePromise,
  type Statement,
  TENANT,
} from "@speaksfor/core";
import { checkLimit, Fault } from "../faults.ts";
import { type Json, quote } from "../json.ts";
import type { Jwt } from "../jwt.ts";
import { findHeaderFault, type Key, type KeySource, type Keys, publicKeys, suits } from "../keys/keys.ts";
import type { VerifierOptions } from "../types.ts";
import { whenReady } from "../when-ready.ts";
import { reportUnsplit } from "./claims.ts";
import type { Introspect } from "./introspection.ts";
import type { Issuers, KnownSpeaker, Speaker } from "./issuers.ts";
import { findSignerFault, withHeaderClaims } from "./load-balancer.ts";
import { checkTokenLimits, listLinkKeys, toStatement } from "./statement.ts";
import type { TokenEntry } from "./token-set.ts";
import { introspectedReason, lastingReason, readLifetime, timeReason } from "./validity.ts";

/** A token whose issuer only a link can name, with the names of the keys tried on it and of those that fit. */
interface UnknownIssuerToken {
  entry: TokenEntry;
  jwt: Jwt;
  iss: string;
  tried: Set<string>;
  keys: Set<string>;
}

/** An issuer with many tenants may tie a key to one of them. */
function servesTenant({ jwk: { issuer } }: Key, { tenant, spellings }: KnownSpeaker): boolean {
  return tenant === undefined || !isText(issuer) || spellings.includes(issuer.split(TENANT).join(tenant));
}

/** Names the option that would admit a sound algorithm which the issuer is not set up for. */
function findAlgorithmFault({ alg }: Json, { profile: { algorithms } }: KnownSpeaker): Fault | undefined {
  if (!isText(alg) || algorithms.includes(alg)) return undefined;
  const isShared = HMAC_ALGORITHMS.includes(alg);
  if (!isShared && !ASYMMETRIC_ALGORITHMS.includes(alg)) return undefined;
  const hasSecret = HMAC_ALGORITHMS.includes(algorithms[0] as string);
  const cure = isShared === hasSecret ? "algorithms" : isShared ? "secretEnv" : "keys or jwksUri";
  return new Fault(`its alg is ${quote(alg)}, which is not allowed (see ${cure})`);
}

function toSignatureFault({ header: { alg, kid } }: Jwt, { issuer }: KnownSpeaker, tried: readonly Key[]): Fault {
  if (tried.length > 0) return new Fault(`its signature is not that of issuer "${issuer.name}"`);
  return new Fault(`issuer "${issuer.name}" has no key for it (alg ${quote(alg)}, kid ${quote(kid)})`);
}

function settle(entry: TokenEntry, outcome: Statement | Fault): void {
  entry.outcome = outcome;
}

export class Verification {
  validUntil = Number.POSITIVE_INFINITY;
  readonly #issuers: Issuers;
  readonly #limits: Limits;
  readonly #options: Pick<VerifierOptions, "clock" | "emit">;
  readonly #counts = { signatureChecks: 0, links: 0, rules: 0 };
  readonly fromUnknownIssuers: UnknownIssuerToken[] = [];

  constructor(issuers: Issuers, limits: Limits, options: Pick<VerifierOptions, "clock" | "emit">) {
    this.#issuers = issuers;
    this.#limits = limits;
    this.#options = options;
  }

  /** Settles a token of a known issuer, and keeps any other until a trust link carries its key. */
  verify(entry: TokenEntry, jwt: Jwt): MaybePromise<void> {
    const { iss } = jwt.payload;
    if (!isText(iss)) return settle(entry, new Fault("it has no iss"));
    const configured = this.#issuers.configured(iss);
    if (configured) return this.#verifyAs(configured, entry, jwt);
    return this.#issuers.registered(iss).then((speaker) => {
      if (speaker) return speaker instanceof Fault ? settle(entry, speaker) : this.#verifyAs(speaker, entry, jwt);
      entry.outcome = findHeaderFault(jwt.header, this.#issuers.plain.algorithms);
      if (!entry.outcome) this.fromUnknownIssuers.push({ entry, jwt, iss, tried: new Set(), keys: new Set() });
    });
  }

  #verifyAs(speaker: KnownSpeaker, entry: TokenEntry, jwt: Jwt): MaybePromise<void> {
    const { source, profile, issuer } = speaker;
    if (typeof source === "function") {
      return settle(entry, new Fault(`issuer "${issuer.name}" has no keys: only its identity tokens are read`));
    }
    const finish = (fault: Fault | undefined): void => {
      const payload = profile.signers ? withHeaderClaims(jwt) : jwt.payload;
      settle(entry, fault ?? this.#toStatementIfValid(entry, payload, jwt.header, speaker));
    };
    const fault =
      findAlgorithmFault(jwt.header, speaker) ??
      findHeaderFault(jwt.header, profile.algorithms) ??
      findSignerFault(jwt, profile) ??
      this.#findSignatureFault(jwt, speaker, source);
    return whenReady(fault, finish);
  }

  async introspect(entry: TokenEntry, speaker: KnownSpeaker, introspect: Introspect): Promise<Statement | Fault> {
    const answer = await introspect(entry.text);
    if (answer instanceof Fault) return answer;
    this.#holdsUntil(answer.dueAt);
    const reason = introspectedReason(answer.payload, speaker.spellings, speaker.profile);
    return reason ? new Fault(reason) : this.#toStatementIfValid(entry, answer.payload, undefined, speaker);
  }

  /**
   * Verifies the tokens of unknown issuers with the keys in valid tokens' trust links (T5). A token that proves valid
   * adds its own links. Every key is tried on every token that it suits, so the order of tokens changes nothing.
   */
  async followLinks(valid: readonly Statement[]): Promise<void> {
    const statements = [...valid];
    for (const { trust } of statements) {
      for (const link of trust) {
        const named = this.fromUnknownIssuers.filter(({ iss }) => iss === (link as Json | null)?.issuer);
        for (const key of named.length > 0 ? publicKeys(listLinkKeys(link)) : []) {
          for (const token of named) statements.push(...(await this.#tryCarried(token, key)));
        }
      }
    }
    for (const { entry, iss, tried } of this.fromUnknownIssuers) {
      entry.outcome ??=
        tried.size > 0 ? new Fault(`no carried key of ${quote(iss)} verifies it`) : this.#issuers.unknown(iss);
    }
  }

  /** Gives the token's statement the first time that it proves valid. */
  async #tryCarried({ entry, jwt, iss, tried, keys }: UnknownIssuerToken, key: Key): Promise<Statement[]> {
    const name = keyName(key.jwk);
    if (tried.has(name)) return [];
    tried.add(name);
    if (!suits(key, jwt.header) || !(await this.#check(jwt, key))) return [];
    keys.add(name);
    if (entry.outcome) return [];
    entry.outcome = this.#toStatementIfValid(entry, jwt.payload, jwt.header, { iss, profile: this.#issuers.plain });
    if (entry.outcome instanceof Fault) return [];
    entry.outcome.keys = keys;
    return [entry.outcome];
  }

  #findSignatureFault(jwt: Jwt, speaker: KnownSpeaker, source: KeySource): MaybePromise<Fault | undefined> {
    const held = source.current(jwt.header);
    return whenReady(held, (current) => {
      if (current instanceof Fault) return current;
      const tried: Key[] = [];
      return whenReady(this.#tryKeys(jwt, speaker, current, tried), (isVerified) => {
        if (isVerified === true) return undefined;
        const { kid } = jwt.header;
        const isNamed = kid !== undefined && current.keys.some(({ jwk }) => jwk.kid === kid);
        if (!source.lookAgain || isNamed) return toSignatureFault(jwt, speaker, tried);
        // Keys that this very request waited for are as new as any.
        return source.lookAgain(isPromiseLike(held)).then(async (again) => {
          if (again instanceof Fault) return again;
          if (await this.#tryKeys(jwt, speaker, again, tried)) return undefined;
          this.#holdsUntil(0);
          return toSignatureFault(jwt, speaker, tried);
        });
      });
    });
  }

  /** Whether a key that is not yet among `tried` verifies the token. */
  #tryKeys(jwt: Jwt, speaker: KnownSpeaker, held: Keys, tried: Key[]): MaybePromise<boolean> {
    this.#holdsUntil(held.dueAt);
    for (const [index, key] of held.keys.entries()) {
      if (!suits(key, jwt.header) || !servesTenant(key, speaker)) continue;
      if (tried.some(({ jwk }) => keyName(jwk) === keyName(key.jwk))) continue;
      tried.push(key);
      const answer = this.#check(jwt, key);
      if (answer === true) return true;
      if (answer === false) continue;
      const rest = { ...held, keys: held.keys.slice(index + 1) };
      return answer.then((isVerified) => isVerified || this.#tryKeys(jwt, speaker, rest, tried));
    }
    return false;
  }

  #check(jwt: Jwt, key: Key): MaybePromise<boolean> {
    this.#count("signatureChecks", 1, "signature checks in a request");
    return key.verifies(jwt);
  }

  /** For a token that is known to come from its speaker. */
  #toStatementIfValid(entry: TokenEntry, payload: Json, header: Json | undefined, speaker: Speaker): Statement | Fault {
    const lasting = lastingReason(payload, header, speaker, entry.kind === "identity");
    if (lasting) return new Fault(lasting);
    const now = this.#options.clock();
    const lifetime = readLifetime(payload, speaker.profile);
    if (now < lifetime.from) this.#holdsUntil(lifetime.from);
    const untimely = timeReason(payload, lifetime, now);
    if (untimely) return new Fault(untimely);
    const statement = toStatement(payload, speaker, entry, lifetime.until);
    if (statement instanceof Fault) return statement;
    this.#holdsUntil(lifetime.until);
    checkTokenLimits(statement, this.#limits);
    reportUnsplit(payload, speaker, this.#options.emit);
    this.#count("links", statement.trust.length, "carried links in a request");
    this.#count("rules", statement.assignments.length + statement.grants.length, "carried rules in a request");
    return statement;
  }

  #count(limit: "signatureChecks" | "links" | "rules", more: number, what: string): void {
    this.#counts[limit] += more;
    checkLimit(this.#limits, limit, this.#counts[limit], what);
  }

  #holdsUntil(time: number): void {
    this.validUntil = Math.min(this.validUntil, time);
  }
}
