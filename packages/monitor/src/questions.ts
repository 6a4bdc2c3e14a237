// The names and objects that users pass to a caller, looked up and checked.
import {
  type CompiledPolicy,
  movedBy,
  type ObjectType,
  type Operation,
  SpeaksforError,
  unknownName,
} from "@speaksfor/core";
import { holdsFields, isRecord } from "./arguments.ts";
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

function describe(value: unknown): string {
  if (value === null) return "null";
  if (typeof value !== "object") return typeof value;
  return Array.isArray(value) ? "a list; pass one row at a time" : "a promise; await it first";
}

/** A forgotten `await` or `[0]` gives an object with no attributes, which a rule with no place would allow. */
export function checkedObject<T>(object: T): T {
  if (isRecord(object) && typeof object.then !== "function") return object;
  throw new SpeaksforError("invalid_object", `A decision needs an object, and was given ${describe(object)}`);
}

/** The same slip would make `has(request.x)` false, and so lift a forbid. */
export function checkedRequest(request: object | undefined): object | undefined {
  if (request === undefined || request === null || (isRecord(request) && typeof request.then !== "function"))
    return request;
  throw new SpeaksforError("invalid_argument", `The values of a request must be an object, not ${describe(request)}`);
}

/** The object in the scope that the changes move it to; undefined when they do not move it. */
export function checkedMove(type: ObjectType, object: object, changes: object): object | undefined {
  // Changes usually come from a request's body, so a fault in them is the client's.
  if (!holdsFields(changes)) throw new SpeaksforError("invalid_request", "The changes must be an object of fields");
  type.scopeOf(checkedObject(object));
  try {
    return movedBy(type, object, changes);
  } catch (error) {
    throw error instanceof SpeaksforError ? new SpeaksforError("invalid_request", error.message) : error;
  }
}
