// A condition on rows in two-valued logic: what a filter is lowered to for Prisma and MongoDB.
import type { FilterRelation } from "@speaksfor/core";
import type { Column } from "../columns.ts";

/** A bigint for an integer, text for a decimal, a `Date` for a timestamp, and otherwise a number. */
export type Bound = bigint | number | string | Date;
export type Range = Partial<Record<"gt" | "gte" | "lt" | "lte", Bound>>;

/** Each is false of a null or missing value, and never unknown. `values` is not empty, and the column can hold each. */
export type ColumnTest = { column: Column } & (
  | { op: "present" }
  /** The value is of the column's type, and can be read as text, or as a list of texts. */
  | { op: "readable" }
  | { op: "principal" }
  | { op: "is"; value: boolean }
  | { op: "in"; values: readonly string[] }
  | { op: "range"; range: Range }
  | { op: "startsWith" | "endsWith" | "contains"; text: string }
  /** A list has an element that is among the values, or one that is not. */
  | { op: "hasAny" | "hasOther"; values: readonly string[] }
  | { op: "longerThan"; length: number }
  | { op: "elementIn"; index: number; values: readonly string[] }
);

export interface Related {
  op: "related";
  relation: Required<FilterRelation>;
  test: Test;
}

export type Test =
  | boolean
  | ColumnTest
  | Related
  | { op: "and" | "or"; args: readonly Test[] }
  /** Never of `and`, `or` or `outer`. */
  | { op: "not"; test: Test }
  /** The row is among those of a definition that leads back to itself. */
  | { op: "right"; name: string }
  /** A test of the row this many relations further out. None is left once lowering is done. */
  | { op: "outer"; by: number; test: Test };

function join(op: "and" | "or", tests: readonly Test[]): Test {
  const neutral = op === "and";
  if (tests.includes(!neutral)) return !neutral;
  const parts = tests.flatMap((test) => (typeof test === "boolean" ? [] : test.op === op ? test.args : [test]));
  const args = [...new Set(parts)];
  return args.length > 1 ? { op, args } : (args[0] ?? neutral);
}

export const every = (tests: readonly Test[]): Test => join("and", tests);
export const some = (tests: readonly Test[]): Test => join("or", tests);

export function not(test: Test): Test {
  if (typeof test === "boolean") return !test;
  if (test.op === "and" || test.op === "or") return join(test.op === "and" ? "or" : "and", test.args.map(not));
  if (test.op === "outer") return { ...test, test: not(test.test) };
  return test.op === "not" ? test.test : { op: "not", test };
}

export const outer = (by: number | undefined, test: Test): Test =>
  by && typeof test !== "boolean" ? { op: "outer", by, test } : test;
