// Who vouches for whom in one security context (T4, T5), and the search along it.
import type { CompiledPolicy } from "../compile/policy.ts";
import { type CompiledClaim, compileClaim } from "../compile/trust-claim.ts";
import { upsert } from "../maps.ts";
import { listIssValues } from "../policy/issuers/presets.ts";
import type { Link } from "../policy/types.ts";
import { type Issuer, keyName, type Statement, type Statements } from "../statements.ts";
import { withoutConditions } from "./without-conditions.ts";

/** Checks what a token carries: each method gives the reason to drop the item, or nothing (P1). */
interface CarriedChecker {
  link(raw: unknown): string | undefined;
  assignment(raw: unknown): string | undefined;
  grant(raw: unknown): string | undefined;
}

/** A trust claim, with the statements of the issuer that it names. */
export interface Edge {
  readonly claim: CompiledClaim;
  /** The statement that carried it. Absent for the service's own. */
  readonly from: Statement | undefined;
  readonly to: readonly Statement[];
}

/** How a statement was reached. `left` is how many more links may follow. */
interface Reach {
  readonly edge: Edge;
  readonly left: number;
}

export type Reached = ReadonlyMap<Statement, Reach>;

/** For each policy, the links of statements already seen. Adopted and fetched statements recur in many contexts. */
const compiledLinks = new WeakMap<CompiledPolicy, WeakMap<Statement, readonly CompiledClaim[]>>();

export class TrustGraph {
  readonly policy: CompiledPolicy;
  readonly checker: CarriedChecker;
  readonly context: Statements;
  readonly statements: readonly Statement[];
  /** Whether any statement carries a link. If none does, each chain is one of the service's own trust claims. */
  readonly hasLinks: boolean;
  #links: Map<Statement, readonly Edge[]> | undefined;
  #bareLinks: Map<Statement, readonly Edge[]> | undefined;
  #delegating: ReadonlySet<Statement> | undefined;
  readonly #roots = new Map<string, readonly Edge[]>();

  constructor(policy: CompiledPolicy, checker: CarriedChecker, context: Statements) {
    this.policy = policy;
    this.checker = checker;
    this.context = context;
    this.statements = context.identity ? [context.identity, ...context.supporting] : context.supporting;
    this.hasLinks = this.statements.some(({ trust }) => trust.length > 0);
  }

  /** The namespaces in which a chain can start. */
  namespaces(): string[] {
    return [...new Set(this.statements.flatMap(({ issuer }) => issuer?.namespace ?? []))];
  }

