// npx tsx test/model/compare.ts [--cases 1000000] [--seed 1] [--show 3] [--reach]
// A case is one decision. `--show` differences are shrunk and printed. `--reach` adds how often each part of the
// design was reached, and decided the outcome, in the first 2,000 requests.
import { parseArgs } from "node:util";
import { compare, describeDifference } from "./differences.ts";
import { casesFrom } from "./generate/cases.ts";
import { measureReach } from "./reach.ts";

const { values } = parseArgs({
  options: {
    cases: { type: "string", default: "100000" },
    seed: { type: "string", default: "1" },
    reach: { type: "boolean", default: false },
    show: { type: "string", default: "3" },
  },
});
const [cases, seed, show] = [values.cases, values.seed, values.show].map(Number);
if (![cases, seed, show].every(Number.isSafeInteger) || cases < 1) {
  console.error("--cases, --seed and --show take whole numbers, and --cases is at least 1.");
  process.exit(2);
}

const { differences, ...counts } = await compare(seed, cases);
const { user, system } = process.cpuUsage();
console.log({ seed, ...counts, differences: differences.length, cpuSeconds: Math.round((user + system) / 1e6) });
if (values.reach) console.table(measureReach(casesFrom(seed, Math.min(counts.services, 250))));
for (const difference of differences.slice(0, show)) console.log(`\n${await describeDifference(difference)}`);
process.exitCode = differences.length > 0 ? 1 : 0;
