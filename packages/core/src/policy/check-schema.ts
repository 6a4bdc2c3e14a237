// Checks a value against a schema with ajv, and says what is wrong in the words of someone who writes policy.
import type { ErrorObject } from "ajv";
import { unknownName } from "../did-you-mean.ts";
import { describeValue, isMapping, type Path, type Problem, quoted } from "./problem.ts";
import { ATTRIBUTE_TYPES, NAME, OBJECT_ATTRIBUTE_TYPE } from "./schema.ts";
import { findValidator } from "./validators.ts";

const KINDS: Readonly<Record<string, string>> = {
  string: "text",
  number: "a number",
  integer: "a whole number",
  boolean: "true or false",
  array: "a list",
  object: "a mapping",
  null: "null",
};
const NO_VALUE = "has no value; give it one, or leave it out";
/** No schema here is deeper. The bound ends the walk of a value that contains itself. */
const DEEPEST = 8;

function parsePointer(root: unknown, pointer: string): (string | number)[] {
  let value = root;
  return pointer
    .split("/")
    .slice(1)
    .map((escaped) => {
      const key = Array.isArray(value) ? Number(escaped) : escaped.replaceAll("~1", "/").replaceAll("~0", "~");
      value = (value as Record<string, unknown>)[key];
      return key;
    });
}

const unquoting = (value: unknown): string =>
  typeof value === "string" && /^(\d+|true|false)$/.test(value) ? "; leave out the quotes" : "";

function wrongKind(expected: string[], value: unknown): string {
  const message = `must be ${expected.map((kind) => KINDS[kind]).join(" or ")}, not ${describeValue(value)}`;
  if (typeof value === "object") return message;
  if (expected.includes("string")) return `${message}; put it in quotes`;
  if (expected.includes("array")) return `${message}; put it in [brackets]`;
  return message + unquoting(value);
}

function describeCause({ keyword, params, data, message }: ErrorObject): string {
  if (data === undefined || data === null) return NO_VALUE;
  switch (keyword) {
    case "type":
      return wrongKind([params.type].flat(), data);
    case "const":
      return `must be ${JSON.stringify(params.allowedValue)}, not ${describeValue(data)}${unquoting(data)}`;
    case "enum":
      return unknownName(
        "value",
        typeof data === "string" ? data : describeValue(data),
        params.allowedValues.map(String),
      );
    case "false schema":
      return "is part of a private or shared key, which does not belong in a policy";
    case "minimum":
      return `must be at least ${params.limit}`;
    case "minItems":
    case "minLength":
    case "minProperties":
      return params.limit === 1 ? "must not be empty" : `${message}`;
  }
  if (params.pattern === OBJECT_ATTRIBUTE_TYPE) {
    return unknownName("value", data as string, [...ATTRIBUTE_TYPES, "principal", "principal:<namespace>"]);
  }
  if (params.pattern !== NAME) return `${message}`;
  return `${quoted(data as string)} is not a name: use a letter, then letters, digits, "_" or "-"`;
}

const unknownKey = (key: string, schema: ErrorObject["parentSchema"]): string =>
  unknownName("key", key, Object.keys(schema?.properties ?? {}));

function toProblems(root: unknown, error: ErrorObject): Problem[] {
  const { keyword, params, parentSchema, propertyName } = error;
  // These only repeat the errors that come with them.
  if (keyword === "if" || keyword === "propertyNames") return [];
  const path = parsePointer(root, error.instancePath);
  if (keyword === "additionalProperties") {
    const key = params.additionalProperty;
    return [{ path: [...path, key], message: unknownKey(key, parentSchema) }];
  }
  if (keyword === "required") return [{ path: [...path, params.missingProperty], message: "is required" }];
  return [{ path: propertyName === undefined ? path : [...path, propertyName], message: describeCause(error) }];
}

/** What JSON cannot hold, and so a schema does not see. A lost `when` or a Map of groups would fail open. */
function findNonJson(value: unknown, depth: number, path: (string | number)[], problems: Problem[]): void {
  if (value === undefined) problems.push({ path: [...path], message: NO_VALUE });
  if (typeof value !== "object" || value === null) return;
  const isList = Array.isArray(value);
  if (!isList && !isMapping(value)) {
    const hint = "then" in value ? "; is an await missing?" : "";
    problems.push({ path: [...path], message: `must be plain data, not ${describeValue(value)}${hint}` });
    return;
  }
  if (path.length === depth) return;
  for (const key of isList ? value.keys() : Object.keys(value)) {
    const inner = (value as Record<string, unknown>)[key];
    if (typeof inner === "string") continue;
    path.push(key);
    findNonJson(inner, depth, path, problems);
    path.pop();
  }
}

export const toPathKey = (path: Path): string => JSON.stringify(path);

/** The mistakes in a value's shape, one for each place. With `first`, the search may end at one. */
export function shapeProblems(schema: object, value: unknown, { depth = DEEPEST, first = false } = {}): Problem[] {
  const problems: Problem[] = [];
  findNonJson(value, depth, [], problems);
  if (problems[0]?.path.length === 0) return problems;
  const validate = findValidator(schema);
  if (validate(value)) return problems;

  const places = new Set(problems.map(({ path }) => toPathKey(path)));
  for (const error of validate.errors as ErrorObject[]) {
    if (first && problems.length > 0) break;
    for (const problem of toProblems(value, error)) {
      if (!places.has(toPathKey(problem.path))) problems.push(problem);
      places.add(toPathKey(problem.path));
    }
  }
  // They hold the value, which may have come from a token.
  validate.errors = null;
  return problems;
}
