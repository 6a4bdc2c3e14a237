// Properties of the engine itself, on the cases that the model's generator makes.
import { describeCase } from "../model/differences.ts";
import { generateCases } from "../model/generate/cases.ts";
import { Random } from "../model/generate/random.ts";
import type { Case, Outcome, Policy } from "../model/world.ts";

/** `SPEAKSFOR_RUNS=50` tries each property on 50 times as many cases. */
const RUNS = Number(process.env.SPEAKSFOR_RUNS ?? 1);

interface Plan {
  seed: number;
  /** Each has eight requests. */
  services: number;
  /** How many cases must put the property to a real test, so that it does not hold for want of trying. */
  telling: number;
}

/** `check` asserts the property, and says whether the case was a telling one. `others` are to the same service. */
export function property(
  name: string,
  plan: Plan,
  check: (example: Case, random: Random, others: Case[]) => Promise<boolean>,
): void {
  const run = async () => {
    let telling = 0;
    for (let seed = plan.seed; seed < plan.seed + plan.services * RUNS; seed++) {
      const random = new Random(-seed);
      const cases = generateCases(seed);
      for (const [index, example] of cases.entries()) {
        try {
          if (await check(structuredClone(example), random, cases)) telling++;
        } catch (error) {
          error.message += `\n\nSeed ${seed}, request ${index}, as generated:\n${describeCase({ ...example, questions: [] })}`;
          throw error;
        }
      }
    }
    expect(telling).toBeGreaterThanOrEqual(plan.telling);
  };
  test(name, run, 120_000 * RUNS);
}

/** The questions that were allowed, each by its number and operation. A refused request is allowed none. */
export const allowedIn = (outcome: Outcome, { questions }: Case): string[] =>
  questions.flatMap(({ type, operation }, index) =>
    "allowed" in outcome && outcome.allowed[index] ? `${index} ${type}.${operation}` : [],
  );

/** What `some` has and `others` lacks. */
export const beyond = <T>(some: readonly T[], others: readonly T[]): T[] => some.filter((one) => !others.includes(one));

export const withPolicy = (example: Case, changes: Partial<Policy>): Case => ({
  ...example,
  service: { ...example.service, policy: { ...example.service.policy, ...changes } },
});
