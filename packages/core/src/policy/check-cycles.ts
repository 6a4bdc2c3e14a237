// Finds the rights that lead back to themselves through a negation, and so have no meaning (R6).

import type { Dependency, Right } from "../compile/model.ts";
import { compilePolicy } from "../compile/policy.ts";
import { ruleName } from "../compile/rule.ts";
import type { Problem } from "./problem.ts";
import type { Policy } from "./types.ts";

type Link = [from: Right, by: Dependency];

/** The shortest way from one right to another of the same cycle. */
function findWay(start: Right, end: Right): Link[] {
  const reached = new Map<Right, Link | undefined>([[start, undefined]]);
  for (const right of reached.keys()) {
    for (const each of right.dependencies) if (!reached.has(each.on)) reached.set(each.on, [right, each]);
  }
  const way: Link[] = [];
  for (let link = reached.get(end); link; link = reached.get(link[0])) way.push(link);
  return way.reverse();
}

const formatRight = ({ type, name }: Right): string => `${type.name}.${name}`;

function formatLink([from, { on, isNegative, rule }]: Link): string {
  return `${formatRight(from)} turns on ${isNegative ? "not " : ""}${formatRight(on)} (${ruleName(rule)})`;
}

/** One mistake for each cycle, at a rule that asks negatively. The policy must have no other mistake. */
export function findNegativeCycles(policy: Policy): Problem[] {
  const lists = [policy.assignments, policy.grants, policy.forbids];
  if (!lists.some((rules) => rules?.some(({ when }) => when && /\b(can|holds)\b/.test(when)))) return [];
  const problems = new Map<readonly Right[], Problem>();
  for (const type of compilePolicy(policy, "").types.values()) {
    for (const right of [...type.permissions.values(), ...type.roles.values()]) {
      const { cycle, dependencies } = right;
      const negative = cycle && dependencies.find(({ on, isNegative }) => isNegative && on.cycle === cycle);
      if (!cycle || !negative || problems.has(cycle)) continue;
      const chain = [[right, negative] as Link, ...findWay(negative.on, right)].map(formatLink).join(", ");
      const advice = "Ask about an attribute, or about a role that does not lead back here";
      problems.set(cycle, {
        path: [`${negative.rule.effect.kind}s`, negative.rule.source, "when"],
        message: `a right leads back to itself through a negation: ${chain}. ${advice}`,
      });
    }
  }
  return [...problems.values()];
}
