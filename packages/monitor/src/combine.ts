// The paper's operations on principals.
import { invalidArgument, type Party, type Policy } from "@speaksfor/core";
import { TrustedCaller } from "./caller.ts";
import { RowLoader } from "./related/row-loader.ts";
import type { Caller } from "./types.ts";

function combine(kind: "anyOf" | "allOf", given: readonly unknown[]): TrustedCaller {
  const callers = given.map(TrustedCaller.from);
  const origins = callers.map(TrustedCaller.origin);
  const [first] = origins;
  if (first === undefined) throw invalidArgument("At least one caller is needed");
  if (origins.some(({ loaded }) => loaded !== first.loaded)) {
    throw invalidArgument("Callers can be combined only when one monitor made them all, under one policy");
  }
  const traces = origins.flatMap(({ trace }) => trace ?? []);
  const trace = traces.length === origins.length ? first.loaded.settings.store?.trace() : undefined;
  for (const each of traces) trace?.include(each);
  const party: Party = { kind, parties: callers.map((caller) => TrustedCaller.details(caller).party) };
  // Rows that were loaded for one caller may leave out what matters to another, so only the distrust carries over.
  const sent = callers.flatMap(TrustedCaller.listSent);
  const rows = sent.length > 0 ? new RowLoader(first.loaded.settings, party, undefined) : undefined;
  for (const object of sent) rows?.markSent(object);
  return new TrustedCaller(
    party,
    {
      ...first,
      trace,
      contexts: origins.flatMap(({ contexts }) => contexts),
      incomplete: origins.some(({ incomplete }) => incomplete),
      expiresAt: Math.min(...origins.map(({ expiresAt }) => expiresAt)),
    },
    rows,
    {
      credentials: undefined,
      parts: { sources: callers.map(TrustedCaller.source), combine: (found) => combine(kind, found) },
    },
  );
}

/**
 * The paper's access token: a caller with each permission that any of these has, under that one's own restrictions.
 * A forbid on any of them counts. Its `id`, `groups` and `attributes` are those of the first.
 */
export function anyOf<P extends Policy>(first: Caller<P>, ...others: Caller<P>[]): Caller<P> {
  return combine("anyOf", [first, ...others]);
}

/** The paper's restricted token: `caller`, allowed only what `by` is allowed too. */
export function restrict<P extends Policy>(caller: Caller<P>, by: Caller<P>): Caller<P> {
  return combine("allOf", [caller, by]);
}
