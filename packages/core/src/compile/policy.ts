// Compiles a checked policy, so that a decision reads only the rules of its own caller.

import { upsert } from "../maps.ts";
import { isGroup } from "../names.ts";
import { listInheritedRules } from "../policy/relations.ts";
import type { Policy } from "../policy/types.ts";
import { linkRights } from "./dependencies.ts";
import type { ObjectType, Operation, PolicyOutline, Right, Rule, RuleSet, UnreadableListener } from "./model.ts";
import { compileType } from "./object-type.ts";
import { linkTypes } from "./relations.ts";
import { createRuleCompiler, type RuleCompiler, roleNamed } from "./rule.ts";
import { IndexedRuleSet } from "./rule-set.ts";
import { type CompiledClaim, compileClaim } from "./trust-claim.ts";

/** What a decision reads. */
export interface CompiledPolicy {
  readonly outline: PolicyOutline;
  readonly version: string;
  readonly namespaces: ReadonlySet<string>;
  readonly types: ReadonlyMap<string, ObjectType>;
  /** Both by their full names. */
  readonly operations: ReadonlyMap<string, Operation>;
  readonly roles: ReadonlyMap<string, Operation>;
  /** The service's trust claims, by the namespace of their issuer. */
  readonly trust: ReadonlyMap<string, readonly CompiledClaim[]>;
  /** For a principal or a group, the groups that list it. */
  readonly memberships: ReadonlyMap<string, readonly string[]>;
  /** Assignments and grants, by selector. Grants to roles are in `Right.roleGrants`. */
  readonly holdings: ReadonlyMap<string, RuleSet>;
  readonly forbids: ReadonlyMap<string, RuleSet>;
  /** Every assignment and grant to a group, and every forbid of one: what a group not yet heard of could bring. */
  readonly groupHoldings: RuleSet;
  readonly groupForbids: RuleSet;
  /** The groups that each of those rules names. */
  readonly ruleGroups: ReadonlyMap<Rule, readonly string[]>;
  /** Whether any forbid names an object. */
  readonly forbidsById: boolean;
  /** The forbids that have a `refusal`, in the policy's order. */
  readonly refusing: readonly Rule[];
  /** The names of those that have a name. */
  readonly forbidNames: ReadonlySet<string>;
}

/** Rules by selector, and beside them all those with a group among their selectors. */
class RuleIndexBuilder {
  readonly #bySelector = new Map<string, Rule[]>();
  readonly ruleGroups = new Map<Rule, string[]>();

