import { ANY, checkOptions, checkValue, FUNCTION, isText, mistake, type Policy, type Shape } from "@speaksfor/core";
import { type Access, findRequestState, GUARD_MAKER, type GuardMaker } from "@speaksfor/http";
import type { Monitor } from "@speaksfor/monitor";
import { type AuthInfo, createAuthInfo } from "./auth-info.ts";
import type { Message } from "./message.ts";
import { MESSAGE, patchServer } from "./patch.ts";
import { guardRoute } from "./route.ts";
import { compileRules, type ToolRule } from "./rules.ts";
import { Sessions } from "./sessions.ts";

export type { ToolRule } from "./rules.ts";

export interface GuardToolsOptions<S = unknown, P extends Policy = Policy> {
  /** Makes a new `McpServer`, with nothing registered. */
  server: () => S;
  /** By the tool's name. A tool that has no rule is neither listed nor called. */
  tools: Readonly<Record<string, ToolRule<P>>>;
  /** The methods that every signed-in caller may use, by what stands before the slash: `resources`, `prompts`, `tasks`. */
  unguarded?: readonly string[];
}

/** `M` is the framework's type of middleware, and `S` the SDK's `McpServer`. */
export interface GuardedTools<M = unknown, S = unknown, P extends Policy = Policy> {
  /** The guard of the MCP route. It needs a signed-in caller, and challenges one whose token falls short of a tool's rule. */
  readonly guard: M;
  /** Makes a server whose tools are guarded, for one request or one session. */
  server(): S;
  /** What the guard of a tool has judged, from the last argument of the tool's handler. */
  access<T = unknown>(context: object): Access<T, P>;
  /** The `authInfo` for a transport that takes a Fetch `Request`, as on Hono. The others find it themselves. */
  authInfo(request: object): AuthInfo;
}

const FAMILIES: Shape = [
  'a list of names such as "resources" and "prompts", and not "tools"',
  (value) => Array.isArray(value) && value.every((name) => isText(name) && name !== "tools" && !name.includes("/")),
];

/**
 * Guards the tools of an MCP server. It throws at once on a bad rule, or on a server that it cannot guard.
 *
 *     const mcp = guardTools(auth, {
 *       server: () => new McpServer({ name: "docs", version: "1.0.0" }),
 *       tools: { read_doc: { operation: "doc.read", oauthScopes: ["docs:read"] } },
 *     });
 *     app.post("/mcp", mcp.guard, handler); // which registers its tools on mcp.server()
 */
export function guardTools<M, S, P extends Policy>(
  // biome-ignore lint/suspicious/noExplicitAny: any loaders
  auth: { readonly monitor: Monitor<P, any>; public(): M },
  options: GuardToolsOptions<S, NoInfer<P>>,
): GuardedTools<M, S, P> {
  const maker = (auth?.public as { [GUARD_MAKER]?: GuardMaker<unknown, M> } | undefined)?.[GUARD_MAKER];
  if (!maker) throw mistake("guardTools", "it takes what authorize returns, and then its options");
  checkOptions("guardTools", options, { server: ANY, tools: ANY, unguarded: FAMILIES });
  const create = checkValue('guardTools: "server"', options.server, FUNCTION);
  const { config } = maker;
  const guards = compileRules(config, options.tools as GuardToolsOptions["tools"]);
  const unguarded = [...(options.unguarded ?? [])];

  const reported = new Set<string>();
  function onRegistered(tool: string): void {
    if (guards.has(tool) || reported.has(tool)) return;
    reported.add(tool);
    const message = `The tool ${JSON.stringify(tool)} has no rule in guardTools, so it is neither listed nor called`;
    config.runtime.emit({ type: "route_unguarded", message });
  }

  const settings = { config, guards, unguarded, sessions: new Sessions(), onRegistered };
  function server(): S {
    const made = create();
    patchServer(made, settings);
    return made;
  }
  // Most apps make a server only for a request, which is too late to learn that it cannot be guarded, and for the
  // gate to stop plain servers of its class.
  server();

  return {
    guard: maker.guarding("tools", (request) => guardRoute(settings, request)),
    server,
    access<T>(context: object) {
      const access = (context as { [MESSAGE]?: Message } | undefined)?.[MESSAGE]?.access;
      if (!access) throw mistake("access", "it takes the last argument of the handler of a tool on server()");
      return access as Access<T, P>;
    },
    authInfo(request) {
      const state = findRequestState(config, request);
      if (state?.caller?.id !== undefined) return createAuthInfo(state);
      throw mistake("authInfo", "it takes the framework's request, such as Hono's context, after our guard");
    },
  };
}
