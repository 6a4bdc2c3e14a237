// Tests of one attribute against what is known. Each says where the test has this outcome, and so is not unknown.
import { EARLIEST_TIME, type FilterExpression, isPrincipal, LATEST_TIME, LONGEST_DURATION } from "@speaksfor/core";
import { type Column, canHold } from "../columns.ts";
import { untranslatable } from "../filter.ts";
import { between, type Cut, END, START } from "./ranges.ts";
import { every, not, some, type Test } from "./test.ts";

export type Attribute = Extract<FilterExpression, { op: "attribute" }>;
export type Comparison = "==" | "!=" | "<" | "<=" | ">" | ">=";
type Pair = readonly [FilterExpression, FilterExpression];

export const OPPOSITE: Record<Comparison, Comparison> = {
  "==": "!=",
  "!=": "==",
  "<": ">=",
  "<=": ">",
  ">": "<=",
  ">=": "<",
};
export const MIRROR: Record<Comparison, Comparison> = {
  "==": "==",
  "!=": "!=",
  "<": ">",
  "<=": ">=",
  ">": "<",
  ">=": "<=",
};

const listHeld = (column: Column, texts: readonly string[]): string[] =>
  [...new Set(texts)].filter((text) => canHold(column, text));

export function isAmong(column: Column, texts: readonly string[], index?: number): Test {
  const values = listHeld(column, texts);
  if (values.length === 0) return false;
  return index === undefined ? { op: "in", column, values } : { op: "elementIn", column, index, values };
}

export function textIn(column: Column, { declared }: Attribute, texts: readonly string[], outcome: boolean): Test {
  const prefix = declared.startsWith("principal:") ? `${declared.slice("principal:".length)}/` : "";
  const fits = (text: string): boolean =>
    declared === "principal" ? isPrincipal(text) : prefix === "" || (text.startsWith(prefix) && text !== prefix);
  const stored = texts.filter(fits).map((text) => text.slice(prefix.length));
  if (outcome) return isAmong(column, stored);
  if (declared === "principal" && column.values) {
    return isAmong(
      column,
      column.values.filter((value) => isPrincipal(value) && !stored.includes(value)),
    );
  }
  const readable: Test = { op: declared === "principal" ? "principal" : "readable", column };
  return every([readable, not(isAmong(column, prefix === "" ? stored : [...stored, ""]))]);
}

export function matchText(
  column: Column,
  attribute: Attribute,
  op: "startsWith" | "endsWith" | "contains",
  text: string,
  outcome: boolean,
): Test {
  if (attribute.declared.startsWith("principal:") || !["text", "enum"].includes(column.kind)) {
    throw untranslatable(`${op} needs "${attribute.name}" to be stored as the text that is read`);
  }
  if (column.values) {
    const passing = column.values.filter((value) => value[op === "contains" ? "includes" : op](text));
    return textIn(column, attribute, passing, outcome);
  }
  if (!text.isWellFormed()) throw untranslatable("a value holds half of a surrogate pair");
  const found: Test = text === "" || (canHold(column, text) && { op, column, text });
  return every([textIn(column, attribute, [], false), outcome ? found : not(found)]);
}

/** A value that is `sign * attribute + offset`, and unknown unless the attribute is from `least` to `most`. */
export interface Shifted {
  attribute: Attribute;
  sign: number;
  offset: number;
  least: number;
  most: number;
}

/** Recognises an attribute, and one such as `now - object.createdAt`. Times are whole, so nothing is rounded. */
export function findShifted(node: FilterExpression): Shifted | undefined {
  if (node.op === "attribute") return { attribute: node, sign: 1, offset: 0, least: START[0], most: END[0] };
  if ((node.op !== "+" && node.op !== "-") || node.type === "number") return undefined;
  const [left, right] = node.args as Pair;
  const [known, other] = left.op === "literal" ? [left, right] : [right, left];
  const inner = findShifted(other);
  if (!inner || known.op !== "literal" || typeof known.value !== "number") return undefined;
  const flip = node.op === "-" && other === right ? -1 : 1;
  const sign = inner.sign * flip;
  const offset = inner.offset * flip + (node.op === "-" && known === right ? -known.value : known.value);
  const limits = node.type === "timestamp" ? [EARLIEST_TIME, LATEST_TIME] : [-LONGEST_DURATION, LONGEST_DURATION];
  const ends = limits.map((limit) => sign * (limit - offset));
  const [least, most] = [Math.max(inner.least, Math.min(...ends)), Math.min(inner.most, Math.max(...ends))];
  return { attribute: inner.attribute, sign, offset, least, most };
}