  /** The service's trust claims for issuers of the namespace, whether or not they have spoken. */
  roots(namespace: string): readonly Edge[] {
    return upsert(this.#roots, namespace, () => {
      const speakers = this.statements.filter(({ issuer }) => issuer?.namespace === namespace);
      const claims = this.policy.trust.get(namespace) ?? this.#registered(speakers[0]?.issuer);
      return claims.map((claim) => ({
        claim,
        from: undefined,
        to: speakers.filter(({ issuer }) => issuer?.name === claim.issuer),
      }));
    });
  }

  #registered(issuer: Issuer | undefined): CompiledClaim[] {
    if (issuer?.authority === undefined || this.policy.namespaces.has(issuer.namespace)) return [];
    const declared = this.policy.outline.attributes ?? {};
    const exists = (name: string): boolean => name === "identity" || name === "groups" || Object.hasOwn(declared, name);
    const { principals, attributes = [], values = {} } = issuer.authority;
    // It may neither delegate nor set policy, and it loses an attribute that the policy has since given up.
    const claim = {
      issuer: issuer.name,
      principals,
      attributes: attributes.filter(exists),
      values: Object.fromEntries(Object.entries(values).filter(([name]) => exists(name))),
    };
    return [compileClaim(this.policy.outline, claim, "directory", [`${issuer.namespace}/*`])];
  }

  /** The well-formed links that a statement carries. */
  links(from: Statement): readonly Edge[] {
    if (from.trust.length === 0) return [];
    this.#links ??= new Map();
    return upsert(this.#links, from, () => {
      const known = compiledLinks.get(this.policy) ?? new WeakMap();
      const claims = known.get(from) ?? this.#compileLinks(from, from.trust);
      compiledLinks.set(this.policy, known.set(from, claims));
      return this.#toEdges(from, claims);
    });
  }

  /** Whether some chain to the statement leaves room for one more link. */
  mayDelegate(statement: Statement): boolean {
    this.#delegating ??= new Set(
      this.namespaces()
        .flatMap((namespace) => [...this.search(namespace, () => true)])
        .flatMap(([each, { left }]) => (left > 0 ? [each] : [])),
    );
    return this.#delegating.has(statement);
  }

  /** For explanations, which go on past a speaker that may not delegate. The conditions of its links cannot matter. */
  #linksAtAnyDepth(from: Statement): readonly Edge[] {
    if (this.mayDelegate(from)) return this.links(from);
    this.#bareLinks ??= new Map();
    return upsert(this.#bareLinks, from, () => {
      const bare = from.trust.map((raw) => withoutConditions(raw, "values"));
      return this.#toEdges(from, this.#compileLinks(from, bare));
    });
  }

  #compileLinks(from: Statement, links: readonly unknown[]): CompiledClaim[] {
    return links
      .filter((raw) => this.checker.link(raw) === undefined)
      .map((raw) => compileClaim(this.policy.outline, raw as Link, from.report.id, ["anyone"]));
  }

  #toEdges(from: Statement, claims: readonly CompiledClaim[]): Edge[] {
    return claims.map((claim) => ({ claim, from, to: this.#named(claim.authority as Link) }));
  }

  #named(link: Link): Statement[] {
    if (link.keys === undefined) {
      const issuers = Object.entries(this.policy.outline.issuers ?? {});
      const name = issuers.find(([, issuer]) => listIssValues(issuer).includes(link.issuer))?.[0];
      return this.statements.filter(({ issuer }) => issuer && issuer.name === name && !issuer.authority);
    }
    const names = link.keys.keys.map(keyName);
    return this.statements.filter(({ iss, keys }) => iss === link.issuer && names.some((name) => keys?.has(name)));
  }

  /**
   * The statements that a chain of passing claims leads to. There can be exponentially many chains, so none is
   * listed: the statement with the most depth left is expanded first, and each is expanded once.
   */
  search(
    namespace: string,
    passes: (claim: CompiledClaim) => boolean,
    { roots = this.roots(namespace), anyDepth = false } = {},
  ): Reached {
    const reached = new Map<Statement, Reach>();
    const waiting: Reach[][] = [];
    const offer = (edge: Edge, most: number): void => {
      if (edge.to.every((statement) => reached.has(statement)) || !passes(edge.claim)) return;
      const left = anyDepth ? most : Math.min(most, edge.claim.authority.delegate ?? 0);
      waiting[left] ??= [];
      waiting[left].push({ edge, left });
    };
    // No useful chain is longer than the number of statements.
    for (const edge of roots) offer(edge, this.statements.length);
    for (let left = waiting.length - 1; left >= 0; left--) {
      for (const reach of waiting[left] ?? []) {
        for (const statement of reach.edge.to) {
          if (reached.has(statement) || (statement.issuer && statement.issuer.namespace !== namespace)) continue;
          reached.set(statement, reach);
          if (left === 0) continue;
          for (const edge of anyDepth ? this.#linksAtAnyDepth(statement) : this.links(statement)) offer(edge, left - 1);
        }
      }
    }
    return reached;
  }
}

/** The links from the service's trust claim to a statement that was reached. */
export function chainTo(reached: Reached, statement: Statement): Edge[] {
  const chain: Edge[] = [];
  for (let at: Statement | undefined = statement; at !== undefined; at = chain[0]?.from) {
    chain.unshift((reached.get(at) as Reach).edge);
  }
  return chain;
}
