// The guard of the HTTP route. It sends the challenges, which must go out before the SDK starts its answer, and hands
// the request's caller to the SDK. It allows no tool: tools.ts judges each call again, in full.
import { isRecord, isText, mistake } from "@speaksfor/core";
import { asError, type Failure, findRefusal, Refusal } from "@speaksfor/guard";
import { type AuthConfig, findRequestState, type Outcome, type RequestState, readBody, refuse } from "@speaksfor/http";
import { Message } from "./message.ts";
import type { ToolGuards } from "./rules.ts";

const STATE = Symbol("speaksfor.mcp.request");

/** The SDK's `AuthInfo`, which its transports pass on to handlers. */
export interface AuthInfo {
  token: string;
  clientId: string;
  scopes: string[];
}

export function createAuthInfo(state: RequestState<unknown>): AuthInfo {
  const { caller, credentials, config } = state;
  const { client_id, azp } = (caller && config.runtime.inspect(caller).identity?.payload) ?? {};
  const clientId = [client_id, azp].find(isText) ?? "";
  const info = { token: credentials?.identity ?? "", clientId, scopes: [...(caller?.oauthScopes ?? [])] };
  // A function, so that a log of the info does not print the whole request.
  return Object.assign(info, { [STATE]: () => state });
}

export function readAuthInfo(config: AuthConfig<unknown>, info: unknown): RequestState<unknown> | undefined {
  const state = (info as { [STATE]?: () => RequestState<unknown> } | undefined)?.[STATE]?.();
  return state?.config === config ? state : undefined;
}

function listCalledTools(body: unknown): Set<string> {
  const calls = [body].flat().filter((each) => isRecord(each) && each.method === "tools/call");
  return new Set(calls.map((call) => (call as { params?: { name?: unknown } }).params?.name).filter(isText));
}

async function checkToken(state: RequestState<unknown>, guards: ToolGuards): Promise<Failure | undefined> {
  const body = state.view.method === "POST" ? await readBody(state.view) : undefined;
  if (body !== undefined) state.view.setBody(body);
  const called = [...listCalledTools(body)].filter((tool) => guards.has(tool));
  // A challenge names the scopes of the whole batch, so that one step up is enough.
  const all = [...new Set(called.flatMap((tool) => guards.get(tool)?.oauthScopes ?? []))];
  for (const tool of called) {
    const { name, label, oauthScopes, acrValues, maxAgeSeconds } = guards.get(tool) ?? {};
    const lacks = oauthScopes?.some((scope) => !state.caller?.oauthScopes.includes(scope));
    const needs = { name, label, oauthScopes: lacks ? all : oauthScopes, acrValues, maxAgeSeconds };
    const failure = await new Message(state, tool).authenticate(needs);
    if (failure) return failure;
  }
  return called.length === 0 ? new Message(state).authenticate() : undefined;
}

/** It does not reject. */
export async function guardRoute(config: AuthConfig<unknown>, guards: ToolGuards, request: unknown): Promise<Outcome> {
  const state = findRequestState(config, request);
  if (!state) return mistake("guardTools", "its guard needs app.use(auth) before it");
  const failure = await checkToken(state, guards).catch((thrown) => findRefusal(thrown) ?? asError(thrown, "A guard"));
  if (failure) return failure instanceof Refusal ? refuse(config, request, failure) : failure;
  state.reclaimAccess();
  // The SDK reads `auth` of Node's request, which is Express's own, Fastify's `raw` and Koa's `req`.
  const { raw, req } = request as { raw?: unknown; req?: unknown };
  const incoming = [request, raw, req].find((each) => isRecord(each) && "httpVersion" in each);
  if (incoming) Object.assign(incoming, { auth: createAuthInfo(state) });
  return undefined;
}
