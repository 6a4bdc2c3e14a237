// Runs the functions of decide.ts with a record of their steps, and turns the record into an explanation.

import type { Operation, Right } from "../compile/model.ts";
import { type RuleCompiler, roleNamed, ruleName } from "../compile/rule.ts";
import { missingAttributes } from "../formula/questions.ts";
import { RelatedRows } from "../formula/related-rows.ts";
import { readId, readProperty } from "../input/index.ts";
import type { MissingClaim } from "../trust/attributes.ts";
import { claimReports } from "../trust/claim-reports.ts";
import type { TrustedContext } from "../trust/trusted-context.ts";
import { hasExpired, isForbidden, isGranted, isMemberForbidden, memberAllows } from "./decide.ts";
import type { Explanation, PermissionReport, RelatedReport, RestrictionReport, RuleReport } from "./explanation.ts";
import { printable } from "./print.ts";
import { Query, type Step } from "./query.ts";
import type { KnownRows } from "./related/known-rows.ts";
import { RelatedQuery } from "./related/query.ts";
import type { Proof } from "./related/row.ts";
import type { Member, Subject } from "./subject.ts";

/** From the caller, through its groups, to the selector. */
function pathTo({ principal, groups }: Subject, selector: string): string[] {
  const path = [selector];
  // A group that is a restriction's member is in itself, and the path starts there.
  for (let inner = groups.get(selector); inner !== undefined && inner !== path[0]; inner = groups.get(inner)) {
    path.unshift(inner);
  }
  return principal.id === undefined || path[0] === principal.id ? path : [principal.id, ...path];
}

function describeStep({ outcome, rule, selector }: Step, query: Query): string | undefined {
  if (outcome === "expired") return `it expired at ${new Date(rule.expiresAt as number).toISOString()}`;
  if (outcome === "excepted") return "the caller is among its exceptions";
  const doubtful = outcome === "counted" && selector === query.subject.unsettledGroupForbids?.selector;
  return doubtful ? "the caller's groups are unsettled, so it may be one of those named" : undefined;
}

function reportProof({ row, right, rule, selector }: Proof): RelatedReport {
  const grantedBy = ruleReport({ rule, right, selector, outcome: "counted" }, [], new RelatedQuery(row), false);
  return {
    type: row.type.name,
    id: readId(readProperty(row.object, row.type.idProperty)),
    permission: right.name,
    grantedBy,
  };
}

/** In a forbid, what only carried rules give on related objects is unknown (R4). */
const forForbids = (query: Query): Query => (query instanceof RelatedQuery ? query.about(query.subject) : query);

function ruleReport(step: Step, steps: readonly Step[], given: Query, withWay = true): RuleReport {
  const query = step.rule.effect.kind === "forbid" ? forForbids(given) : given;
  const { rule, right, selector } = step;
  const { kind, type, role, permissions, rights, refusal } = rule.effect;
  const when = rights.get(right);
  const toRole = roleNamed(selector);
  const held = steps.find(
    (each) => each.outcome === "counted" && each.right.kind === "role" && each.right.name === toRole,
  );
  const through = held && ruleReport(held, steps, query);
  const note = describeStep(step, query);
  const isRelated = typeof when === "object" && query instanceof RelatedQuery;
  const way = isRelated && withWay ? query.listProofs(when).map(reportProof) : [];
  return {
    kind,
    source: ruleName(rule),
    to: selector,
    path: through ? [...through.path, selector] : pathTo(query.subject, selector),
    ...(role !== undefined && { role }),
    ...(permissions && { permissions: [...permissions] }),
    ...(type !== undefined && { type }),
    ...(rule.scope.length > 0 && { scope: [...rule.scope] }),
    ...(rule.object !== undefined && { object: rule.object }),
    ...(typeof when === "object" && {
      condition: {
        text: when.text,
        result: `${when.test(query) ?? "unknown"}` as const,
        values: [...when.describeInputs(query), ...(isRelated ? query.describeRelated(when) : [])],
      },
    }),
    ...(refusal && { refusal: { ...refusal } }),
    ...(through && { through }),
    ...(way.length > 0 && { way }),
    ...(note && { note }),
  };
}

const memberText = (member: Member): unknown => ("name" in member ? member.name : structuredClone(member.allowance));

function stoppedMember(member: Member, query: Query, right: Right): NonNullable<RestrictionReport["stopped"]> {
  if ("allowance" in member) return [];
  const own = query.about(member.subject);
  if (!isGranted(own, right, false)) return [];
  const steps: Step[] = [];
  own.steps = steps;
  if (!isMemberForbidden(own, right)) return [];
  return [{ member: member.name, forbiddenBy: ruleReport(steps.at(-1) as Step, steps, own) }];
}

