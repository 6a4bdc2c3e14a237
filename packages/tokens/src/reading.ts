// One request's tokens, each taken to its outcome.
import { keyName, type Limits, type Statement, TENANT } from "@speaksfor/core";
import type { Entry } from "./collect.ts";
import { enforce, Fault } from "./faults.ts";
import type { Introspect } from "./introspection.ts";
import type { Issuers, KnownSpeaker, Speaker } from "./issuers.ts";
import { isText, type Json, quote } from "./json.ts";
import type { Jwt } from "./jwt.ts";
import { headerFault, type Key, type KeySource, type Keys, publicKeys, suits } from "./keys.ts";
import { enforceTokenLimits, keysOfLink, statementOf } from "./statement.ts";
import { introspectedReason, lastingReason, lifetimeOf, timeReason } from "./validity.ts";

/** A token whose issuer only a link can name, with the names of the keys tried on it and of those that fit. */
interface Stranger {
  entry: Entry;
  jwt: Jwt;
  iss: string;
  tried: Set<string>;
  keys: Set<string>;
}

/** An issuer with many tenants may tie a key to one of them. */
function servesTenant({ jwk: { issuer } }: Key, { tenant, spellings }: KnownSpeaker): boolean {
  return tenant === undefined || !isText(issuer) || spellings.includes(issuer.split(TENANT).join(tenant));
}

export class Reading {
  validUntil = Number.POSITIVE_INFINITY;
  readonly #issuers: Issuers;
  readonly #limits: Limits;
  readonly #clock: () => number;
  readonly #counts = { signatureChecks: 0, links: 0, rules: 0 };
  readonly strangers: Stranger[] = [];

  constructor(issuers: Issuers, limits: Limits, clock: () => number) {
    this.#issuers = issuers;
    this.#limits = limits;
    this.#clock = clock;
  }