function listIntervals(op: Comparison, value: number): [Cut, Cut][] {
  const [before, after]: [Cut, Cut] = [
    [value, false],
    [value, true],
  ];
  if (op === "!=")
    return [
      [START, before],
      [after, END],
    ];
  if (op === "==") return [[before, after]];
  return op[0] === "<" ? [[START, op === "<" ? before : after]] : [[op === ">" ? after : before, END]];
}

export function compareNumber(
  column: Column,
  { sign, offset, least, most }: Shifted,
  op: Comparison,
  value: number,
): Test {
  return some(
    listIntervals(sign < 0 ? MIRROR[op] : op, sign * (value - offset)).map(([from, to]) =>
      between(column, from[0] < least ? [least, false] : from, to[0] > most ? [most, true] : to),
    ),
  );
}

export function compareLength(column: Column, op: Comparison, value: number): Test {
  const reaches = ([length, isAfter]: Cut): Test => {
    const shorter = isAfter ? Math.floor(length) : Math.ceil(length) - 1;
    return shorter < 0 || (shorter < 2 ** 31 && { op: "longerThan", column, length: shorter });
  };
  const lengths = listIntervals(op, value).map(([from, to]) => every([reaches(from), not(reaches(to))]));
  return every([{ op: "readable", column }, some(lengths)]);
}

/** These texts, or all but these. */
export interface TextSet {
  texts: readonly string[];
  isAllBut: boolean;
}

export const invert = ({ texts, isAllBut }: TextSet): TextSet => ({ texts, isAllBut: !isAllBut });

function unite(sets: readonly TextSet[]): TextSet {
  const texts = sets.flatMap((set) => (set.isAllBut ? [] : set.texts));
  const [first, ...rest] = sets.filter((set) => set.isAllBut);
  if (!first) return { texts, isAllBut: false };
  const [added, others] = [new Set(texts), rest.map((set) => new Set(set.texts))];
  return {
    texts: first.texts.filter((text) => !added.has(text) && others.every((set) => set.has(text))),
    isAllBut: true,
  };
}

/** The elements of which the test in `exists` or `all` has this outcome. */
export function findElements(node: FilterExpression, variable: number, outcome: boolean): TextSet {
  const inner = (each: FilterExpression, wanted = outcome): TextSet => findElements(each, variable, wanted);
  switch (node.op) {
    case "literal":
      return { texts: [], isAllBut: node.value === outcome };
    case "not":
      return inner(node.args[0] as FilterExpression, !outcome);
    case "and":
    case "or": {
      const sets = node.args.map((arg) => inner(arg));
      return (node.op === "or") === outcome ? unite(sets) : invert(unite(sets.map(invert)));
    }
    case "==":
    case "!=":
    case "in": {
      const [element, given] = (node.args[0]?.op === "literal" ? node.args.toReversed() : node.args) as Pair;
      if (element.op !== "variable" || element.variable !== variable || given.op !== "literal") break;
      if (given.value === null) return { texts: [], isAllBut: false };
      return { texts: [given.value].flat() as string[], isAllBut: (node.op === "!=") === outcome };
    }
  }
  throw untranslatable("exists or all over a list does more than compare its elements with known text");
}

export function hasElement(column: Column, { texts, isAllBut }: TextSet, outcome: boolean): Test {
  const values = listHeld(column, texts);
  const found: Test =
    values.length > 0
      ? { op: isAllBut ? "hasOther" : "hasAny", column, values }
      : isAllBut && { op: "longerThan", column, length: 0 };
  return every([{ op: "readable", column }, outcome ? found : not(found)]);
}
