// Rows as the things that they stand for.
import type { Assignment, Grant, Place } from "@speaksfor/core";
import type { Held } from "@speaksfor/monitor/runtime";
import { compact } from "../input.ts";
import type { Expiring, RegisteredIssuer, TenantRole } from "../types.ts";
import { type IssuerRow, parseScope, type RoleRow, type RuleRow } from "./tables.ts";

export const toDate = (time: number | string | null): Date | undefined =>
  time === null ? undefined : new Date(Number(time));

/** What assignments and grants share. */
export const toTerms = (row: Omit<RuleRow, "selector" | "id">): Expiring<Place & { when?: string }, Date> =>
  compact({
    type: row.type,
    object: row.object,
    scope: row.scope === "" ? undefined : parseScope(row.scope),
    when: row.condition,
    expiresAt: toDate(row.expires_at),
  });

/** A rule as the cache holds it. That of a tenant's role has the role's id, since the role is an entry of its own. */
export type HeldRule = Held<Assignment> | Held<Grant> | { id: string; terms: Omit<Held<Grant>, "permissions"> };

export function toHeldRule(row: RuleRow): HeldRule {
  const terms = toTerms(row);
  if (row.role_id !== null) return { id: row.role_id, terms };
  return Object.assign(terms, row.role !== null ? { role: row.role } : { permissions: [row.permission as string] });
}

export const toAssignment = (row: RuleRow): Expiring<Assignment, Date> => ({
  to: [row.selector],
  role: row.role as string,
  ...toTerms(row),
});

export const toGrant = (row: RuleRow): Expiring<Grant, Date> => ({
  to: [row.selector],
  permissions: [row.permission as string],
  ...toTerms(row),
});

export const toRole = (row: RoleRow): TenantRole => ({
  name: row.name,
  type: row.type,
  scope: parseScope(row.scope),
  permissions: JSON.parse(row.permissions),
});

export const toIssuer = (row: IssuerRow): RegisteredIssuer => ({
  namespace: row.namespace,
  issuer: row.iss,
  scope: parseScope(row.scope),
  ...JSON.parse(row.options ?? "{}"),
});
