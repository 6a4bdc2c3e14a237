// Judges a past request again, as it was or with changes. A snapshot holds no loader, directory, claim source, cache or
// listener, so nothing here can reach the live service.
import { isDeepStrictEqual } from "node:util";
import {
  allowsThroughRelations,
  buildLoaderFilter,
  type CompiledPolicy,
  copyValue,
  createRuleCompiler,
  type DirectoryFacts,
  type Explanation,
  explain,
  judgeClaim,
  type KnownRows,
  listSelectors,
  NotLoadedError,
  type ObjectType,
  type Operation,
  type PermissionReport,
  type Principal,
  type Relation,
  type Right,
  readProperty,
  type Statement,
  type Statements,
  type Subject,
  snapshot,
  snapshotObject,
  TrustedClaims,
  type TrustedContext,
  TrustGraph,
  trustedContext,
} from "@speaksfor/core";
import { TrustedCaller } from "../caller.ts";
import type { Question } from "../runtime/types.ts";
import { type Climb, listClimbs } from "./climbs.ts";
import { copyRelated, type LoadedRows, toKnownRows } from "./related-rows.ts";

type Values = Readonly<Record<string, unknown>>;

/** All that one decision was made from. It shares nothing that the app can change. */
export interface DecisionSnapshot {
  readonly policy: CompiledPolicy;
  readonly checker: TrustGraph["checker"];
  readonly context: Statements;
  readonly id: string | undefined;
  /** What `identify` gave. */
  readonly principal: Principal | undefined;
  /** The directory's answers stay as they were given: of the caller here, and of the members in `restrictions`. */
  readonly facts: DirectoryFacts;
  readonly restrictions: Subject["restrictions"];
  readonly operation: Operation;
  /** The id, the declared attributes, and the keys and nested rows of relations. Where no object was judged, each is null. */
  readonly object: Values;
  /** What loaders had given, and to whom: a `many` relation's loader may leave out rows that matter only to others. */
  readonly related?: { readonly rows: readonly LoadedRows[] } & Pick<DecisionSnapshot, "context" | "id" | "principal">;
  readonly request: Values;
  readonly now: number;
}

export interface Replay {
  subject: Subject;
  explanation: Explanation;
  /** One for each role of the object's type. */
  roles: PermissionReport[];
  /** The roles that are left out of `roles`, since they may turn on rows that the request did not load. */
  undecidedRoles: string[];
  /** For a permission that the operation requires. */
  listClimbs(permission: string): Climb[];
}

/** What is absent shows as null, unless a strict policy would read that differently. */
const withNulls = (values: Values, names: readonly string[]): Values => ({
  ...Object.fromEntries(names.map((name) => [name, null])),
  ...values,
});

function copyObject(type: ObjectType, object: object | undefined, known: KnownRows | undefined) {
  const attributes = type.strict && object ? [] : Object.keys(type.policy.attributes ?? {});
  const names = [type.idProperty, ...attributes, ...(object ? [] : type.relations.keys())];
  const copy = object && type.relations.size > 0 ? copyRelated(type, object, known) : undefined;
  return { object: withNulls(copy?.object ?? snapshotObject(type, object), names), rows: copy?.loaded ?? [] };
}

/** An undeclared attribute keeps its name, so that it can be shown as pruned, and loses its value. */
function copyAttributes(given: Values | undefined, declared: object = {}): Values | undefined {
  const copy = (name: string): unknown => (Object.hasOwn(declared, name) ? copyValue(readProperty(given, name)) : null);
  return given && Object.fromEntries(Object.keys(given).map((name) => [name, copy(name)]));
}

/** A payload can hold nested tokens and undeclared claims, and the core does not read it. */
const withoutPayload = (statement: Statement): Statement => ({ ...statement, payload: {} });

export interface Asking {
  question: Question;
  object: object | undefined;
  request: object | undefined;
  now: number;
}

/** Undefined for a combination of callers, and for a question that the caller's policy does not know. */
export function snapshotDecision(
  caller: object,
  { question, object, request, now }: Asking,
): DecisionSnapshot | undefined {
  const [trusted, another] = TrustedCaller.origin(TrustedCaller.from(caller)).contexts;
  if (trusted === undefined || another) return undefined;
  const { graph, trustedClaims, facts, subject } = trusted;
  const { policy, checker, context } = graph;
  const operation = "role" in question ? policy.roles.get(question.role) : policy.operations.get(question.operation);
  if (operation === undefined) return undefined;
  const { attributes } = policy.outline;
  const principal = trustedClaims?.principal;
  const requestNames = Object.keys(policy.outline.request ?? {});
  const { known } = TrustedCaller.details(TrustedCaller.from(caller));
  const copy = copyObject(operation.type, object, known);
  const past: DecisionSnapshot = {
    policy,
    checker,
    context: {
      identity: context.identity && withoutPayload(context.identity),
      supporting: context.supporting.map(withoutPayload),
      tokens: context.tokens,
    },
    id: trustedClaims?.id,
    principal: principal && {
      id: trustedClaims.id,
      groups: principal.groups?.slice(),
      attributes: copyAttributes(principal.attributes, attributes),
    },
    facts: { ...facts, attributes: copyAttributes(facts.attributes, attributes) },
    restrictions: subject.restrictions,
    operation,
    object: copy.object,
    request: withNulls(snapshot(request, requestNames), requestNames),
    now,
  };
  if (copy.rows.length === 0) return past;
  return { ...past, related: { rows: copy.rows, context: past.context, id: past.id, principal: past.principal } };
}

