// The second stage: from verified statements to a trusted context, with the directory and the claim sources.
import {
  candidateNames,
  carrierOf,
  type DirectoryWord,
  groupsOfMember,
  judgeClaim,
  type Principal,
  restrictionsOf,
  SpeaksforError,
  Standing,
  type Statement,
  type Statements,
  selectorsFor,
  type TrustedContext,
  TrustGraph,
  trustedContext,
} from "@speaksfor/core";
import type { Adopted } from "./adoption.ts";
import type { ClaimSources, Wanted } from "./claim-sources.ts";
import type { Edition } from "./edition.ts";
import { Inquiry } from "./inquiry.ts";
import { revokedAmong } from "./revocation.ts";

export interface Pruned {
  trusted: TrustedContext;
  /** Until when the fetched and adopted tokens in it would be the same. */
  validUntil: number;
  incomplete: boolean;
}

const isIncomplete = ({ tokens }: Statements): boolean => tokens.some(({ status }) => status === "unavailable");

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

/** The work of one request. */
class Pruning {
  readonly #edition: Edition;
  readonly #principal: Principal | undefined;
  readonly #inquiries = new Map<string | undefined, Inquiry>();

  constructor(edition: Edition, principal: Principal | undefined) {
    this.#edition = edition;
    this.#principal = principal;
  }

  inquiry(name: string | undefined): Inquiry {
    const inquiry = this.#inquiries.get(name) ?? new Inquiry(this.#edition, name);
    this.#inquiries.set(name, inquiry);
    return inquiry;
  }

  /** What the directory said of groups that have since lost their support no longer holds. */
  startOver(): void {
    this.#inquiries.clear();
  }

  /** The directory's groups can make more claims trusted, and those can bring more groups to ask it about. */
  async #standingOf(graph: TrustGraph, name: string): Promise<Standing> {
    const inquiry = this.inquiry(name);
    for (;;) {
      const standing = new Standing(graph, name, this.#principal, inquiry.word.memberships);
      if (!inquiry.isOpen(standing.groups.through.keys()) || !standing.couldBeIdentified()) return standing;
      await inquiry.ask(standing.groups.through.keys());
    }
  }

  /** Rules T2 and T5. Undefined for the anonymous caller. */
  async identify(graph: TrustGraph): Promise<Standing | undefined> {
    const { identity } = graph.context;
    if (identity === undefined) {
      if (this.#principal) return this.#standingOf(graph, this.#principal.id);
      if (this.inquiry(undefined).isOpen([])) await this.inquiry(undefined).ask([]);
      return undefined;
    }
    const candidates: Standing[] = [];
    for (const name of candidateNames(graph, identity)) candidates.push(await this.#standingOf(graph, name));
    const [standing, other] = candidates.filter((candidate) => candidate.isIdentified());
    if (other) throw new SpeaksforError("invalid_token", "The identity token would have a name in two namespaces");
    if (standing) return standing;
    if (isIncomplete(graph.context)) {
      throw new SpeaksforError(
        "unavailable",
        "The identity is not trusted, and a token that might vouch for it is unavailable",
      );
    }
    const [first] = candidates;
    const why = first
      ? judgeClaim(first, identity, "identity", first.id).reason
      : "no chain of trust lets its issuer sign anyone in";
    throw new SpeaksforError("invalid_token", `The identity token's subject is not trusted: ${why}`);
  }

  async wordOnMember(name: string): Promise<[string, DirectoryWord]> {
    // Not the caller's own inquiry, even for the same name: that one has heard of the groups in its tokens.
    const inquiry = new Inquiry(this.#edition, name);
    for (;;) {
      const { through } = groupsOfMember(this.#edition.policy, name, inquiry.word.memberships);
      if (!inquiry.isOpen(through.keys())) return [name, inquiry.word];
      await inquiry.ask(through.keys());
    }
  }
}

export interface PruningInput {
  edition: Edition;
  sources: ClaimSources;
  adopted: Adopted;
  context: Statements;
  principal: Principal | undefined;
}

/** Adopted rules for other people stay out of the context, so that they neither slow it nor end it by expiring. */
function adoptedFor(standing: Standing | undefined, { statements }: Adopted, context: Statements): Statement[] {
  if (statements.length === 0) return [];
  const carrier = carrierOf(standing);
  const present = new Set(context.supporting);
  const applies = (raw: unknown): boolean => selectorsFor(raw, carrier).length > 0;
  return statements.filter(
    (each) => !present.has(each) && (each.assignments.some(applies) || each.grants.some(applies)),
  );
}

export async function prune({ edition, sources, adopted, principal, ...input }: PruningInput): Promise<Pruned> {
  const { policy, checker, compile, settings } = edition;
  const pruning = new Pruning(edition, principal);
  const asked = new Map<string, Wanted>();
  let context = joined(
    input.context,
    adopted.statements.filter(({ trust }) => trust.length > 0),
  );
  let { validUntil } = adopted;

  // Each round drops revoked tokens or adds new ones, and there are only so many of either.
  for (;;) {
    const graph = new TrustGraph(policy, checker, context);
    const standing = await pruning.identify(graph);

    if (settings.store) {
      const own = graph.statements.filter(({ report }) => report.kind !== "adopted");
      const revoked = await revokedAmong(settings, own, standing);
      if (revoked.has(context.identity as Statement))
        throw new SpeaksforError("invalid_token", "The identity token is revoked");
      if (revoked.size > 0) {
        for (const wanted of asked.values()) sources.forget(wanted, revoked);
        if ([...revoked].some(({ report }) => report.kind === "fetched")) validUntil = 0;
        context = without(context, revoked);
        pruning.startOver();
        continue;
      }
    }

    const wanted = standing ? sources.wantedFor(standing).filter(({ issuer }) => !asked.has(issuer)) : [];
    const rules = adoptedFor(standing, adopted, context);
    if (wanted.length + rules.length > 0) {
      for (const each of wanted) asked.set(each.issuer, each);
      for (const fetched of await Promise.all(wanted.map((each) => sources.fetch(each)))) {
        context = joined(context, fetched.supporting, [...fetched.tokens]);
        validUntil = Math.min(validUntil, fetched.validUntil);
      }
      context = joined(context, rules);
      continue;
    }

    const names = new Set(
      standing
        ? restrictionsOf(standing)
            .flat()
            .filter((member) => typeof member === "string")
        : [],
    );
    const members = new Map(
      names.size > 0 ? await Promise.all([...names].map((name) => pruning.wordOnMember(name))) : [],
    );
    const trusted = trustedContext({ graph, standing, word: pruning.inquiry(standing?.id).word, members, compile });
    return { trusted, validUntil, incomplete: adopted.incomplete || isIncomplete(context) };
  }
}
