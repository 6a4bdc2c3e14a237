// Neither Prisma nor MongoDB lets a test of a related row look back at the row that it came from. So what it says of
// that row is moved out in front.
import { untranslatable } from "../filter.ts";
import { every, outer, type Related, some, type Test } from "./test.ts";

const MOST_CASES = 20_000;

/** Tests of the rows further out, with one of the related row. */
type Case = readonly [around: Test, within: Test];

const looksBack = (test: Test): boolean =>
  typeof test !== "boolean" && (test.op === "outer" || ("args" in test && test.args.some(looksBack)));

/** The test is true when both parts of some case are. */
function listCases(test: Test): Case[] {
  if (typeof test === "boolean" || !looksBack(test)) return [[true, test]];
  if (test.op === "outer") return [[outer(test.by - 1, test.test), true]];
  const parts = (test as Extract<Test, { args: unknown }>).args.map(listCases);
  if (test.op === "and") {
    return parts.reduce((cases, next) => {
      if (cases.length * next.length > MOST_CASES) throw untranslatable("a test of several rows has too many cases");
      return cases.flatMap(([a, b]) => next.map(([c, d]): Case => [every([a, c]), every([b, d])]));
    });
  }
  const cases = parts.flat();
  const merged: Case[] = [
    [true, some(cases.flatMap(([around, within]) => (around === true ? [within] : [])))],
    [some(cases.flatMap(([around, within]) => (around !== true && within === true ? [around] : []))), true],
  ];
  return [...merged, ...cases.filter((each) => !each.includes(true))].filter((each) => !each.includes(false));
}

/** True when some related row passes the test. The relation starts at the row that is `from` further out. */
export function related(relation: Related["relation"], from: number | undefined, test: Test): Test {
  return some(
    listCases(test).map(([around, within]) =>
      every([around, within !== false && outer(from, { op: "related", relation, test: within })]),
    ),
  );
}
