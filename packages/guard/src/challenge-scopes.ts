// The scopes that a challenge tells the client to ask for. Clients such as the MCP SDK's ask for exactly those.
import { type Failure, Refusal, type RefusalCode } from "./refusal.ts";
import type { GuardRun } from "./types.ts";

const ASKS_FOR_A_TOKEN = ["unauthenticated", "invalid_token", "insufficient_scope", "insufficient_user_authentication"];
/** RFC 6749 §3.3. Such a scope needs no escaping in a header. */
const SCOPE = /^[!#-[\]-~]+$/;
/** Proxies refuse a response with long headers. */
const LONGEST_SCOPES = 2048;

/** The guard's scopes, and those that the token has, or the next token would lose what other guards need. */
export function addChallengeScopes<R>({ guard, request }: GuardRun<R>, failure: Failure): Failure {
  const needed = guard.oauthScopes;
  if (!needed || !(failure instanceof Refusal) || !ASKS_FOR_A_TOKEN.includes(failure.code)) return failure;
  const held = request.caller?.oauthScopes.filter((scope) => SCOPE.test(scope)) ?? [];
  const all = [...new Set([...needed, ...held])].join(" ");
  const scope = all.length > LONGEST_SCOPES ? needed.join(" ") : all;
  const { code, reason, shown } = failure;
  return new Refusal(code as RefusalCode, reason, { ...shown, challenge: { ...shown?.challenge, scope } });
}
