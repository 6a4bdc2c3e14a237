// The keys of a policy that the comparison accounts for. A policy with any other is never `same` or `narrower`.
import { isRecord } from "@speaksfor/core";
import { ISSUER_SETTINGS } from "./issuers.ts";

/** `true`: all that is within is compared, or cannot change who is allowed. `*` is any name or index. */
export type Known = true | { readonly [key: string]: Known };

const keys = (...names: string[]): Record<string, Known> => Object.fromEntries(names.map((name) => [name, true]));
const RULE = keys("name", "to", "type", "object", "scope", "when");

export const KNOWN_KEYS: Known = {
  ...keys(
    "$schema",
    "version",
    "include",
    "strict",
    "audience",
    "clockTolerance",
    "namespaces",
    "attributes",
    "request",
    "groups",
  ),
  issuers: { "*": keys(...Object.keys(ISSUER_SETTINGS)) },
  trust: {
    "*": {
      ...keys("issuer", "principals", "attributes", "values", "delegate", "optional"),
      policy: keys("types", "scope", "permissions", "roles"),
    },
  },
  types: {
    "*": {
      ...keys("id", "attributes", "permissions", "operations"),
      scope: { "*": keys("literal") },
      roles: { "*": { ...keys("includes", "permissions") } },
      fields: { "*": keys("read", "write") },
      relations: { "*": keys("one", "many", "key", "inherit", "attach") },
    },
  },
  assignments: { "*": { ...RULE, role: true } },
  grants: { "*": { ...RULE, permissions: true } },
  forbids: { "*": { ...RULE, ...keys("permissions", "except"), refusal: keys("code", "status") } },
};

export type Path = readonly (string | number)[];

export function listUnknownKeys(value: unknown, known: Known = KNOWN_KEYS, path: Path = []): Path[] {
  // A list where a mapping may stand, as a role's may, holds only names.
  if (known === true || !(Array.isArray(value) ? known["*"] : isRecord(value))) return [];
  return Object.entries(value as object).flatMap(([key, inner]) => {
    const at = [...path, Array.isArray(value) ? Number(key) : key];
    const within = Object.hasOwn(known, key) ? known[key] : known["*"];
    return within === undefined ? [at] : listUnknownKeys(inner, within, at);
  });
}
