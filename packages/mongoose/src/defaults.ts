// Mongoose gives a document that lacks a path the path's default, and a query knows nothing of that.
import { isPrincipal, readAppValue, readId } from "@speaksfor/core";
import type { Bound, ColumnTest } from "@speaksfor/orm";
import type { Path } from "./model.ts";

function isWithin(value: unknown, test: Extract<ColumnTest, { op: "range" }>): boolean {
  const { gt, gte, lt, lte } = test.range;
  const read = readAppValue(value, test.column.kind === "timestamp" ? "timestamp" : "number");
  // The bounds of a decimal lie between doubles: the lower one is read as the first inside, the upper as the first outside.
  const passes = (bound: Bound | undefined, compare: (a: number, b: number) => boolean): boolean =>
    typeof read === "number" && (bound === undefined || compare(read, Number(bound)));
  return (
    passes(gt, (a, b) => a > b) &&
    passes(gte, (a, b) => a >= b) &&
    passes(lt, (a, b) => a < b) &&
    passes(lte, (a, b) => a <= b)
  );
}

/** Whether a document that lacks the path passes the test. Of a default that is computed, it is only known to be there. */
export function passesByDefault(test: ColumnTest): boolean {
  const { fallback, hasDefault } = test.column as Path;
  if (fallback === undefined) return hasDefault && test.op === "present";
  const texts = (Array.isArray(fallback) ? fallback : [fallback]).map((value) => readId(value) as string);
  const [text] = texts as [string];
  switch (test.op) {
    case "present":
      return true;
    case "readable":
      return texts.every((each) => each !== undefined);
    case "principal":
      return isPrincipal(fallback);
    case "is":
      return fallback === test.value;
    case "range":
      return isWithin(fallback, test);
    case "in":
    case "hasAny":
      return texts.some((each) => test.values.includes(each));
    case "hasOther":
      return texts.some((each) => !test.values.includes(each));
    case "elementIn":
      return test.values.includes(texts[test.index] as string);
    case "longerThan":
      return texts.length > test.length;
    default:
      return text[test.op === "contains" ? "includes" : test.op](test.text);
  }
}
