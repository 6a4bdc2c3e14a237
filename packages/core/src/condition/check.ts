// Checks CEL's syntax tree into ours: names, types, and the comparisons that P1 refuses.
import type { ASTNode } from "@marcbachmann/cel-js";
import { unknownName } from "../nearest.ts";
import { faultOfCarriedLoop } from "./bounds.ts";
import { evaluatorOf } from "./evaluate.ts";
import { type Meaning, meaningsOf, meaningsOfJoined, mismatch } from "./meaning.ts";
import { FUNCTIONS, faultOfArgument, OPERATORS } from "./signatures.ts";
import { parseDuration, parseTimestamp } from "./time.ts";
import {
  type Attribute,
  type Call,
  type Comprehension,
  type Expression,
  type ExpressionType,
  elementOf,
  isList,
  type Literal,
  literal,
  type Scalar,
  type StrictOperator,
} from "./tree.ts";
import type { CarriedBounds, ConditionProblem, Environment, Frame, Reference } from "./types.ts";

/** A checked expression. Where a problem has been reported there is none, so that one mistake gives one message. */
export interface Term {
  node: Expression;
  meanings: readonly Meaning[];
}

export interface Checker {
  /** Absent in a trust claim's `values`, which sees only its variable. */
  environment?: Environment;
  carried?: CarriedBounds;
  variables: ReadonlyMap<string, Term>;
  /** The comprehensions around the expression at hand. */
  loops: number;
  depthLeft: number;
  problems: ConditionProblem[];
}

type Syntax<Op> = Extract<ASTNode, { op: Op }>;

const ROOTS = ["principal", "object", "request"];
const BUILT_IN = {
  principal: { id: "string", subject: "string", namespace: "string", groups: "string[]", oauthScopes: "string[]" },
  object: { id: "id" },
  request: {},
} as const;
const FUNCTION_NAMES = [...FUNCTIONS.keys(), "has", "exists", "all", "timestamp", "duration"];
const COMPARES_PARTS = new Set(["<", "<=", ">", ">=", "startsWith", "endsWith", "contains"]);

export function refuse(checker: Checker, at: ASTNode, message: string): undefined {
  if (!checker.problems.some((problem) => problem.message === message)) {
    checker.problems.push({ message, offset: at.start });
  }
}

/** An expression of literals alone becomes its value. One that is an error stays, and is unknown when run. */
function term(node: Expression, meanings: readonly Meaning[] = []): Term {
  const isConstant = "args" in node && node.args.every((arg) => arg.op === "literal");
  const value = isConstant ? evaluatorOf(node)(undefined as unknown as Frame) : undefined;
  if (value !== undefined) return term(literal(node.type, value));
  if (node.op !== "literal" || !node.type.startsWith("string")) return { node, meanings };
  const texts = [node.value].flat() as string[];
  return { node, meanings: texts.map((text) => ({ kind: "literal", source: JSON.stringify(text), text })) };
}

const call = (op: Call["op"], type: ExpressionType, args: readonly Term[], meanings?: readonly Meaning[]): Term =>
  term({ op, type, args: args.map((arg) => arg.node) }, meanings);

function checkAll(checker: Checker, syntax: readonly ASTNode[]): Term[] | undefined {
  const terms = syntax.map((part) => check(checker, part));
  return terms.includes(undefined) ? undefined : (terms as Term[]);
}

function checkBoolean(checker: Checker, syntax: ASTNode, user: string): Term | undefined {
  const checked = check(checker, syntax);
  if (!checked || checked.node.type === "boolean") return checked;
  return refuse(checker, syntax, `${user} takes a boolean, not a ${checked.node.type}`);
}

function checkLiteral(checker: Checker, syntax: Syntax<"value">): Term | undefined {
  const value = syntax.args;
  if (typeof value === "string") return term(literal("string", value));
  if (typeof value === "boolean") return term(literal("boolean", value));
  if (typeof value === "number") return term(literal("number", value));
  if (value === null) return refuse(checker, syntax, "null is not supported; use has(), as in !has(object.owner)");
  if (typeof value !== "bigint") return refuse(checker, syntax, "bytes and unsigned integers are not supported");
  if (Number.isSafeInteger(Number(value))) return term(literal("number", Number(value)));
  return refuse(checker, syntax, `${value} is too large to be exact; integers go up to ${Number.MAX_SAFE_INTEGER}`);
}

