// From a filter, where a test may be unknown, to tests that are true or false.
import { type Filter, type FilterDefinition, type FilterExpression, type FilterKey, upsert } from "@speaksfor/core";
import type { Column, Declared } from "../columns.ts";
import { untranslatable } from "../filter.ts";
import type { MappedType, Schema } from "../mapping.ts";
import { related } from "./related.ts";
import { every, not, outer, some, type Test } from "./test.ts";
import {
  type Attribute,
  type Comparison,
  compareLength,
  compareNumber,
  findElements,
  findShifted,
  hasElement,
  invert,
  isAmong,
  MIRROR,
  matchText,
  OPPOSITE,
  textIn,
} from "./values.ts";

type Node<Op> = Extract<FilterExpression, { op: Op }>;
type Call = Exclude<Extract<FilterExpression, { args: unknown }>, { op: "related" | "exists" | "all" }>;
type Pair = readonly [FilterExpression, FilterExpression];
/** The type of the row at hand, and then those of the rows around it. */
type Rows = readonly MappedType[];

/** A definition that leads back to itself. */
export interface Recursive {
  name: string;
  type: string;
  cycle: number;
  test: Test;
}

export interface Lowered {
  test: Test;
  recursive: readonly Recursive[];
  followsRelations: boolean;
}

const MOST_STEPS = 200_000;
/** `request.path.startsWith(object.prefix)` is written out as all the starts of the path. */
const LONGEST_CUT_UP = 256;

function findColumn(rows: Rows, { name, outer = 0 }: FilterKey, declared?: Declared): Column {
  const column = rows[outer]?.findColumn(name, declared);
  if (!column) throw untranslatable("a node is about a row that is not there");
  if (column.kind === "other") throw untranslatable(`"${name}" is ${column.label}, which cannot be searched exactly`);
  return column;
}

const onColumn = (rows: Rows, attribute: Attribute, test: (column: Column) => Test): Test =>
  outer(attribute.outer, test(findColumn(rows, attribute, attribute.declared)));

function oneOf(rows: Rows, keys: readonly FilterKey[], values: Node<"oneOf">["values"]): Test {
  const among = (key: FilterKey, texts: readonly string[]): Test =>
    outer(key.outer, isAmong(findColumn(rows, key), texts, key.index));
  if (keys.length === 1) return among(keys[0] as FilterKey, values.flat());
  // To start with the key that varies least gives the fewest branches.
  const counts = keys.map((_, at) => new Set(values.map((value) => value[at])).size);
  const at = counts.indexOf(Math.min(...counts));
  const groups = new Map<string, string[][]>();
  for (const value of values) upsert(groups, value[at] as string, () => []).push(value.toSpliced(at, 1));
  const others = keys.toSpliced(at, 1);
  return some(
    [...groups].map(([text, rest]) => every([among(keys[at] as FilterKey, [text]), oneOf(rows, others, rest)])),
  );
}

/** A function or a comparison of one attribute and one known value. */
function testValue({ op, args }: Call, outcome: boolean, rows: Rows): Test | undefined {
  const isMirrored = args[0]?.op === "literal";
  const [subject, given] = (isMirrored ? args.toReversed() : args) as Pair;
  if (given?.op !== "literal") return undefined;
  const { value } = given;
  const textTest = (test: (column: Column, attribute: Attribute) => Test): Test | undefined =>
    subject.op === "attribute" ? onColumn(rows, subject, (column) => test(column, subject)) : undefined;
  const among = (texts: readonly string[], wanted = outcome): Test | undefined =>
    textTest((column, attribute) => textIn(column, attribute, texts, wanted));

  if (op === "in") {
    if (!isMirrored) return among(value as string[]);
    return textTest((column) => hasElement(column, { texts: [value as string], isAllBut: false }, outcome));
  }
  if (op === "startsWith" || op === "endsWith" || op === "contains") {
    const text = value as string;
    if (!isMirrored) return textTest((column, attribute) => matchText(column, attribute, op, text, outcome));
    if (op === "contains" || text.length > LONGEST_CUT_UP) return undefined;
    return among(
      Array.from({ length: text.length + 1 }, (_, at) => (op === "endsWith" ? text.slice(at) : text.slice(0, at))),
    );
  }
  if (!Object.hasOwn(MIRROR, op)) return undefined;
  const asked = isMirrored ? MIRROR[op as Comparison] : (op as Comparison);
  const comparison = outcome ? asked : OPPOSITE[asked];
  if (typeof value === "string") return op === "==" || op === "!=" ? among([value], comparison === "==") : undefined;
  if (typeof value !== "number") return undefined;
  const [list] = subject.op === "size" ? subject.args : [];
  if (list?.op === "attribute" && list.type === "string[]") {
    return onColumn(rows, list, (column) => compareLength(column, comparison, value));
  }
  const shifted = findShifted(subject);
  return shifted && onColumn(rows, shifted.attribute, (column) => compareNumber(column, shifted, comparison, value));
}

const isTrueOf = (op: string, a: unknown, b: unknown): boolean =>
  ({
    "==": a === b,
    "!=": a !== b,
    "<": Number(a) < Number(b),
    "<=": Number(a) <= Number(b),
    ">": Number(a) > Number(b),
    ">=": Number(a) >= Number(b),
  })[op] as boolean;

