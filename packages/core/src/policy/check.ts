// Finds the mistakes in a whole policy (P1).
// The schema goes first; then names are checked wherever the shape lets them be read.

import { unknownName } from "../did-you-mean.ts";
import { PolicyError } from "../errors.ts";
import { own } from "../maps.ts";
import { isGroup } from "../names.ts";
import { checkAuthorityForm, checkTrustedAttributes, checkTrustedPolicy } from "./check-authority.ts";
import { findNegativeCycles } from "./check-cycles.ts";
import { checkRefusal, checkRuleName } from "./check-refusals.ts";
import { checkRelations } from "./check-relations.ts";
import { type AnyRule, checkRule, checkRuleSelectors, conditionCheck } from "./check-rule.ts";
import { shapeProblems, toPathKey } from "./check-schema.ts";
import { anyName, checkSelectors, type NamespaceCheck, namespaceCheck, selectorProblem } from "./check-selectors.ts";
import { checkType } from "./check-type.ts";
import { BUILT_IN_ATTRIBUTES, listNamespaces } from "./declared-names.ts";
import { checkIssuer } from "./issuers/check.ts";
import { listIssValues } from "./issuers/presets.ts";
import { isMapping, type Path, type Problem, quoted, type Report } from "./problem.ts";
import { policySchema } from "./schema.ts";
import type { Policy } from "./types.ts";

/** Whether the value at a path has the right shape, all the way down. */
type Sound = (...path: Path) => boolean;

interface Checking {
  policy: Policy;
  sound: Sound;
  namespace: NamespaceCheck;
  /** Reports mistakes below a path. */
  at(...path: Path): Report;
}

function soundness(problems: readonly Problem[]): Sound {
  // An unknown key is never read, so it spoils nothing around it.
  const paths = problems.filter(({ message }) => !message.startsWith("unknown key")).map(({ path }) => path);
  if (paths.length === 0) return () => true;
  const prefixes = (path: Path): string[] => path.map((_, index) => toPathKey(path.slice(0, index + 1)));
  const broken = new Set(paths.map(toPathKey));
  const spoiled = new Set(paths.flatMap(prefixes));
  return (...path) => !spoiled.has(toPathKey(path)) && !prefixes(path).some((prefix) => broken.has(prefix));
}

const listEntries = <T>(section: Readonly<Record<string, T>> | undefined): [string, T][] =>
  isMapping(section) ? Object.entries(section) : [];
const listItems = <T>(section: readonly T[] | undefined): readonly T[] => (Array.isArray(section) ? section : []);

function checkIssuers({ policy, sound, at }: Checking): void {
  const issuers = listEntries(policy.issuers);
  if (issuers.length > 0 && !("audience" in policy)) {
    at()(["audience"], "is required with issuers: it is the aud that tokens for this service have");
  }
  const owners = new Map<string, string>();
  for (const [name, issuer] of issuers) {
    if (!sound("issuers", name) || !sound("attributes")) continue;
    const problems = checkIssuer(name, policy);
    for (const { path, message } of problems) at()(path, message);
    if (problems.length > 0) continue;
    const values = listIssValues(issuer);
    const other = values.map((iss) => owners.get(iss)).find(Boolean);
    if (other)
      at("issuers")([name], `has the same iss as the issuer ${quoted(other)}, so a token could be from either`);
    for (const iss of values) owners.set(iss, name);
  }
}

function checkTrust({ policy, sound, namespace, at }: Checking): void {
  const issuers = Object.fromEntries(listEntries(policy.issuers));
  listItems(policy.trust).forEach((claim, index) => {
    if (!sound("trust", index)) return;
    const report = at("trust", index);
    if (sound("issuers", claim.issuer) && !Object.hasOwn(issuers, claim.issuer)) {
      report(["issuer"], unknownName("issuer", claim.issuer, Object.keys(issuers)));
    }
    checkAuthorityForm(claim, namespace, report);
    if (sound("attributes"))
      checkTrustedAttributes(claim, own(issuers, claim.issuer), policy.attributes, undefined, report);
    if (sound("types")) checkTrustedPolicy(claim, policy.types, report);
  });
}

