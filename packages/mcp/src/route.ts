// The guard of the HTTP route. It sends the challenges, which must go out before the SDK starts its answer, and hands
// the request's caller to the SDK. It allows no tool: tools.ts judges each call again, in full.
import { isText } from "@speaksfor/core";
import { asError, type Failure, findRefusal, Refusal } from "@speaksfor/guard";
import { findRequestState, type Outcome, type RequestState, readBody, refuse } from "@speaksfor/http";
import type { Caller } from "@speaksfor/monitor";
import { markRequest } from "./auth-info.ts";
import { Message } from "./message.ts";
import type { ToolGuards } from "./rules.ts";
import { ANOTHERS } from "./sessions.ts";
import { fault, type Loose, type Settings } from "./settings.ts";

async function checkToken(
  state: RequestState<unknown>,
  guards: ToolGuards,
  messages: Loose[],
): Promise<Failure | undefined> {
  const calls = messages.filter((each) => each?.method === "tools/call");
  const called = [...new Set(calls.map((call) => call.params?.name))].filter((tool) => guards.has(tool));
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

/** Version 2 serves this request without asking the server, so the gate never sees it. */
const listensToResources = (message: Loose): boolean =>
  message?.method === "subscriptions/listen" && message.params?.notifications?.resourceSubscriptions?.length > 0;

async function checkRequest(state: RequestState<unknown>, settings: Settings): Promise<Failure | undefined> {
  const { view } = state;
  const body = view.method === "POST" ? await readBody(view) : undefined;
  if (body !== undefined) view.setBody(body);
  const messages = [body].flat();
  const failure = await checkToken(state, settings.guards, messages);
  if (failure) return failure;
  // The SDK is more lenient about the type, and must not read what we have not.
  if (view.method === "POST" && body === undefined && /json/i.test(view.headers["content-type"] ?? "")) {
    return new Message(state).refuse("invalid_request", "The body is empty, or its type is malformed.");
  }
  const session = view.headers["mcp-session-id"];
  if (isText(session) && settings.sessions.isAnothers(session, state.caller as Caller)) {
    return new Message(state).refuse("not_found", ANOTHERS);
  }
  if (messages.some(listensToResources) && !settings.unguarded.includes("resources")) {
    return new Message(state).refuse("forbidden", 'it listens to a resource, and "unguarded" lacks "resources"');
  }
  markRequest(state);
  return undefined;
}

/** It does not reject. */
export async function guardRoute(settings: Settings, request: unknown): Promise<Outcome> {
  const { config } = settings;
  const state = findRequestState(config, request);
  if (!state) return fault("its guard needs app.use(auth) before it");
  const failure = await checkRequest(state, settings).catch(
    (thrown) => findRefusal(thrown) ?? asError(thrown, "A guard"),
  );
  if (failure) return failure instanceof Refusal ? refuse(config, request, failure) : failure;
  state.reclaimAccess();
  return undefined;
}
