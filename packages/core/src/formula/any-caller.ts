// The formula with everything left open, for comparing policies: "and", "or" and "not" of plain facts about a request.
import type { Effect, ObjectType, Right, Rule, RuleSet } from "../compile/model.ts";
import type { CompiledPolicy } from "../compile/policy.ts";
import { roleNamed } from "../compile/rule.ts";
import { IndexedRuleSet } from "../compile/rule-set.ts";
import type { Condition } from "../condition/compile.ts";
import type { CarriedRules, Subject } from "../decision/subject.ts";
import { upsert } from "../maps.ts";
import { Definitions } from "./definitions.ts";
import { Builder, type Question } from "./formula.ts";
import type { Region } from "./places.ts";
import { ALWAYS, every, some } from "./simplify.ts";
import type { Formula } from "./types.ts";

/** Of one type under one policy, facts with the same `key` are the same. */
export type OpenDecision = { op: "and" | "or" | "not"; args: OpenDecision[] } | (Fact & { key: string });

type Fact =
  | { op: "selected"; selector: string }
  | { op: "unsettledGroups" }
  | { op: "place"; place: Region }
  /** `isDoubting`: within a forbid, an `except` or a restriction (R4). */
  | { op: "when"; when: Condition; outcome: boolean; isDoubting: boolean }
  /** A rule from outside the policy gives this very role or permission: to the caller, or to the holders of `role`. */
  | { op: "given"; by: "directory" | "token"; right: Right; role?: Right };

export interface OpenQuestion {
  right: Right;
  /** `sure` and `possible` are `can` or `holds`: whether it is true, and whether it is true or unknown. */
  asks: "allowed" | "unforbidden" | "sure" | "possible" | { restrictedToRole: string };
  /** The caller is a restriction's principal or group (D6). */
  isMember?: boolean;
  isDoubting?: boolean;
  /** Leaves out the rules for which this is false. One from outside the policy has the source `outside`. */
  counts?(rule: Rule, right: Right): boolean;
}

const PRINCIPAL: Subject["principal"] = { id: undefined, subject: undefined, namespace: undefined, attributes: {} };

function createOutsideRule({ kind, type, brings }: Right): Rule {
  const effect: Effect = {
    kind: kind === "role" ? "assignment" : "grant",
    type: type.name,
    role: undefined,
    permissions: undefined,
    rights: new Map([...brings].map((right) => [right, true])),
    except: undefined,
    name: undefined,
    refusal: undefined,
  };
  return { effect, scope: [], object: undefined, source: "outside", expiresAt: undefined };
}

const listRights = (type: ObjectType): Right[] => [...type.permissions.values(), ...type.roles.values()];

export function decideForAnyCaller(policy: CompiledPolicy, question: OpenQuestion): OpenDecision {
  const { right, asks, isMember = false } = question;
  const { type } = right;
  const facts = new Map<string, OpenDecision>();
  const toFormula = (key: string, fact: Fact): Formula => {
    upsert(facts, key, () => ({ ...fact, key }));
    return { op: "opaque", type: "boolean", key, args: [] };
  };
  const bySelector = new Map<string, Fact>([[policy.groupForbids.selector, { op: "unsettledGroups" }]]);
  const outside = (by: "directory" | "token", given: Right, role?: Right): RuleSet => {
    const selector = `${by} ${given.kind} ${given.name} ${role?.name ?? ""}`;
    bySelector.set(selector, { op: "given", by, right: given, role });
    return new IndexedRuleSet(selector, [createOutsideRule(given)]);
  };
  const carried = (wanted: Right): CarriedRules[] => [
    ...listRights(type)
      .filter((each) => each.brings.has(wanted))
      .map((each) => ({ role: undefined, rules: outside("token", each) })),
    ...(wanted.kind === "role" ? [] : [...type.roles.values()]).map((role) => ({
      role,
      rules: outside("token", wanted, role),
    })),
  ];
  const subject: Subject = {
    kind: "subject",
    principal: PRINCIPAL,
    groups: new Map(),
    holdings: [...policy.holdings.values(), ...listRights(type).map((each) => outside("directory", each))],
    soleHoldings: undefined,
    forbids: [...policy.forbids.values()],
    unsettledGroupForbids: isMember ? undefined : policy.groupForbids,
    carried: !isMember && policy.outline.trust?.some((claim) => claim.policy) ? carried : undefined,
    restrictions: [],
    expiresAt: undefined,
  };
  const isIn = ({ scope = [], object }: Region): Formula =>
    scope.length === 0 && object === undefined
      ? ALWAYS
      : toFormula(JSON.stringify([scope, object]), { op: "place", place: { scope, object } });
  const open: Question = {
    operation: { type, requires: [right] },
    object: {},
    request: undefined,
    now: 0,
    open: { attribute: () => true },
    isIn: (places) => some(places.map(isIn)),
    about: () => undefined,
    counts: question.counts,
    anyCaller: {
      // Whether a role is held is the builder's own affair.
      isSelected: (selector) =>
        selector === "anyone" || roleNamed(selector) !== undefined
          ? ALWAYS
          : toFormula(`to ${selector}`, bySelector.get(selector) ?? { op: "selected", selector }),
      hasOutcome(when, outcome, purpose) {
        const isDoubting = purpose !== "operation";
        return toFormula(`when ${outcome} ${isDoubting} ${when.text}`, { op: "when", when, outcome, isDoubting });
      },
    },
  };

  const builder = new Builder(subject, open, new Definitions(), isMember);
  const purpose = question.isDoubting ? "exception" : "operation";
  const build = (): Formula => {
    if (typeof asks === "object") return builder.memberAllows({ allowance: { role: asks.restrictedToRole } }, right);
    if (asks === "sure") return builder.surelyHas(right, purpose);
    if (asks === "possible") return builder.mayHave(right, purpose);
    if (asks === "unforbidden") return builder.isNotForbidden(right);
    if (isMember) return builder.memberAllows({ name: "", subject }, right);
    return every([builder.isPermitted(right), builder.isNotForbidden(right)]);
  };
  const convert = (node: Formula): OpenDecision => {
    if (node.op === "opaque") return facts.get(node.key) as OpenDecision;
    if (node.op === "literal") return { op: node.value ? "and" : "or", args: [] };
    if (node.op === "and" || node.op === "or") return { op: node.op, args: node.args.map(convert) };
    if (node.op === "notTrue") return { op: "not", args: node.args.map(convert) };
    throw new Error(`A decision for any caller cannot hold "${node.op}"`);
  };
  return convert(build());
}
