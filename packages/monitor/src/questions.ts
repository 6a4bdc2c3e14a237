// The names and objects that users pass to a caller, looked up and checked.
import { type CompiledPolicy, type ObjectType, type Operation, SpeaksforError, unknownName } from "@speaksfor/core";
import type { Question } from "./internals.ts";

function unknown(kind: string, name: unknown, known: ReadonlyMap<string, unknown>): never {
  const message = unknownName(kind, String(name), known.keys());
  throw new SpeaksforError("unknown_operation", `${message[0]?.toUpperCase()}${message.slice(1)}`);
}

export const operationNamed = ({ operations }: CompiledPolicy, name: string): Operation =>
  operations.get(name) ?? unknown("operation", name, operations);

export const roleNamed = ({ roles }: CompiledPolicy, name: string): Operation =>
  roles.get(name) ?? unknown("role", name, roles);

export const typeNamed = ({ types }: CompiledPolicy, name: string): ObjectType =>
  types.get(name) ?? unknown("type", name, types);

export const operationAsked = (policy: CompiledPolicy, question: Question): Operation =>
  "role" in question ? roleNamed(policy, question.role) : operationNamed(policy, question.operation);

/** A forgotten `await` gives an object with no attributes, which a rule with no place would allow. */
export function checkedObject<T>(object: T): T {
  if (typeof object === "object" && object !== null && typeof (object as { then?: unknown }).then !== "function")
    return object;
  const given =
    typeof object === "object" && object !== null
      ? "a promise; await it first"
      : `${object === null ? "null" : typeof object}`;
  throw new SpeaksforError("invalid_object", `A decision needs an object, and was given ${given}`);
}
