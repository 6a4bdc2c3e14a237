// The callers that rest on what the app says: a principal, or the answer of a `directory` function. Nothing tells when
// those change, so the app is asked for each request, and a caller serves again only if it says just what it said before.
import type { DirectoryFacts, Principal, RuleSet } from "@speaksfor/core";
import { LRUCache } from "lru-cache";
import type { TrustedCaller } from "../caller.ts";
import { type Content, isSameContent, listContent } from "./content.ts";
import type { DirectoryLookup } from "./directory-lookup.ts";
import { type TokenSet, weighTokens } from "./token-cache.ts";
import { MOST_BYTES, weighContent, weighRules } from "./weights.ts";

/** The one question that the directory was asked, and what it said. */
export interface Exchange {
  name: string;
  groups: readonly string[];
  facts: Content;
  /** Rows of the same content give the same set. */
  rules: RuleSet;
}

export interface RecentCaller {
  caller: TrustedCaller;
  /** Until when its tokens, fetched ones too, would be the same. */
  until: number;
  tokenSet: TokenSet;
  principal: Content;
  exchange: Exchange | undefined;
}

const NOTHING: Content = [];

const listNamed = (groups: readonly string[] | undefined, attributes: object | undefined): Content | undefined =>
  groups || attributes ? listContent([{ groups }, attributes]) : NOTHING;

const listPrincipal = (principal: Principal | undefined): Content | undefined =>
  listNamed(principal?.groups, principal?.attributes);

const listFacts = (name: string, { memberships, attributes }: DirectoryFacts): Content | undefined =>
  listNamed(memberships.get(name), attributes);

export const isSameAnswer = ({ name, facts, rules }: Exchange, answer: DirectoryFacts): boolean =>
  rules === answer.held[0] && isSameContent(facts, listFacts(name, answer));

function weigh({ caller, tokenSet, principal, exchange }: RecentCaller): number {
  const answer = exchange ? weighContent(exchange.facts) + weighRules(exchange.rules) : 0;
  return (caller.id?.length ?? 0) + weighTokens(tokenSet) + weighContent(principal) + answer;
}

export class RecentCallers {
  readonly #max: number;
  /** By the principal's id, or else by the tokens. It is made late, since it allocates every slot at once. */
  #entries: LRUCache<string | TokenSet, RecentCaller> | undefined;

  constructor(max: number) {
    this.#max = max;
  }

  /** The last caller that was made of these very tokens and an equal principal. */
  find(tokenSet: TokenSet, principal: Principal | undefined): RecentCaller | undefined {
    const entry = this.#entries?.get(principal?.id ?? tokenSet);
    return entry?.tokenSet === tokenSet && isSameContent(entry.principal, listPrincipal(principal)) ? entry : undefined;
  }

  /** `lookup` has all that the directory was asked, if it was. */
  keep(
    { caller, until, tokenSet }: Pick<RecentCaller, "caller" | "until" | "tokenSet">,
    given: Principal | undefined,
    lookup: DirectoryLookup | undefined,
  ): void {
    const principal = listPrincipal(given);
    if (this.#max === 0 || principal === undefined) return;
    let exchange: Exchange | undefined;
    if (lookup) {
      const name = lookup.name as string;
      const facts = listFacts(name, lookup.facts);
      if (facts === undefined) return;
      exchange = { name, groups: lookup.questions[0] as string[], facts, rules: lookup.facts.held[0] as RuleSet };
    }
    this.#entries ??= new LRUCache({ max: this.#max, maxSize: MOST_BYTES, sizeCalculation: weigh });
    this.#entries.set(given?.id ?? tokenSet, { caller, until, tokenSet, principal, exchange });
  }
}