/** The snapshot with one token's statement rewritten, or left out where `rewrite` gives nothing. */
function rewriting(
  past: DecisionSnapshot,
  token: string,
  rewrite: (statement: Statement) => Statement | undefined,
): DecisionSnapshot {
  const next = (statement: Statement) => (statement.report.id === token ? rewrite(statement) : statement);
  const { identity, supporting, tokens } = past.context;
  const context = {
    identity: identity && next(identity),
    supporting: supporting.flatMap((s) => next(s) ?? []),
    tokens,
  };
  return { ...past, context };
}

export function withoutToken(past: DecisionSnapshot, token: string): DecisionSnapshot {
  const { context } = rewriting(past, token, () => undefined);
  const id = context.identity || past.principal ? past.id : undefined;
  return { ...past, id, context: { ...context, tokens: context.tokens.filter((report) => report.id !== token) } };
}

/** As if the issuer had signed this value. `null` takes the claim out. */
export const withClaim = (past: DecisionSnapshot, token: string, attribute: string, value: unknown): DecisionSnapshot =>
  rewriting(past, token, (statement) => {
    const claims = new Map(statement.claims);
    if (value === null) claims.delete(attribute);
    else claims.set(attribute, value);
    return { ...statement, claims };
  });

/** Takes out one trust claim, assignment or grant that the token carries. */
export const withoutCarried = (
  past: DecisionSnapshot,
  token: string,
  kind: "trust" | "assignments" | "grants",
  item: unknown,
) => rewriting(past, token, (statement) => ({ ...statement, [kind]: statement[kind].filter((each) => each !== item) }));

/** The snapshot's caller; or, as text, why the identity is not trusted (H5). */
export function rebuildCaller(past: DecisionSnapshot): TrustedContext | string {
  const { policy, context, id, facts } = past;
  const graph = new TrustGraph(policy, past.checker, context);
  const trustedClaims = id === undefined ? undefined : new TrustedClaims(graph, id, past.principal, facts.memberships);
  if (trustedClaims && !trustedClaims.isIdentified()) {
    return `${judgeClaim(trustedClaims, context.identity as Statement, "identity", id).reason}`;
  }
  // What a store held for a group counts only while the caller is still in it.
  const selectors = new Set(listSelectors(id, trustedClaims?.groups.through.keys() ?? [], trustedClaims !== undefined));
  const held = facts.held.filter(({ selector }) => selectors.has(selector));
  const compile = createRuleCompiler(policy);
  const made = trustedContext({ graph, trustedClaims, facts: { ...facts, held }, members: new Map(), compile });
  const subject = trustedClaims ? { ...made.subject, restrictions: past.restrictions } : made.subject;
  return { ...made, subject };
}

/** A forbid or a restriction settled it, so nobody asked whether the unknown conditions only lack rows. */
const isCutShort = ({ grantedBy, forbiddenBy, restrictions, passedOver }: PermissionReport): boolean =>
  grantedBy === undefined &&
  (forbiddenBy !== undefined || restrictions.some(({ allowedBy }) => allowedBy === undefined)) &&
  passedOver.some(({ condition }) => condition?.result === "unknown");

/** The recorded rows, without the lists that were loaded by a filter which is not this subject's (R8). */
function findKnownRows(past: DecisionSnapshot, subject: Subject): KnownRows | undefined {
  if (past.related === undefined) return undefined;
  const { rows, ...original } = past.related;
  const first = rebuildCaller({ ...past, ...original });
  const isComplete = (relation: Relation): boolean => {
    const filter = typeof first === "object" && buildLoaderFilter(first.subject, relation);
    return filter && (filter.kind === "always" || isDeepStrictEqual(filter, buildLoaderFilter(subject, relation)));
  };
  const sources = [...new Set(rows.map(([source]) => source))];
  const kept = new Set(sources.filter((source) => !("fullName" in source) || isComplete(source)));
  return toKnownRows(rows.filter(([source]) => kept.has(source)));
}

/**
 * The decision as of the snapshot's own time; or, as text, why the identity is not trusted (H5). It throws a
 * `NotLoadedError` where the answer turns on rows that the snapshot lacks.
 */
export function replay(past: DecisionSnapshot): Replay | string {
  const { policy, operation, object, request, now } = past;
  const trusted = rebuildCaller(past);
  if (typeof trusted === "string") return trusted;
  const { subject } = trusted;
  const known = findKnownRows(past, subject);
  const compile = createRuleCompiler(policy);
  const ask = (asked: Operation, row: object): Explanation => {
    // An explanation would show rows that are not loaded as unknown, and so as a denial. A decision throws.
    if (asked.type.isRelational) allowsThroughRelations(subject, asked, row, request, () => now, known);
    return explain(trusted, { operation: asked, object: row, request, now, known }, compile);
  };
  /** Undefined where the answer turns on rows that the snapshot lacks. */
  const judge = (right: Right, row: object): PermissionReport | undefined => {
    try {
      return ask({ name: right.name, type: right.type, requires: [right] }, row).permissions[0];
    } catch (error) {
      if (error instanceof NotLoadedError) return undefined;
      throw error;
    }
  };
  const result: Replay = {
    subject,
    explanation: ask(operation, object),
    roles: [],
    undecidedRoles: [],
    listClimbs: (permission) =>
      listClimbs(operation.requires.find(({ name }) => name === permission) as Right, object, known, judge),
  };
  for (const role of operation.type.roles.values()) {
    const report = judge(role, object);
    if (report && !(operation.type.isRelational && isCutShort(report))) result.roles.push(report);
    else result.undecidedRoles.push(role.name);
  }
  return result;
}