function rootOf(checker: Checker, syntax: ASTNode): Reference["root"] | undefined {
  const isRoot = syntax.op === "id" && ROOTS.includes(syntax.args) && !checker.variables.has(syntax.args);
  return checker.environment && isRoot ? (syntax.args as Reference["root"]) : undefined;
}

function checkName(checker: Checker, syntax: Syntax<"id">): Term | undefined {
  const name = syntax.args;
  const variable = checker.variables.get(name);
  if (variable) return variable;
  if (checker.environment && name === "now") return term({ op: "now", type: "timestamp" });
  if (rootOf(checker, syntax)) return refuse(checker, syntax, `${name} is no value; name one of its attributes`);
  const names = [...(checker.environment ? [...ROOTS, "now"] : []), ...checker.variables.keys()];
  return refuse(checker, syntax, unknownName("name", name, names));
}

/** `object.name`, or `object["name"]` for a name with a hyphen. */
function checkAttribute(checker: Checker, holder: ASTNode, key: ASTNode | string): Term | undefined {
  const root = rootOf(checker, holder);
  if (!root) {
    const type = check(checker, holder)?.node.type;
    return type && refuse(checker, holder, `a ${type} has no attributes and cannot be indexed`);
  }
  const name = typeof key === "string" ? key : key.args;
  if (typeof name !== "string" || (typeof key !== "string" && key.op !== "value")) {
    return refuse(checker, holder, `an attribute of ${root} must be named by a literal`);
  }
  const types: Record<string, Attribute["declared"]> = { ...checker.environment?.[root], ...BUILT_IN[root] };
  const declared = Object.hasOwn(types, name) ? types[name] : undefined;
  if (!declared) return refuse(checker, holder, unknownName(`${root} attribute`, name, Object.keys(types)));
  const type = declared === "id" || declared.startsWith("principal") ? "string" : (declared as ExpressionType);
  const node: Attribute = { op: "attribute", type, root, name, declared };
  return term(node, meaningsOf(node));
}

function checkHas(checker: Checker, syntax: ASTNode, subject: Term | undefined): Term | undefined {
  if (subject?.node.op === "attribute") return term({ op: "has", type: "boolean", args: [subject.node] });
  return subject && refuse(checker, syntax, "has() takes an attribute, as in has(object.owner)");
}

const areLiterals = (items: readonly Term[]): boolean => items.every((item) => item.node.op === "literal");

function checkList(checker: Checker, syntax: ASTNode, items: readonly Term[] | undefined): Term | undefined {
  if (!items) return undefined;
  const type = items[0]?.node.type ?? "string";
  if (isList(type) || items.some((item) => item.node.type !== type)) {
    return refuse(checker, syntax, "the elements of a list must be single values of one type");
  }
  if (!areLiterals(items)) return refuse(checker, syntax, "a list that is not all literals can only follow `in`");
  const values = items.map((item) => (item.node as Literal).value as Scalar);
  return term(literal(`${elementOf(type)}[]`, values));
}

const isEmptyList = ({ node }: Term): boolean =>
  node.op === "literal" && Array.isArray(node.value) && node.value.length === 0;

function compares(checker: Checker, syntax: ASTNode, left: Term, right: Term, whole: boolean): boolean {
  const reason = mismatch(left.meanings, right.meanings, whole, checker.environment?.namespaces);
  if (reason) refuse(checker, syntax, reason);
  return !reason;
}

