// Grants that can never allow anything, and forbids that can never apply.
import type { OpenQuestion, Policy, PolicyProblem, Right, Rule } from "@speaksfor/core";
import { Decisions } from "./encode/decisions.ts";
import { createPair } from "./encode/pair.ts";
import type { Principal } from "./encode/principal.ts";
import { rootRow } from "./encode/rows.ts";
import { Search } from "./search.ts";
import type { Solver } from "./smt/solver.ts";
import { and, any, not, OutOfBounds, or, type Term } from "./smt/terms.ts";

const gives = ({ effect }: Rule): boolean => effect.kind !== "forbid";

/** Each is proved. At the time limit, the last says which rule the search stopped at. */
export async function listDeadRules(policy: Policy, solver: Solver, timeoutMs: number): Promise<PolicyProblem[]> {
  const deadline = Date.now() + timeoutMs;
  // A role may be held through a directory, so a grant to one that the policy gives nobody is not dead.
  const decisions = new Decisions(createPair({ old: policy, new: policy }, true, deadline));
  const { isImpossible } = new Search(decisions, solver, deadline);
  const { caller, member, pair } = decisions;
  const { holdings, forbids, types } = pair.compiled.new;
  const ofRoles = [...types.values()].flatMap((type) =>
    [...type.permissions.values()].flatMap(({ roleGrants }) => roleGrants),
  );
  const sets = [...holdings.values(), ...forbids.values(), ...ofRoles.map(({ rules }) => rules)];
  const rules = [...new Set(sets.flatMap((set) => set.rules))]
    .filter(({ effect, source }) => effect.kind !== "assignment" && typeof source === "number")
    .sort((a, b) => b.effect.kind.localeCompare(a.effect.kind) || Number(a.source) - Number(b.source));

  /** Whether the rule bears on the caller, or on a member of a restriction in the caller's token (D6). */
  const encode = (rule: Rule, counts: OpenQuestion["counts"]): Term => {
    const bears = (right: Right): Term => {
      const ask = (who: Principal, asks: OpenQuestion["asks"], only?: OpenQuestion["counts"]): Term =>
        decisions.encode(who, { right, asks, counts: only }, rootRow(right.type.name), "new");
      if (rule.effect.kind === "forbid") {
        const stopsMember = and(
          ask(member, "allowed", gives),
          not(ask(member, "allowed", (other) => other === rule || gives(other))),
        );
        return or(not(ask(caller, "unforbidden", counts)), and(caller.hasToken, stopsMember));
      }
      // The restriction is of use only to a caller whom some rule allows.
      const isAllowed = ask(caller, "allowed", (other, its) => gives(other) || (counts?.(other, its) ?? true));
      const ofRoles = [...right.type.roles.values()]
        .filter((role) => !role.brings.has(right))
        .map(({ name }) => ask(caller, { restrictedToRole: name }, counts));
      const allowsMember = or(ask(member, "allowed", counts), ...ofRoles);
      return or(ask(caller, "allowed", counts), and(caller.hasToken, isAllowed, allowsMember));
    };
    return and(caller.isAccepted("new"), any([...rule.effect.rights.keys()].map(bears)));
  };

  const explain = async (rule: Rule): Promise<string> => {
    if (rule.effect.kind === "forbid") return "this forbid can never apply";
    const isVoid = await isImpossible(encode(rule, (other, right) => other === rule || right.kind === "role"));
    return `this grant can never allow anything: ${isVoid ? "its to, place and when are never all true" : "a forbid always stops it"}`;
  };

  const problems: PolicyProblem[] = [];
  for (const rule of rules) {
    const { kind } = rule.effect;
    const path = [`${kind}s`, rule.source];
    try {
      // The other rules still give roles, and for a grant they still forbid.
      const isAlone = (other: Rule, right: Right): boolean =>
        other === rule || (other.effect.kind === "forbid" ? kind === "grant" : right.kind === "role");
      if (!(await isImpossible(encode(rule, isAlone)))) continue;
      problems.push({ path, message: await explain(rule) });
    } catch (error) {
      if (!(error instanceof OutOfBounds)) throw error;
      return [...problems, { path, message: `this rule and those after it were not checked: ${error.message}` }];
    }
  }
  return problems;
}
