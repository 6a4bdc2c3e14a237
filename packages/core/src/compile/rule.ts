import { type Condition, compileCondition } from "../condition/compile.ts";
import { SpeaksforError } from "../errors.ts";
import { upsert } from "../maps.ts";
import { conditionEnvironment, listRuleTypes } from "../policy/declared-names.ts";
import type { ForbidRefusal, Place } from "../policy/types.ts";
import type { Effect, Exceptions, ObjectType, PolicyOutline, Right, Rule } from "./model.ts";

/** An assignment, a grant or a forbid that has been checked. */
export interface RuleText extends Place {
  role?: string;
  permissions?: readonly string[];
  when?: string;
  except?: readonly string[];
  expiresAt?: Date;
  name?: string;
  refusal?: ForbidRefusal;
}

/** The part of a compiled policy that rules refer to. */
interface Vocabulary {
  readonly outline: PolicyOutline;
  readonly types: ReadonlyMap<string, ObjectType>;
}

const NO_SCOPE: readonly string[] = [];
const UNNAMED: RuleText = {};

export const roleNamed = (selector: string): string | undefined =>
  selector.startsWith("role:") ? selector.slice("role:".length) : undefined;

/** Its name; else where it stands, as in `forbids[0]`. */
export const ruleName = ({ source, effect }: Rule): string =>
  effect.name ?? (typeof source === "number" ? `${effect.kind}s[${source}]` : source);

/** Whether holding `role` can bring `permission`, as its own or by one of the service's grants. */
const canBring = (role: Right, permission: Right): boolean =>
  role.brings.has(permission) || permission.roleGrants.some((grants) => role.brings.has(grants.role));

function listRights(kind: Effect["kind"], rule: RuleText, type: ObjectType): Iterable<Right> {
  if (kind === "assignment") return type.roles.get(rule.role as string)?.brings ?? [];
  if (rule.permissions === undefined) return [...type.permissions.values(), ...type.roles.values()];
  const permissions = rule.permissions.flatMap((name) => type.permissions.get(name) ?? []);
  if (kind === "grant") return permissions;
  // A role's guard must not be a way around a forbid, so a forbid reaches each role that brings what it forbids.
  const roles = [...type.roles.values()].filter((role) => permissions.some((each) => canBring(role, each)));
  return [...permissions, ...roles];
}

function compileExceptions(except: readonly string[]): Exceptions {
  return { selectors: new Set(except), roles: except.flatMap((selector) => roleNamed(selector) ?? []) };
}

function compileWhen(text: string, { outline }: Vocabulary, type: string): Condition {
  const condition = compileCondition(text, conditionEnvironment(outline, type));
  if (Array.isArray(condition)) throw new SpeaksforError("invalid_policy", "A rule was compiled before it was checked");
  return condition;
}

function compileEffect(kind: Effect["kind"], rule: RuleText, policy: Vocabulary): Effect {
  const rights: Effect["rights"] = new Map();
  for (const name of listRuleTypes(policy.outline, rule)) {
    const when = rule.when === undefined ? true : compileWhen(rule.when, policy, name);
    for (const right of listRights(kind, rule, policy.types.get(name) as ObjectType)) rights.set(right, when);
  }
  const except = rule.except && compileExceptions(rule.except);
  const refusal = rule.refusal && Object.freeze({ code: rule.refusal.code, status: rule.refusal.status ?? 403 });
  const { type, role, name } = rule;
  return { kind, type, role, permissions: rule.permissions?.slice(), rights, except, name, refusal };
}

export type RuleCompiler = (kind: Effect["kind"], rule: RuleText, source: Rule["source"]) => Rule;

/** Compiles rules so that equal effects and scopes are stored once. It forgets them when it holds `most` of either. */
export function createRuleCompiler(policy: Vocabulary, most = Number.POSITIVE_INFINITY): RuleCompiler {
  const effects = new Map<string, Effect>();
  const scopes = new Map<string, readonly string[]>();
  return (kind, rule, source) => {
    if (effects.size >= most) effects.clear();
    if (scopes.size >= most) scopes.clear();
    const { type, role, permissions, when, except, scope } = rule;
    const { name, refusal } = typeof source === "number" ? rule : UNNAMED;
    const key = JSON.stringify([kind, type, role, permissions, when, except, name, refusal]);
    return {
      effect: upsert(effects, key, () =>
        compileEffect(kind, { type, role, permissions, when, except, name, refusal }, policy),
      ),
      scope: scope === undefined ? NO_SCOPE : upsert(scopes, JSON.stringify(scope), () => scope.slice()),
      object: rule.object,
      source,
      expiresAt: rule.expiresAt?.getTime(),
    };
  };
}
