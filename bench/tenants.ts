// Whether one tenant can stall the rest: node --expose-gc --import tsx bench/tenants.ts [tenants...]
// It runs on SQLite, and on PostgreSQL when DATABASE_URL is set (scripts/with-postgres.sh gives one).
import assert from "node:assert/strict";
import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import type { AddressInfo } from "node:net";
import { cpus } from "node:os";
import { setImmediate as nextTurn, setTimeout as sleep } from "node:timers/promises";
import express from "express";
import { sql } from "kysely";
import { createMonitor, type Policy } from "speaksfor";
import { authorize } from "speaksfor/express";
import { adminRoutes, type Change, openDirectory, toSql } from "speaksfor/sql";
import { createTestIssuer } from "speaksfor/testing";
import { databases, type Scratch } from "../test/support/databases.ts";

const USERS_PER_TENANT = 100;
/** Public documents, and rules with a condition. */
const EXTRAS_PER_TENANT = 5;
const GROUPS = 20_000;
const CALLERS = 1000;
const ROUNDS = 15;
const RELOADS = 1000;
const TARGETS = { "Blocked, ms": 100, "Warm decision, busy over quiet": 1.5, "Heap gained, MB": 2 };

const audience = "https://api.example";
const login = await createTestIssuer({ issuer: "https://login.example", audience });
const policy: Policy = {
  version: 1,
  audience,
  issuers: { app: login.policy },
  trust: [{ issuer: "app", attributes: ["identity"] }],
  types: {
    org: { scope: ["id"], permissions: ["manage"], roles: { admin: ["manage"] } },
    doc: {
      attributes: { org: "string" },
      scope: ["org"],
      permissions: ["read", "write"],
      roles: { viewer: ["read"], admin: { includes: ["viewer"], permissions: ["write"] } },
    },
  },
};

const range = <T>(length: number, make: (index: number) => T): T[] => Array.from({ length }, (_, index) => make(index));
const median = (values: number[]) => values.toSorted((a, b) => a - b)[values.length >> 1] as number;
const viewers = (to: string[]) => ({ action: "assign" as const, to, role: "viewer", type: "doc", scope: ["acme"] });
const publish = (object: string): Change => ({
  action: "grant",
  to: ["anyone"],
  permissions: ["read"],
  type: "doc",
  scope: ["acme"],
  object,
});

const SCHEDULER = "/proc/thread-self/schedstat";
const hasThreadTime = existsSync(SCHEDULER);

