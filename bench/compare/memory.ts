// The heap that an assignment takes, and the heap over a million distinct tokens.
import { randomBytes } from "node:crypto";
import { createSigner } from "fast-jwt";
import { createMonitor } from "../../dist/index.mjs";
import { abilitiesOf, enforcerOf } from "./engines.ts";
import { collectGarbage, figure, printTable } from "./report.ts";
import { AUDIENCE, ISSUER, policyOf, queriesOf, type User, usersOf } from "./workload.ts";

function heap(): number {
  collectGarbage();
  collectGarbage();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}

/** What has been measured stays alive, so that collecting it does not offset the next reading. */
const kept: unknown[] = [];

/** The users' and tenants' names exist before the first reading, so they are not counted. */
export async function memory(): Promise<void> {
  const size = 100_000;
  const users = usersOf(size);
  const queries = queriesOf(users, 400_000);
  async function useMonitor(all: User[], options: object): Promise<unknown> {
    const monitor = createMonitor({ policy: policyOf(all), ...options });
    for (const { user, operation, row } of queries.slice(0, all.length * 5))
      (await monitor.caller({ principal: { id: user.id } })).can(operation, row);
    return monitor;
  }
  const loaders: [string, (users: User[]) => Promise<unknown>][] = [
    ["speaksfor, with `cacheSize: 0`", (all) => useMonitor(all, { cacheSize: 0 })],
    ["speaksfor, with its cache of callers full", (all) => useMonitor(all, {})],
    ["Casbin", enforcerOf],
    ["CASL, abilities not yet used", async (all) => abilitiesOf(all)],
    [
      "CASL, abilities in use",
      async (all) => {
        const abilities = abilitiesOf(all);
        for (const { user, permission, row } of queries) abilities.get(user.id)?.can(permission, row);
        return abilities;
      },
    ],
  ];
  const rows: string[][] = [];
  for (const [name, load] of loaders) {
    // Once at a small size, so that the library's own code is not counted.
    kept.push(await load(users.slice(0, 10)));
    const before = heap();
    kept.push(await load(users));
    rows.push([name, figure((heap() - before) / size)]);
  }
  printTable(`Memory for an assignment, among ${figure(size)}`, ["Engine", "Bytes"], rows);
}

/** HS256, since signing a million RS256 tokens would take a quarter of an hour. The cache is the same for both. */
export async function tokens(most = "1000000"): Promise<void> {
  process.env.BENCH_SECRET = randomBytes(32).toString("hex");
  const users = usersOf(100_000);
  const policy = policyOf(users, {
    audience: AUDIENCE,
    issuers: { login: { issuer: ISSUER, namespace: "corp", secretEnv: "BENCH_SECRET" } },
    trust: [{ issuer: "login", attributes: ["identity"] }],
  });
  const monitor = createMonitor({ policy });
  const sign = createSigner({ key: process.env.BENCH_SECRET, iss: ISSUER, aud: AUDIENCE, expiresIn: "1h" });
  const rows = [["0", figure(heap() / 2 ** 20)]];
  for (let count = 100; count <= Number(most); count += 100) {
    const batch = Array.from({ length: 100 }, async (_, index) => {
      const { sub, id } = users[(count + index) % users.length];
      if ((await monitor.caller({ identity: sign({ sub, jti: `${count + index}` }) })).id !== id)
        throw new Error("A wrong caller");
    });
    await Promise.all(batch);
    if ([10_000, 100_000, 500_000, Number(most)].includes(count)) rows.push([figure(count), figure(heap() / 2 ** 20)]);
  }
  printTable("Memory over distinct tokens", ["Tokens seen", "Heap, MB"], rows);
}
