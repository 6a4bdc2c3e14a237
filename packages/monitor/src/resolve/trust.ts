// The second stage: from verified statements to a trusted context, with the directory and the claim sources.
import {
  applicableSelectors,
  candidateNames,
  listIssValues,
  listRestrictions,
  NO_FACTS,
  type Principal,
  ruleRecipient,
  SpeaksforError,
  type Statement,
  type Statements,
  TrustedClaims,
  type TrustedContext,
  TrustGraph,
  trustedContext,
} from "@speaksfor/core";
import { revokedAmong } from "../directory-calls.ts";
import { checkWork, type LoadedPolicy } from "../loaded-policy.ts";
import type { StoreTrace } from "../runtime/directory.ts";
import type { AdoptedStatements } from "./adopted-policy.ts";
import type { ClaimRequest, ClaimSources, FetchedTokens } from "./claim-sources.ts";
import type { DirectoryLookup } from "./directory-lookup.ts";
import { chooseIdentity, confirmIdentity, IdentityLookup, isIncomplete } from "./identity.ts";

export interface Pruned {
  trusted: TrustedContext;
  /** Until when the fetched and adopted tokens in it would be the same. */
  validUntil: number;
  incomplete: boolean;
  /** Present when one question to the directory, about the caller, is all that it was asked. */
  soleLookup?: DirectoryLookup | undefined;
}

const NO_MEMBERS: ReadonlyMap<string, never> = new Map<string, never>();

function joined(
  context: Statements,
  more: readonly Statement[],
  reports = more.map(({ report }) => report),
): Statements {
  if (reports.length === 0) return context;
  return { ...context, supporting: [...context.supporting, ...more], tokens: [...context.tokens, ...reports] };
}

function without(context: Statements, revoked: ReadonlySet<Statement>): Statements {
  const reports = new Set([...revoked].map(({ report }) => report));
  return {
    ...context,
    supporting: context.supporting.filter((statement) => !revoked.has(statement)),
    tokens: context.tokens.map((each) =>
      reports.has(each) ? { ...each, status: "dropped", reason: "it is revoked" } : each,
    ),
  };
}

export interface PruningInput {
  loaded: LoadedPolicy;
  sources: ClaimSources;
  adopted: AdoptedStatements;
  context: Statements;
  principal: Principal | undefined;
  /** Records what is read from the store. */
  trace?: StoreTrace | undefined;
  /** Has already put the first question about the caller to the directory. */
  begun?: DirectoryLookup | undefined;
}

// Adopted tokens with no bearing on a request stay out of it, so that they neither slow it nor end it by expiring.

/** Those with a link that leads, through any others, to a speaker in the context. */
function adoptedLinks(
  { policy }: LoadedPolicy,
  { linksTo }: AdoptedStatements,
  { identity, supporting }: Statements,
): Statement[] {
  if (linksTo.size === 0) return [];
  const reached = new Set(identity ? [identity, ...supporting] : supporting);
  const present = reached.size;
  const followed = new Set<string>();
  for (const { iss, issuer } of reached) {
    if (followed.has(iss)) continue;
    followed.add(iss);
    const configured = issuer && !issuer.authority ? policy.outline.issuers?.[issuer.name] : undefined;
    for (const name of configured ? listIssValues(configured) : [iss]) {
      for (const statement of linksTo.get(name) ?? []) reached.add(statement);
    }
  }
  return [...reached].slice(present);
}

/** Those with an assignment or a grant for the caller. */
function adoptedRules(
  trustedClaims: TrustedClaims | undefined,
  { statements }: AdoptedStatements,
  context: Statements,
): Statement[] {
  if (statements.length === 0) return [];
  const carrier = ruleRecipient(trustedClaims);
  const present = new Set(context.supporting);
  const applies = (raw: unknown): boolean => applicableSelectors(raw, carrier).length > 0;
  return statements.filter(
    (each) => !present.has(each) && (each.assignments.some(applies) || each.grants.some(applies)),
  );
}

