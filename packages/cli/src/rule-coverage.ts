// Which rules of the policy an explanation met.
import type { Explanation, Policy, RuleReport } from "@speaksfor/core";

export const RULE_KINDS = ["trust", "assignments", "grants", "forbids"] as const;

const SOURCE = /^(trust|assignments|grants|forbids)\[(\d+)\]$/;

/** No name looks like a token's id, an `inherit` or a place. */
const isNamed = (source: string): boolean => source !== "directory" && /^[\w-]+$/.test(source);

export function pathOfRule(policy: Policy, source: string): [string, number] {
  for (const kind of ["assignments", "grants", "forbids"] as const) {
    const index = policy[kind]?.findIndex(({ name }) => name === source) ?? -1;
    if (index >= 0) return [kind, index];
  }
  const [, kind, index] = SOURCE.exec(source) ?? [];
  return [String(kind), Number(index)];
}

/** By source, a name or a place such as `grants[2]`: whether the rule applied, or only came close. */
type Coverage = Map<string, boolean>;

function addSource(rules: Coverage, source: string, applied: boolean): void {
  rules.set(source, applied || rules.get(source) === true);
}

/** Adds the rule, and those that it rests on. */
export function addRule(rules: Coverage, rule: RuleReport | undefined, applied: boolean): void {
  if (!rule) return;
  addRule(rules, rule.through, true);
  for (const { grantedBy } of rule.way ?? []) addRule(rules, grantedBy, true);
  if (SOURCE.test(rule.source) || isNamed(rule.source)) addSource(rules, rule.source, applied);
}

/** It adds to `rules`. */
export function rulesIn({ claims, permissions }: Explanation, rules: Coverage = new Map()): Coverage {
  for (const { chain, status } of claims) {
    for (const { source } of chain) if (SOURCE.test(source)) addSource(rules, source, status === "kept");
  }
  for (const { grantedBy, forbiddenBy, passedOver, restrictions } of permissions) {
    addRule(rules, grantedBy, true);
    addRule(rules, forbiddenBy, true);
    for (const stopped of restrictions.flatMap((each) => each.stopped ?? [])) addRule(rules, stopped.forbiddenBy, true);
    for (const rule of passedOver) addRule(rules, rule, false);
  }
  return rules;
}
