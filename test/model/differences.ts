import { readable } from "./encode.ts";
import { monitorFor, run } from "./engine.ts";
import { generateCases } from "./generate/cases.ts";
import { decide } from "./rules/decision.ts";
import { shrink } from "./shrink.ts";
import type { Case, Outcome } from "./world.ts";

export interface Comparison {
  services: number;
  requests: number;
  refusals: number;
  decisions: number;
  allowed: number;
  differences: { seed: number; example: Case }[];
}

export type Model = (example: Case) => Outcome;

const same = (a: Outcome, b: Outcome): boolean => JSON.stringify(a) === JSON.stringify(b);

/** Gives the model and the engine the cases of one seed after another, until they have made so many decisions. */
export async function compare(firstSeed: number, decisions: number, model: Model = decide): Promise<Comparison> {
  const counts: Comparison = { services: 0, requests: 0, refusals: 0, decisions: 0, allowed: 0, differences: [] };
  for (let seed = firstSeed; counts.decisions < decisions; seed++) {
    const cases = generateCases(seed);
    const monitor = monitorFor(cases[0].service);
    counts.services++;
    for (const example of cases) {
      const outcome = await run(example, monitor);
      if (!same(outcome, model(example))) counts.differences.push({ seed, example });
      counts.requests++;
      if ("refused" in outcome) counts.refusals++;
      else {
        counts.decisions += outcome.allowed.length;
        counts.allowed += outcome.allowed.filter(Boolean).length;
      }
    }
  }
  return counts;
}

/** A case in a few lines, without the declarations that all cases share. */
export function describeCase({ service, request, questions }: Case): string {
  const { issuers, trust, groups, assignments, grants, forbids } = service.policy;
  const options = Object.values(issuers).filter((issuer) => Object.keys(issuer).length > 3);
  const { identity, principal, tokens } = request;
  const parts = { options, trust, groups, assignments, grants, forbids, directory: service.directory };
  return Object.entries({ ...parts, identity, principal, tokens, questions })
    .flatMap(([name, part]) => [part ?? []].flat().map((one) => `  ${name}: ${readable(one)}`))
    .filter((line) => !line.endsWith(": {}"))
    .join("\n");
}

/** The smallest form of a difference, and the command that replays it. */
export async function describeDifference({ seed, example }: Comparison["differences"][number]): Promise<string> {
  const small = await shrink(example, async (smaller) => !same(await run(smaller), decide(smaller)));
  return [
    `npx tsx test/model/compare.ts --cases 1 --seed ${seed}`,
    describeCase(small),
    `  model:  ${JSON.stringify(decide(small))}`,
    `  engine: ${JSON.stringify(await run(small))}`,
  ].join("\n");
}