function checkGroups({ policy, sound, namespace, at }: Checking): void {
  const report = at("groups");
  for (const [group, members] of listEntries(policy.groups)) {
    const problem = isGroup(group)
      ? selectorProblem(group, {}, namespace)
      : `${quoted(group)} is not a group; expected "group:<namespace>/<name>"`;
    if (problem) report([group], problem);
    if (sound("groups", group)) checkSelectors(group, members, {}, namespace, report);
  }
}

function checkRules({ policy, sound, namespace, at }: Checking, namespaces: ReadonlySet<string> | undefined): void {
  const condition = sound("attributes") && sound("request") ? conditionCheck(policy, namespaces, true) : () => [];
  const context = { policy, namespace, condition };
  const typesSound = sound("types");
  const names = new Map<string, Path>();
  for (const kind of ["assignments", "grants", "forbids"] as const) {
    listItems<AnyRule>(policy[kind]).forEach((rule, index) => {
      if (!sound(kind, index)) return;
      checkRuleName(rule, [kind, index], names, at(kind, index));
      checkRefusal(rule, at(kind, index));
      // A condition that follows a relation reads other types too.
      const standsAlone = (type: string): boolean => sound("types", type) && !own(policy.types, type)?.relations;
      const readable = typesSound || (rule.type !== undefined && standsAlone(rule.type));
      if (readable) checkRule(kind, rule, context, at(kind, index));
      else checkRuleSelectors(kind, rule, namespace, anyName, at(kind, index));
    });
  }
}

/** A misspelt key is one mistake, though it also leaves a required key out. */
function withoutEchoes(problems: Problem[]): Problem[] {
  const meant = new Set(
    problems.flatMap(({ path, message }) => {
      const key = /^unknown key .*; did you mean "(\w+)"\?$/.exec(message)?.[1];
      return key ? toPathKey([...path.slice(0, -1), key]) : [];
    }),
  );
  return problems.filter(({ path, message }) => message !== "is required" || !meant.has(toPathKey(path)));
}

/** Every mistake in a policy. */
export function policyProblems(value: unknown): Problem[] {
  const problems = shapeProblems(policySchema, value);
  if (!isMapping(value)) return problems;
  if ("include" in value) {
    return [
      { path: ["include"], message: "works only in a file that loadPolicy reads; use mergePolicies for objects" },
    ];
  }

  const policy = value as unknown as Policy;
  const sound = soundness(problems);
  const namespaces = sound("issuers") && sound("namespaces") ? listNamespaces(policy) : undefined;
  const namespace = namespaces ? namespaceCheck(namespaces) : anyName;
  const at: Checking["at"] =
    (...start) =>
    (path, message, offset) => {
      problems.push({ path: [...start, ...path], message, ...(offset !== undefined && { offset }) });
    };
  const checking = { policy, sound, namespace, at };

  checkIssuers(checking);
  for (const [name] of listEntries(policy.attributes)) {
    if (BUILT_IN_ATTRIBUTES.includes(name))
      at("attributes")([name], `${quoted(name)} is built in; choose another name`);
  }
  checkTrust(checking);
  for (const [name, type] of listEntries(policy.types)) {
    checkType(type, (part) => sound("types", name, part), namespace, at("types", name));
    if (sound("types")) checkRelations(policy.types, name, at("types", name));
  }
  checkGroups(checking);
  checkRules(checking, namespaces);
  return problems.length > 0 ? withoutEchoes(problems) : findNegativeCycles(policy);
}

/** Throws a `PolicyError` with every mistake in the policy. */
export function checkPolicy(value: unknown): asserts value is Policy {
  const problems = policyProblems(value);
  if (problems.length > 0) throw new PolicyError(problems);
}

/**
 * Checks a policy at once, and keeps its names in its type, so that a misspelt operation or role does not compile.
 *
 * @example
 * const policy = definePolicy({ version: 1, types: { note: { permissions: ["read"] } } });
 */
export function definePolicy<const P extends Policy>(policy: P): P {
  checkPolicy(policy);
  return policy;
}
