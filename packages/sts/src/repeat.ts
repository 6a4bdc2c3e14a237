// What an exchanged token says of its subject: only what the STS's own monitor trusts.
import { namespaceOf, subjectOf } from "@speaksfor/core";
import type { Caller } from "@speaksfor/monitor";
import { inspect, type PolicyOutline } from "@speaksfor/monitor/internal";
import { type Claims, RESERVED_CLAIMS } from "./claims.ts";

/**
 * An identity token answers for its issuer (A4), so an attribute that it leaves out is settled as "none", which could
 * lift a forbid. No attribute has this type, so it reads as unreadable (C4), and stays unsettled.
 */
const UNKNOWN = { unknown: true };

/** What the parent claims and this STS has no source for. The STS cannot repeat it, and cannot say "none" either. */
function unsourced(subject: Caller, policy: PolicyOutline): string[] {
  const sourced = new Set(policy.trust?.flatMap((claim) => claim.attributes ?? []));
  const known = new Map<string, unknown>([...Object.entries(subject.attributes), ["groups", subject.groups]]);
  const hasValue = (name: string): boolean => [known.get(name) ?? []].flat().length > 0;
  return [...(inspect(subject).identity?.claims.keys() ?? [])].filter((name) => !sourced.has(name) && !hasValue(name));
}

export function repeatedClaims(
  subject: Caller,
  { policy, namespace, withhold }: { policy: PolicyOutline; namespace: string; withhold: readonly string[] },
): Claims {
  const unknown = new Set([...inspect(subject).unsettled, ...unsourced(subject, policy), ...withhold]);
  const claims: Claims = {};
  for (const [name, type] of Object.entries(policy.attributes ?? {})) {
    if (RESERVED_CLAIMS.has(name)) continue;
    const value = Object.hasOwn(subject.attributes, name) ? subject.attributes[name] : undefined;
    if (unknown.has(name)) claims[name] = UNKNOWN;
    else if (value !== undefined) claims[name] = type === "timestamp" ? new Date(value as number).toISOString() : value;
  }
  // Part of a list would pass for all of it, so unsettled groups are left out whole.
  if (unknown.has("groups")) return { ...claims, _claim_names: { groups: "unknown" } };
  // A service puts each value in this STS's namespace (N1), so a group of another would change its name.
  return { ...claims, groups: subject.groups.filter((group) => namespaceOf(group) === namespace).map(subjectOf) };
}
