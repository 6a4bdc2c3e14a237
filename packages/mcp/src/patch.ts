// The one file that changes an McpServer, of version 1 or 2 of the SDK. It uses only their public members. Each
// request's handler is wrapped, to find the caller, and each tool's function, which alone sees the parsed arguments.
import { isRecord, isText, mistake } from "@speaksfor/core";
import type { Guard } from "@speaksfor/guard";
import type { AuthConfig } from "@speaksfor/http";
import { Message } from "./message.ts";
import { readAuthInfo } from "./route.ts";
import type { ToolGuards } from "./rules.ts";
import { filterTools, judgeCall, refuseUnknown } from "./tools.ts";

// biome-ignore lint/suspicious/noExplicitAny: the SDK's objects, whose shape is checked where they are patched
type Loose = any;
type Callback = (...args: Loose[]) => Loose;

export interface Settings {
  config: AuthConfig<unknown>;
  guards: ToolGuards;
  unguarded: readonly string[];
  onRegistered(tool: string): void;
}

/** Where a handler's context holds its message. The SDK copies contexts by spreading, which keeps it. */
export const MESSAGE: unique symbol = Symbol.for("speaksfor.mcp.message");

/** The protocol's own requests, by what stands before the slash. */
const HOUSEKEEPING = ["initialize", "ping", "server", "logging"];
/** A server that already answers one of these has a handler that we cannot wrap. */
const PROBES = ["tools/call", "tools/list", "resources/read", "prompts/get", "completion/complete", "tasks/get"];

const fault = (message: string): Error => mistake("guardTools", message);
const unknownShape = (): Error => fault('"server" must give an McpServer of version 1 or 2 of the official SDK');
const familyOf = (method: string): string => method.split("/")[0] as string;

/** Wraps what a property holds now, and whatever is put there later. */
function intercept(target: Loose, key: string, wrap: (value: Loose) => unknown): void {
  let wrapped = target[key] && wrap(target[key]);
  const set = (value: unknown): void => {
    wrapped = value && wrap(value);
  };
  Object.defineProperty(target, key, { enumerable: true, get: () => wrapped, set });
}

function checkServer(server: Loose, unguarded: readonly string[]): void {
  const methods = [server?.registerTool, server?.server?.setRequestHandler, server?.server?.assertCanSetRequestHandler];
  if (methods.some((method) => typeof method !== "function")) throw unknownShape();
  if (MESSAGE in server) throw fault('"server" must make a new McpServer each time');
  for (const method of PROBES.filter((each) => !unguarded.includes(familyOf(each)))) {
    try {
      server.server.assertCanSetRequestHandler(method);
    } catch {
      const family = familyOf(method);
      const cure =
        family === "tools"
          ? 'register tools on what server() gives, and leave "tools" out of the capabilities, as the SDK adds it'
          : `no rule covers it, so remove it, or put "${family}" in "unguarded" to serve every signed-in caller`;
      throw fault(`the new server already answers ${method}; ${cure}`);
    }
  }
}

export function patchServer(server: Loose, { config, guards, unguarded, onRegistered }: Settings): void {
  checkServer(server, unguarded);
  Object.defineProperty(server, MESSAGE, { value: true });
  /** The names under which a tool with a wrapped function is, or has been, registered. */
  const names = new Set<string>();
  let isRegistering = false;

  /** `isSdks`: the handler is the SDK's own, which calls the registered tools. */
  const wrapHandler = (handler: Callback, isSdks: boolean) => async (request: Loose, context: Loose) => {
    const method: string = context.mcpReq?.method ?? request.method;
    if (HOUSEKEEPING.includes(familyOf(method))) return handler(request, context);
    const state = readAuthInfo(config, context.http?.authInfo ?? context.authInfo);
    if (!state) throw fault("the request has no caller; its route needs our guard, and its transport our authInfo");
    if (method === "tools/list") {
      const result = await handler(request, context);
      return { ...result, tools: await filterTools(new Message(state), guards, result.tools), cacheScope: "private" };
    }
    if (method !== "tools/call") {
      if (unguarded.includes(familyOf(method))) return handler(request, context);
      const refusal = fault(`no rule covers this request, and "unguarded" lacks ${JSON.stringify(familyOf(method))}`);
      throw Object.assign(new Error(refusal.message), { code: -32601 });
    }
    if (!isSdks) throw fault("a handler of the app's own for tools/call cannot be guarded; use registerTool");
    const { name, task } = request.params;
    const message = new Message(state, name);
    let result: unknown;
    if (guards.has(name) && names.has(name)) result = await handler(request, { ...context, [MESSAGE]: message });
    else message.refusal = await refuseUnknown(message, guards.has(name));
    if (!message.refusal) return result;
    // A request for a task cannot be answered with a tool's result.
    if (task) throw message.refusal;
    return { content: [{ type: "text", text: message.refusal.message }], isError: true };
  };

  /** The context comes last, after the arguments if the tool has a schema. */
  const wrapFunction =
    (run: Callback) =>
    async (...given: Loose[]) => {
      const message: Message | undefined = given.at(-1)?.[MESSAGE];
      if (!message) throw fault("a tool was called outside a request for tools/call");
      const args = given.length > 1 ? given[0] : undefined;
      await judgeCall(message, guards.get(message.tool as string) as Guard<unknown>, args === undefined ? {} : args);
      return run(...given);
    };

  const wrapTool = (run: Loose): unknown =>
    "createTask" in run
      ? Object.create(run, { createTask: { value: wrapFunction((...given) => run.createTask(...given)) } })
      : wrapFunction(run);

  function addName(name: unknown): void {
    if (!isText(name)) return;
    names.add(name);
    onRegistered(name);
  }

  function patchRegistration(target: Loose, method: string): void {
    const register: Callback | undefined = target?.[method];
    if (!register) return;
    target[method] = (name: string, ...rest: unknown[]) => {
      let tool: Loose;
      try {
        isRegistering = true;
        tool = register.call(target, name, ...rest);
      } finally {
        isRegistering = false;
      }
      if (!isRecord(tool) || !tool.handler || typeof tool.update !== "function") throw unknownShape();
      // Version 2 calls the executor, which it makes from the handler.
      intercept(tool, "executor" in tool ? "executor" : "handler", wrapTool);
      const update = tool.update;
      tool.update = (updates: { name?: unknown }) => {
        update.call(tool, updates);
        addName(updates.name);
      };
      addName(name);
      return tool;
    };
  }

  const protocol = server.server;
  const setRequestHandler: Callback = protocol.setRequestHandler.bind(protocol);
  protocol.setRequestHandler = (...given: Loose[]) =>
    setRequestHandler(...given.slice(0, -1), wrapHandler(given.at(-1), isRegistering));
  intercept(protocol, "fallbackRequestHandler", (handler) => wrapHandler(handler, false));
  patchRegistration(server, "registerTool");
  patchRegistration(server, "tool");
  patchRegistration(server.experimental?.tasks, "registerToolTask");
}
