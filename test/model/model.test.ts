import { compare, describeDifference } from "./differences.ts";
import { casesFrom } from "./generate/cases.ts";
import { FEATURES, measureReach } from "./reach.ts";
import { decide } from "./rules/decision.ts";
import type { Case } from "./world.ts";

const SEED = 1;

describe("the engine and the model", () => {
  let comparison;
  beforeAll(async () => {
    comparison = await compare(SEED, 20_000);
  }, 180_000);

  test("agree on every refusal, name, group and decision", async () => {
    const [first] = comparison.differences;
    expect(first && (await describeDifference(first))).toBeUndefined();
  });

  test("agree that an integer in a list which the app gives is text", async () => {
    expect((await compare(478, 1)).differences).toEqual([]);
  });

  test("are asked about a mix of allowed, denied and refused", () => {
    const { allowed, decisions, refusals, requests } = comparison;
    expect(allowed / decisions).toBeGreaterThan(0.2);
    expect(allowed / decisions).toBeLessThan(0.6);
    expect(refusals / requests).toBeGreaterThan(0.05);
    expect(refusals / requests).toBeLessThan(0.3);
  });

  test("are asked about every hard part of the design, where it decides the outcome", () => {
    const floor = 5;
    const counts = measureReach(casesFrom(SEED, comparison.services), floor);
    // Counting stops at the floor, and a part cannot decide a request without being reached in it.
    expect(Object.entries(counts).filter(([, { decided }]) => decided < floor)).toEqual([]);
    expect(Object.keys(counts)).toEqual(Object.keys(FEATURES));
  });

  test("disagree when the model is made to overlook forbids", async () => {
    const lenient = ({ service, ...rest }: Case) =>
      decide({ ...rest, service: { ...service, policy: { ...service.policy, forbids: [] } } });
    expect((await compare(SEED, 1000, lenient)).differences.length).toBeGreaterThan(0);
  });
});
