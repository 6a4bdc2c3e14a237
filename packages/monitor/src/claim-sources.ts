// Tokens that the service fetches about its caller. They go through the same trust policy as any other.
import { namespaceOfIssuer, SpeaksforError, type Standing, type Statement, type Statements } from "@speaksfor/core";
import { LRUCache } from "lru-cache";
import type { Edition } from "./edition.ts";
import { withTimeout } from "./timeout.ts";
import type { ClaimSource } from "./types.ts";

export interface Fetched extends Statements {
  validUntil: number;
  keysVersion: number;
}

/** One issuer, and the `sub` by which it knows the caller. */
export interface Wanted {
  issuer: string;
  subject: string;
}

/** How long a source's "nothing", or a token of its that is invalid, is remembered. */
const EMPTY_ANSWER_MS = 10_000;

const keyOf = ({ issuer, subject }: Wanted): string => `${issuer}/${subject}`;

export class ClaimSources {
  readonly #edition: Edition;
  readonly #answers: LRUCache<string, Fetched> | undefined;
  readonly #underWay = new Map<string, Promise<Fetched>>();

  constructor(edition: Edition) {
    const { cacheSize, claimSources } = edition.settings;
    this.#edition = edition;
    this.#answers = cacheSize > 0 && claimSources.size > 0 ? new LRUCache({ max: cacheSize }) : undefined;
  }

  /** The sources whose issuers are trusted to speak of this caller. */
  wantedFor(standing: Standing): Wanted[] {
    const { settings, policy } = this.#edition;
    return [...settings.claimSources.keys()].flatMap((issuer) => {
      const claims = policy.trust.get(namespaceOfIssuer(policy.outline, issuer)) ?? [];
      if (namespaceOfIssuer(policy.outline, issuer) !== standing.namespace) return [];
      // A group selector may yet match, or be awaited while groups are unsettled.
      const speaks = claims.some(
        (claim) => claim.issuer === issuer && (standing.matches(claim) || claim.groups.length > 0),
      );
      const subject = speaks ? standing.subjectFor(policy.outline.issuers?.[issuer]?.about) : undefined;
      return subject === undefined ? [] : [{ issuer, subject }];
    });
  }

  /** Never rejects: a source that fails is reported as a token that is unavailable. */
  async fetch(wanted: Wanted): Promise<Fetched> {
    const { settings, verifier } = this.#edition;
    const key = keyOf(wanted);
    const known = this.#answers?.get(key);
    if (known && settings.clock() < known.validUntil && known.keysVersion === verifier.keysVersion) return known;
    let fetching = this.#underWay.get(key);
    if (fetching === undefined) {
      fetching = this.#ask(wanted).then((fetched) => {
        this.#underWay.delete(key);
        this.#answers?.set(key, fetched);
        return fetched;
      });
      this.#underWay.set(key, fetching);
    }
    return fetching;
  }

  /** Once a fetched token is revoked, the next request asks for a new one. */
  forget(wanted: Wanted, revoked: ReadonlySet<Statement>): void {
    const key = keyOf(wanted);
    if (this.#answers?.peek(key)?.supporting.some((statement) => revoked.has(statement))) this.#answers.delete(key);
  }

  async #ask({ issuer, subject }: Wanted): Promise<Fetched> {
    const { settings, verifier } = this.#edition;
    const source = settings.claimSources.get(issuer) as ClaimSource;
    const what = `The claim source "${issuer}"`;
    const abort = new AbortController();
    try {
      const token =
        (await withTimeout(source(subject, { signal: abort.signal }), settings.timeoutMs, what)) ?? undefined;
      if (token !== undefined && typeof token !== "string")
        throw new SpeaksforError("unavailable", `${what} gave no token`);
      const verified = await verifier.read({ tokens: token === undefined ? [] : [token], kind: "fetched" });
      const longest = verified.supporting.length > 0 ? Number.POSITIVE_INFINITY : settings.clock() + EMPTY_ANSWER_MS;
      return { ...verified, validUntil: Math.min(verified.validUntil, longest) };
    } catch (error) {
      abort.abort();
      const reason = error instanceof SpeaksforError ? error.message : `${what} could not answer`;
      settings.emit({ type: "claim_source_failed", message: reason, error });
      const report = { id: issuer, kind: "fetched", issuer, subject, status: "unavailable", reason } as const;
      return { supporting: [], tokens: [report], validUntil: 0, keysVersion: verifier.keysVersion };
    }
  }
}