  add(selectors: readonly string[], rule: Rule): void {
    for (const selector of selectors) upsert(this.#bySelector, selector, () => []).push(rule);
    if (selectors.some(isGroup)) this.ruleGroups.set(rule, selectors.filter(isGroup));
  }

  bySelector(): Map<string, RuleSet> {
    const sets = new Map<string, RuleSet>();
    // An array that grew by `push` has spare room, which would double the memory of a policy of many users.
    for (const [selector, rules] of this.#bySelector) sets.set(selector, new IndexedRuleSet(selector, rules.slice()));
    return sets;
  }

  toGroups(): RuleSet {
    return new IndexedRuleSet("a group", [...this.ruleGroups.keys()]);
  }
}

function compileHoldings(policy: Policy, compile: RuleCompiler): RuleIndexBuilder {
  const holdings = new RuleIndexBuilder();
  const toRoles = new Map<Right, Map<Right, Rule[]>>();
  policy.assignments?.forEach((each, index) => {
    holdings.add(each.to, compile("assignment", each, index));
  });
  policy.grants?.forEach((grant, index) => {
    const rule = compile("grant", grant, index);
    holdings.add(
      grant.to.filter((selector) => roleNamed(selector) === undefined),
      rule,
    );
    for (const name of grant.to.flatMap((selector) => roleNamed(selector) ?? [])) {
      for (const permission of rule.effect.rights.keys()) {
        const role = permission.type.roles.get(name);
        if (role)
          upsert(
            upsert(toRoles, permission, () => new Map()),
            role,
            (): Rule[] => [],
          ).push(rule);
      }
    }
  });
  for (const { kind, rule, source } of listInheritedRules(policy)) holdings.add(rule.to, compile(kind, rule, source));
  for (const [permission, byRole] of toRoles) {
    for (const [role, rules] of byRole)
      permission.roleGrants.push({ role, rules: new IndexedRuleSet(`role:${role.name}`, rules) });
  }
  return holdings;
}

function compileForbids(policy: Policy, compile: RuleCompiler): RuleIndexBuilder {
  const forbids = new RuleIndexBuilder();
  policy.forbids?.forEach((forbid, index) => {
    const rule = compile("forbid", forbid, index);
    forbids.add(forbid.to ?? ["anyone"], rule);
    if (forbid.object === undefined) return;
    for (const right of rule.effect.rights.keys()) {
      right.forbiddenIds.add(forbid.object);
      right.type.forbidsById = true;
    }
  });
  return forbids;
}

export const issuerNamespace = (policy: PolicyOutline, name: string): string =>
  policy.issuers?.[name]?.namespace ?? name;

function compileTrust(outline: PolicyOutline): Map<string, CompiledClaim[]> {
  const trust = new Map<string, CompiledClaim[]>();
  outline.trust?.forEach((claim, index) => {
    const namespace = issuerNamespace(outline, claim.issuer);
    upsert(trust, namespace, () => []).push(compileClaim(outline, claim, `trust[${index}]`, [`${namespace}/*`]));
  });
  return trust;
}

function compileGroups(policy: Policy): Map<string, string[]> {
  const memberships = new Map<string, string[]>();
  for (const [group, members] of Object.entries(policy.groups ?? {})) {
    for (const member of members) upsert(memberships, member, () => []).push(group);
  }
  return memberships;
}

function* roleQuestions(type: ObjectType): Iterable<Operation> {
  for (const role of type.roles.values()) yield { name: `${type.name}.${role.name}`, type, requires: [role] };
}

/** The result shares nothing that can change with `policy`, which must have passed `checkPolicy`. */
export function compilePolicy(policy: Policy, version: string, onUnreadable?: UnreadableListener): CompiledPolicy {
  const { groups: _groups, assignments: _assignments, grants: _grants, forbids: _forbids, ...rest } = policy;
  const outline: PolicyOutline = JSON.parse(JSON.stringify(rest));
  const types = new Map(
    Object.entries(outline.types).map(([name, type]) => [
      name,
      compileType(name, type, outline.strict === true, onUnreadable),
    ]),
  );
  const byName = (of: (type: ObjectType) => Iterable<Operation>): Map<string, Operation> =>
    new Map([...types.values()].flatMap((type) => [...of(type)]).map((each) => [each.name, each]));

  linkTypes(types);
  const compileRule = createRuleCompiler({ outline, types });
  const linking: Rule[] = [];
  const refusing: Rule[] = [];
  const compile: RuleCompiler = (kind, text, source) => {
    const rule = compileRule(kind, text, source);
    if (text.when !== undefined || text.except) linking.push(rule);
    if (rule.effect.refusal) refusing.push(rule);
    return rule;
  };
  // Grants go first: which roles a forbid reaches depends on what they are granted.
  const holdings = compileHoldings(policy, compile);
  const forbids = compileForbids(policy, compile);
  linkRights(types, linking);
  const issuers = Object.keys(outline.issuers ?? {});
  return {
    outline,
    version,
    namespaces: new Set([...(outline.namespaces ?? []), ...issuers.map((name) => issuerNamespace(outline, name))]),
    types,
    operations: byName((type) => type.operations.values()),
    roles: byName(roleQuestions),
    trust: compileTrust(outline),
    memberships: compileGroups(policy),
    holdings: holdings.bySelector(),
    forbids: forbids.bySelector(),
    groupHoldings: holdings.toGroups(),
    groupForbids: forbids.toGroups(),
    ruleGroups: new Map([...holdings.ruleGroups, ...forbids.ruleGroups]),
    forbidsById: [...types.values()].some((type) => type.forbidsById),
    refusing,
    forbidNames: new Set(policy.forbids?.flatMap(({ name }) => name ?? [])),
  };
}
