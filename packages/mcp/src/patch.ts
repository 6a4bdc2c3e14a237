// Guards the tools of an McpServer, of version 1 or 2 of the SDK, through its public members. The handlers of the two
// requests are wrapped, to find the caller, and so is each tool's function, which alone sees the parsed arguments.
import { isRecord, isText } from "@speaksfor/core";
import type { Guard } from "@speaksfor/guard";
import { readAuthInfo } from "./auth-info.ts";
import { addGate, canBeGated, NO_CALLER } from "./gate.ts";
import { Message } from "./message.ts";
import { fault, type Loose, type Settings } from "./settings.ts";
import { filterTools, judgeCall, refuseUnknown, refuseUnlisted, showProblem } from "./tools.ts";

type Callback = (...args: Loose[]) => Loose;

/** Where a handler's context holds its message. The SDK copies contexts by spreading, which keeps it. */
export const MESSAGE: unique symbol = Symbol.for("speaksfor.mcp.message");

const TOOL_METHODS = ["tools/call", "tools/list"];

const unknownShape = (): Error => fault('"server" must give an McpServer of version 1 or 2 of the official SDK');

/** Wraps what a property holds now, and whatever is put there later. */
function intercept(target: Loose, key: string, wrap: (value: Loose) => unknown): void {
  let wrapped = target[key] && wrap(target[key]);
  const set = (value: unknown): void => {
    wrapped = value && wrap(value);
  };
  Object.defineProperty(target, key, { enumerable: true, get: () => wrapped, set });
}

function checkServer(server: Loose): void {
  const methods = [server?.registerTool, server?.server?.setRequestHandler, server?.server?.assertCanSetRequestHandler];
  if (methods.some((method) => typeof method !== "function") || !canBeGated(server.server)) throw unknownShape();
  for (const method of TOOL_METHODS) {
    try {
      server.server.assertCanSetRequestHandler(method);
    } catch {
      const cure =
        'register tools on what server() gives, and leave "tools" out of the capabilities, as the SDK adds it';
      throw fault(`the new server already answers ${method}; ${cure}`);
    }
  }
}

export function patchServer(server: Loose, settings: Settings): void {
  const { config, guards, onRegistered } = settings;
  checkServer(server);
  addGate(server.server, settings);
  /** The names under which a tool with a wrapped function is, or has been, registered. */
  const names = new Set<string>();
  let isRegistering = false;

  /** `isSdks`: the handler is the SDK's own, which calls the registered tools. */
  const wrapHandler = (handler: Callback, isSdks: boolean) => async (request: Loose, context: Loose) => {
    const method: string = context.mcpReq?.method ?? request.method;
    if (!TOOL_METHODS.includes(method)) return handler(request, context);
    const state = readAuthInfo(config, context.http?.authInfo ?? context.authInfo);
    if (!state) throw fault(NO_CALLER);
    if (method === "tools/list") {
      const result = await handler(request, context);
      return { ...result, tools: await filterTools(new Message(state), guards, result.tools), cacheScope: "private" };
    }
    if (!isSdks) throw fault("a handler of the app's own for tools/call cannot be guarded; use registerTool");
    const { name, task } = request.params;
    const message = new Message(state, name);
    const guard = guards.get(name);
    let result: unknown;
    if (guard && names.has(name)) {
      result = await handler(request, { ...context, [MESSAGE]: message });
      if (!message.access) message.refusal ??= await refuseUnlisted(message, guard);
    } else message.refusal = await refuseUnknown(message, guard !== undefined);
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
      try {
        return await run(...given);
      } catch (thrown) {
        throw showProblem(thrown);
      }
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
