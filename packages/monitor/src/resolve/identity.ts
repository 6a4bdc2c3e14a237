// Who the caller is, with what the directory says of it and of the members of its restrictions.
import {
  candidateNames,
  type DirectoryFacts,
  findMemberGroups,
  judgeClaim,
  listRestrictions,
  type Principal,
  SpeaksforError,
  type Statement,
  type Statements,
  TrustedClaims,
  type TrustGraph,
} from "@speaksfor/core";
import type { LoadedPolicy } from "../loaded-policy.ts";
import type { StoreTrace } from "../runtime/directory.ts";
import { DirectoryLookup } from "./directory-lookup.ts";

export const isIncomplete = ({ tokens }: Statements): boolean => tokens.some(({ status }) => status === "unavailable");

function untrusted({ context }: TrustGraph, candidate: TrustedClaims | undefined): SpeaksforError {
  if (isIncomplete(context)) {
    return new SpeaksforError(
      "unavailable",
      "The identity is not trusted, and a token that might vouch for it is unavailable",
    );
  }
  const why = candidate
    ? judgeClaim(candidate, context.identity as Statement, "identity", candidate.id).reason
    : "no chain of trust lets its issuer sign anyone in";
  return new SpeaksforError("invalid_token", `The identity token's subject is not trusted: ${why}`);
}

/** Of the names that the identity token's subject could have, the one that it has or could yet have. */
export function chooseIdentity(graph: TrustGraph, candidates: readonly TrustedClaims[]): TrustedClaims {
  const identified = candidates.filter((candidate) => candidate.isIdentified());
  if (identified.length > 1)
    throw new SpeaksforError("invalid_token", "The identity token would have a name in two namespaces");
  const trustedClaims = identified[0] ?? candidates.find((candidate) => candidate.couldBeIdentified());
  if (trustedClaims) return trustedClaims;
  throw untrusted(graph, candidates[0]);
}

export function confirmIdentity(trustedClaims: TrustedClaims | undefined): void {
  if (trustedClaims && !trustedClaims.isIdentified()) throw untrusted(trustedClaims.graph, trustedClaims);
}

/** The work of one request. */
export class IdentityLookup {
  readonly #loaded: LoadedPolicy;
  readonly #principal: Principal | undefined;
  readonly #trace: StoreTrace | undefined;
  readonly #lookups = new Map<string | undefined, DirectoryLookup>();

  constructor(
    loaded: LoadedPolicy,
    principal: Principal | undefined,
    trace: StoreTrace | undefined,
    begun?: DirectoryLookup,
  ) {
    if (begun) this.#lookups.set(begun.name, begun);
    this.#trace = trace;
    this.#loaded = loaded;
    this.#principal = principal;
  }

  lookup(name: string | undefined): DirectoryLookup {
    const lookup = this.#lookups.get(name) ?? new DirectoryLookup(this.#loaded, name, this.#trace);
    this.#lookups.set(name, lookup);
    return lookup;
  }

  /** The lookup for the caller, if the directory was asked one question and no more. */
  findSoleLookup(): DirectoryLookup | undefined {
    const [lookup, other] = this.#lookups.values();
    return other === undefined && lookup?.questions.length === 1 ? lookup : undefined;
  }

  /** What the directory said of groups that have since lost their support no longer holds. */
  startOver(): void {
    this.#lookups.clear();
  }

  /** The directory's groups can make more claims trusted, and those can bring more groups to ask it about. */
  async #trustClaims(graph: TrustGraph, name: string): Promise<TrustedClaims> {
    const lookup = this.lookup(name);
    for (;;) {
      const trustedClaims = new TrustedClaims(graph, name, this.#principal, lookup.facts.memberships);
      if (!lookup.isOpen(trustedClaims.groups.through.keys()) || !trustedClaims.couldBeIdentified())
        return trustedClaims;
      await lookup.ask(trustedClaims.groups.through.keys());
    }
  }

  /**
   * Finds the one name that the identity token's subject has (T2, T5). Undefined for the anonymous caller.
   * The claims may be those of a caller who is not yet identified
   * and could be, by a group that a claim source has still to give: `confirmIdentity` has the last word.
   */
  async identify(graph: TrustGraph): Promise<TrustedClaims | undefined> {
    const { identity } = graph.context;
    if (identity === undefined) {
      if (this.#principal) return this.#trustClaims(graph, this.#principal.id);
      if (this.lookup(undefined).isOpen([])) await this.lookup(undefined).ask([]);
      return undefined;
    }
    const candidates: TrustedClaims[] = [];
    for (const name of candidateNames(graph, identity)) candidates.push(await this.#trustClaims(graph, name));
    return chooseIdentity(graph, candidates);
  }

  /** What the directory says of each principal and group among the caller's restrictions (D6). */
  async lookUpMembers(trustedClaims: TrustedClaims): Promise<Map<string, DirectoryFacts>> {
    const members = listRestrictions(trustedClaims).flat();
    const names = new Set(members.filter((member) => typeof member === "string"));
    return new Map(await Promise.all([...names].map((name) => this.#lookUpMember(name))));
  }

  async #lookUpMember(name: string): Promise<[string, DirectoryFacts]> {
    // Not the caller's own lookup, even for the same name: that one has heard of the groups in its tokens.
    const lookup = new DirectoryLookup(this.#loaded, name, this.#trace);
    for (;;) {
      const { through } = findMemberGroups(this.#loaded.policy, name, lookup.facts.memberships);
      if (!lookup.isOpen(through.keys())) return [name, lookup.facts];
      await lookup.ask(through.keys());
    }
  }
}
