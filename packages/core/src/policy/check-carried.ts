// Checks policy that arrives at run time, in a token or from the directory, as a policy file is checked (C3, P1).
// One item gets one message, or none.

import { conditionSyntaxProblems } from "../condition/parse.ts";
import { pathText } from "../errors.ts";
import { DEFAULT_LIMITS, type Limits } from "../limits.ts";
import { own } from "../maps.ts";
import { isGroup, isPrincipal } from "../names.ts";
import { checkAuthorityForm, checkTrustedAttributes, checkTrustedPolicy } from "./check-authority.ts";
import {
  type AnyRule,
  checkRule,
  checkRuleSelectors,
  conditionCheck,
  createScopeTest,
  type RuleContext,
} from "./check-rule.ts";
import { shapeProblems } from "./check-schema.ts";
import { anyName, namespaceCheck } from "./check-selectors.ts";
import { listNamespaces } from "./declared-names.ts";
import { listIssValues } from "./issuers/presets.ts";
import { PRIVATE_KEY_MEMBERS } from "./issuers/verification.ts";
import { isMapping, type Path, quoted } from "./problem.ts";
import {
  assignmentSchema,
  claimSchema,
  grantSchema,
  heldAssignmentSchema,
  heldGrantSchema,
  linkSchema,
} from "./schema.ts";
import type { Link, Policy, RestrictionMember, SpeaksforClaim } from "./types.ts";

/** Each method says why an item must be dropped, or gives undefined. */
export interface RuleChecker {
  link(raw: unknown): string | undefined;
  assignment(raw: unknown): string | undefined;
  grant(raw: unknown): string | undefined;
  /** The directory's rules have no `to`, and may have `expiresAt`. */
  heldAssignment(raw: unknown): string | undefined;
  heldGrant(raw: unknown): string | undefined;
  /** For a rule that has passed: whether it would in another scope. */
  scopeTest(rule: Pick<AnyRule, "type" | "role" | "permissions">): (scope: readonly string[]) => boolean;
}

const sentence = (path: Path, message: string): string => (path.length > 0 ? `${pathText(path)}: ${message}` : message);

/** Ends a check at its first mistake: a token could hold thousands, and each costs a search for the nearest name. */
class Found {
  readonly message: string;
  constructor(message: string) {
    this.message = message;
  }
}

function stop(path: Path, message: string): never {
  throw new Found(sentence(path, message));
}

function firstProblem<Item>(schema: object, raw: unknown, check: (item: Item) => void): string | undefined {
  const [problem] = shapeProblems(schema, raw, { depth: schema === claimSchema ? 1 : undefined, first: true });
  if (problem) return sentence(problem.path, problem.message);
  try {
    check(raw as Item);
    return undefined;
  } catch (thrown) {
    if (thrown instanceof Found) return thrown.message;
    throw thrown;
  }
}

const PUBLIC_PARTS: Readonly<Record<string, readonly string[]>> = {
  RSA: ["n", "e"],
  EC: ["crv", "x", "y"],
  OKP: ["crv", "x"],
};

function checkLinkForm({ keys, delegate = 0 }: Link, limits: Limits): void {
  if (delegate > limits.delegate) stop(["delegate"], `must be at most ${limits.delegate}`);
  const jwks = (keys?.keys ?? []) as readonly Record<string, unknown>[];
  if (jwks.length > limits.keysPerLink) stop(["keys", "keys"], `must hold at most ${limits.keysPerLink} keys`);
  for (const [index, jwk] of jwks.entries()) {
    const path = ["keys", "keys", index];
    if (PRIVATE_KEY_MEMBERS.some((part) => part in jwk))
      stop(path, "is a private or shared key; a link holds public keys only");
    const parts = typeof jwk.kty === "string" ? own(PUBLIC_PARTS, jwk.kty) : undefined;
    if (!parts) stop([...path, "kty"], 'must be "RSA", "EC" or "OKP"');
    for (const part of parts) if (typeof jwk[part] !== "string") stop([...path, part], "is required, as text");
  }
}