function checkStrict(checker: Checker, syntax: ASTNode, name: string, args: readonly Term[]): Term | undefined {
  const [left, right] = args as [Term, Term?];
  const isEquality = name === "==" || name === "!=";
  if (isEquality && right && isList(left.node.type) && isList(right.node.type)) {
    // A list from tokens is a union, and has no order.
    const list = isEmptyList(right) ? left : isEmptyList(left) ? right : undefined;
    if (!list) return refuse(checker, syntax, "lists cannot be compared; use in, all, exists or size");
    return call(name, "boolean", [call("size", "number", [list]), term(literal("number", 0))]);
  }
  const signatures = OPERATORS.get(name) ?? FUNCTIONS.get(name) ?? {};
  const given = args.map((arg) => arg.node.type).join(", ");
  const type = Object.hasOwn(signatures, given) ? signatures[given] : undefined;
  if (!type) {
    const taken = Object.keys(signatures).map((types) => `(${types})`);
    const expected = taken.length > 4 ? "" : `; it takes ${taken.join(" or ")}`;
    return refuse(checker, syntax, `${name} does not take (${given})${expected}`);
  }
  if (name === "matches" && checker.carried) return refuse(checker, syntax, "a carried condition may not use matches");
  const op = name === "+" && type === "string" ? "concat" : (name as StrictOperator);
  const fault = faultOfArgument(op, right?.node);
  if (fault) return refuse(checker, syntax, fault);
  const isComparison = right && (isEquality || COMPARES_PARTS.has(op));
  if (isComparison && !compares(checker, syntax, left, right, isEquality)) return undefined;
  return call(op, type, args, type === "string" ? meaningsOfJoined(args.flatMap((arg) => arg.meanings)) : []);
}

function checkIn(checker: Checker, syntax: Syntax<"in">): Term | undefined {
  const [sought, holder] = syntax.args;
  // CEL's has() cannot name an attribute with a hyphen, and this is its way to ask.
  if (rootOf(checker, holder)) return checkHas(checker, syntax, checkAttribute(checker, holder, sought));
  const item = check(checker, sought);
  const items = holder.op === "list" ? checkAll(checker, holder.args) : [];
  if (items && !areLiterals(items)) {
    // As in SQL, a match counts even when another element is unknown. Only a name or a literal is repeated,
    // since repeating more would let the tree grow exponentially.
    if (item && "args" in item.node) return refuse(checker, syntax, "write this with == and ||");
    const tests = items.map((element) => item && checkStrict(checker, syntax, "==", [item, element]));
    return tests.includes(undefined) ? undefined : call("or", "boolean", tests as Term[]);
  }
  const list = holder.op === "list" ? checkList(checker, holder, items) : check(checker, holder);
  if (!item || !list) return undefined;
  if (isList(item.node.type) || (list.node.type !== `${item.node.type}[]` && !isEmptyList(list))) {
    return refuse(checker, syntax, `in does not take (${item.node.type}, ${list.node.type})`);
  }
  return compares(checker, syntax, item, list, true) ? call("in", "boolean", [item, list]) : undefined;
}

function checkComprehension(checker: Checker, syntax: Syntax<"rcall">): Term | undefined {
  const [op, receiver, [name, test, extra]] = syntax.args;
  if (name?.op !== "id" || !test || extra) return refuse(checker, syntax, `write list.${op}(x, test)`);
  if (checker.carried && checker.loops > 0) {
    return refuse(checker, syntax, "a carried condition may not nest comprehensions");
  }
  const list = check({ ...checker, loops: checker.loops + (checker.carried ? 1 : 0) }, receiver);
  if (!list) return undefined;
  if (!isList(list.node.type)) return refuse(checker, syntax, `${op} takes a list, not a ${list.node.type}`);
  // `value` has the first place in a trust claim's condition.
  const variable = checker.loops + (checker.environment ? 0 : 1);
  const element = term({ op: "variable", type: elementOf(list.node.type), variable }, list.meanings);
  const variables = new Map(checker.variables).set(name.args, element);
  const body = checkBoolean({ ...checker, variables, loops: checker.loops + 1 }, test, op);
  if (!body) return undefined;
  const fault = checker.carried && faultOfCarriedLoop(body.node);
  if (fault) return refuse(checker, syntax, fault);
  return term({ op: op as Comprehension["op"], type: "boolean", variable, args: [list.node, body.node] });
}

