// A few pairs. CI runs some hundreds through test/diff/compare.ts.
import { comparePolicies, Solver } from "@speaksfor/diff";
import { OutOfBounds } from "../../../packages/diff/src/smt/terms.ts";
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

test("running out of work while an example is read is a limit, and no fault", async () => {
  const sum = Array.from({ length: 20_000 }, (_, index) => `(* x ${index})`).join(" ");
  const example = { commands: [], wishes: [], read: [`(+ ${sum})`] };
  const problem = { commands: ["(declare-const x Int)(assert (> x 1))"], mostWork: 2000, example };
  await expect(solver.solve(problem, Date.now() + 200_000)).rejects.toBeInstanceOf(OutOfBounds);
}, 300_000);
