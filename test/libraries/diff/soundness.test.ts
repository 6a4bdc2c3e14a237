// A few pairs. CI runs some hundreds through test/diff/compare.ts.
import { comparePolicies, Solver } from "@speaksfor/diff";
import { checkPairs } from "../../diff/soundness.ts";

const solver = new Solver();
afterAll(() => solver.close());

test("no sampled request contradicts a verdict, and each example replays", async () => {
  const { faults, verdicts, examples, decisions } = await checkPairs(solver, 26, 10);
  expect(faults).toEqual([]);
  expect(Math.min(verdicts.same, verdicts.narrower, examples, decisions)).toBeGreaterThan(0);
}, 300_000);

test("a comparison that overlooks every change is caught", async () => {
  const { faults } = await checkPairs(solver, 1, 20, (old, _, options) => comparePolicies(old, old, options));
  expect(faults.length).toBeGreaterThan(0);
}, 300_000);
