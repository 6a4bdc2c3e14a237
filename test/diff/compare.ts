// npx tsx test/diff/compare.ts [--pairs 300] [--seed 1]
// Compares the pairs of so many seeds in a row, so a long run can be split. It needs `npm run setup:libraries`.
import { parseArgs } from "node:util";
import { Solver } from "@speaksfor/diff";
import { checkPairs } from "./soundness.ts";

const { values } = parseArgs({
  options: { pairs: { type: "string", default: "300" }, seed: { type: "string", default: "1" } },
});
const [pairs, seed] = [values.pairs, values.seed].map(Number);
if (![pairs, seed].every(Number.isSafeInteger) || pairs < 1) {
  console.error("--pairs and --seed take whole numbers, and --pairs is at least 1.");
  process.exit(2);
}

const solver = new Solver();
const { faults, undecided, ...counts } = await checkPairs(solver, seed, pairs).finally(() => solver.close());
const { user, system } = process.cpuUsage();
console.log({ seed, pairs, ...counts, faults: faults.length, cpuSeconds: Math.round((user + system) / 1e6) });
if (undecided.length > 0) console.log(`Undecided: seeds ${undecided.join(", ")}`);
for (const fault of faults.slice(0, 5)) console.log(`\n${fault}`);
process.exitCode = faults.length > 0 || undecided.length > pairs * 0.02 ? 1 : 0;