/** The main thread's alone where Linux tells it, since the compiler's and the collector's threads hold up no request. */
function cpuMs(): number {
  if (hasThreadTime) return Number.parseInt(readFileSync(SCHEDULER, "latin1"), 10) / 1e6;
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

/** The most CPU time between two turns of the event loop. */
async function measureBlocking(work: () => Promise<unknown>): Promise<number> {
  let [last, most] = [cpuMs(), 0];
  const tick = () => {
    most = Math.max(most, cpuMs() - last);
    last = cpuMs();
  };
  const timer = setInterval(tick, 1);
  await work().finally(() => clearInterval(timer));
  tick();
  return most;
}

/** The database makes the rows itself. User n belongs to tenant n / 100. */
async function seed({ url, db }: Scratch, tenants: number): Promise<void> {
  await (await openDirectory(url)).close();
  const upTo = (count: number) =>
    sql`with recursive numbers(n) as (select 0 union all select n + 1 from numbers where n < ${sql.lit(count - 1)})`;
  const scope = (perTenant: number) => sql`'"t' || (n / ${sql.lit(perTenant)}) || '",'`;
  const extras = upTo(tenants * EXTRAS_PER_TENANT);
  await sql`${upTo(tenants * USERS_PER_TENANT)} insert into speaksfor_rules (selector, id, role, type, scope)
    select 'app/u' || n, 'a', 'viewer', 'doc', ${scope(USERS_PER_TENANT)} from numbers order by 1`.execute(db);
  await sql`${extras} insert into speaksfor_rules (selector, id, permission, type, object, scope)
    select 'anyone', 'p' || n, 'read', 'doc', 'd' || n, ${scope(EXTRAS_PER_TENANT)} from numbers`.execute(db);
  await sql`${extras} insert into speaksfor_rules (selector, id, permission, type, scope, condition)
    select 'app/c' || n, 'c', 'read', 'doc', ${scope(EXTRAS_PER_TENANT)}, 'object.org != "x"' from numbers`.execute(db);
  await sql`${upTo(GROUPS)} insert into speaksfor_members (member, group_name)
    select 'app/joiner', 'group:app/j' || n from numbers`.execute(db);
  if (url.startsWith("postgres")) await sql`vacuum analyze`.execute(db);
}

async function measure(scratch: Scratch, tenants: number): Promise<Record<string, number>> {
  await seed(scratch, tenants);
  const directory = await openDirectory(scratch.url);
  const monitor = createMonitor({ policy, directory, timeoutMs: 60_000 });
  const auth = authorize({ monitor });
  const app = express();
  const routes = adminRoutes({ directory, operation: "org.manage", groupScope: () => ["acme"] });
  auth.mount(app, routes, { prefix: "/admin" });
  const server = app.listen(0, "127.0.0.1");
  await once(server, "listening");
  await directory.assign({ to: ["app/ann"], role: "admin", scope: ["acme"] });
  const headers = { authorization: `Bearer ${await login.sign({ sub: "ann" })}`, "content-type": "application/json" };
  async function administer(changes: Change[]): Promise<void> {
    const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}/admin/changes`;
    const response = await fetch(url, { method: "POST", headers, body: JSON.stringify({ changes }) });
    assert.equal(response.status, 200, await response.text());
  }

  const users = await Promise.all(
    range(CALLERS, async (index) => {
      const n = (index * 104_729) % (tenants * USERS_PER_TENANT);
      const doc = { id: "x", org: `t${Math.floor(n / USERS_PER_TENANT)}` };
      return {
        doc,
        token: { identity: await login.sign({ sub: `u${n}` }) },
        session: { principal: { id: `app/u${n}` } },
      };
    }),
  );
  type User = (typeof users)[number];
  const decide = async (user: User, by: "token" | "session" = "token") =>
    assert.ok((await monitor.caller(user[by])).can("doc.read", user.doc));
  const first = users[0] as User;

  const dialect = scratch.url.startsWith("postgres") ? "postgres" : "sqlite";
  const columns = { id: "id", org: "org" };
  const figures: Record<string, number> = {};
  const blocking = async (name: string, work: () => Promise<unknown>) => {
    figures[`Blocked, ms: ${name}`] = await measureBlocking(work);
  };
  const group = (depth: number) => `group:app/g${depth}`;
  const names = (count: number, prefix: string) => range(count, (index) => `app/${prefix}${index}`);
  await blocking("the first decision", () => decide(first));
  // Node loads its HTTP client on first use.
  await administer([viewers(["app/bob"])]);
  await blocking("one more public document", () => administer([publish("one")]).then(() => decide(first)));
  const list = async () => toSql((await monitor.caller(first.token)).filter("doc.read"), { dialect, columns });
  await blocking("the first list", list);
  await blocking("a list after a write", () => administer([publish("two")]).then(list));
  await blocking("100 new members", () =>
    administer(names(100, "m").map((member) => ({ action: "addMember", group: "group:app/staff", member }))),
  );
  await blocking("a request with 10,000 names", () => administer([viewers(names(10_000, "r"))]));
  // Made beforehand, and parsed as a request's would be.
  const large: Change = JSON.parse(JSON.stringify(viewers(names(100_000, "w"))));
  await blocking("a change with 100,000 names", () => directory.batch([large]));
  await blocking("groups 256 deep", async () => {
    const links = range(256, (depth): Change => {
      return { action: "addMember", group: group(depth), member: depth ? group(depth - 1) : "app/deep" };
    });
    while (links.length > 0) await administer(links.splice(0, 100));
    assert.equal((await monitor.caller({ principal: { id: "app/deep" } })).groups.length, 256);
  });
  await blocking("a caller in 20,000 groups, cold and warm", async () => {
    for (let count = 0; count < 2; count++) {
      await sleep(2);
      assert.equal((await monitor.caller({ principal: { id: "app/joiner" } })).groups.length, GROUPS);
    }
  });

  /** The time of one decision, in µs: the median of bursts, between which the writer has its turn. */
  async function timeDecisions(by: "token" | "session"): Promise<number> {
    const times: number[] = [];
    for (let pass = 0; pass < 3; pass++) {
      for (let start = 0; start < CALLERS; start += 200) {
        await nextTurn();
        const before = performance.now();
        for (const user of users.slice(start, start + 200)) await decide(user, by);
        times.push((performance.now() - before) * 5);
      }
    }
    return median(times);
  }
  let writes = 0;
  async function compare(by: "token" | "session", change: () => Change): Promise<[quiet: number, ratio: number]> {
    const [quiet, ratios]: [number[], number[]] = [[], []];
    for (let round = 0; round < ROUNDS; round++) {
      await timeDecisions(by);
      const alone = await timeDecisions(by);
      let isWriting = true;
      const writer = (async () => {
        for (; isWriting; writes++) await directory.batch([change()]);
      })();
      // The first write has to land before the clock starts.
      for (const before = writes; writes === before; ) await nextTurn();
      ratios.push((await timeDecisions(by)) / alone);
      quiet.push(alone);
      isWriting = false;
      await writer;
    }
    return [median(quiet), median(ratios)];
  }
  for (const by of ["token", "session"] as const) {
    const [quiet, ratio] = await compare(by, () => viewers([`app/new${writes}`]));
    figures[`Warm decision, quiet, µs: by ${by}`] = quiet;
    figures[`Warm decision, busy over quiet: by ${by}`] = ratio;
    const [, whilePublishing] = await compare(by, () => publish(`new${writes}`));
    figures[`Warm decision, busy over quiet: by ${by}, as documents are made public`] = whilePublishing;
  }

  async function reloadAndWeigh(count: number): Promise<number> {
    for (let index = 0; index < count; index++) {
      monitor.reload({ ...policy, clockTolerance: 5 + (index % 50) });
      await decide(users[index % CALLERS] as User);
    }
    await nextTurn();
    (globalThis.gc as () => void)();
    return process.memoryUsage().heapUsed / 1e6;
  }
  const before = await reloadAndWeigh(100);
  figures["Heap gained, MB: 1,000 reloads"] = (await reloadAndWeigh(RELOADS)) - before;

  server.close();
  await directory.close();
  return figures;
}

const sizes = process.argv.length > 2 ? process.argv.slice(2).map(Number) : [1000, 10_000];
assert.ok(globalThis.gc, "Run node with --expose-gc.");
assert.ok(
  sizes.every((size) => Number.isInteger(size) && size >= 10),
  "Each size is a number of tenants, from 10.",
);
console.log(`Node ${process.version}, ${cpus().length} x ${cpus()[0]?.model}`);
const columns: [title: string, figures: Record<string, number>][] = [];
for (const database of databases) {
  for (const size of sizes) {
    const scratch = await database.create();
    columns.push([`${database.name}, ${size}`, await measure(scratch, size).finally(scratch.drop)]);
  }
}
const printRow = (cells: string[]) => console.log(`| ${cells.join(" | ")} |`);
printRow(["Tenants", ...columns.map(([title]) => title)]);
printRow(["---", ...columns.map(() => "---:")]);
for (const name of Object.keys(columns[0]?.[1] ?? {})) {
  const values = columns.map(([, figures]) => figures[name] as number);
  const [, most = Number.POSITIVE_INFINITY] = Object.entries(TARGETS).find(([start]) => name.startsWith(start)) ?? [];
  const isMissed = values.some((value) => !(value <= most));
  printRow([
    isMissed ? `${name} (misses ${most})` : name,
    ...values.map((value) => String(Number(value.toPrecision(3)))),
  ]);
  if (isMissed) process.exitCode = 1;
}
