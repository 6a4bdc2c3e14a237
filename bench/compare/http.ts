// Guarded routes against the bare route that is sent the same requests.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { LoadedServer, type Round } from "./load.ts";
import { countRounds, figure, printTable, ratiosOf, spreadOf, withSpread } from "./report.ts";
import { TRAFFIC } from "./traffic.ts";

const ROUNDS = countRounds(13);
/** Enough to have the code compiled, and to fill the cache of tokens. */
const WARM_UP_REQUESTS = Math.min(12_000, 1000 * ROUNDS);
const BUILD = new URL("../../dist", import.meta.url).href;
/** The folder of another build, which then runs beside this one. It must be able to find the dependencies. */
const OTHER_BUILD = process.env.BENCH_OTHER_BUILD;

const NAMES: Record<string, string> = {
  bare: "no guard",
  untouched: "no guard, request untouched",
  empty: "no guard, two empty middlewares",
  speaksfor: "speaksfor",
  "speaksfor-session": "speaksfor",
  "fast-jwt": "fast-jwt's cache + CASL",
  "fast-jwt-uncached": "fast-jwt + CASL",
  "fast-jwt-batched": "fast-jwt + CASL, batched by hand",
  jose: "jose + CASL",
  jsonwebtoken: "jsonwebtoken + Casbin",
  "casl-session": "CASL for each request",
};

const TITLES: Record<string, string> = {
  cached: "a cached token",
  rs256: "a new RS256 token",
  es256: "a new ES256 token",
  session: "a session",
  delegated: "three tokens and a delegation",
};

/** For each framework and kind of traffic, the stacks that run beside the bare route. Ours is first. */
const RACES: Record<string, Record<string, string[]>> = {
  koa: {
    cached: ["speaksfor", "fast-jwt", "jsonwebtoken", "empty"],
    rs256: ["speaksfor", "fast-jwt-uncached", "fast-jwt-batched", "jose"],
    es256: ["speaksfor", "fast-jwt-uncached", "fast-jwt-batched"],
    session: ["speaksfor-session", "casl-session"],
    delegated: ["speaksfor"],
  },
  express: { cached: ["speaksfor", "fast-jwt", "jsonwebtoken", "untouched"] },
  fastify: { cached: ["speaksfor", "fast-jwt", "empty"] },
  hono: { cached: ["speaksfor", "fast-jwt", "empty"] },
  "nest-express": { cached: ["speaksfor"] },
  "nest-fastify": { cached: ["speaksfor"] },
};

function report(title: string, servers: Map<string, LoadedServer>): Record<string, number> {
  const [bare, ours] = servers.values();
  const list = ({ rounds }: LoadedServer, measure: keyof Round): number[] => rounds.map((round) => round[measure]);
  const share = (server: LoadedServer, base: LoadedServer) => ratiosOf(list(server, "rate"), list(base, "rate"));
  const rows = [...servers].map(([name, server]) => [
    name,
    figure(spreadOf(list(server, "rate")).median),
    withSpread(share(server, bare)),
    withSpread(share(server, ours)),
    figure(spreadOf(list(server, "cpu")).median),
    withSpread(spreadOf(server.rounds.map(({ cpu }, round) => cpu - bare.rounds[round].cpu))),
    figure(spreadOf(list(server, "p99")).median),
  ]);
  const head = ["Stack", "A second", "Share of the bare rate", "Of speaksfor's", "CPU, µs", "Added, µs", "p99, ms"];
  printTable(title, head, rows);
  return Object.fromEntries([...servers].map(([name, server]) => [name, share(server, bare).median]));
}

async function race(framework: string, kind: string, file: string): Promise<Record<string, number>> {
  const stacks = RACES[framework][kind];
  const contenders = ["bare", ...stacks].map((stack) => ({ name: NAMES[stack], stack, build: BUILD }));
  if (OTHER_BUILD) contenders.push({ name: "other build", stack: stacks[0], build: pathToFileURL(OTHER_BUILD).href });
  const servers = new Map<string, LoadedServer>();
  const isGuarded = (name: string): boolean => !name.startsWith(NAMES.bare);
  try {
    for (const { name, stack, build } of contenders) {
      // The bare route reads no token, so it needs no new ones, only ones of the same length.
      const traffic = isGuarded(name) ? TRAFFIC[kind] : { ...TRAFFIC[kind], isFresh: false };
      const server = new LoadedServer(name, traffic, { framework, stack, build });
      servers.set(name, server);
      await server.check(isGuarded(name));
      const enough = traffic.isFresh ? WARM_UP_REQUESTS : 2 * WARM_UP_REQUESTS;
      for (let sent = 0; sent < enough; ) sent += (await server.load(file)).requests;
    }
    const order = [...servers.values()];
    for (let round = 0; round < ROUNDS; round++) {
      // To and fro, so that a drift in the machine's speed favours nobody.
      for (const server of order.reverse()) server.rounds.push(await server.load(file));
    }
    for (const [name, server] of servers) await server.check(isGuarded(name));
    return report(`${framework}: ${TITLES[kind]}`, servers);
  } finally {
    for (const server of servers.values()) server.stop();
  }
}

/** For each kind of traffic, each stack's share of the bare route's rate. */
export async function http(framework: string, ...kinds: string[]): Promise<Record<string, Record<string, number>>> {
  if (!Object.hasOwn(RACES, framework)) throw new Error(`The frameworks are ${Object.keys(RACES).join(", ")}`);
  const known = Object.keys(RACES[framework]);
  if (!kinds.every((kind) => known.includes(kind))) throw new Error(`The kinds of traffic are ${known.join(", ")}`);
  const folder = mkdtempSync(join(tmpdir(), "speaksfor-bench-"));
  const shares: Record<string, Record<string, number>> = {};
  try {
    for (const kind of kinds.length > 0 ? kinds : known) {
      shares[TITLES[kind]] = await race(framework, kind, join(folder, "requests"));
    }
    return shares;
  } finally {
    rmSync(folder, { recursive: true });
  }
}
