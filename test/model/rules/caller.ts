// Rules T2, T3, N4, A3 and A4: who the caller is, and what is known about it.
import type { Link, Request, Rule, Service, Token } from "../world.ts";
import { type Chain, coversAttribute, coversPrincipal, coversValue, listChains, spokenBy } from "./chains.ts";
import { type Fact, known, UNKNOWN } from "./conditions.ts";
import { askDirectory, groupsOf, namespaceOf, type Someone, selects, unique } from "./names.ts";
import {
  asAppValue,
  type Claim,
  claimOf,
  configured,
  isIdentityToken,
  isSupportingToken,
  supportingTokens,
  typeOf,
} from "./tokens.ts";

/** A caller, or a member of a restriction. */
export interface Subject extends Someone {
  namespace?: string;
  /** By attribute, and for `groups` and `oauthScopes`. */
  facts: Record<string, Fact>;
  /** The directory's. */
  assignments: Rule[];
  grants: Rule[];
}

/** One request, with its invalid tokens dropped. */
export interface Context extends Request {
  service: Service;
  chains: Chain[];
}

export function contextOf(service: Service, request: Request, now: number): Context {
  const tokens = supportingTokens(request).filter((token) => isSupportingToken(service.policy, token, now));
  const principal = request.identity ? undefined : request.principal;
  return { service, identity: request.identity, principal, tokens, chains: listChains(service.policy, tokens) };
}

/** Every name under which the identity token's `identity` is covered. The caller needs exactly one. */
export function namesOf(context: Context): string[] {
  const { identity, chains } = context;
  return unique(chains.map(({ namespace }) => `${namespace}/${identity.claims.sub}`)).filter(
    (id) => chainsFor(context, identity, someoneNamed(context, id), "identity").length > 0,
  );
}

/** Undefined when the identity token is refused (H5). */
export function callerOf(context: Context, now: number): Subject | undefined {
  const { service, identity, principal } = context;
  if (!identity) return principal ? subjectNamed(context, principal.id) : anonymous(service);
  if (!isIdentityToken(service.policy, identity, now)) return undefined;
  const names = namesOf(context);
  return names.length === 1 ? subjectNamed(context, names[0]) : undefined;
}

/** T2. The `sub` of an issuer with `about` is the value of that attribute, as the identity token is trusted to give it. */
function isAbout(context: Context, { claims }: Token, namespace: string, someone: Someone): boolean {
  const about = configured(context.service.policy, claims.iss)?.about;
  if (claims.sub === undefined || someone.id === undefined || namespace !== namespaceOf(someone.id)) return false;
  if (about === undefined) return `${namespace}/${claims.sub}` === someone.id;
  return trustedValues(hear({ ...context, tokens: [] }, someone, about)).includes(claims.sub);
}

/** The chains by which this token is about `someone`, and its speaker is trusted for the attribute. */
const chainsFor = (context: Context, token: Token, someone: Someone, attribute: string): Chain[] =>
  context.chains.filter(
    (chain) =>
      spokenBy(token, chain.speaker) &&
      coversAttribute(chain, attribute) &&
      isAbout(context, token, chain.namespace, someone) &&
      coversPrincipal(chain, someone),
  );

/** A claim by a speaker who is trusted for its attribute, with the values that the chain covers. */
interface Heard extends Claim {
  covered: unknown[];
  chain?: Chain;
}

function hear(context: Context, someone: Someone, attribute: string): Heard[] {
  const { service, identity, principal, tokens } = context;
  const heard: Heard[] = (identity ? [identity, ...tokens] : tokens).flatMap((token) =>
    chainsFor(context, token, someone, attribute).flatMap((chain) => {
      const claim = claimOf(service.policy, token, attribute, chain.namespace);
      const covered = claim?.values?.filter((value) => coversValue(chain, attribute, value)) ?? [];
      return claim ? [{ ...claim, covered, chain }] : [];
    }),
  );
  const identified = attribute === "groups" ? principal?.groups : principal?.attributes?.[attribute];
  const claim = asAppValue(typeOf(service.policy, attribute), identified);
  return claim ? [...heard, { ...claim, covered: claim.values ?? [] }] : heard;
}

const trustedValues = (heard: Heard[]): unknown[] => unique(heard.flatMap(({ covered }) => covered));

function someoneNamed(context: Context, id: string): Someone {
  const trusted = (groups: string[]) => trustedValues(hear(context, { id, authenticated: true, groups }, "groups"));
  return { id, authenticated: true, groups: groupsOf(context.service, id, trusted as () => string[]) };
}

