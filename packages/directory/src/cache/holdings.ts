import type { StoredHoldings, StoredParts, StoredRules } from "@speaksfor/monitor/runtime";
import { isStorable } from "../input.ts";
import type { Get } from "./entries.ts";
import type { Part, RuleParts } from "./rule-parts.ts";
import { HOLDERS, type Holder, ROLES, type Rules, toRules } from "./sources.ts";

type Permissions = readonly string[] | null | undefined;
type Roles = ReadonlyMap<string, Permissions>;

/** The monitor compiles each object once, so an expansion is kept until one of the roles in it changes. */
const holderExpansions = new WeakMap<Holder, { roles: Roles; holdings: StoredHoldings }>();
const partExpansions = new WeakMap<Part, { roles: Roles; rules: StoredRules }>();

function areSame(known: Roles, findRole: (id: string) => Permissions): boolean {
  for (const [id, permissions] of known) if (findRole(id) !== permissions) return false;
  return true;
}

/** A tenant's role reaches the monitor as a grant of its permissions. */
function expandRoles({ assignments, grants, tenantRoles }: Rules, roles: Roles): StoredRules {
  const more = tenantRoles.flatMap(({ id, terms }) =>
    // One grant for each, so that a permission that leaves the policy takes no other with it.
    (roles.get(id) ?? []).map((permission) => ({ permissions: [permission], ...terms })),
  );
  return { assignments, grants: [...grants, ...more] };
}

function expandPart(part: Part, all: Roles): StoredRules {
  const known = partExpansions.get(part);
  if (known && areSame(known.roles, (id) => all.get(id))) return known.rules;
  const stored = toRules(part.values());
  const roles = new Map(stored.tenantRoles.map(({ id }) => [id, all.get(id)]));
  const rules = expandRoles(stored, roles);
  partExpansions.set(part, { roles, rules });
  return rules;
}

const toStoredParts = (many: RuleParts, roles: Roles): StoredParts => ({
  count: many.parts.length,
  listAround: (type, at) => many.listAround(type, at),
  find: (index) => many.parts[index] && expandPart(many.parts[index], roles),
});

function expand(get: Get, holder: Holder): StoredHoldings {
  const { selector, groups, tenantRoles, many } = holder;
  if (tenantRoles.length === 0 && !many) return holder;
  const known = holderExpansions.get(holder);
  if (known && areSame(known.roles, (id) => get(ROLES, id))) return known.holdings;
  const roles = new Map([...(many?.roleIds ?? tenantRoles.map(({ id }) => id))].map((id) => [id, get(ROLES, id)]));
  const holdings = { selector, groups, ...expandRoles(holder, roles), parts: many && toStoredParts(many, roles) };
  holderExpansions.set(holder, { roles, holdings });
  return holdings;
}

/** The holdings of these selectors and of the groups around them. A selector that holds nothing has no entry. */
export function findHoldings(get: Get, selectors: Iterable<string>): StoredHoldings[] {
  const found: StoredHoldings[] = [];
  const reached = new Set(selectors);
  for (const selector of reached) {
    const holder = isStorable(selector) && get(HOLDERS, selector);
    if (!holder) continue;
    found.push(expand(get, holder));
    for (const group of holder.groups) reached.add(group);
  }
  return found;
}