/** Whether callers are made from their credentials and the policy alone. */
export const asksNobody = ({ settings: { store, directory, claimSources } }: LoadedPolicy): boolean =>
  store === undefined && directory === undefined && claimSources.size === 0;

/** What `prune` comes to where it `asksNobody`. */
export function pruneAtOnce(loaded: LoadedPolicy, context: Statements, principal: Principal | undefined): Pruned {
  const { policy, checker, compile } = loaded;
  const { identity } = context;
  const graph = new TrustGraph(policy, checker, context);
  const claimsOf = (name: string): TrustedClaims => new TrustedClaims(graph, name, principal, NO_FACTS.memberships);
  const trustedClaims = identity
    ? chooseIdentity(graph, candidateNames(graph, identity).map(claimsOf))
    : principal && claimsOf(principal.id);
  confirmIdentity(trustedClaims);
  if (identity && trustedClaims) loaded.reportBareName(identity, trustedClaims.id);
  const trusted = trustedContext({ graph, trustedClaims, facts: NO_FACTS, members: NO_MEMBERS, compile });
  return { trusted, validUntil: Number.POSITIVE_INFINITY, incomplete: isIncomplete(context) };
}

export async function prune(input: PruningInput): Promise<Pruned> {
  const { loaded, sources, adopted, principal, trace } = input;
  const { policy, checker, compile, settings } = loaded;
  const identityLookup = new IdentityLookup(loaded, principal, trace, input.begun);
  const asked = new Map<string, { wanted: ClaimRequest; fetched: FetchedTokens }>();
  const askedAgain = new Set<string>();
  let { context } = input;
  let { validUntil } = adopted;

  // Each round drops revoked tokens or adds new ones, and there are only so many of either.
  for (;;) {
    context = joined(context, adoptedLinks(loaded, adopted, context));
    const graph = new TrustGraph(policy, checker, context);
    if (context !== input.context) checkWork(loaded, graph.statements);
    const trustedClaims = await identityLookup.identify(graph);

    if (settings.store) {
      const own = graph.statements.filter(({ report }) => report.kind !== "adopted");
      const revoked = await revokedAmong(settings, own, trace, trustedClaims);
      if (revoked.has(context.identity as Statement))
        throw new SpeaksforError("invalid_token", "The identity token is revoked");
      if (revoked.size > 0) {
        for (const [issuer, { wanted, fetched }] of asked) {
          if (!fetched.supporting.some((statement) => revoked.has(statement))) continue;
          sources.forget(wanted, revoked);
          validUntil = 0;
          // The answer may have been a remembered one, so the source gets one more chance.
          if (!askedAgain.has(issuer)) asked.delete(issuer);
          askedAgain.add(issuer);
        }
        context = without(context, revoked);
        identityLookup.startOver();
        continue;
      }
    }

    const open = trustedClaims ? sources.wantedFor(trustedClaims).filter(({ issuer }) => !asked.has(issuer)) : [];
    const rules = adoptedRules(trustedClaims, adopted, context);
    if (open.length + rules.length > 0) {
      const ask = async (wanted: ClaimRequest) => ({ wanted, fetched: await sources.fetch(wanted, adopted) });
      for (const { wanted, fetched } of await Promise.all(open.map(ask))) {
        asked.set(wanted.issuer, { wanted, fetched });
        context = joined(context, fetched.supporting, [...fetched.tokens]);
        validUntil = Math.min(validUntil, fetched.validUntil);
      }
      context = joined(context, rules);
      continue;
    }

    confirmIdentity(trustedClaims);
    if (context.identity && trustedClaims) loaded.reportBareName(context.identity, trustedClaims.id);
    const members =
      trustedClaims && listRestrictions(trustedClaims).length > 0
        ? await identityLookup.lookUpMembers(trustedClaims)
        : NO_MEMBERS;
    const { facts } = identityLookup.lookup(trustedClaims?.id);
    const trusted = trustedContext({ graph, trustedClaims, facts, members, compile });
    const soleLookup = members === NO_MEMBERS ? identityLookup.findSoleLookup() : undefined;
    return { trusted, validUntil, incomplete: adopted.incomplete || isIncomplete(context), soleLookup };
  }
}
