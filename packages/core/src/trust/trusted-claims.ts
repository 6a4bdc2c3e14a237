// Which statements are about one principal, and which of their claims the trust policy covers (T1 to T4).

import { attributeType, type CompiledClaim } from "../compile/trust-claim.ts";
import type { Value } from "../condition/types.ts";
import { readAppValue, readClaim } from "../input/values.ts";
import { own, upsert } from "../maps.ts";
import { groupName, namespacePart, subjectPart } from "../names.ts";
import { type Statement, UNREADABLE } from "../statements.ts";
import type { Edge, Reached, TrustGraph } from "./graph.ts";
import { Groups, type Memberships } from "./groups.ts";

/** A caller that the app has identified itself (N4). All names are full names. */
export interface Principal {
  id: string;
  groups?: readonly string[];
  attributes?: Readonly<Record<string, unknown>>;
}

export type Claimed = Value | typeof UNREADABLE | undefined;

export class TrustedClaims {
  readonly graph: TrustGraph;
  readonly id: string;
  readonly namespace: string;
  /** Present when the app identified the caller, and no token did. */
  readonly principal: Principal | undefined;
  readonly groups: Groups;
  /** What was found while the groups were as they are now. */
  #groupMatches: Map<CompiledClaim, boolean> | undefined;
  #searches: Map<string, { reached: Reached; limitsValues: boolean }> | undefined;

  constructor(graph: TrustGraph, id: string, principal: Principal | undefined, directory: Memberships) {
    this.graph = graph;
    this.id = id;
    this.namespace = namespacePart(id);
    this.principal = principal;
    this.groups = new Groups(graph.policy, directory);
    for (const group of principal?.groups ?? []) this.groups.add(group, id);
    this.groups.surround(id);
    if (graph.statements.some(({ claims }) => claims.has("groups"))) this.#growGroups();
  }

  /**
   * Adds trusted groups until there are no more, since a group can make another issuer trusted (T3).
   * A round can bring more only if the last one made another trust claim match.
   */
  #growGroups(): void {
    const { through } = this.groups;
    for (let again = true; again; ) {
      const found = new Set<string>();
      for (const statement of this.statements()) {
        const claimed = this.findClaim(statement, "groups");
        for (const group of Array.isArray(claimed) ? (claimed as string[]) : []) {
          if (!through.has(group) && !found.has(group) && this.covers(statement, "groups", group)) found.add(group);
        }
      }
      for (const group of found) this.groups.add(group, this.id);
      again = [...(this.#groupMatches ?? [])].some(([claim, matched]) => !matched && this.#isInGroupOf(claim));
      if (again) {
        this.#groupMatches = undefined;
        this.#searches = undefined;
      }
    }
  }

  /** Whether the claim's `principals` matches the caller. */
  matches(claim: CompiledClaim): boolean {
    if (claim.groups.length === 0) return claim.names(this.id);
    this.#groupMatches ??= new Map();
    return upsert(this.#groupMatches, claim, () => claim.names(this.id) || this.#isInGroupOf(claim));
  }

  #isInGroupOf(claim: CompiledClaim): boolean {
    return claim.groups.some((group) => this.groups.through.has(group));
  }

  /** The `sub` by which an issuer knows the caller: its subject, or the identity token's trusted `about` attribute. */
  subjectFor(about: string | undefined): string | undefined {
    if (about === undefined) return subjectPart(this.id);
    const { identity } = this.graph.context;
    const value = identity ? this.findClaim(identity, about) : this.givenByApp(about);
    if (typeof value !== "string") return undefined;
    return identity === undefined || this.covers(identity, about, value) ? value : undefined;
  }

  /** Whether the statement's subject is the caller, as its issuer names the caller (T2). */
  isAboutCaller({ subject, issuer }: Statement): boolean {
    if (subject === undefined || (issuer && issuer.namespace !== this.namespace)) return false;
    return subject === this.subjectFor(issuer?.about);
  }

  statements(): Statement[] {
    return this.graph.statements.filter((statement) => this.isAboutCaller(statement));
  }

  /** The statement's value for the attribute, read as its declared type, with groups by their full names (C4). */
  findClaim(statement: Statement, attribute: string): Claimed {
    const value = readClaim(statement.claims.get(attribute), attributeType(this.graph.policy.outline, attribute));
    if (attribute !== "groups" || value === undefined || value === UNREADABLE) return value;
    return (value as readonly string[]).map((each) => groupName(this.namespace, each));
  }

  givenByApp(attribute: string): Claimed {
    return readAppValue(
      own(this.principal?.attributes, attribute),
      attributeType(this.graph.policy.outline, attribute),
    );
  }

  /** Whether one claim covers the attribute of this caller and, if one is given, the value. */
  passes(claim: CompiledClaim, attribute: string, value?: Value): boolean {
    if (!claim.attributes.has(attribute) || !this.matches(claim)) return false;
    const test = claim.values.get(attribute);
    return value === undefined || test === undefined || test(value) === true;
  }

  /** The statements whose speakers are trusted for the attribute and, if one is given, the value. */
  reach(attribute: string, value?: Value, roots?: readonly Edge[]): Reached {
    if (roots === undefined) {
      this.#searches ??= new Map();
      const { reached, limitsValues } = upsert(this.#searches, attribute, () => this.#searchAnyValue(attribute));
      if (value === undefined || !limitsValues) return reached;
    }
    return this.graph.search(this.namespace, (claim) => this.passes(claim, attribute, value), { roots });
  }

  /** Where no claim that this search followed limits values, its result holds for every value. */
  #searchAnyValue(attribute: string): { reached: Reached; limitsValues: boolean } {
    let limitsValues = false;
    const reached = this.graph.search(this.namespace, (claim) => {
      const passes = this.passes(claim, attribute);
      limitsValues ||= passes && claim.values.has(attribute);
      return passes;
    });
    return { reached, limitsValues };
  }

  covers(statement: Statement, attribute: string, value?: Value): boolean {
    const { graph } = this;
    if (graph.hasLinks) return this.reach(attribute).has(statement) && this.reach(attribute, value).has(statement);
    return graph
      .roots(this.namespace)
      .some(({ claim, to }) => to.includes(statement) && this.passes(claim, attribute, value));
  }

  /** Whether more groups could make the identity covered, if it is not yet. */
  couldBeIdentified(): boolean {
    const { identity } = this.graph.context;
    const couldPass = (claim: CompiledClaim): boolean =>
      claim.attributes.has("identity") && (claim.groups.length > 0 || this.matches(claim));
    return this.isIdentified() || this.graph.search(this.namespace, couldPass).has(identity as Statement);
  }

  isIdentified(): boolean {
    const { identity } = this.graph.context;
    return identity === undefined || this.covers(identity, "identity", this.id);
  }
}
