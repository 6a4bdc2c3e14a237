// How a request's caller travels from the route's guard, through the SDK's transport, to the server.
import { isRecord, isText } from "@speaksfor/core";
import type { AuthConfig, RequestState } from "@speaksfor/http";

const STATE = Symbol.for("speaksfor.mcp.request");
type Carrier = { [STATE]?: () => RequestState<unknown> } | undefined;

/** Marks a Fetch `Request` that has passed our guard, should the app not pass `authInfo`. It can only cause a refusal. */
export const GUARDED_HEADER = "speaksfor-mcp-guarded";

/** The SDK's `AuthInfo`, which its transports pass on to handlers. */
export interface AuthInfo {
  token: string;
  clientId: string;
  scopes: string[];
  extra: { sub: string | undefined };
}

export function createAuthInfo(state: RequestState<unknown>): AuthInfo {
  const { caller, credentials, config } = state;
  const { client_id, azp } = (caller && config.runtime.inspect(caller).identity?.payload) ?? {};
  const info = {
    token: credentials?.identity ?? "",
    clientId: [client_id, azp].find(isText) ?? "",
    scopes: [...(caller?.oauthScopes ?? [])],
    // Without it, the SDK's tasks extension takes all users of one client for one owner.
    extra: { sub: caller?.id },
  };
  // A function, so that a log of the info does not print the whole request.
  return Object.assign(info, { [STATE]: () => state });
}

/** Leaves on the framework's request what the SDK's transports pass on to a server. */
export function markRequest(state: RequestState<unknown>): void {
  const { raw, req } = state.native as { raw?: unknown; req?: { raw: Request } };
  // The SDK reads `auth` of Node's request, which is Express's own, Fastify's `raw` and Koa's `req`.
  const incoming = [state.native, raw, req].find((each) => isRecord(each) && "httpVersion" in each);
  if (incoming) Object.assign(incoming, { auth: createAuthInfo(state) });
  else if (req && state.view.method === "POST") req.raw = withHeader(req.raw);
}

/** A copy, since a request's headers may be immutable, and on Hono's Node server a change does not reach its clones. */
function withHeader(request: Request): Request {
  const { url, method, signal } = request;
  const headers = new Headers(request.headers);
  headers.set(GUARDED_HEADER, "1");
  const init = { method, headers, signal, body: request.bodyUsed ? null : request.body, duplex: "half" as const };
  return new Request(url, init);
}

/** Whichever `authorize` it belongs to. */
export const findState = (info: unknown): RequestState<unknown> | undefined => (info as Carrier)?.[STATE]?.();

export function readAuthInfo(config: AuthConfig<unknown>, info: unknown): RequestState<unknown> | undefined {
  const state = findState(info);
  return state?.config === config ? state : undefined;
}
