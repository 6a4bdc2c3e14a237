// A principal that somebody else names, and that has presented no token: AuthZEN's subject, and each entry of `who`.
// Its tokens are out of sight, so by rule A4 whatever they could have said stays unsettled.
import {
  type Issuer,
  namespaceOf,
  namespaceOfIssuer,
  SpeaksforError,
  Standing,
  type Statement,
  type Statements,
  subjectOf,
  type TrustedContext,
  TrustGraph,
  trustedContext,
  UNREADABLE,
  unknownName,
} from "@speaksfor/core";
import { invalidArgument } from "./arguments.ts";
import { TrustedCaller } from "./caller.ts";
import type { Edition } from "./edition.ts";
import { type Pruned, prune } from "./pruning.ts";
import type { Resolver } from "./resolver.ts";
import { storeVersion } from "./store.ts";

/** What an issuer of the policy says of a principal, by attribute. `null` says that it has none. */
export interface Testimony {
  issuer: string;
  claims: Readonly<Record<string, unknown>>;
}

/** How often a principal is looked up again because a write to the store landed part way. */
const RETRIES = 2;

const attributeNames = ({ policy }: Edition): string[] => ["groups", ...Object.keys(policy.outline.attributes ?? {})];

const trustIn = ({ policy }: Edition, id: string) => policy.trust.get(namespaceOf(id)) ?? [];

const signsIn = (edition: Edition, id: string, issuer: string): boolean =>
  trustIn(edition, id).some((claim) => claim.issuer === issuer && claim.attributes.has("identity"));

function statementOn(id: string, label: string, issuer?: Issuer, claims: Iterable<[string, unknown]> = []): Statement {
  const subject = subjectOf(id);
  return {
    report: { id: label, kind: "supporting", issuer: issuer?.name, subject, status: "valid" },
    iss: issuer?.name ?? label,
    issuer,
    subject,
    claims: new Map(claims),
    trust: [],
    assignments: [],
    grants: [],
    restrict: [],
    oauthScopes: [],
    lineage: [],
    expiresAt: Number.POSITIVE_INFINITY,
    payload: {},
  };
}

/** Unlike a signed token, this may be any part of what the issuer knows, so what it leaves out is unreadable. */
function testify(edition: Edition, id: string, { issuer: name, claims }: Testimony): Statement {
  const { outline } = edition.policy;
  const issuers = Object.keys(outline.issuers ?? {});
  if (!issuers.includes(name)) throw invalidArgument(unknownName("issuer", name, issuers));
  const said = attributeNames(edition).map((attribute): [string, unknown] => {
    const value = Object.hasOwn(claims, attribute) ? claims[attribute] : UNREADABLE;
    if (Array.isArray(value) && value.length > edition.settings.limits.valuesPerClaim) {
      throw new SpeaksforError("invalid_request", `The values of "${attribute}" are past the limit valuesPerClaim`);
    }
    return [attribute, value];
  });
  return statementOn(id, "properties", { name, namespace: namespaceOfIssuer(outline, name) }, said);
}

/**
 * Stand-ins for the tokens of issuers that rule A4 would not await: a tenant's issuer, which the policy does not
 * name, and optional ones. A caller cannot leave out its own identity token, so an issuer that signs in always counts.
 */
function unseen(edition: Edition, id: string, heard: readonly Statement[], everyOptional: boolean): Statement[] {
  const namespace = namespaceOf(id);
  const standIn = (issuer: Issuer, attributes: Iterable<string>): Statement => {
    const own = heard.filter((each) => each.issuer?.name === issuer.name);
    const open = [...attributes].filter((name) => name !== "identity" && !own.some(({ claims }) => claims.has(name)));
    return statementOn(
      id,
      "unseen",
      issuer,
      open.map((name) => [name, UNREADABLE]),
    );
  };
  if (!edition.policy.namespaces.has(namespace)) {
    const attributes = attributeNames(edition);
    return [standIn({ name: namespace, namespace, authority: { attributes } }, attributes)];
  }
  return trustIn(edition, id)
    .filter(({ optional, issuer }) => optional && (everyOptional || signsIn(edition, id, issuer)))
    .map(({ issuer, attributes }) => standIn({ name: issuer, namespace }, attributes));
}

