// What the monitor asks of the directory.

import type { PolicyOutline, TokenId } from "@speaksfor/core";
import type { DirectoryStore, StoredIssuer, StoreTrace } from "@speaksfor/monitor/runtime";
import { failed } from "../database/connection.ts";
import { type Db, scopesAround, toChunks } from "../database/tables.ts";
import { compact, isStorable, refuse } from "../input.ts";
import type { DirectoryInternals } from "../internals.ts";
import { indexPolicyNames } from "../policy-names.ts";
import { toActorKey } from "../revoked-actors.ts";
import type { RegisteredIssuer } from "../types.ts";
import type { Get } from "./entries.ts";
import { findHoldings } from "./holdings.ts";
import { ADOPTED, CONFINEMENTS, ISSUERS, pair, REVOKED_PRINCIPALS, REVOKED_TOKENS, SCOPES } from "./sources.ts";
import type { Trace } from "./trace.ts";

type AskedToken = TokenId & { principal?: string; actors?: readonly string[] };

function isRevoked(get: Get, { iss, jti, iat, principal, actors = [] }: AskedToken): boolean {
  const byId = jti !== undefined && isStorable(iss) && isStorable(jti) && get(REVOKED_TOKENS, pair(iss, jti));
  const keys = [principal ?? [], actors.map(toActorKey)].flat().filter((key) => isStorable(key));
  const times = keys.map((key) => get(REVOKED_PRINCIPALS, key));
  // A token that does not say when it was issued cannot show that it came later.
  return (
    byId === true || times.some((until) => typeof until === "number" && !(iat !== undefined && iat * 1000 > until))
  );
}

/** The policy or the options may have changed since the registration, and they come first. */
function toStoredIssuer(
  issuer: RegisteredIssuer,
  policy: PolicyOutline,
  allowed: readonly string[],
): StoredIssuer | undefined {
  const { namespace, keys, jwksUri, claims, require } = issuer;
  const names = indexPolicyNames(policy);
  if (names.reserves(namespace) || names.issValues.has(issuer.issuer)) return undefined;
  const isAllowed = (name: string): boolean => allowed.includes(name) && Object.hasOwn(policy.attributes ?? {}, name);
  return {
    namespace,
    options: compact({ issuer: issuer.issuer, namespace, keys, jwksUri, claims, require }),
    authority: {
      principals: [`${namespace}/*`],
      attributes: ["identity", "groups", ...(issuer.attributes ?? []).filter(isAllowed)],
    },
  };
}

async function holders(db: Db, type: string, id: string | undefined, scope: readonly string[]): Promise<string[]> {
  const odd = scope.findIndex((segment) => !isStorable(segment));
  const scopes = scopesAround(scope.slice(0, odd < 0 ? undefined : odd)).filter((text) => isStorable(text));
  const rules = db.selectFrom("speaksfor_rules").select("selector").where("scope", "in", scopes);
  const wide = rules.where("object", "is", null).where((eb) => eb.or([eb("type", "is", null), eb("type", "=", type)]));
  const all =
    id !== undefined && isStorable(id)
      ? wide.union(rules.where("type", "=", type).where("object", "=", id))
      : wide.distinct();
  return (await all.execute()).map((row) => row.selector);
}

async function members(db: Db, groups: readonly string[]): Promise<string[]> {
  const found = new Set<string>();
  for (const chunk of toChunks(groups.filter((group) => isStorable(group)))) {
    const rows = await db.selectFrom("speaksfor_members").select("member").where("group_name", "in", chunk).execute();
    for (const row of rows) found.add(row.member);
  }
  return [...found];
}

export function createStore(internals: DirectoryInternals): DirectoryStore {
  const { cache, feed, connection, options } = internals;
  /** By policy first, so that no registration keeps an old policy alive. */
  const storedIssuers = new WeakMap<PolicyOutline, WeakMap<RegisteredIssuer, StoredIssuer | undefined>>();

  function issuer(get: Get, iss: string): StoredIssuer | undefined {
    const registered = isStorable(iss) && get(ISSUERS, iss);
    if (!registered) return undefined;
    const policy = internals.policy();
    const known = storedIssuers.get(policy) ?? new WeakMap();
    storedIssuers.set(policy, known);
    if (!known.has(registered))
      known.set(registered, toStoredIssuer(registered, policy, options.issuerAttributes ?? []));
    return known.get(registered);
  }

  const read = <T>(trace: StoreTrace | undefined, question: (get: Get) => T) =>
    cache.read(question, trace as Trace | undefined);

  return {
    attach(host) {
      if (internals.host)
        refuse("This directory already serves a monitor. Share that monitor, or open another directory.");
      internals.host = host;
    },
    version: () => feed.version(),
    reach: (revision) => feed.reach(revision),
    trace({ everyIssuer = false } = {}) {
      const trace = cache.trace();
      if (everyIssuer) trace.add(ISSUERS.kind);
      return trace;
    },
    holdings: (selectors, trace) => read(trace, (get) => findHoldings(get, selectors)),
    issuer: (iss, trace) => read(trace, (get) => issuer(get, iss)),
    findConfinement: (namespace, trace) =>
      read(trace, (get) => (isStorable(namespace) && get(CONFINEMENTS, namespace)) || undefined),
    adopted: (trace) => read(trace, (get) => get(ADOPTED, "") ?? []),
    isRevoked: (tokens, trace) => read(trace, (get) => tokens.some((token) => isRevoked(get, token))),
    findScope: (type, id) => cache.read((get) => (isStorable(id) && get(SCOPES, pair(type, id))) || undefined),
    holders: ({ type, id, scope }) => holders(connection.reader, type, id, scope).catch(failed),
    members: (groups) => members(connection.reader, groups).catch(failed),
  };
}