function isAwaited(context: Context, claim: Link, someone: Someone, attribute: string): boolean {
  const identityIsTrusted = () => !context.identity || chainsFor(context, context.identity, someone, attribute).length;
  return (
    Boolean(claim.attributes?.includes(attribute)) &&
    !claim.optional &&
    context.service.policy.issuers[claim.issuer].namespace === namespaceOf(someone.id) &&
    selects(claim.principals ?? ["anyone"], someone) !== false &&
    !(claim.attributes.includes("identity") && identityIsTrusted())
  );
}

function isAnswered(context: Context, claim: Link, someone: Someone, attribute: string, heard: Heard[]): boolean {
  const { service, identity, tokens } = context;
  const issuer = service.policy.issuers[claim.issuer];
  const claimIn = (token: Token) => claimOf(service.policy, token, attribute, issuer.namespace);
  const answers = [
    ...(identity && spokenBy(identity, issuer) ? [identity] : []),
    ...tokens.filter(
      (one) => spokenBy(one, issuer) && isAbout(context, one, issuer.namespace, someone) && claimIn(one),
    ),
  ];
  // Beyond the letter of A4. While it is unknown whether the trust claim covers the caller, its issuer's word may be
  // pruned. If such a word answered, withholding one's groups would turn "suspended" into "settled, and absent".
  if (selects(claim.principals ?? ["anyone"], someone) === undefined) {
    const isCovered = (token: Token, value: unknown) =>
      chainsFor(context, token, someone, attribute).some((chain) => coversValue(chain, attribute, value));
    const isHeeded = (token: Token) => !claimIn(token) || claimIn(token).values?.every((one) => isCovered(token, one));
    if (!answers.every(isHeeded)) return false;
  }
  const byDelegate = ({ chain, covered }: Heard) => chain?.links[0] === claim && covered.length > 0;
  return answers.length > 0 || (typeOf(service.policy, attribute) !== "string[]" && heard.some(byDelegate));
}

/** A4. */
function isUnsettled(context: Context, someone: Someone, attribute: string): boolean {
  const { policy } = context.service;
  const heard = hear(context, someone, attribute);
  const isSingle = typeOf(policy, attribute) !== "string[]";
  return (
    heard.some(({ values }) => !values || (isSingle && !trustedValues(heard).includes(values[0]))) ||
    policy.trust.some(
      (claim) =>
        isAwaited(context, claim, someone, attribute) && !isAnswered(context, claim, someone, attribute, heard),
    )
  );
}

/** A3 and A5. */
export function factOf(type: string, values: unknown[], unsettled: boolean): Fact {
  if (type === "string[]")
    return { value: values, unsettled, has: values.length > 0 || (unsettled ? undefined : false) };
  return unsettled || values.length > 1 ? UNKNOWN : known(values[0]);
}

function subjectNamed(context: Context, id: string): Subject {
  const { service, identity } = context;
  const someone = someoneNamed(context, id);
  someone.groupsUnsettled = isUnsettled(context, someone, "groups");
  const { attributes, assignments, grants } = askDirectory(service, id, someone.groups);
  const scopes = [identity?.claims.scope ?? identity?.claims.scp ?? []].flat() as string[];
  const facts = {
    groups: factOf("string[]", someone.groups, someone.groupsUnsettled),
    oauthScopes: factOf("string[]", unique(scopes.flatMap((text) => text.split(" "))), false),
  };
  for (const [attribute, type] of Object.entries(service.policy.attributes)) {
    const own = asAppValue(type, attributes[attribute]);
    facts[attribute] = own
      ? factOf(type, unique(own.values ?? []), !own.values)
      : factOf(type, trustedValues(hear(context, someone, attribute)), isUnsettled(context, someone, attribute));
  }
  return { ...someone, namespace: namespaceOf(id), facts, assignments, grants };
}

function withoutAttributes({ policy }: Service, unsettled: boolean): Subject["facts"] {
  const types = Object.entries({ ...policy.attributes, groups: "string[]", oauthScopes: "string[]" });
  return Object.fromEntries(types.map(([attribute, type]) => [attribute, factOf(type, [], unsettled)]));
}

function anonymous(service: Service): Subject {
  return { authenticated: false, groups: [], facts: withoutAttributes(service, false), assignments: [], grants: [] };
}

/** D6: a principal or a group that a restriction names. */
export function memberNamed(service: Service, name: string): Subject {
  const id = name.startsWith("group:") ? undefined : name;
  const groups = groupsOf(service, name, () => (id ? [] : [name]));
  const facts = { ...withoutAttributes(service, true), groups: factOf("string[]", groups, false) };
  const { assignments, grants } = askDirectory(service, name, groups);
  return { id, namespace: namespaceOf(name), authenticated: true, groups, facts, assignments, grants };
}
