import { LRUCache } from "lru-cache";
import type { IssuedToken } from "./types.ts";

/** A token is renewed this long before it expires, or at half of its life if that is later. */
const MARGIN_MS = 60_000;

interface Entry {
  issued: Promise<IssuedToken>;
  token?: IssuedToken;
  renewAt: number;
}

export interface TokenCache {
  get(key: string, fetch: () => Promise<IssuedToken>): Promise<IssuedToken>;
  /** For a token that a service has refused. */
  forget(token: IssuedToken): void;
}

export function createTokenCache(clock: () => number): TokenCache {
  const entries = new LRUCache<string, Entry>({ max: 1000 });
  return {
    get(key, fetch) {
      const kept = entries.get(key);
      if (kept && clock() < kept.renewAt) return kept.issued;
      const entry: Entry = { issued: fetch(), renewAt: Infinity };
      entries.set(key, entry);
      entry.issued.then(
        (token) => {
          const end = token.expiresAt?.getTime() ?? 0;
          entry.token = token;
          entry.renewAt = end === 0 ? 0 : end - Math.min(MARGIN_MS, (end - clock()) / 2);
        },
        () => {
          entry.renewAt = 0;
        },
      );
      return entry.issued;
    },
    forget(token) {
      for (const entry of entries.values()) if (entry.token === token) entry.renewAt = 0;
    },
  };
}
