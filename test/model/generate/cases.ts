import type { Case, Question } from "../world.ts";
import { PROBE_TYPE } from "./probes.ts";
import { Random } from "./random.ts";
import { RequestMaker } from "./request.ts";
import { addAgentRules, generateService, plain } from "./service.ts";
import { AMOUNTS, NOW, PRINCIPALS, TYPES, WORDS } from "./vocabulary.ts";

const REQUESTS_A_SERVICE = 8;
const OBJECTS = ["doc", "doc", "doc", "doc", "doc", "folder", "folder", "probe"];

/** Every operation on one object, whose values are now and then missing, null or unreadable. */
export function questionsOn(random: Random, type: string): Question[] {
  const mostly = (...choices: unknown[]) => random.pick(random.chance(0.88) ? choices : [undefined, null, { no: 1 }]);
  const object = plain({
    id: random.pick(["a", "b", 7, undefined]),
    org: random.pick(["acme", "acme", "acme", "acme", "zeta", "acme2", "acme/red", null]),
    team: random.pick(["red", "red", "blue", 7, null]),
    path: random.pick([[], ["red"], ["red", "deep"], ["7"], null]),
    owner: mostly(...PRINCIPALS, "ann"),
    author: mostly("ann", "bob", 7),
    amount: mostly(...AMOUNTS, "500"),
    locked: mostly(true, false, "false"),
    dept: mostly(...WORDS),
    tags: mostly([], "eu", random.some(WORDS, 2), random.some(WORDS, 3)),
    due: mostly(...[-100, 100].map((seconds) => new Date((NOW + seconds) * 1000).toISOString())),
  });
  const request = plain({ network: mostly(...WORDS), risk: mostly(...AMOUNTS) });
  const { permissions, operations } = TYPES[type] ?? PROBE_TYPE;
  return [...permissions, ...Object.keys(operations)].map((operation) => ({ type, operation, object, request }));
}

/** One service, and some requests to it. The same seed gives the same cases. */
export function generateCases(seed: number): Case[] {
  const random = new Random(seed);
  const service = generateService(random);
  if (seed % 2 === 0) addAgentRules(new Random(~seed), service.policy);
  return Array.from({ length: REQUESTS_A_SERVICE }, () => ({
    service,
    request: new RequestMaker(random, service.policy).request(),
    questions: OBJECTS.flatMap((type) => questionsOn(random, type)),
    now: NOW,
  }));
}

/** The cases of so many seeds in a row. */
export const casesFrom = (firstSeed: number, seeds: number): Case[] =>
  Array.from({ length: seeds }, (_, index) => generateCases(firstSeed + index)).flat();