export function createRuleChecker(
  policy: Omit<Policy, "groups" | "assignments" | "grants" | "forbids">,
  limits: Limits,
  options: { namespaces?: (name: string) => boolean } = {},
): RuleChecker {
  const declared = listNamespaces(policy);
  const namespace = namespaceCheck(declared, options.namespaces);
  // The results of checking conditions are remembered, so they cannot depend on namespaces that come and go.
  const spelled = options.namespaces ? undefined : declared;
  const carried: RuleContext = { policy, namespace, condition: conditionCheck(policy, spelled, false, limits) };
  const held: RuleContext = { policy, namespace, condition: conditionCheck(policy, spelled, false) };
  const configured = new Map(
    Object.values(policy.issuers ?? {}).flatMap((issuer) => listIssValues(issuer).map((iss) => [iss, issuer] as const)),
  );

  const checkLink = (link: Link): void => {
    const issuer = configured.get(link.issuer);
    if (issuer && link.keys)
      stop(["keys"], `${quoted(link.issuer)} is a configured issuer, so a link cannot give it keys`);
    if (!issuer && !link.keys) stop(["keys"], `is required, since ${quoted(link.issuer)} is not a configured issuer`);
    checkLinkForm(link, limits);
    checkAuthorityForm(link, namespace, stop);
    checkTrustedAttributes(link, issuer, policy.attributes, limits, stop);
    checkTrustedPolicy(link, policy.types, stop);
  };
  const rules = (kind: "assignments" | "grants", schema: object, context: RuleContext) => {
    const check = (rule: AnyRule): void => checkRule(kind, rule, context, stop);
    return (raw: unknown) => firstProblem(schema, raw, check);
  };
  const expiring = (check: (raw: unknown) => string | undefined) => (raw: unknown) => {
    if (!isMapping(raw) || !("expiresAt" in raw)) return check(raw);
    const { expiresAt, ...rule } = raw;
    return expiresAt === undefined || isValidDate(expiresAt) ? check(rule) : "expiresAt: must be a valid Date";
  };

  return {
    link: (raw) => firstProblem(linkSchema, raw, checkLink),
    assignment: rules("assignments", assignmentSchema, carried),
    grant: rules("grants", grantSchema, carried),
    heldAssignment: expiring(rules("assignments", heldAssignmentSchema, held)),
    heldGrant: expiring(rules("grants", heldGrantSchema, held)),
    scopeTest: (rule) => createScopeTest(policy, rule),
  };
}

/** By its tag, since a Date from another realm (a test runner's) is no `instanceof Date`. */
const isValidDate = (value: unknown): boolean =>
  Object.prototype.toString.call(value) === "[object Date]" && !Number.isNaN(Number(value));

/** What every monitor with the default limits would drop, whatever its policy. */
export function carriedShapeProblem(kind: "trust" | "assignments" | "grants", raw: unknown): string | undefined {
  const checkSyntax = (path: Path, text: string): void => {
    for (const { message } of conditionSyntaxProblems(text, DEFAULT_LIMITS)) stop(path, message);
  };
  if (kind === "trust") {
    return firstProblem(linkSchema, raw, (link: Link) => {
      checkLinkForm(link, DEFAULT_LIMITS);
      checkAuthorityForm(link, anyName, stop);
      for (const [name, text] of Object.entries(link.values ?? {})) checkSyntax(["values", name], text);
    });
  }
  return firstProblem(kind === "grants" ? grantSchema : assignmentSchema, raw, (rule: AnyRule) => {
    checkRuleSelectors(kind, rule, anyName, anyName, stop);
    if (rule.when !== undefined) checkSyntax(["when"], rule.when);
  });
}

function checkMember(member: RestrictionMember, path: Path): void {
  if (typeof member === "string") {
    if (!isPrincipal(member) && !isGroup(member)) stop(path, "must be a principal or a group, by its full name");
    return;
  }
  // In a token that is still being made, a lost `scope` or `object` would widen the restriction.
  for (const [key, value] of Object.entries(member)) if (value === undefined) stop([...path, key], "has no value");
  if ("role" in member === "permissions" in member) stop(path, "must have either permissions or a role");
  if (member.object !== undefined && member.type === undefined) stop([...path, "object"], "needs a type beside it");
}

/** Why a token's `speaksfor` claim makes it invalid (C3). Trust claims, assignments and grants are not looked into. */
export function speaksforClaimProblem(value: unknown): string | undefined {
  return firstProblem(claimSchema, value, ({ restrict = [] }: SpeaksforClaim) => {
    for (const [index, set] of restrict.entries()) {
      for (const [place, member] of set.entries()) checkMember(member, ["restrict", index, place]);
    }
  });
}
