// A tenant's first page through each adapter, against the query that one would write by hand in that ORM:
//   npm run setup:libraries
//   scripts/with-postgres.sh scripts/with-mariadb.sh scripts/with-mongodb.sh npx tsx bench/orms.ts [rows] [orm]
// The adapter's time includes making the filter. A database whose URL is not set is left out.
import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { createMonitor } from "speaksfor";
import { type Bench, type Benches, PAGE, policy, toRow } from "../test/libraries/orms/bench.ts";

const ROWS = Number(process.argv[2] ?? 1_000_000);
const ONLY = process.argv[3] ?? "";
const [WARM_UP, ROUNDS] = [1000, 501];
const MOST_RATIO = 1.5;

/** The answer, worked out with no database. */
const expected: number[] = [];
for (let id = 1; id <= ROWS && expected.length < PAGE; id++) {
  const { org, draft, author } = toRow(id);
  if (org === "t7" && (!draft || author === "ann")) expected.push(id);
}
assert.equal(expected.length, PAGE, "there are too few rows to fill a page");

const ann = await createMonitor({ policy }).caller({ principal: { id: "app/ann" } });
const median = (values: number[]): number => values.toSorted((a, b) => a - b)[values.length >> 1] as number;

async function time(query: () => Promise<object[]>): Promise<number> {
  const start = performance.now();
  const rows = (await query()) as { id?: unknown; _id?: unknown }[];
  const elapsed = performance.now() - start;
  assert.deepEqual(
    rows.map((row) => Number(row.id ?? row._id)),
    expected,
  );
  return elapsed;
}

async function measure(bench: Bench): Promise<boolean> {
  const filterTimes: number[] = [];
  function throughAdapter(): Promise<object[]> {
    const start = performance.now();
    const filter = ann.filter("doc.read");
    filterTimes.push(performance.now() - start);
    return bench.throughAdapter(filter);
  }
  const sides = [throughAdapter, () => bench.byHand()] as const;
  const times: [number[], number[]] = [[], []];
  for (let round = -WARM_UP; round < ROUNDS; round++) {
    // Each goes first in every other round.
    for (const side of round % 2 === 0 ? ([0, 1] as const) : ([1, 0] as const)) {
      const elapsed = await time(sides[side]);
      if (round >= 0) times[side].push(elapsed);
    }
  }
  const [adapter, byHand] = [median(times[0]), median(times[1])];
  const { plan, usesIndex } = await bench.explain(ann.filter("doc.read"));
  const cells = [adapter, median(filterTimes.slice(WARM_UP)), byHand].map((each) => each.toFixed(3));
  cells.push((adapter / byHand).toFixed(2), usesIndex ? "yes" : "NO");
  console.log(`| ${bench.name} | ${cells.join(" | ")} |`);
  if (!usesIndex) console.error(plan);
  return usesIndex && adapter <= byHand * MOST_RATIO;
}

console.log(
  `The first ${PAGE} of a tenant's rows among ${ROWS.toLocaleString("en")}, as the median of ${ROUNDS} rounds\n`,
);
console.log(
  "| | Adapter (ms) | Of that, the filter | By hand (ms) | Ratio | Uses the index |\n| --- | --- | --- | --- | --- | --- |",
);
const folder = new URL("../test/libraries/orms/", import.meta.url);
const files = readdirSync(folder).filter((name) => name.startsWith(`bench-${ONLY}`));
assert.notEqual(files.length, 0, `there is no ORM "${ONLY}"`);
for (const file of files) {
  const { benches }: { benches: Benches } = await import(new URL(file, folder).href);
  if (benches.length === 0) console.error(`${file} has no database`);
  for (const open of benches) {
    const bench = await open(ROWS);
    if (!(await measure(bench).finally(() => bench.close()))) process.exitCode = 1;
  }
}
