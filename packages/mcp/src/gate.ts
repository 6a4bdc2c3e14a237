// What may reach a server at all. The gate stands where both versions of the SDK dispatch a message, so it is ahead of
// extensions and middleware. It is put on the SDK's class, to stop a plain server that is behind our guard too.
import { findState, GUARDED_HEADER, readAuthInfo } from "./auth-info.ts";
import { ANOTHERS, type Session } from "./sessions.ts";
import { fault, type Loose, type Settings } from "./settings.ts";

/** Registered, so that the ESM and CommonJS builds see each other's work. */
const GATE = Symbol.for("speaksfor.mcp.gate");
const GATED_CLASS = Symbol.for("speaksfor.mcp.gatedClass");

/** The protocol's own messages, which touch nothing of the app. */
const HOUSEKEEPING = new Set([
  ...["initialize", "ping", "server/discover", "logging/setLevel"],
  ...["initialized", "cancelled", "progress", "roots/list_changed"].map((name) => `notifications/${name}`),
]);
const METHOD_NOT_FOUND = -32601;
const INTERNAL_ERROR = -32603;

interface RpcError {
  code: number;
  message: string;
}

const refusal = (code: number, reason: string): RpcError => ({ code, message: fault(reason).message });
export const NO_CALLER = "the request has no caller; its route needs our guard, and its transport our authInfo";

/** The SDK's `Server`, which is `server` of an `McpServer`. */
export const canBeGated = (protocol: Loose): boolean =>
  typeof protocol?._onrequest === "function" && typeof protocol._onnotification === "function";

function refusePlainServer(extra: Loose): RpcError | undefined {
  const header = extra?.request?.headers?.get?.(GUARDED_HEADER) ?? extra?.requestInfo?.headers?.[GUARDED_HEADER];
  const state = findState(extra?.authInfo);
  if (!header && !state) return undefined;
  const error = refusal(INTERNAL_ERROR, "this server is behind our guard, but was not made by our server()");
  // A client may say only that it could not connect.
  state?.config.runtime.emit({ type: "route_unguarded", message: error.message });
  return error;
}

function gateClass(prototype: Loose): void {
  if (Object.hasOwn(prototype, GATED_CLASS)) return;
  Object.defineProperty(prototype, GATED_CLASS, { value: true });
  const { _onrequest, _onnotification } = prototype;
  prototype._onrequest = function (request: Loose, extra: Loose, ...rest: unknown[]) {
    const error = this[GATE] ? this[GATE].refuseRequest(request.method, extra) : refusePlainServer(extra);
    if (!error) return _onrequest.call(this, request, extra, ...rest);
    this.transport?.send({ jsonrpc: "2.0", id: request.id, error }).catch((thrown: Error) => this.onerror?.(thrown));
  };
  prototype._onnotification = function (notification: Loose, extra: Loose, ...rest: unknown[]) {
    const isOpen = this[GATE] ? this[GATE].isOpen(notification.method) : !refusePlainServer(extra);
    if (isOpen) return _onnotification.call(this, notification, extra, ...rest);
  };
}

/** The SDK dispatches a response, and version 1 a notification, without its sender. So those are sifted as they arrive. */
function siftTransports(protocol: Loose, admits: (method: string | undefined, extra: Loose) => boolean): void {
  const connect = protocol.connect.bind(protocol);
  protocol.connect = (transport: Loose, ...rest: unknown[]) => {
    const start = transport.start.bind(transport);
    // By then the server has set its listener, and no message has come.
    transport.start = () => {
      const listener = transport.onmessage;
      transport.onmessage = (message: Loose, extra: Loose) => {
        const isRequest = message?.method !== undefined && message.id !== undefined;
        if (isRequest || admits(message?.method, extra)) listener(message, extra);
      };
      return start();
    };
    return connect(transport, ...rest);
  };
}

export function addGate(protocol: Loose, { config, unguarded, sessions }: Settings): void {
  if (protocol[GATE]) throw fault('"server" must make a new McpServer each time');
  const familyOf = (method: string): string => method.split("/")[0] as string;
  const isOpen = (method: string): boolean => HOUSEKEEPING.has(method) || unguarded.includes(familyOf(method));
  let session: Session | undefined;

  /** A response has no method. */
  function refuseSender(method: string | undefined, extra: Loose): RpcError | undefined {
    const caller = readAuthInfo(config, extra?.authInfo)?.caller;
    if (!caller) return method && HOUSEKEEPING.has(method) ? undefined : refusal(INTERNAL_ERROR, NO_CALLER);
    const id: string | undefined = protocol.transport?.sessionId;
    if (id === undefined) return undefined;
    if (session?.id !== id) session = sessions.open(id, caller);
    // The route's guard says this first, but it sees only an id that comes in the header.
    return sessions.isAnothers(id, caller) ? refusal(INTERNAL_ERROR, ANOTHERS) : undefined;
  }

  function refuseMethod(method: string): RpcError | undefined {
    if (method === "tasks/list" && protocol.transport?.sessionId === undefined) {
      return refusal(METHOD_NOT_FOUND, "without a session, this would list every caller's tasks");
    }
    if (method === "tools/call" || method === "tools/list" || isOpen(method)) return undefined;
    const family = JSON.stringify(familyOf(method));
    return refusal(METHOD_NOT_FOUND, `no rule covers this request, and "unguarded" lacks ${family}`);
  }

  const refuseRequest = (method: string, extra: Loose) => refuseSender(method, extra) ?? refuseMethod(method);
  gateClass(Object.getPrototypeOf(protocol));
  siftTransports(protocol, (method, extra) => !refuseSender(method, extra));
  Object.defineProperty(protocol, GATE, { value: { refuseRequest, isOpen } });
}