function restrictionReport(set: readonly Member[], query: Query, right: Right): RestrictionReport {
  const members = set.map(memberText);
  const allowing = set.find((member) => memberAllows(member, query, right));
  if (allowing) return { members, allowedBy: memberText(allowing) };
  const stopped = set.flatMap((member) => stoppedMember(member, query, right));
  return { members, ...(stopped.length > 0 && { stopped }) };
}

function permissionReport(query: Query, right: Right): PermissionReport {
  const steps: Step[] = [];
  const decidedBy = (asked: Query, decide: (asked: Query) => boolean): RuleReport | undefined => {
    asked.steps = steps;
    const decided = decide(asked);
    asked.steps = undefined;
    return decided ? ruleReport(steps.at(-1) as Step, steps, query) : undefined;
  };
  const grantedBy = decidedBy(query, (asked) => isGranted(asked, right, true));
  const forbiddenBy = decidedBy(forForbids(query), (asked) => isForbidden(asked, right));
  const restrictions = query.subject.restrictions.map((set) => restrictionReport(set, query, right));
  const failed = new Map(steps.filter(({ outcome }) => outcome !== "counted").map((step) => [step.rule, step]));
  return {
    permission: right.name,
    allowed:
      grantedBy !== undefined && !forbiddenBy && restrictions.every((set) => "allowedBy" in set) && !hasExpired(query),
    ...(grantedBy && { grantedBy }),
    ...(forbiddenBy && { forbiddenBy }),
    restrictions,
    passedOver: [...failed.values()].map((step) => ruleReport(step, steps, query)),
  };
}

function findDenialReason(permissions: readonly PermissionReport[]): Explanation["reason"] {
  if (permissions.some((each) => each.forbiddenBy)) return "forbidden";
  return permissions.some((each) => !each.grantedBy) ? "not_granted" : "restricted";
}

/** The issuers not heard from whose claims could turn the denial. */
function awaitedFor({ awaited, graph, subject }: TrustedContext, asked: Asked, query: Query): MissingClaim[] {
  if (awaited.length === 0) return [];
  const { operation, object, known } = asked;
  const rows = operation.type.isRelational ? new RelatedRows(operation.type, object, known) : undefined;
  const occasion = { ...asked, rows, scope: query.scope, id: () => query.id() };
  const missing = missingAttributes(graph.policy, subject, occasion, new Set(awaited.map((each) => each.attribute)));
  return awaited.filter(({ attribute }) => missing.includes(attribute)).map((each) => ({ ...each }));
}

export interface Asked {
  operation: Operation;
  object: object;
  request: object | undefined;
  now: number;
  known?: KnownRows | undefined;
}

/** What is not loaded shows as unknown, so for a type with relations, decide first: that throws if it matters (R7). */
export function explain(
  trusted: TrustedContext,
  { operation, object, request, now, known }: Asked,
  compile: RuleCompiler,
): Explanation {
  const { subject, graph } = trusted;
  const { type, requires } = operation;
  const clock = (): number => now;
  const query = type.isRelational
    ? RelatedQuery.start(subject, type, object, { request, known, clock, time: now, fixedPoints: undefined })
    : new Query(subject, type, object, request, clock);
  const permissions = requires.map((right) => permissionReport(query, right));
  const allowed = permissions.every((each) => each.allowed);
  const denial = hasExpired(query) ? "expired" : findDenialReason(permissions);
  const id = readId(readProperty(object, operation.type.idProperty));
  const claims = claimReports(trusted, compile);
  const spoke = new Set(claims.map(({ token }) => token));
  return printable({
    allowed,
    reason: allowed ? "granted" : denial,
    operation: operation.name,
    caller: subject.principal.id,
    object: { type: operation.type.name, id, scope: [...query.scope] },
    policyVersion: graph.policy.version,
    tokens: graph.context.tokens
      .filter(({ kind, id }) => kind !== "adopted" || spoke.has(id))
      .map((each) => ({ ...each })),
    claims,
    groups: [...subject.groups.keys()],
    awaited:
      allowed || denial === "expired" ? [] : awaitedFor(trusted, { operation, object, request, now, known }, query),
    permissions,
  });
}

/** For a combination of callers: `allowed` is the combination's own decision, and `parts` explains each caller's. */
export function explainCombination(allowed: boolean, parts: Explanation[]): Explanation {
  const first = parts[0] as Explanation;
  const reasons = parts.map(({ reason }) => reason);
  const denial = (["expired", "forbidden", "restricted"] as const).find((each) => reasons.includes(each));
  return printable({
    ...first,
    allowed,
    reason: allowed ? "granted" : (denial ?? "not_granted"),
    tokens: parts.flatMap(({ tokens }) => tokens),
    claims: parts.flatMap(({ claims }) => claims),
    awaited: allowed ? [] : parts.flatMap(({ awaited }) => awaited),
    permissions: [],
    parts,
  });
}