/** Asks the directory and the claim sources, as for any caller. With neither `id` nor an identity it is anonymous. */
export async function lookUp(resolver: Resolver, context: Statements, id?: string): Promise<Pruned> {
  const { edition, adoptions, sources } = resolver;
  const principal = id === undefined ? undefined : { id };
  for (let attempt = 0; ; attempt++) {
    const version = storeVersion(edition.settings);
    const pruned = await prune({ edition, sources, adopted: await adoptions.current(), context, principal });
    if (version === storeVersion(edition.settings) || attempt === RETRIES) return pruned;
  }
}

/** OAuth scopes are those of a token, and none was seen. */
function withoutScopes(edition: Edition, id: string, trusted: TrustedContext): TrustedContext {
  if (edition.policy.namespaces.has(namespaceOf(id)) && trustIn(edition, id).length === 0) return trusted;
  const { principal } = trusted.subject;
  const attributes = Object.assign(Object.create(null), principal.attributes, {
    oauthScopes: { value: [], settled: false },
  });
  return { ...trusted, subject: { ...trusted.subject, principal: { ...principal, attributes } } };
}

/** A principal of whom no identity token has been seen. `everyOptional` also doubts what optional issuers might say. */
export async function absentee(
  resolver: Resolver,
  id: string,
  { supporting = [] as Statement[], everyOptional = false } = {},
): Promise<Pruned> {
  const { edition } = resolver;
  const pruned = await lookUp(resolver, { supporting, tokens: supporting.map(({ report }) => report) }, id);
  // That took the name as the app's own word, which excuses every issuer that signs in (N4). So the same statements
  // are judged again, under an identity token that nobody is trusted to have spoken and that excuses none.
  const { word, graph: first, standing: known } = pruned.trusted;
  const heard = first.context.supporting;
  const about = heard.filter((each) => known?.isAboutCaller(each));
  const graph = new TrustGraph(edition.policy, edition.checker, {
    identity: statementOn(id, "named"),
    supporting: [...heard, ...unseen(edition, id, about, everyOptional)],
    tokens: first.context.tokens,
  });
  const standing = new Standing(graph, id, undefined, word.memberships);
  const trusted = trustedContext({ graph, standing, word, members: new Map(), compile: edition.compile });
  return { ...pruned, trusted: withoutScopes(edition, id, trusted) };
}

async function onTheWordOf(resolver: Resolver, id: string, testimony: Testimony): Promise<Pruned | undefined> {
  const { edition } = resolver;
  const statement = testify(edition, id, testimony);
  if (statement.issuer?.namespace !== namespaceOf(id)) return undefined;
  if (!signsIn(edition, id, testimony.issuer)) {
    const pruned = await absentee(resolver, id, { supporting: [statement] });
    const { standing } = pruned.trusted;
    const speaks = trustIn(edition, id).some((claim) => claim.issuer === testimony.issuer && standing?.matches(claim));
    return speaks ? pruned : undefined;
  }
  try {
    const pruned = await lookUp(resolver, { identity: statement, supporting: [], tokens: [statement.report] });
    return { ...pruned, trusted: withoutScopes(edition, id, pruned.trusted) };
  } catch (error) {
    if (error instanceof SpeaksforError && error.code === "invalid_token") return undefined;
    throw error;
  }
}

/** Undefined when the issuer of the testimony is not trusted to speak of this principal. */
export async function vouched(
  resolver: Resolver,
  id: string,
  testimony: Testimony | undefined,
): Promise<TrustedCaller | undefined> {
  const { edition } = resolver;
  const version = storeVersion(edition.settings);
  const pruned = await (testimony ? onTheWordOf(resolver, id, testimony) : absentee(resolver, id));
  if (pruned === undefined) return undefined;
  const { trusted, incomplete } = pruned;
  return new TrustedCaller(trusted.subject, {
    edition,
    contexts: [trusted],
    incomplete,
    expiresAt: trusted.subject.expiresAt ?? Number.POSITIVE_INFINITY,
    keysVersion: edition.verifier.keysVersion,
    storeVersion: version,
  });
}
