// Finds claims in a token's payload (C4). The core then reads each as its declared type.
import { type ClaimMapping, type ClaimPath, isRecord, isText, UNREADABLE } from "@speaksfor/core";
import type { Emit } from "../events.ts";
import { type Json, own, quote } from "../json.ts";
import type { IssuerProfile } from "./issuer-profile.ts";
import type { Speaker } from "./issuers.ts";

/** Undefined when the claim is absent or null, and `UNREADABLE` when the path runs into what is no object. */
export function valueAt(payload: Json, path: ClaimPath): unknown {
  let value: unknown = payload;
  for (const key of path) {
    if (!isRecord(value)) return UNREADABLE;
    value = own(value, key) ?? undefined;
    if (value === undefined) break;
  }
  return value;
}

/** Text in brackets is unreadable: split, its first and last values would match nothing. */
function splitText(claim: unknown, separator: string): unknown {
  if (claim === undefined) return undefined;
  const texts = [claim].flat();
  if (!texts.every((text) => typeof text === "string") || texts.some((text) => /^\s*[[{]/.test(text)))
    return UNREADABLE;
  return texts.flatMap((text) => text.split(separator).map((value) => value.trim())).filter(isText);
}

function isFromOwnClient({ client_id, azp, aud }: Json, { audiences }: IssuerProfile): boolean {
  const isOwn = (name: unknown): boolean => audiences.includes(name as string);
  return isOwn(client_id ?? azp) || [aud].flat().every(isOwn);
}

function mapped(payload: Json, mapping: ClaimMapping, profile: IssuerProfile): unknown {
  if ("union" in mapping) {
    const parts = mapping.union.map((part) => mapped(payload, part, profile)).filter((part) => part !== undefined);
    if (parts.includes(UNREADABLE)) return UNREADABLE;
    return parts.length === 0 ? undefined : [...new Set(parts.flat())];
  }
  if ("split" in mapping) return splitText(valueAt(payload, mapping.path), mapping.split);
  if (!("keysOf" in mapping)) return valueAt(payload, mapping);
  const { keysOf, having, ownClientOnly } = mapping;
  if (ownClientOnly && !isFromOwnClient(payload, profile)) return undefined;
  const object = valueAt(payload, keysOf);
  if (!isRecord(object)) return object === undefined ? undefined : UNREADABLE;
  return Object.keys(object).filter((key) => {
    const inner = object[key];
    return having === undefined || (isRecord(inner) && Object.hasOwn(inner, having));
  });
}

/** Tenants choose their own names, so each tenant's are kept apart, as each issuer's are (N1). */
export const withinTenant = ({ tenant }: Speaker, name: string): string =>
  tenant === undefined ? name : `${tenant}/${name}`;

/** Entra leaves out the groups of a user who has too many, and says so in one of two ways. */
const leavesOutGroups = ({ _claim_names, hasgroups }: Json): boolean =>
  (isRecord(_claim_names) && "groups" in _claim_names) ||
  hasgroups === true ||
  (isText(hasgroups) && /^true$/i.test(hasgroups));

export function readClaims(payload: Json, speaker: Speaker): Map<string, unknown> {
  const claims = new Map<string, unknown>();
  for (const [attribute, mapping] of speaker.profile.claims) {
    const value = mapped(payload, mapping, speaker.profile);
    if (value !== undefined) claims.set(attribute, value);
  }
  if (leavesOutGroups(payload)) claims.set("groups", UNREADABLE);
  else if (speaker.tenant !== undefined && claims.has("groups")) {
    const qualify = (group: unknown): unknown => (isText(group) ? withinTenant(speaker, group) : group);
    const groups = claims.get("groups");
    claims.set("groups", Array.isArray(groups) ? groups.map(qualify) : qualify(groups));
  }
  return claims;
}

/** A token's OAuth scopes, from `scope` or `scp` unless the issuer maps them (A1). Some issuers send a list. */
export function readOauthScopes(payload: Json, profile: IssuerProfile): string[] {
  const claim = profile.oauthScopes ? mapped(payload, profile.oauthScopes, profile) : (payload.scope ?? payload.scp);
  const text = Array.isArray(claim) ? claim.filter(isText).join(" ") : claim;
  return isText(text) ? text.split(" ").filter(isText) : [];
}

/** An LDAP name has commas and spaces, and is one value. */
const looksLikeList = (value: unknown): boolean =>
  typeof value === "string" && /^[[{]|[,;|\s]/.test(value) && !/^\w+=[^;|]*$/.test(value);

/** Text that is a list counts as one value, so a forbid on a member is missed. The text is not shown. */
export function reportUnsplit(payload: Json, { issuer, profile: { unsplit } }: Speaker, emit: Emit): void {
  if (!issuer) return;
  for (const [name, paths] of unsplit) {
    const path = paths.find((each) => looksLikeList(valueAt(payload, each)));
    if (!path) continue;
    unsplit.delete(name);
    const cure = `claims: { ${name}: { path: ${quote(path)}, split: "," } }`;
    const found = `The ${name} claim of issuer "${issuer.name}" is text that looks like a list, and counts as one value`;
    emit({ type: "claim_unsplit", issuer: issuer.name, message: `${found}. Name its separator, as in ${cure}.` });
  }
}
