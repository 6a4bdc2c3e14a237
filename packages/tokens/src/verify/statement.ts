// From a valid token to what it says, within the limits on one token.
import {
  isRecord,
  type Limits,
  type SpeaksforClaim,
  type Statement,
  type TokenId,
  type TokenReport,
} from "@speaksfor/core";
import { checkLimit, Fault } from "../faults.ts";
import { type Json, own } from "../json.ts";
import { readClaims, readOauthScopes, withinTenant } from "./claims.ts";
import type { IssuerProfile } from "./issuer-profile.ts";
import type { Speaker } from "./issuers.ts";
import { readSubject } from "./subject.ts";

const NONE: readonly never[] = [];

/** The keys of a link, which may have any shape: the core checks links one by one (C3). */
export function listLinkKeys(link: unknown): readonly unknown[] {
  const keys = isRecord(link) && isRecord(link.keys) && link.keys.keys;
  return Array.isArray(keys) ? keys : [];
}

/** A token with an id in `jti` and another in the issuer's own claim is revoked by either. */
function listIds(payload: Json, { tokenIdClaim }: IssuerProfile): (string | undefined)[] {
  const { jti } = payload;
  const id = own(payload, tokenIdClaim) ?? jti;
  return (jti === undefined || jti === id ? [id] : [id, jti]) as (string | undefined)[];
}

export function toStatement(
  payload: Json,
  speaker: Speaker,
  { id, kind }: Pick<TokenReport, "id" | "kind">,
  expiresAt: number,
): Statement | Fault {
  const { iss, issuer, profile } = speaker;
  const named = readSubject(payload, profile.subject);
  if (named instanceof Fault) return named;
  const subject = named && withinTenant(speaker, named.name);
  if (kind === "identity" && subject === undefined) return new Fault(`it has no ${profile.subject.join(" or ")}`);
  const carried = payload.speaksfor as SpeaksforClaim | undefined;
  const { act, iat, derived_from } = payload as Partial<TokenId> & {
    act?: { sub: string | number };
    derived_from?: TokenId[];
  };
  const ids: TokenId[] = listIds(payload, profile).map((jti) => ({ iss, jti, sub: subject, iat }));
  return {
    report: { id, kind, issuer: issuer?.name ?? iss, subject, status: "valid" },
    iss,
    issuer,
    subject,
    bareSubject: named?.bare && withinTenant(speaker, named.bare),
    claims: readClaims(payload, speaker),
    trust: carried?.trust ?? NONE,
    assignments: carried?.assignments ?? NONE,
    grants: carried?.grants ?? NONE,
    restrict: carried?.restrict ?? NONE,
    actor: act && !profile.ignoresActor ? withinTenant(speaker, String(act.sub)) : undefined,
    oauthScopes: readOauthScopes(payload, profile),
    lineage: derived_from ? [...ids, ...derived_from] : ids,
    expiresAt,
    payload,
  };
}

export function checkTokenLimits({ trust, restrict, claims, oauthScopes, lineage }: Statement, limits: Limits): void {
  for (const link of trust) {
    checkLimit(limits, "keysPerLink", listLinkKeys(link).length, "keys in a link");
    if (isRecord(link) && typeof link.delegate === "number") {
      checkLimit(limits, "delegate", link.delegate, "for a link's delegate");
    }
  }
  checkLimit(limits, "restrictionSets", restrict.length, "restriction sets in a token");
  const members = restrict.reduce((sum, set) => sum + set.length, 0);
  checkLimit(limits, "restrictionMembers", members, "restriction members in a token");
  let most = Math.max(oauthScopes.length, lineage.length - 1);
  for (const values of claims.values()) if (Array.isArray(values)) most = Math.max(most, values.length);
  checkLimit(limits, "valuesPerClaim", most, "values in a claim");
}
