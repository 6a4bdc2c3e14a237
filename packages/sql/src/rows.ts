// Rows as the things that they stand for.
import type { Assignment, Grant, Place } from "@speaksfor/core";
import { type IssuerRow, parseScope, type RoleRow, type RuleRow } from "./database/tables.ts";
import { compact } from "./input.ts";
import type { Expiring, RegisteredIssuer, TenantRole } from "./types.ts";

export const dateOf = (time: number | string | null): Date | undefined =>
  time === null ? undefined : new Date(Number(time));

/** What assignments and grants share. */
export const termsOf = (row: Omit<RuleRow, "selector" | "id">): Expiring<Place & { when?: string }, Date> =>
  compact({
    type: row.type,
    object: row.object,
    scope: row.scope === "" ? undefined : parseScope(row.scope),
    when: row.condition,
    expiresAt: dateOf(row.expires_at),
  });

export const assignmentOf = (row: RuleRow): Expiring<Assignment, Date> => ({
  to: [row.selector],
  role: row.role as string,
  ...termsOf(row),
});

export const grantOf = (row: RuleRow): Expiring<Grant, Date> => ({
  to: [row.selector],
  permissions: [row.permission as string],
  ...termsOf(row),
});

export const roleOf = (row: RoleRow): TenantRole => ({
  name: row.name,
  type: row.type,
  scope: parseScope(row.scope),
  permissions: JSON.parse(row.permissions),
});

export const issuerOf = (row: IssuerRow): RegisteredIssuer => ({
  namespace: row.namespace,
  issuer: row.iss,
  scope: parseScope(row.scope),
  ...JSON.parse(row.options ?? "{}"),
});