  /** Settles a token of a known issuer, and puts any other among the strangers. */
  async verify(entry: Entry, jwt: Jwt): Promise<void> {
    const { iss } = jwt.payload;
    if (!isText(iss)) {
      entry.outcome = new Fault("it has no iss");
      return;
    }
    const speaker = this.#issuers.configured(iss) ?? (await this.#issuers.registered(iss));
    if (speaker instanceof Fault) entry.outcome = speaker;
    else if (!speaker) {
      entry.outcome = headerFault(jwt.header, this.#issuers.plain.algorithms);
      if (!entry.outcome) this.strangers.push({ entry, jwt, iss, tried: new Set(), keys: new Set() });
    } else if (typeof speaker.source === "function") {
      entry.outcome = new Fault(`issuer "${speaker.issuer.name}" has no keys: only its identity tokens are read`);
    } else {
      entry.outcome =
        headerFault(jwt.header, speaker.profile.algorithms) ??
        (await this.#signatureFault(jwt, speaker, speaker.source)) ??
        this.#judge(entry, jwt.payload, jwt.header, speaker);
    }
  }

  async introspect(entry: Entry, speaker: KnownSpeaker, introspect: Introspect): Promise<Statement | Fault> {
    const answer = await introspect(entry.text);
    if (answer instanceof Fault) return answer;
    this.#holdsUntil(answer.dueAt);
    const reason = introspectedReason(answer.payload, speaker.spellings, speaker.profile);
    return reason ? new Fault(reason) : this.#judge(entry, answer.payload, undefined, speaker);
  }

  /**
   * Rule T5, as a fixed point: each valid token's links lend keys to the strangers, and a stranger that becomes valid
   * lends its own. Every key is tried on every token that it suits, so the order of tokens changes nothing.
   */
  async followLinks(valid: readonly Statement[]): Promise<void> {
    const lenders = [...valid];
    for (const { trust } of lenders) {
      for (const link of trust) {
        const named = this.strangers.filter(({ iss }) => iss === (link as Json | null)?.issuer);
        for (const key of named.length > 0 ? publicKeys(keysOfLink(link)) : []) {
          for (const stranger of named) lenders.push(...(await this.#tryCarried(stranger, key)));
        }
      }
    }
    for (const { entry, iss, tried } of this.strangers) {
      entry.outcome ??=
        tried.size > 0 ? new Fault(`no carried key of ${quote(iss)} verifies it`) : this.#issuers.unknown(iss);
    }
  }

  /** Gives the stranger's statement the first time that it proves valid. */
  async #tryCarried({ entry, jwt, iss, tried, keys }: Stranger, key: Key): Promise<Statement[]> {
    const name = keyName(key.jwk);
    if (tried.has(name)) return [];
    tried.add(name);
    if (!suits(key, jwt.header) || !(await this.#check(jwt, key))) return [];
    keys.add(name);
    if (entry.outcome) return [];
    entry.outcome = this.#judge(entry, jwt.payload, jwt.header, { iss, profile: this.#issuers.plain });
    if (entry.outcome instanceof Fault) return [];
    entry.outcome.keys = keys;
    return [entry.outcome];
  }

  async #signatureFault(jwt: Jwt, speaker: KnownSpeaker, source: KeySource): Promise<Fault | undefined> {
    const { alg, kid } = jwt.header;
    const tried: Key[] = [];
    const verifiedBy = async ({ keys, dueAt }: Keys): Promise<boolean> => {
      this.#holdsUntil(dueAt);
      for (const key of keys) {
        if (!suits(key, jwt.header) || !servesTenant(key, speaker)) continue;
        if (tried.some(({ jwk }) => keyName(jwk) === keyName(key.jwk))) continue;
        tried.push(key);
        if (await this.#check(jwt, key)) return true;
      }
      return false;
    };

    const held = source.current();
    const current = "then" in held ? await held : held;
    if (current instanceof Fault) return current;
    if (await verifiedBy(current)) return undefined;
    const isNamed = kid !== undefined && current.keys.some(({ jwk }) => jwk.kid === kid);
    if (source.lookAgain && !isNamed) {
      // Keys that this very request waited for are as new as any.
      const again = await source.lookAgain("then" in held);
      if (again instanceof Fault) return again;
      if (await verifiedBy(again)) return undefined;
      this.#holdsUntil(0);
    }
    const { name } = speaker.issuer;
    if (tried.length > 0) return new Fault(`its signature is not that of issuer "${name}"`);
    return new Fault(`issuer "${name}" has no key for it (alg ${quote(alg)}, kid ${quote(kid)})`);
  }

  #check(jwt: Jwt, key: Key): Promise<boolean> {
    this.#count("signatureChecks", 1, "signature checks in a request");
    return key.verifies(jwt);
  }

  /** For a token that is known to come from its speaker. */
  #judge(entry: Entry, payload: Json, header: Json | undefined, speaker: Speaker): Statement | Fault {
    const lasting = lastingReason(payload, header, speaker, entry.kind === "identity");
    if (lasting) return new Fault(lasting);
    const now = this.#clock();
    const lifetime = lifetimeOf(payload, speaker.profile);
    if (now < lifetime.from) this.#holdsUntil(lifetime.from);
    const untimely = timeReason(payload, lifetime, now);
    if (untimely) return new Fault(untimely);
    const statement = statementOf(payload, speaker, entry, lifetime.until);
    if (statement instanceof Fault) return statement;
    this.#holdsUntil(lifetime.until);
    enforceTokenLimits(statement, this.#limits);
    this.#count("links", statement.trust.length, "carried links in a request");
    this.#count("rules", statement.assignments.length + statement.grants.length, "carried rules in a request");
    return statement;
  }

  #count(limit: "signatureChecks" | "links" | "rules", more: number, what: string): void {
    this.#counts[limit] += more;
    enforce(this.#limits, limit, this.#counts[limit], what);
  }

  #holdsUntil(time: number): void {
    this.validUntil = Math.min(this.validUntil, time);
  }
}
