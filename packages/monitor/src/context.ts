// The security context as users hold it, between the two stages.
import { isDeepStrictEqual } from "node:util";
import { invalidArgument, isRecord, type TokenReport } from "@speaksfor/core";
import type { Resolver, VerifiedTokens } from "./resolve/resolver.ts";
import type { RequestCredentials, Runtime } from "./runtime/types.ts";
import type { SecurityContext } from "./types.ts";

export interface ContextParts {
  monitor: Runtime;
  resolver: Resolver;
  credentials: RequestCredentials;
  tokenSet: VerifiedTokens;
}

/** The tokens sit in a private field, so that logging a context shows none. */
export class VerifiedContext implements SecurityContext {
  readonly #parts: ContextParts;

  constructor(parts: ContextParts) {
    this.#parts = parts;
  }

  static parts(context: unknown): ContextParts {
    if (isRecord(context) && #parts in context) return context.#parts;
    throw invalidArgument("Expected a security context that a monitor made");
  }

  get tokens(): TokenReport[] {
    return this.#parts.tokenSet.verified.tokens.map((report) => ({ ...report }));
  }
}

/**
 * The union of security contexts. Their tokens are read again together, since a link in one may give the keys for
 * a token in another, and the limits hold for the whole. They may name only one caller; `anyOf` joins several.
 */
export async function mergeContexts(first: SecurityContext, ...others: SecurityContext[]): Promise<SecurityContext> {
  const all = [first, ...others].map(VerifiedContext.parts);
  const { monitor } = VerifiedContext.parts(first);
  if (all.some((each) => each.monitor !== monitor))
    throw invalidArgument("Contexts can be merged only when one monitor made them all");
  const named = all
    .map(({ credentials }) => credentials)
    .filter(({ identity, principal }) => (identity ?? principal) !== undefined);
  const callers = named.map(({ identity, principal }) => identity ?? principal);
  if (callers.some((each) => !isDeepStrictEqual(each, callers[0]))) {
    throw invalidArgument("These contexts name more than one caller; join callers with anyOf() or restrict()");
  }
  return monitor.context({ ...named[0], tokens: all.flatMap(({ tokenSet }) => tokenSet.tokens) });
}
