// Which operators and functions there are, and the types they take.
import { parseNetwork } from "./cidr.ts";
import { loadRe2 } from "./libraries.ts";
import { TIME_FUNCTIONS, zoneOffset } from "./time.ts";
import type { Expression, ExpressionType, StrictOperator } from "./tree.ts";

/** From the types of the arguments, with a method's receiver first, to the type of the result. */
type Signatures = Readonly<Record<string, ExpressionType>>;

const COMPARISON: Signatures = Object.fromEntries(
  ["string", "number", "boolean", "timestamp", "duration"].map((type) => [`${type}, ${type}`, "boolean"]),
);
const NUMBERS: Signatures = { "number, number": "number" };
const TEXT_TEST: Signatures = { "string, string": "boolean" };
const TIME_PART: Signatures = { timestamp: "number", "timestamp, string": "number" };
const SHIFT: Signatures = { "timestamp, duration": "timestamp", "duration, duration": "duration" };

export const OPERATORS: ReadonlyMap<string, Signatures> = new Map([
  ...["==", "!=", "<", "<=", ">", ">="].map((name) => [name, COMPARISON] as const),
  ...["*", "/", "%"].map((name) => [name, NUMBERS] as const),
  ["+", { ...NUMBERS, ...SHIFT, "duration, timestamp": "timestamp", "string, string": "string" }],
  ["-", { ...NUMBERS, ...SHIFT, "timestamp, timestamp": "duration" }],
]);

export const FUNCTIONS: ReadonlyMap<string, Signatures> = new Map([
  ["size", { string: "number", "string[]": "number", "number[]": "number" }],
  ...["startsWith", "endsWith", "contains", "matches", "inCidr"].map((name) => [name, TEXT_TEST] as const),
  ...["lowerAscii", "upperAscii"].map((name) => [name, { string: "string" }] as const),
  ...Object.keys(TIME_FUNCTIONS).map((name) => [name, TIME_PART] as const),
  ...["getHours", "getMinutes", "getSeconds"].map((name) => [name, { ...TIME_PART, duration: "number" }] as const),
]);

/** What is wrong with a pattern, a network or a time zone, which are checked at load. */
export function findArgumentProblem(op: StrictOperator, argument: Expression | undefined): string | undefined {
  if (argument === undefined) return undefined;
  const text = argument.op === "literal" ? String(argument.value) : undefined;
  if (op === "inCidr" && text !== undefined && !parseNetwork(text)) {
    return `${JSON.stringify(text)} is not a network such as "10.0.0.0/8" or "2001:db8::/32"`;
  }
  if (Object.hasOwn(TIME_FUNCTIONS, op) && (text === undefined || !zoneOffset(text))) {
    return `${op} takes a literal time zone, such as "Europe/Paris" or "+05:30"`;
  }
  if (op !== "matches") return undefined;
  if (text === undefined) return "matches takes a literal pattern";
  const { RE2JS } = loadRe2();
  try {
    RE2JS.compile(text);
    return undefined;
  } catch (error) {
    return `the pattern is not valid RE2: ${(error as Error).message}`;
  }
}
