// 4 roles, 12 permissions, 5 scoped assignments a user, and random queries of which half are allowed.
export const PERMISSIONS: string[] = Array.from({ length: 12 }, (_, index) => `p${index}`);

/** Each role has three permissions more than the last. */
export const ROLES: Record<string, string[]> = Object.fromEntries(
  ["viewer", "editor", "manager", "owner"].map((role, index) => [role, PERMISSIONS.slice(0, 3 * (index + 1))]),
);

export const ISSUER = "https://login.example";
export const AUDIENCE = "https://docs.example";
const ASSIGNMENTS_PER_USER = 5;
const ASSIGNMENTS_PER_TENANT = 50;

export interface User {
  /** The subject, and the full name. */
  sub: string;
  id: string;
  holds: { role: string; org: string }[];
  caller: { can(operation: string, row: object): boolean } | undefined;
}

export interface Query {
  user: User;
  permission: string;
  operation: string;
  row: { id: string; org: string };
  allowed: boolean;
}

/** A seeded generator of whole numbers below a bound (xorshift32). */
export function randomOf(seed: number): (below: number) => number {
  let state = seed;
  return (below) => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 0) % below;
  };
}

/** A flat string of its own, as a database driver or a parser would give, and not one that an engine already holds. */
const fresh = (text: string): string => Buffer.from(text).toString();

const tenantsFor = (assignments: number): number => Math.max(20, assignments / ASSIGNMENTS_PER_TENANT);

export function usersOf(assignments: number): User[] {
  const random = randomOf(1);
  const orgs = Array.from({ length: tenantsFor(assignments) }, (_, index) => fresh(`org-${index}`));
  const roles = Object.keys(ROLES);
  return Array.from({ length: assignments / ASSIGNMENTS_PER_USER }, (_, index) => {
    const own = new Set<string>();
    while (own.size < ASSIGNMENTS_PER_USER) own.add(orgs[random(orgs.length)]);
    const holds = [...own].map((org) => ({ role: roles[random(roles.length)], org }));
    return { sub: fresh(`u${index}`), id: fresh(`corp/u${index}`), holds, caller: undefined };
  });
}

/** Half of the denials are in a tenant where the user has a role, and half in one where it has none. */
export function queriesOf(users: User[], count: number): Query[] {
  const random = randomOf(2);
  const tenants = tenantsFor(users.length * ASSIGNMENTS_PER_USER);
  const operations = PERMISSIONS.map((permission) => fresh(`doc.${permission}`));
  return Array.from({ length: count }, (_, index) => {
    const allowed = random(2) === 0;
    const foreign = !allowed && random(2) === 0;
    for (;;) {
      const user = users[random(users.length)];
      const org = foreign ? `org-${random(tenants)}` : user.holds[random(ASSIGNMENTS_PER_USER)].org;
      const at = random(PERMISSIONS.length);
      const granted = user.holds.some((held) => held.org === org && ROLES[held.role].includes(PERMISSIONS[at]));
      if (granted !== allowed) continue;
      return {
        user,
        permission: PERMISSIONS[at],
        operation: operations[at],
        row: { id: `d${index}`, org: fresh(org) },
        allowed,
      };
    }
  });
}

export function policyOf(users: User[], more: object = { namespaces: ["corp"] }): object {
  return {
    version: 1,
    types: { doc: { attributes: { org: "string" }, scope: ["org"], permissions: PERMISSIONS, roles: ROLES } },
    assignments: users.flatMap(({ id, holds }) =>
      holds.map(({ role, org }) => ({ to: [id], role, type: "doc", scope: [org] })),
    ),
    ...more,
  };
}
