// Calls to the directory. Whatever goes wrong in one is `unavailable` (H4).

import {
  type Awaitable,
  isPromise,
  type MaybePromise,
  principalName,
  SpeaksforError,
  type Statement,
  type TokenId,
  type TrustedClaims,
  withTimeout,
} from "@speaksfor/core";
import { listActors } from "./actors.ts";
import { findBareName } from "./bare-names.ts";
import type { StoreTrace } from "./runtime/directory.ts";
import type { Settings } from "./settings.ts";

/** How often a caller is made again because a write to the store landed part way. */
export const STORE_RETRIES = 2;

function failure({ emit }: Settings, error: unknown): SpeaksforError {
  // A refusal of the request itself, such as a revision that no write returned, is no fault of the directory.
  if (error instanceof SpeaksforError && error.code === "invalid_request") return error;
  const message = error instanceof SpeaksforError ? error.message : "The directory could not answer";
  emit({ type: "directory_failed", message, error });
  return new SpeaksforError("unavailable", message, { cause: error });
}

/** `askStore(…).then(next)`, but with no promise for an answer that is at hand. */
export function askThen<T, U>(
  settings: Settings,
  ask: () => Awaitable<T>,
  next: (answer: T) => MaybePromise<U>,
): MaybePromise<U> {
  let answer: MaybePromise<T>;
  try {
    answer = withTimeout(ask(), settings.timeoutMs, "The directory");
  } catch (error) {
    throw failure(settings, error);
  }
  if (!isPromise(answer)) return next(answer);
  return answer.then(next, (error) => Promise.reject(failure(settings, error)));
}

export async function askStore<T>(settings: Settings, ask: () => Awaitable<T>): Promise<T> {
  try {
    return await withTimeout(ask(), settings.timeoutMs, "The directory");
  } catch (error) {
    throw failure(settings, error);
  }
}

/** 0 without a store. */
export function storeVersion(settings: Settings): number {
  try {
    return settings.store === undefined ? 0 : settings.store.version();
  } catch (error) {
    throw failure(settings, error);
  }
}

/** Whether all that was read under the trace still holds. True without one, as when there is no store. */
export function isTraceCurrent(settings: Settings, trace: StoreTrace | undefined): boolean {
  try {
    return trace === undefined || trace.isCurrent();
  } catch (error) {
    throw failure(settings, error);
  }
}

function nameSubject(statement: Statement, trustedClaims: TrustedClaims | undefined): string | undefined {
  if (trustedClaims?.isAboutCaller(statement)) return trustedClaims.id;
  const { issuer, subject } = statement;
  return issuer && issuer.about === undefined && subject !== undefined
    ? principalName(issuer.namespace, subject)
    : undefined;
}

/** Whether this actor was revoked after any of these tokens was issued. */
export async function isActorRevoked(settings: Settings, actor: string, lineage: readonly TokenId[]): Promise<boolean> {
  const { store } = settings;
  const tokens = lineage.map((id) => ({ ...id, actors: [actor] }));
  return store !== undefined && (await askStore(settings, () => store.isRevoked(tokens))) !== false;
}

/** The statements whose own token is revoked, or one that it was made from. Exchange keeps the subject. */
export async function revokedAmong(
  settings: Settings,
  statements: readonly Statement[],
  trace?: StoreTrace,
  trustedClaims?: TrustedClaims,
): Promise<Set<Statement>> {
  const { store } = settings;
  if (store === undefined) return new Set();
  const answers = await Promise.all(
    statements.map((statement) => {
      const principal = nameSubject(statement, trustedClaims);
      const actors = listActors(statement, principal);
      const tokens = statement.lineage.map((id) => ({ ...id, principal, actors }));
      const bare = findBareName(statement);
      if (bare !== undefined) tokens.push(...tokens.map((token) => ({ ...token, principal: bare })));
      return askStore(settings, () => store.isRevoked(tokens, trace));
    }),
  );
  return new Set(statements.filter((_, index) => answers[index] !== false));
}
