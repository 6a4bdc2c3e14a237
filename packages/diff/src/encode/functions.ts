// The operators that are unknown as soon as one argument is. Those that the solver has no exact counterpart of are
// functions of which it is told only what the real ones give.
import { EARLIEST_TIME, type Expression, findImplementation, LATEST_TIME, LONGEST_DURATION } from "@speaksfor/core";
import { ROUNDED } from "../smt/closure.ts";
import {
  and,
  atMost,
  type Computed,
  equal,
  fact,
  implies,
  nameOf,
  not,
  operate,
  or,
  type Scalar,
  type Term,
  type Terms,
  TRUE,
  within,
} from "../smt/terms.ts";
import { compute } from "./names.ts";
import type { Value } from "./values.ts";

type Call = Parameters<typeof findImplementation>[0];

const HOUR = 3_600_000;
const MONDAY = Date.UTC(2030, 0, 7);
const count = (length: number): number[] => Array.from({ length }, (_, at) => at);
const TIMES = [
  ...count(7 * 24).map((hour) => MONDAY + hour * HOUR + (hour % 4) * 901_000),
  ...count(24).map((month) => Date.UTC(2025 + (month >> 1), month, 1 + month, 12)),
];

const RANGES: Record<string, [number, number]> = {
  getMonth: [0, 11],
  getDate: [1, 31],
  getDayOfMonth: [0, 30],
  getDayOfWeek: [0, 6],
  getDayOfYear: [0, 365],
  getHours: [0, 23],
  getMinutes: [0, 59],
  getSeconds: [0, 59],
  getMilliseconds: [0, 999],
};

/** A text that a simple pattern is likely to match. */
const guessMatch = (pattern: string): string =>
  pattern
    .replace(/\(\?\w*[:)]|\|[^)]*|(?<!\\)[()^$]/g, "")
    .replace(/\\d|\[\^?(.)[^\]]*\]|\\w|(?<!\\)\./g, (found, first) => (found === "\\d" ? "1" : (first ?? "a")))
    .replace(/(.)\{(\d{1,2})(,\d*)?\}/g, (_, character, times) => character.repeat(Number(times)))
    .replace(/\\(.)|[*+?]/g, "$1");

function suggest(op: string, literal: string | undefined, texts: readonly string[]): Scalar[] {
  if (op.startsWith("get")) return TIMES;
  if (op === "inCidr") return [...(literal?.split("/", 1) ?? ["10.0.0.0/8"]), "10.255.255.1", "192.0.2.1", "other"];
  if (op === "lowerAscii" || op === "upperAscii")
    return ["other", ...texts.flatMap((text) => [text.toUpperCase(), text.toLowerCase()])];
  if (op === "size") return count(33).map((length) => "x".repeat(length));
  const text = op === "matches" ? guessMatch(literal as string) : (literal ?? "x");
  return ["other", text, `${text}x`, `x${text}`];
}

function describeTest(node: Call, literal: string, run: Computed["run"]): Computed["test"] {
  const { op } = node;
  const passes = (text: string, against: string): boolean =>
    findImplementation({ ...node, args: [] })(text as never, against as never) === true;
  if (op === "startsWith" || op === "endsWith") {
    const entails = (other: string) => (passes(literal, other) ? true : run([other]) ? undefined : false);
    return { kind: op, literal, entails };
  }
  if (op === "contains") return { kind: op, literal, entails: (other) => passes(literal, other) || undefined };
  if (op !== "inCidr") return undefined;
  const bits = (network: string): number => Number(network.split("/")[1]) + (network.includes(":") ? 0 : 96);
  // Two networks are nested or apart.
  const entails = (other: string) =>
    bits(other) <= bits(literal) ? passes(literal.split("/")[0] as string, other) : undefined;
  return { kind: op, literal, entails };
}

