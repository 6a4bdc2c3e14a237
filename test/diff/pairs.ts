// A random policy, the same with one change, and signed requests to put to both. The same seed gives the same pair.
import { policyProblems } from "@speaksfor/core";
import { encode } from "../model/encode.ts";
import { questionsOn } from "../model/generate/cases.ts";
import { Random } from "../model/generate/random.ts";
import { RequestMaker } from "../model/generate/request.ts";
import { addAgentRules, generateService } from "../model/generate/service.ts";
import { generateGraph, TYPES } from "../model/graphs/generate.ts";
import type { Policy, Request, Row, Service, Tables } from "../model/world.ts";
import { change, FLAT_CHANGES, GRAPH_CHANGES } from "./changes.ts";

export interface Sample {
  request: Request;
  objects: { type: string; object: Row; request?: Row }[];
}

export interface Pair {
  name: string;
  old: Service;
  new: Service;
  tables?: Tables;
  listSamples(): Sample[];
}

const REQUESTS = 8;
const OBJECTS = ["doc", "doc", "doc", "doc", "folder", "folder"];

/** The first that changes something and leaves no mistake. Changes go either way, so that as many narrow as widen. */
function createPair(random: Random, changes: typeof FLAT_CHANGES, service: Service, donor: Policy) {
  for (;;) {
    const { name, changed } = change(random, changes, service.policy, donor);
    if (JSON.stringify(changed) === JSON.stringify(service.policy) || policyProblems(encode(changed)).length > 0)
      continue;
    const [old, next] = random.shuffled([service, { ...service, policy: changed }]);
    return { name, old, new: next };
  }
}

function generateFlat(random: Random): Pair {
  const service = generateService(random);
  const { policy } = service;
  if (random.chance(0.3)) addAgentRules(random, policy);
  // Probes show nearly any change of trust, and so would leave few to prove.
  const hasProbes = random.chance(0.25);
  if (!hasProbes) {
    policy.grants = policy.grants.filter(({ type }) => type !== "probe");
    delete policy.types.probe;
  }
  // So would carried rules, whose conditions can ask about anything.
  if (random.chance(0.4)) for (const claim of policy.trust) delete claim.policy;
  const pair = createPair(random, FLAT_CHANGES, service, generateService(random).policy);
  const sample = (): Sample => ({
    request: new RequestMaker(random, random.pick([pair.old, pair.new]).policy).request(),
    objects: [...OBJECTS, ...(hasProbes ? ["probe"] : [])].map((type) => questionsOn(random, type)[0]),
  });
  return { ...pair, listSamples: () => Array.from({ length: REQUESTS }, sample) };
}

function generateRelational(random: Random, seed: number): Pair {
  const { service, tables, requests } = generateGraph(seed);
  const objects = TYPES.flatMap((type) => tables[type].map((object) => ({ type, object })));
  const pair = createPair(random, GRAPH_CHANGES, service, generateGraph(~seed).service.policy);
  return { ...pair, tables, listSamples: () => requests.map((request) => ({ request, objects })) };
}

/** One in ten has relations. */
export const generatePair = (seed: number): Pair =>
  seed % 10 === 0 ? generateRelational(new Random(seed), seed) : generateFlat(new Random(seed));