function describe(node: FilterExpression): string {
  if (node.op === "attribute") return `"${node.name}"`;
  return "args" in node ? `${node.op}(${node.args.map(describe).join(", ")})` : "a value";
}

export function lowerFilter(schema: Schema, type: MappedType, filter: Filter): Lowered {
  if (filter.kind !== "condition") return { test: filter.kind === "always", recursive: [], followsRelations: false };
  const definitions = new Map(filter.definitions?.map((each) => [each.name, each]));
  const written = new Map<string, Test>();
  let steps = 0;
  let followsRelations = definitions.size > 0;

  const writeOut = ({ name, type, where }: FilterDefinition): Test =>
    upsert(written, name, () => test(where, true, [schema.findType(type)]));

  /** True where the node has this outcome. */
  function test(node: FilterExpression, outcome: boolean, rows: Rows): Test {
    if (++steps > MOST_STEPS) throw untranslatable("it is too large");
    const settle = (isTrue: Test): Test => (outcome ? isTrue : not(isTrue));
    switch (node.op) {
      case "literal":
        return node.value === outcome;
      case "attribute":
        return onColumn(rows, node, (column) => ({ op: "is", column, value: outcome }));
      case "not":
        return test(node.args[0] as FilterExpression, !outcome, rows);
      case "notTrue":
        return settle(not(test(node.args[0] as FilterExpression, true, rows)));
      case "and":
      case "or":
        return ((node.op === "and") === outcome ? every : some)(node.args.map((arg) => test(arg, outcome, rows)));
      case "if":
        return choose(node, rows, (branch) => test(branch, outcome, rows));
      case "has":
        return settle(onColumn(rows, node.args[0] as Attribute, (column) => ({ op: "present", column })));
      case "oneOf":
        if (!outcome) throw untranslatable("a place is asked to be false, and not just other than true");
        return oneOf(rows, node.keys, node.values);
      case "related": {
        const { keys, name, type } = node.relation;
        if (!keys) throw untranslatable(`the relation "${name}" has no key`);
        followsRelations = true;
        const inner = test(node.args[0] as FilterExpression, true, [schema.findType(type), ...rows]);
        return settle(related({ ...node.relation, keys }, node.outer, inner));
      }
      case "right": {
        const definition = definitions.get(node.name);
        if (!definition) throw untranslatable(`${node.name} has no definition`);
        return settle(
          outer(node.outer, definition.cycle === undefined ? writeOut(definition) : { op: "right", name: node.name }),
        );
      }
      case "exists":
      case "all": {
        const [list, body] = node.args as Pair;
        if (list.op === "if") return choose(list, rows, (each) => test({ ...node, args: [each, body] }, outcome, rows));
        if (list.op === "literal" && list.value === null) return false;
        if (list.op !== "attribute") break;
        // One element can make `exists` true, or `all` false. Their other outcomes need there to be none that fails.
        const takesOne = (node.op === "exists") === outcome;
        const passing = findElements(body, node.variable, outcome);
        return onColumn(rows, list, (column) => hasElement(column, takesOne ? passing : invert(passing), takesOne));
      }
      case "variable":
        break;
      default: {
        const found = testCall(node, outcome, rows);
        if (found !== undefined) return found;
      }
    }
    throw untranslatable(`${describe(node)} is more than a test of one attribute against a known value`);
  }

  function choose({ args: [choice, ...branches] }: Call, rows: Rows, then: (branch: FilterExpression) => Test): Test {
    return some(branches.map((branch, at) => every([test(choice as FilterExpression, at === 0, rows), then(branch)])));
  }

  function testCall(node: Call, outcome: boolean, rows: Rows): Test | undefined {
    const { op, args } = node;
    const [left, right] = args as Pair;
    if (args.some((arg) => arg.op === "literal" && arg.value === null)) return false;
    if (Object.hasOwn(MIRROR, op) && left.type === "boolean") {
      const pairs = [true, false].flatMap((a) => [true, false].map((b) => [a, b] as const));
      const passing = pairs.filter(([a, b]) => isTrueOf(op, a, b) === outcome);
      return some(passing.map(([a, b]) => every([test(left, a, rows), test(right, b, rows)])));
    }
    const at = args.findIndex((arg) => arg.op === "if");
    if (at >= 0)
      return choose(args[at] as Call, rows, (each) => test({ ...node, args: args.with(at, each) }, outcome, rows));
    if (op === "in" && left.type !== "string" && right.op === "literal") {
      const values = right.value as readonly number[];
      const equals = (value: number): Call => ({
        op: "==",
        type: "boolean",
        args: [left, { ...right, type: left.type, value }],
      });
      return values.length > 0
        ? (outcome ? some : every)(values.map((value) => test(equals(value), outcome, rows)))
        : undefined;
    }
    if (left.op === "literal" && right?.op === "literal") {
      if (op === "in") return (right.value as readonly unknown[]).includes(left.value) === outcome;
      const isPlain = op === "==" || op === "!=" || (Object.hasOwn(MIRROR, op) && left.type !== "string");
      return isPlain ? isTrueOf(op, left.value, right.value) === outcome : undefined;
    }
    return testValue(node, outcome, rows);
  }

  const recursive = [...definitions.values()].flatMap((each) =>
    each.cycle === undefined ? [] : [{ name: each.name, type: each.type, cycle: each.cycle, test: writeOut(each) }],
  );
  return { test: test(filter.where, true, [type]), recursive, followsRelations };
}
