// Tokens that the service fetches about its caller. They go through the same trust policy as any other.
import {
  SpeaksforError,
  type Statement,
  type Statements,
  type TokenReport,
  type TrustedClaims,
  withTimeout,
} from "@speaksfor/core";
import { LRUCache } from "lru-cache";
import { checkWork, type LoadedPolicy } from "../loaded-policy.ts";
import type { ClaimSource } from "../types.ts";
import { type AdoptedStatements, standsAlone } from "./adopted-policy.ts";

export interface FetchedTokens extends Statements {
  validUntil: number;
  keysVersion: number;
  /** The adopted policy that it was read beside, where other links could make a difference. */
  adopted?: AdoptedStatements;
}

/** One issuer, and the `sub` by which it knows the caller. */
export interface ClaimRequest {
  issuer: string;
  subject: string;
}

/** How long a source's "nothing", or a token of its that is invalid, is remembered. */
const EMPTY_ANSWER_MS = 10_000;

const cacheKey = ({ issuer, subject }: ClaimRequest): string => `${issuer}/${subject}`;

/** Why the token that a source gave cannot be its issuer's answer. */
function faultIn(report: TokenReport, statement: Statement | undefined, wanted: ClaimRequest): string | undefined {
  if (statement === undefined) return report.reason;
  const { issuer, subject, claims } = statement;
  const astray = issuer?.name === wanted.issuer && claims.size > 0 && subject !== wanted.subject;
  return astray ? "it is not about the subject that was asked for" : undefined;
}

export class ClaimSources {
  readonly #loaded: LoadedPolicy;
  readonly #answers: LRUCache<string, FetchedTokens> | undefined;
  readonly #underWay = new Map<string, Promise<FetchedTokens>>();

  constructor(loaded: LoadedPolicy) {
    const { cacheSize, claimSources } = loaded.settings;
    this.#loaded = loaded;
    this.#answers = cacheSize > 0 && claimSources.size > 0 ? new LRUCache({ max: cacheSize }) : undefined;
  }

  /** The sources whose issuers are trusted to speak of this caller. */
  wantedFor(trustedClaims: TrustedClaims): ClaimRequest[] {
    const { settings, policy } = this.#loaded;
    if (settings.claimSources.size === 0) return [];
    const claims = policy.trust.get(trustedClaims.namespace) ?? [];
    return [...settings.claimSources.keys()].flatMap((issuer) => {
      // A group selector may yet match, or be awaited while groups are unsettled.
      const speaks = claims.some(
        (claim) => claim.issuer === issuer && (trustedClaims.matches(claim) || claim.groups.length > 0),
      );
      const subject = speaks ? trustedClaims.subjectFor(policy.outline.issuers?.[issuer]?.about) : undefined;
      return subject === undefined ? [] : [{ issuer, subject }];
    });
  }

  /** Never rejects: a source that fails is reported as a token that is unavailable. */
  async fetch(wanted: ClaimRequest, adopted: AdoptedStatements): Promise<FetchedTokens> {
    const key = cacheKey(wanted);
    const known = this.#answers?.get(key);
    if (known && this.#holds(known, adopted)) return known;
    let fetching = this.#underWay.get(key);
    if (fetching === undefined) {
      fetching = this.#ask(wanted, adopted).then((fetched) => {
        this.#underWay.delete(key);
        this.#answers?.set(key, fetched);
        return fetched;
      });
      this.#underWay.set(key, fetching);
    }
    return fetching;
  }

  #holds({ validUntil, keysVersion, adopted: beside }: FetchedTokens, adopted: AdoptedStatements): boolean {
    const { settings, verifier } = this.#loaded;
    return settings.clock() < validUntil && keysVersion === verifier.keysVersion && (beside ?? adopted) === adopted;
  }

  /** Once a fetched token is revoked, the next `fetch` asks for a new one. */
  forget(wanted: ClaimRequest, revoked: ReadonlySet<Statement>): void {
    const key = cacheKey(wanted);
    if (this.#answers?.peek(key)?.supporting.some((statement) => revoked.has(statement))) this.#answers.delete(key);
  }

  async #read(token: string | undefined, wanted: ClaimRequest, adopted: AdoptedStatements): Promise<FetchedTokens> {
    const { settings, verifier } = this.#loaded;
    const given = token === undefined ? [] : [token];
    const verified = await verifier.read({ tokens: given, kind: "fetched", beside: adopted.statements });
    checkWork(this.#loaded, verified.supporting);
    const fetched = { ...verified, adopted: standsAlone(verified) ? undefined : adopted };
    const briefly = Math.min(verified.validUntil, settings.clock() + EMPTY_ANSWER_MS);
    const [report, ...nested] = verified.tokens;
    if (report === undefined) return { ...fetched, validUntil: briefly };
    const statement = verified.supporting.find((each) => each.report === report);
    const reason = faultIn(report, statement, wanted);
    if (reason === undefined) return fetched;
    const { issuer } = wanted;
    const message = `The claim source "${issuer}" gave a token that does not count: ${reason}`;
    settings.emit({ type: "claim_source_failed", message });
    return {
      ...fetched,
      supporting: verified.supporting.filter((each) => each !== statement),
      // Under the source's name, whatever the token called itself: that issuer is now awaited (A4).
      tokens: [{ ...report, issuer, status: statement ? "dropped" : report.status, reason }, ...nested],
      validUntil: briefly,
    };
  }

  async #ask(wanted: ClaimRequest, adopted: AdoptedStatements): Promise<FetchedTokens> {
    const { issuer, subject } = wanted;
    const { settings, verifier } = this.#loaded;
    const source = settings.claimSources.get(issuer) as ClaimSource;
    const what = `The claim source "${issuer}"`;
    const abort = new AbortController();
    try {
      const token =
        (await withTimeout(source(subject, { signal: abort.signal }), settings.timeoutMs, what)) ?? undefined;
      if (token !== undefined && typeof token !== "string")
        throw new SpeaksforError("unavailable", `${what} gave no token`);
      return await this.#read(token, wanted, adopted);
    } catch (error) {
      abort.abort();
      const reason = error instanceof SpeaksforError ? error.message : `${what} could not answer`;
      settings.emit({ type: "claim_source_failed", message: reason, error });
      const report = { id: issuer, kind: "fetched", issuer, subject, status: "unavailable", reason } as const;
      return { supporting: [], tokens: [report], validUntil: 0, keysVersion: verifier.keysVersion };
    }
  }
}