function computeCall(terms: Terms, node: Call, args: readonly Term[]): Value {
  const { op, type } = node;
  const open = args.filter((arg) => arg.op !== "literal");
  const fixed = args.map((arg) => (arg.op === "literal" ? arg.value : undefined));
  // A pattern, a network or a zone is read from the node. What has become a literal since is passed as an argument.
  const implementation = findImplementation(node);
  const run = (values: readonly Scalar[]): Scalar | undefined => {
    const rest = [...values];
    const [left, right] = fixed.map((value) => value ?? rest.shift());
    return implementation(left as never, right as never) as Scalar | undefined;
  };
  const literal = fixed.find((value) => typeof value === "string");
  const test = node.args[1]?.op === "literal" && open.length === 1 ? describeTest(node, `${fixed[1]}`, run) : undefined;
  const computed = { run, suggest: (texts: readonly string[]) => suggest(op, literal, texts), test };
  const from = node.args[0]?.type;
  const isWhole = op === "size" || op.startsWith("get");
  const sort = type === "boolean" ? "Bool" : type === "string" ? "Text" : isWhole ? "Int" : "Real";
  const value = compute(terms, nameOf(op, from, fixed), sort, open, computed);
  const range = op === "size" ? ([0, 2 ** 53] as const) : from === "timestamp" ? RANGES[op] : undefined;
  if (range && value.op !== "literal") value.notes ??= () => [fact(within(value, range[0], range[1]))];
  if (!["inCidr", "*", "/", "%"].includes(op)) return { known: TRUE, value };
  // A literal network has been checked, so all that can be wrong is the address.
  const name = nameOf("has a result", op, test ? [] : fixed);
  return { known: compute(terms, name, "Bool", open, { run: (values) => run(values) !== undefined }), value };
}

/** A double's sum, difference, product or quotient is the exact one, rounded. */
function round(terms: Terms, exact: Term): Value {
  const value = terms.apply(ROUNDED, "Real", [exact], (self) => [{ term: equal(self, exact), weight: 900 }]);
  const known = terms.apply("is finite", "Bool", [exact], (self) => [
    fact(implies(within(exact, -Number.MAX_VALUE, Number.MAX_VALUE), self)),
    { term: self, weight: 900 },
  ]);
  return { known, value };
}

function compare(terms: Terms, node: Call, [a, b]: readonly [Term, Term]): Term {
  const isAtMost = (left: Term, right: Term): Term => {
    if (left.sort === "Bool") return or(not(left), right);
    if (left.sort !== "Text") return atMost(left, right);
    return computeCall(terms, { ...node, op: "<=" }, [left, right]).value;
  };
  const isBelow = (left: Term, right: Term): Term =>
    left.sort === "Text" ? and(isAtMost(left, right), not(equal(left, right))) : not(isAtMost(right, left));
  if (node.op === "<=") return isAtMost(a, b);
  if (node.op === "<") return isBelow(a, b);
  return not(node.op === ">" ? isAtMost(a, b) : isBelow(a, b));
}

/** The result for arguments that are known. */
export function applyStrict(terms: Terms, node: Expression, args: readonly Term[]): Value {
  const call = node as Call;
  const { op, type } = call;
  const [a, b] = args as [Term, Term];
  if (op === "==" || op === "!=") return { known: TRUE, value: op === "==" ? equal(a, b) : not(equal(a, b)) };
  if (["<", "<=", ">", ">="].includes(op)) return { known: TRUE, value: compare(terms, call, [a, b]) };
  if (type === "timestamp" || type === "duration") {
    const value = operate(op, "Int", a, b);
    const [least, most] = type === "timestamp" ? [EARLIEST_TIME, LATEST_TIME] : [-LONGEST_DURATION, LONGEST_DURATION];
    return { known: within(value, least, most), value };
  }
  const isLinear =
    op === "+" ||
    op === "-" ||
    (op === "*" && (a.op === "literal" || b.op === "literal")) ||
    (op === "/" && b.op === "literal" && b.value !== 0);
  return isLinear ? round(terms, operate(op, "Real", a, b)) : computeCall(terms, call, args);
}
