import { isPrincipal } from "@speaksfor/core";
import { compact, optional, quote, readFields, readText, readTime, refuse } from "../input.ts";
import { namesOf } from "../policy.ts";
import { pair, REVOKED_PRINCIPALS, REVOKED_TOKENS } from "../store/sources.ts";
import type { Revocation } from "../types.ts";
import { type Action, type Writing, wrote } from "./writing.ts";

/** A revocation is never lifted, so a time far ahead would lock someone out for good. */
const MOST_AHEAD_MS = 24 * 60 * 60 * 1000;

async function revokeToken(iss: string, jti: string, expiresAt: Date | undefined, writing: Writing): Promise<boolean> {
  const policy = writing.parts.policy();
  if (Object.hasOwn(policy.issuers ?? {}, iss) && !namesOf(policy).issValues.has(iss)) {
    refuse(`iss must be the token's iss claim, and ${quote(iss)} is the issuer's name in the policy`);
  }
  const expires_at = expiresAt?.getTime() ?? null;
  const insert = writing.db
    .insertInto("speaksfor_revoked_tokens")
    .values({ iss, jti, expires_at })
    .onConflict((conflict) => {
      // A repeat can make it last longer, and never shorter.
      const update = conflict.columns(["iss", "jti"]).doUpdateSet({ expires_at });
      const column = "speaksfor_revoked_tokens.expires_at";
      return expires_at === null ? update.where(column, "is not", null) : update.where(column, "<", expires_at);
    });
  const changed = wrote(await insert.executeTakeFirst());
  if (changed) writing.touch(REVOKED_TOKENS, pair(iss, jti));
  return changed;
}

async function revokePrincipal(principal: string, issued_until: number, writing: Writing): Promise<boolean> {
  await writing.checkNamespaces([principal]);
  if (issued_until > writing.parts.clock() + MOST_AHEAD_MS) refuse("issuedUntil must be at most a day ahead");
  const insert = writing.db
    .insertInto("speaksfor_revoked_principals")
    .values({ principal, issued_until })
    .onConflict((conflict) =>
      conflict
        .column("principal")
        .doUpdateSet({ issued_until })
        .where("speaksfor_revoked_principals.issued_until", "<", issued_until),
    );
  const changed = wrote(await insert.executeTakeFirst());
  if (changed) writing.touch(REVOKED_PRINCIPALS, principal);
  return changed;
}

export const revoke: Action<Revocation<Date>> = {
  read(input) {
    const fields = readFields(input, "the revocation", ["iss", "jti", "expiresAt", "principal", "issuedUntil"]);
    if (!("principal" in fields)) {
      readFields(fields, "the revocation of a token", ["iss", "jti", "expiresAt"]);
      const expiresAt = optional(readTime)(fields.expiresAt, "expiresAt");
      return compact({ iss: readText(fields.iss, "iss"), jti: readText(fields.jti, "jti"), expiresAt });
    }
    readFields(fields, "the revocation of a principal", ["principal", "issuedUntil"]);
    const principal = readText(fields.principal, "principal");
    if (!isPrincipal(principal)) refuse(`principal must be a full name, such as "corp/ann", not ${quote(principal)}`);
    return compact({ principal, issuedUntil: optional(readTime)(fields.issuedUntil, "issuedUntil") });
  },
  prepare: async (revocation, parts) =>
    "principal" in revocation ? { issuedUntil: new Date(parts.clock()), ...revocation } : revocation,
  apply: (revocation, writing) =>
    "principal" in revocation
      ? revokePrincipal(revocation.principal, Number(revocation.issuedUntil), writing)
      : revokeToken(revocation.iss, revocation.jti, revocation.expiresAt, writing),
};
