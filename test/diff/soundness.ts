// Holds the verdicts of the comparison against the real monitor.
import { comparePolicies, type Example, type Solver } from "@speaksfor/diff";
import { type Caller, createMonitor, SpeaksforError } from "speaksfor";
import { credentialsOf, encode, readable, signText } from "../model/encode.ts";
import { monitorFor } from "../model/engine.ts";
import { NOW } from "../model/generate/vocabulary.ts";
import type { Policy, Service, Tables } from "../model/world.ts";
import { generatePair, type Pair } from "./pairs.ts";

export interface Tally {
  pairs: number;
  verdicts: Record<string, number>;
  /** Sampled decisions under both policies, and examples that were signed and judged again here. */
  decisions: number;
  examples: number;
  undecided: number[];
  faults: string[];
}

const orError = (error: unknown): undefined => {
  if (!(error instanceof SpeaksforError)) throw error;
};

function createLoaders({ types }: Policy, tables: Tables = {}) {
  const objects = Object.entries(tables).map(([type, rows]) => [type, (id) => rows.find((row) => row.id === id)]);
  const related = Object.entries(types).flatMap(([type, { relations = {} }]) =>
    Object.entries(relations).flatMap(([name, { many, key }]) =>
      many ? [[`${type}.${name}`, (id) => tables[many].filter((row) => row[key] === id)]] : [],
    ),
  );
  return { objects: Object.fromEntries(objects), related: Object.fromEntries(related) };
}

/** The operations and roles that the caller has on the object. Undefined where the object is an error. */
async function listAllowed(caller: Caller | undefined, { types }: Policy, { type, object, request }, loads: boolean) {
  if (!caller) return [];
  const { permissions, operations, roles } = types[type];
  try {
    const informed = loads ? await caller.load(type, object, request) : caller;
    return [
      ...[...permissions, ...Object.keys(operations)].filter((name) =>
        informed.can(`${type}.${name}`, object, request),
      ),
      ...Object.keys(roles).filter((name) => informed.hasRole(`${type}.${name}`, object, request)),
    ];
  } catch (error) {
    return orError(error);
  }
}

async function findContradiction(pair: Pair, verdict: string, tally: Tally): Promise<string | undefined> {
  const services = [pair.old, pair.new];
  const monitors = services.map((service) =>
    monitorFor(service, pair.tables && createLoaders(service.policy, pair.tables)),
  );
  for (const { request, objects } of pair.listSamples()) {
    const credentials = credentialsOf(request);
    const callers = await Promise.all(monitors.map((monitor) => monitor.caller(credentials).catch(orError)));
    for (const each of objects) {
      const [before, after] = await Promise.all(
        services.map(({ policy }, at) => listAllowed(callers[at], policy, each as never, pair.tables !== undefined)),
      );
      if (!before || !after) continue;
      tally.decisions++;
      const isWider = after.some((name) => !before.includes(name));
      if (isWider || (verdict === "same" && before.length !== after.length))
        return `${before} became ${after} for ${readable(request)} on ${readable(each)}`;
    }
  }
  return undefined;
}

/** With the policy's own keys, and the very same tokens under both policies. */
async function replays(
  { old, new: next }: Pair,
  { caller, operation, role, object, request, now }: Example,
): Promise<boolean> {
  const time = now === undefined ? NOW * 1000 : Date.parse(now);
  const sub = caller.identity?.sub ?? caller.principal?.id.split("/")[1];
  const sign = (token, typ?: string): string => {
    const { issuer: iss, require } = next.policy.issuers[token.issuer];
    const tenant = (require ?? old.policy.issuers[token.issuer].require) && "t1";
    const claims = {
      iss,
      aud: next.policy.audience,
      exp: time / 1000 + 60,
      tenant,
      sub: token.sub ?? sub,
      ...token.claims,
    };
    return signText(token.issuer, JSON.stringify(claims), { typ });
  };
  const credentials = {
    identity: caller.identity ? sign(caller.identity) : caller.delegatedIdentity,
    tokens: caller.tokens?.map((token) => sign(token, "speaksfor+jwt")),
    principal: caller.principal,
  };
  const isAllowed = async ({ policy }: Service): Promise<boolean> => {
    const asked: unknown[] = [];
    const directory = ({ id }) => (asked.push(id) > 0 && id === asked[0] ? caller.directory : undefined);
    const monitor = createMonitor({ policy: encode(policy), directory, clock: () => time, onEvent() {} });
    try {
      const found = await monitor.caller(credentials);
      return role ? found.hasRole(role, object, request) : found.can(operation, object, request);
    } catch (error) {
      return orError(error) ?? false;
    }
  };
  return (await isAllowed(next)) && !(await isAllowed(old));
}

/** Z3's own measure of work, for one pair. It stands in for a time limit, so that load changes no verdict. */
const MOST_WORK = 4_000_000;
/** Enough for Z3 to read out an example. */
const LEAST_WORK = 200_000;
/** Only against a hang. */
const TIMEOUT_MS = 600_000;

function ration(solver: Solver): Pick<Solver, "solve"> {
  let left = MOST_WORK;
  return {
    async solve(problem, deadline) {
      if (left <= 0) return { status: "unknown" };
      const solution = await solver.solve({ ...problem, mostWork: Math.max(left >> 1, LEAST_WORK) }, deadline);
      left -= solution.work ?? 0;
      return solution;
    },
  };
}

/** `onPair` gets the totals after each pair, and ends the run by returning true. */
export async function checkPairs(
  solver: Solver,
  firstSeed: number,
  pairs: number,
  compare = comparePolicies,
  onPair?: (tally: Tally) => boolean,
): Promise<Tally> {
  const tally: Tally = {
    pairs: 0,
    verdicts: { same: 0, narrower: 0, wider: 0, undecided: 0 },
    decisions: 0,
    examples: 0,
    undecided: [],
    faults: [],
  };
  for (let seed = firstSeed; seed < firstSeed + pairs; seed++) {
    const pair = generatePair(seed);
    const options = {
      solver: ration(solver),
      withDirectory: pair.old.directory !== undefined,
      timeoutMs: TIMEOUT_MS,
      isBrief: true,
    };
    const comparing = compare(encode(pair.old.policy), encode(pair.new.policy), options);
    const { verdict, changes } = await comparing.catch((error) => {
      tally.faults.push(`seed ${seed}, ${pair.name}: ${error.stack}`);
      return { verdict: "undecided", changes: [] };
    });
    const report = (fault: string) => tally.faults.push(`seed ${seed}, ${pair.name}, ${verdict}: ${fault}`);
    tally.verdicts[verdict]++;
    if (verdict === "undecided") tally.undecided.push(seed);
    for (const { effect, example } of changes) {
      if (effect !== "wider" || !example) continue;
      tally.examples++;
      if (!(await replays(pair, example))) report(`the example does not replay: ${example.text}`);
    }
    const contradiction =
      (verdict === "same" || verdict === "narrower") && (await findContradiction(pair, verdict, tally));
    if (contradiction) report(contradiction);
    tally.pairs++;
    if (onPair?.(tally)) break;
  }
  return tally;
}
