// What a client may list and call, and how it is told of a refusal.
import { type Failure, type Guard, Refusal, RefusalError } from "@speaksfor/guard";
import type { Caller } from "@speaksfor/monitor";
import type { Message } from "./message.ts";
import type { ToolGuards } from "./rules.ts";

const FAULT = { title: "Internal Server Error", status: 500, code: "callback_failed", detail: "The server failed." };
const INCOMPLETE = new Refusal("unavailable", "a supporting token's keys or a claim source could not be reached");

/** The SDK shows the client an error's message. That is the body of a route's refusal, and never the app's own error. */
function toError({ config, tool }: Message, failure: Failure): Error {
  if (failure instanceof Refusal) return new Error(JSON.stringify(failure.toProblem()));
  const message = `The guard of ${tool === undefined ? "tools/list" : JSON.stringify(tool)} failed: ${failure.message}`;
  config.runtime.emit({ type: "callback_failed", message, error: failure });
  return new Error(JSON.stringify(FAULT));
}

/** A refusal by a handler's own `caller.authorize` reads like a guard's: its message alone lacks the code. */
export const showProblem = (thrown: unknown): unknown =>
  thrown instanceof RefusalError ? new Error(JSON.stringify(thrown.problem), { cause: thrown }) : thrown;

/** Rejects unless the call is allowed. */
export async function judgeCall(message: Message, guard: Guard<unknown>, args: unknown): Promise<void> {
  const failure = await message.judge(guard, args);
  message.refusal = failure && toError(message, failure);
  if (message.refusal) throw message.refusal;
}

/** The client cannot tell a tool that has no rule from one that does not exist. */
export async function refuseUnknown(message: Message, hasRule: boolean): Promise<Error> {
  const reason = hasRule ? "no such tool is registered" : "the tool has no rule";
  return toError(message, await message.refuse("not_found", reason, "tools/call"));
}

/** For a call that failed before its guard: what a schema says is only for those who may perhaps use the tool. */
export async function refuseUnlisted(message: Message, guard: Guard<unknown>): Promise<Error | undefined> {
  if (listPossible(message.caller as Caller, guard.type).includes(guard.name)) return undefined;
  if (message.config.runtime.inspect(message.caller as Caller).incomplete) return toError(message, INCOMPLETE);
  const code = guard.hide === false ? "forbidden" : "not_found";
  return toError(message, await message.refuse(code, "the policy denies it for any arguments", guard.name));
}

/** Neither a missing scope nor a rule's `refusal` hides a tool, since the call is how a client learns what to do. */
function listPossible(caller: Caller, type: string): string[] {
  const { always, maybe } = caller.operations(type);
  return [...always, ...maybe, ...Object.keys(caller.refusals(type))].map((operation) => `${type}.${operation}`);
}

export async function filterTools<T extends { name: string }>(
  message: Message,
  guards: ToolGuards,
  tools: readonly T[],
): Promise<T[]> {
  const failure = await message.authenticate();
  if (failure) throw toError(message, failure);
  const caller = message.caller as Caller;
  const ruled = tools.filter(({ name }) => guards.has(name));
  const guardOf = ({ name }: T) => guards.get(name) as Guard<unknown>;
  const types = new Set(ruled.map((tool) => guardOf(tool).type));
  const possible = new Set([...types].flatMap((type) => listPossible(caller, type)));
  const shown = ruled.filter((tool) => possible.has(guardOf(tool).name));
  // What could not be reached might have added tools, and a list must not be cut short in silence.
  const isShort = shown.length < ruled.length && message.config.runtime.inspect(caller).incomplete;
  if (isShort) throw toError(message, INCOMPLETE);
  return shown;
}