function checkTime(checker: Checker, syntax: ASTNode, type: "timestamp" | "duration", args: Term[]): Term | undefined {
  const node = args.length === 1 ? args[0]?.node : undefined;
  if (node?.type === type) return args[0];
  const parse = type === "timestamp" ? parseTimestamp : parseDuration;
  const value = node?.op === "literal" && typeof node.value === "string" ? parse(node.value) : undefined;
  if (value !== undefined) return term(literal(type, value));
  const example = type === "timestamp" ? '"2030-01-31T09:00:00Z"' : '"1h30m" (h, m, s and whole ms)';
  return refuse(checker, syntax, `${type}() takes a literal such as ${example}`);
}

function checkCall(checker: Checker, syntax: Syntax<"call" | "rcall">): Term | undefined {
  const [name] = syntax.args;
  if (!FUNCTION_NAMES.includes(name)) return refuse(checker, syntax, unknownName("function", name, FUNCTION_NAMES));
  if (name === "exists" || name === "all") {
    if (syntax.op === "rcall") return checkComprehension(checker, syntax);
    return refuse(checker, syntax, `write list.${name}(x, test)`);
  }
  const args = checkAll(checker, syntax.op === "call" ? syntax.args[1] : [syntax.args[1], ...syntax.args[2]]);
  if (!args) return undefined;
  if (name === "timestamp" || name === "duration") return checkTime(checker, syntax, name, args);
  if (name !== "has") return checkStrict(checker, syntax, name, args);
  return args.length === 1 ? checkHas(checker, syntax, args[0]) : refuse(checker, syntax, "has() takes one attribute");
}

/** A chain such as `a && b && c` is one level, however long. */
function checkJunction(checker: Checker, syntax: Syntax<"&&" | "||">): Term | undefined {
  const parts: ASTNode[] = [];
  let rest: ASTNode = syntax;
  for (; rest.op === syntax.op; rest = (rest as typeof syntax).args[0]) parts.push((rest as typeof syntax).args[1]);
  const terms = [rest, ...parts.reverse()].map((part) => checkBoolean(checker, part, syntax.op));
  return terms.includes(undefined) ? undefined : call(syntax.op === "&&" ? "and" : "or", "boolean", terms as Term[]);
}

function checkChoice(checker: Checker, syntax: Syntax<"?:">): Term | undefined {
  const test = checkBoolean(checker, syntax.args[0], "?:");
  const [yes, no] = checkAll(checker, syntax.args.slice(1)) ?? [];
  if (!test || !yes || !no) return undefined;
  if (yes.node.type !== no.node.type) {
    return refuse(checker, syntax, `the two sides of ?: must have one type, not ${yes.node.type} and ${no.node.type}`);
  }
  // A literal here is often a stand-in that is meant to match nothing.
  const meanings = [...yes.meanings, ...no.meanings].filter((meaning) => meaning.kind !== "literal");
  return call("if", yes.node.type, [test, yes, no], meanings);
}

export function check(outer: Checker, syntax: ASTNode): Term | undefined {
  if (outer.depthLeft === 0) return refuse(outer, syntax, "the condition is nested too deeply");
  const checker = { ...outer, depthLeft: outer.depthLeft - 1 };
  switch (syntax.op) {
    case "value":
      return checkLiteral(checker, syntax);
    case "id":
      return checkName(checker, syntax);
    case ".":
    case "[]":
      return checkAttribute(checker, syntax.args[0], syntax.args[1]);
    case "list":
      return checkList(checker, syntax, checkAll(checker, syntax.args));
    case "call":
    case "rcall":
      return checkCall(checker, syntax);
    case "&&":
    case "||":
      return checkJunction(checker, syntax);
    case "?:":
      return checkChoice(checker, syntax);
    case "in":
      return checkIn(checker, syntax);
    case "!_": {
      const operand = checkBoolean(checker, syntax.args, "!");
      return operand && call("not", "boolean", [operand]);
    }
    case "-_": {
      const operand = check(checker, syntax.args);
      const type = operand?.node.type;
      if (type === "number" || type === "duration") return call("-", type, [term(literal(type, 0)), operand as Term]);
      return type && refuse(checker, syntax, `- does not take (${type})`);
    }
    case "map":
    case ".?":
    case "[?]":
      return refuse(checker, syntax, "maps and optional values are not supported");
    default: {
      const args = checkAll(checker, syntax.args);
      return args && checkStrict(checker, syntax, syntax.op, args);
    }
  }
}
