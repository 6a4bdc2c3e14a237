// npx tsx test/diff/compare.ts [--pairs 300] [--seed 1] [--minutes 25]
// Compares the pairs of so many seeds in a row, so a long run can be split. It needs `npm run setup:libraries`.
// Each line of totals holds for all the seeds that it names, so the last one stands if the run is stopped.
import { parseArgs } from "node:util";
import { Solver } from "@speaksfor/diff";
import { checkPairs, type Tally } from "./soundness.ts";

const { values } = parseArgs({
  options: {
    pairs: { type: "string", default: "300" },
    seed: { type: "string", default: "1" },
    minutes: { type: "string", default: "Infinity" },
  },
});
const [pairs, seed, minutes] = [values.pairs, values.seed, values.minutes].map(Number);
if (![pairs, seed].every(Number.isSafeInteger) || pairs < 1 || !(minutes > 0)) {
  console.error("--pairs and --seed take whole numbers, --pairs is at least 1, and --minutes is above 0.");
  process.exit(2);
}

function printTotals({ pairs, verdicts, decisions, examples, faults }: Tally): void {
  const { user, system } = process.cpuUsage();
  const cpuSeconds = Math.round((user + system) / 1e6);
  const counts = { pairs, ...verdicts, decisions, examples, faults: faults.length, cpuSeconds };
  const words = Object.entries(counts).map(([name, count]) => `${name} ${count}`);
  console.log(`Seeds ${seed} to ${seed + pairs - 1}: ${words.join(", ")}`);
}

const printed = { faults: 0, undecided: 0 };
function onPair(tally: Tally): boolean {
  for (; printed.faults < tally.faults.length; printed.faults++) console.log(`Fault: ${tally.faults[printed.faults]}`);
  for (; printed.undecided < tally.undecided.length; printed.undecided++)
    console.log(`Undecided: seed ${tally.undecided[printed.undecided]}`);
  const isLast = tally.pairs === pairs || process.uptime() > minutes * 60;
  if (isLast || tally.pairs % 25 === 0) printTotals(tally);
  return isLast;
}

const solver = new Solver();
const tally = await checkPairs(solver, seed, pairs, undefined, onPair).finally(() => solver.close());
process.exitCode = tally.faults.length > 0 || tally.undecided.length > tally.pairs * 0.02 ? 1 : 0;
