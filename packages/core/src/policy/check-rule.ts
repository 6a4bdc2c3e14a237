// Finds the mistakes in one assignment, grant or forbid whose shape is right (P1).
import { compileCondition } from "../condition/compile.ts";
import type { CarriedBounds, ConditionProblem } from "../condition/types.ts";
import { unknownName } from "../did-you-mean.ts";
import { own } from "../maps.ts";
import { isPrincipal } from "../names.ts";
import { checkSelectors, type NamespaceCheck } from "./check-selectors.ts";
import { conditionEnvironment, declaresRole, listRuleTypes } from "./declared-names.ts";
import { quoted, type Report } from "./problem.ts";
import type { Forbid, Policy, TypePolicy } from "./types.ts";

type RuleKind = "assignments" | "grants" | "forbids";
export type AnyRule = Forbid & { role?: string };
type Declarations = Pick<Policy, "types" | "attributes" | "request">;

/** The mistakes in a rule's `when`, for one type. */
type ConditionCheck = (text: string, type: string) => readonly ConditionProblem[];

/** Characters of conditions to remember. Their text may come from tokens, so there has to be an end. */
const REMEMBERED = 250_000;

export const problemsIn = (compiled: object): readonly ConditionProblem[] => (Array.isArray(compiled) ? compiled : []);

export function conditionCheck(
  policy: Declarations,
  namespaces: ReadonlySet<string> | undefined,
  isOwnRule: boolean,
  carried?: CarriedBounds,
): ConditionCheck {
  const known = new Map<string, readonly ConditionProblem[]>();
  let size = 0;
  return (text, type) => {
    const key = `${type} ${text}`;
    let problems = known.get(key);
    if (!problems) {
      const environment = { ...conditionEnvironment(policy, type), namespaces, isOwnRule };
      problems = problemsIn(compileCondition(text, environment, carried));
      if (size > REMEMBERED) {
        known.clear();
        size = 0;
      }
      known.set(key, problems);
      size += key.length;
    }
    return problems;
  };
}

export function roleProblem(role: string, types: readonly TypePolicy[]): string | undefined {
  if (types.some((type) => declaresRole(type, role))) return undefined;
  return unknownName("role", role, new Set(types.flatMap((type) => Object.keys(type.roles ?? {}))));
}

export function permissionProblem(permission: string, types: readonly TypePolicy[]): string | undefined {
  if (types.some((type) => type.permissions?.includes(permission))) return undefined;
  if (types.some((type) => own(type.operations, permission))) {
    return `${quoted(permission)} is an operation; name the permissions that it requires`;
  }
  return unknownName("permission", permission, new Set(types.flatMap((type) => type.permissions ?? [])));
}

/** The declared type of an entry such as `folder.orgId`. */
function findPathType(types: Policy["types"], start: TypePolicy, entry: string): unknown {
  const names = entry.split(".");
  const last = names.pop() as string;
  let holder: TypePolicy | undefined = start;
  for (const name of names) holder = own(types, own(holder?.relations, name)?.one ?? "");
  return own(holder?.attributes, last);
}

/** Whether some object of the type has a scope that starts so (D1). */
function canHaveScope(types: Policy["types"], start: TypePolicy, scope: readonly string[]): boolean {
  const { scope: entries = [] } = start;
  for (const [index, segment] of scope.entries()) {
    const entry = entries[index];
    if (entry === undefined) return false;
    if (typeof entry !== "string") {
      if (entry.literal !== segment) return false;
      continue;
    }
    const type = entry.includes(".") ? findPathType(types, start, entry) : own(start.attributes, entry);
    if (type === "string[]") return true;
    if (type === "number" && !/^(0|-?[1-9]\d*)$/.test(segment)) return false;
    if (type === "principal" && !isPrincipal(segment)) return false;
  }
  return true;
}

/** Whether the rule could be in a scope: whether an object of one of its types can. */
export function createScopeTest(policy: Declarations, rule: AnyRule): (scope: readonly string[]) => boolean {
  const types = listRuleTypes(policy, rule).map((name) => policy.types[name] as TypePolicy);
  return (scope) => types.some((type) => canHaveScope(policy.types, type, scope));
}

function scopeProblem(names: readonly string[], types: readonly TypePolicy[]): string {
  if (types.length > 1) return `no object of the types ${names.join(", ")} can be in this scope`;
  const entries = types[0]?.scope?.map((entry) => (typeof entry === "string" ? entry : quoted(entry.literal))) ?? [];
  return `no object of the type ${names[0]} can be in this scope: its scope is [${entries.join(", ")}]`;
}

function checkWhen(when: string, names: readonly string[], condition: ConditionCheck, report: Report): void {
  const found = names.map((name) => condition(when, name));
  const said = new Set<string>();
  found.forEach((problems, index) => {
    for (const { message, offset } of problems) {
      // A mistake that only some of the types bring is baffling without the type's name.
      const general = found.every((others) => others.some((other) => other.message === message));
      const text = general ? message : `for the type ${names[index]}, which this rule also covers: ${message}`;
      if (!said.has(`${offset} ${text}`)) report(["when"], text, offset);
      said.add(`${offset} ${text}`);
    }
  });
}

/** The half that needs no types. */
export function checkRuleSelectors(
  kind: RuleKind,
  rule: AnyRule,
  namespace: NamespaceCheck,
  role: (name: string) => string | undefined,
  report: Report,
): void {
  checkSelectors("to", rule.to, { everyone: true, role: kind === "grants" ? role : undefined }, namespace, report);
  checkSelectors("except", rule.except, { everyone: true, role }, namespace, report);
  if (rule.object !== undefined && rule.type === undefined) report(["object"], "needs a type beside it");
}

export interface RuleContext {
  policy: Declarations;
  namespace: NamespaceCheck;
  condition: ConditionCheck;
}

export function checkRule(kind: RuleKind, rule: AnyRule, context: RuleContext, report: Report): void {
  const { policy, namespace, condition } = context;
  const names = listRuleTypes(policy, rule);
  const types = names.map((name) => policy.types[name] as TypePolicy);
  const applies = types.length > 0;
  checkRuleSelectors(kind, rule, namespace, (role) => (applies ? roleProblem(role, types) : undefined), report);
  if (rule.type !== undefined && !applies) {
    report(["type"], unknownName("type", rule.type, Object.keys(policy.types)));
    return;
  }

  const candidates = rule.type === undefined ? Object.values(policy.types) : types;
  const wrongRole = rule.role !== undefined && roleProblem(rule.role, candidates);
  if (wrongRole) report(["role"], wrongRole);
  rule.permissions?.forEach((permission, index) => {
    const problem = permissionProblem(permission, candidates);
    if (problem) report(["permissions", index], problem);
  });

  const { scope, when } = rule;
  if (scope && applies && !createScopeTest(policy, rule)(scope)) report(["scope"], scopeProblem(names, types));
  if (when !== undefined) checkWhen(when, names, condition, report);
}
