// Rule D1: an object's scope, and the way back from a scope to an object.
import { readId } from "../condition/index.ts";
import { SpeaksforError } from "../errors.ts";
import type { TypePolicy } from "../policy/types.ts";

const isList = (type: TypePolicy, entry: string): boolean => type.attributes?.[entry] === "string[]";

function segmentOf(value: unknown, typeName: string, entry: string): string {
  const segment = readId(value);
  if (segment !== undefined) return segment;
  const fault = value === undefined ? "is undefined (use null to end a scope early)" : "is neither text nor an integer";
  throw new SpeaksforError("invalid_object", `The scope of a "${typeName}" needs "${entry}", which ${fault}`);
}

const NO_SCOPE: readonly string[] = [];

export function compileScope(typeName: string, type: TypePolicy): (object: object) => readonly string[] {
  const entries = type.scope ?? [];
  const read = readScope(typeName, type);
  const [first, second] = entries;
  if (first === undefined) return () => NO_SCOPE;
  if (typeof first !== "string" || typeof second === "object" || entries.length > 2) return read;
  // One or two attributes that hold text are the common case, and an array literal is made far quicker than by `push`.
  return (object) => {
    const outer = (object as Record<string, unknown>)[first];
    if (typeof outer !== "string") return read(object);
    if (second === undefined) return [outer];
    const inner = (object as Record<string, unknown>)[second];
    return typeof inner === "string" ? [outer, inner] : read(object);
  };
}

function readScope(typeName: string, type: TypePolicy): (object: object) => readonly string[] {
  const entries = type.scope ?? [];
  return (object) => {
    const scope: string[] = [];
    for (const entry of entries) {
      if (typeof entry !== "string") {
        scope.push(entry.literal);
        continue;
      }
      const value = (object as Record<string, unknown>)[entry];
      if (typeof value === "string") scope.push(value);
      else if (value === null) break;
      else if (Array.isArray(value) && isList(type, entry)) {
        for (const element of value) {
          if (element === null) break;
          scope.push(segmentOf(element, typeName, entry));
        }
      } else scope.push(segmentOf(value, typeName, entry));
    }
    return scope;
  };
}

/** The attributes that put an object of the type in exactly this scope. Undefined when there are none. */
export function objectIn(type: TypePolicy, scope: readonly string[], id: string): object | undefined {
  const object: Record<string, unknown> = { id };
  for (const [index, entry] of (type.scope ?? []).entries()) {
    if (typeof entry !== "string" || entry === "id") continue;
    object[entry] = isList(type, entry) ? scope.slice(index) : (scope[index] ?? null);
  }
  const found = readScope("object", type)(object);
  return found.length === scope.length && found.every((segment, i) => segment === scope[i]) ? object : undefined;
}
