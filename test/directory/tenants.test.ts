// What one tenant does costs the others nothing, and reaches them only where it should.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { getRuntime } from "@speaksfor/monitor/runtime";
import fc from "fast-check";
import { sql } from "kysely";
import { createTestIssuer } from "speaksfor/testing";
import { TrustedCaller } from "../../packages/monitor/src/caller.ts";
import { databases } from "../support/databases.ts";
import { policy as base } from "./policy.ts";
import { all, doc, editor, mistake, NO_POLLING, until, useDatabase, watched } from "./support.ts";

const audience = "https://api.example";
const [login, hr, east, acme] = await Promise.all(
  ["login", "hr", "east", "acme"].map((name) => createTestIssuer({ issuer: `https://${name}.example`, audience })),
);
const mayShare = { policy: { permissions: ["share"] } };
const policy = {
  ...base,
  audience,
  namespaces: [],
  issuers: { login: { ...login.policy, namespace: "corp" }, hr: { ...hr.policy, namespace: "corp" } },
  trust: [
    { issuer: "login", attributes: ["identity"] },
    { issuer: "hr", ...mayShare, delegate: 1 },
  ],
};
const tenant = { ...acme.policy, namespace: "acme", scope: ["acme"] };
const link = (jti) => hr.sign({ jti, speaksfor: { trust: [{ ...east.policy, ...mayShare }] } });
const range = (length, make) => Array.from({ length }, (_, index) => make(index));
const asExport = (changes) => [{ action: "begin", format: 1 }, ...changes, { action: "end" }];
const reading = (to, place) => ({ to: [to], permissions: ["read"], type: "doc", ...place });
const nest = (depth) => ({
  action: "addMember",
  group: `group:corp/g${depth}`,
  member: depth ? `group:corp/g${depth - 1}` : "corp/ann",
});

describe.each(databases)("$name", (database) => {
  const scratch = useDatabase(database);
  const start = (options = {}) => scratch.node({ ...options, monitor: { policy, ...options.monitor } });

  describe("a cached caller", () => {
    test("outlasts the writes that do not concern it", async () => {
      const { directory, monitor } = await start();
      await directory.adopt([await link("l")]);
      await directory.addMember("group:corp/eng", "corp/ann");
      const identity = await login.sign({ sub: "ann" });
      const before = await monitor.caller({ identity });
      await directory.batch([
        { action: "assign", ...editor(), to: range(6000, (index) => `corp/u${index}`) },
        { action: "addMember", group: "group:corp/eng", member: "corp/bob" },
        { action: "registerIssuer", ...tenant },
        { action: "revoke", principal: "corp/bob" },
      ]);
      expect(await monitor.caller({ identity })).toBe(before);
      await directory.assign(editor("group:corp/eng"));
      expect((await monitor.caller({ identity })).can("doc.write", doc())).toBe(true);
    });

    test("is given what is made public with no query of its own, and is not made again", async () => {
      const writer = (await start()).directory;
      const { on, hook } = watched(scratch.db);
      const { monitor, store } = await start({ on, ...NO_POLLING });
      const identity = await login.sign({ sub: "ann", act: { sub: "bob" } });
      const graph = (caller) => TrustedCaller.origin(caller).contexts[0].graph;
      const first = await monitor.caller({ identity });
      for (const [action, to, isRead, isPublic] of [
        ["grant", "authenticated", true, false],
        ["ungrant", "authenticated", false, false],
        ["grant", "anyone", true, true],
        ["ungrant", "anyone", false, false],
      ]) {
        await store.reach((await writer[action](reading(to, { object: "d1" }))).revision);
        hook.statements.length = 0;
        const caller = await monitor.caller({ identity });
        expect(hook.statements).toEqual([]);
        expect(graph(caller)).toBe(graph(first));
        expect(await monitor.caller({ identity })).toBe(caller);
        expect([caller, await monitor.caller(), first].map((each) => each.can("doc.read", doc()))).toEqual([
          isRead,
          isPublic,
          false,
        ]);
      }
    });

    test("sees a public rule only together with what was written beside it", async () => {
      const forbids = [{ to: ["group:corp/banned"] }];
      const writer = (await start()).directory;
      const { on, hook } = watched(scratch.db);
      const { monitor, store } = await start({ on, monitor: { policy: { ...policy, forbids } }, ...NO_POLLING });
      const identity = await login.sign({ sub: "ann" });
      await monitor.caller({ identity });
      const { revision } = await writer.grant(reading("anyone", { object: "other" }));
      // It lands after the poll has read the revision, and before it reads the rules.
      hook.after = async (text) => {
        if (!text.includes("speaksfor_revisions")) return;
        hook.after = undefined;
        await writer.batch([
          { action: "addMember", group: "group:corp/banned", member: "corp/ann" },
          { action: "grant", ...reading("anyone", { object: "d1" }) },
        ]);
      };
      await store.reach(revision);
      expect(hook.after).toBeUndefined();
      expect((await monitor.caller()).can("doc.read", doc())).toBe(true);
      expect((await monitor.caller({ identity })).can("doc.read", doc())).toBe(false);
    });

    test("is the same as a fresh one, under random writes", async () => {
      const cached = await start(NO_POLLING);
      const fresh = await start({ cacheSize: 1, monitor: { cacheSize: 0 }, ...NO_POLLING });
      await cached.directory.registerIssuer(tenant);
      const role = { name: "sharer", type: "doc", scope: ["acme"] };
      const groups = ["group:corp/a", "group:corp/b"];
      const grant = await east.sign({ speaksfor: { grants: [{ to: ["corp/bob"], permissions: ["share"] }] } });
      let round = 0;
      let links = 0;
      const sign = async () => [
        { identity: await login.sign({ sub: "ann", jti: `ann${++round}` }) },
        { identity: await login.sign({ sub: "bob" }), tokens: [grant] },
        { identity: await login.sign({ sub: "ann", act: { sub: "bob" } }) },
        { identity: await acme.sign({ sub: "al" }) },
        {},
      ];
      let credentials = await sign();
      const writes = [
        ({ on, to, org }) => ({ action: on ? "assign" : "unassign", ...editor(to, [org]) }),
        ({ on, to, org }) => ({ action: on ? "grant" : "ungrant", ...reading(to, { scope: [org], object: "d1" }) }),
        ({ on, group, member }) => ({ action: on ? "addMember" : "removeMember", group, member }),
        ({ on }) => ({ action: "defineRole", ...role, permissions: [on ? "share" : "read"] }),
        ({ on, to }) => (on ? { action: "assign", ...editor(to), role: "sharer" } : { action: "removeRole", ...role }),
        ({ on, org }) =>
          on
            ? { action: "registerIssuer", ...tenant, confined: org === "acme" }
            : { action: "removeIssuer", namespace: "acme" },
        async ({ on }) =>
          on
            ? { action: "adopt", tokens: [await link(`l${links}`)] }
            : { action: "revoke", iss: hr.issuer, jti: `l${links++}` },
        ({ on }) =>
          on
            ? { action: "removeObject", type: "doc", object: "d1" }
            : { action: "revoke", iss: login.issuer, jti: `ann${round}` },
      ];
      const step = fc.record({
        write: fc.constantFrom(...writes),
        on: fc.constantFrom(true, true, false),
        to: fc.constantFrom("corp/ann", "corp/bob", "acme/al", "anyone", "authenticated", ...groups),
        member: fc.constantFrom("corp/ann", "corp/bob", "acme/al", ...groups),
        group: fc.constantFrom(...groups),
        org: fc.constantFrom("acme", "globex"),
      });
      const describeCaller = (caller) =>
        caller.code ?? [caller.groups.sort(), ...["acme", "globex"].map((org) => caller.operations("doc", doc(org)))];
      const last = [];
      const counts = { kept: 0, changed: 0 };
      for (const [index, each] of fc.sample(step, { seed: 14, numRuns: 120, unbiased: true }).entries()) {
        const { revision } = await (index % 2 ? cached : fresh).directory
          .batch([await each.write(each)])
          .catch((error) => {
            expect(error).toMatchObject(mistake("sharer"));
            return {};
          });
        if (index % 20 === 19) credentials = await sign();
        for (const [who, given] of credentials.entries()) {
          const [a, b] = await Promise.all(
            [cached, fresh].map(({ monitor }) => monitor.caller({ ...given, revision }).catch((error) => error)),
          );
          const description = describeCaller(a);
          expect([index, who, description]).toEqual([index, who, describeCaller(b)]);
          if (a === last[who]?.caller) counts.kept++;
          if (JSON.stringify(description) !== last[who]?.text) counts.changed++;
          last[who] = { caller: a, text: JSON.stringify(description) };
        }
      }
      expect(counts.kept).toBeGreaterThan(200);
      expect(counts.changed).toBeGreaterThan(40);
    }, 120_000);
  });

  describe("a selector with many rules", () => {
    const places = range(
      1500,
      (index) =>
        [{ object: `d${index}` }, { scope: ["acme", `t${index}`] }, { scope: ["acme"], object: `d${index}` }][
          index % 3
        ],
    );
    const isRead = (caller, index) => caller.can("doc.read", doc("acme", `t${index}`, `d${index}`));
    const readsWhole = (text) => /from "speaksfor_rules" where "selector" (in|= \S+ and "id" >)/.test(text);

    async function pair(to = "anyone") {
      const writer = (await start()).directory;
      await writer.import(asExport(places.map((place) => ({ action: "grant", ...reading(to, place) }))));
      const { on, hook } = watched(scratch.db);
      return { writer, hook, ...(await start({ on, ...NO_POLLING })) };
    }

    test("is not loaded again for a write to one of them, and a caller in hand does not change", async () => {
      const { writer, hook, monitor } = await pair();
      const before = await monitor.caller();
      expect(range(1502, (index) => index).filter((index) => !isRead(before, index))).toEqual([1500, 1501]);
      hook.statements.length = 0;
      await writer.ungrant(reading("anyone", places[1]));
      await writer.removeObject("doc", "d2");
      await writer.grant({ ...reading("anyone", places[3]), expiresAt: new Date(0) });
      await writer.defineRole({ name: "reader", type: "doc", scope: ["acme"], permissions: ["read"] });
      const { revision } = await writer.assign({ ...editor("anyone", ["acme", "t1500"]), role: "reader" });
      const after = await monitor.caller({ revision });
      expect([0, 1, 2, 3, 1500].map((index) => isRead(after, index))).toEqual([true, false, false, false, true]);
      expect([1, 2, 3, 1500].map((index) => isRead(before, index))).toEqual([true, true, true, false]);
      const listed = JSON.stringify(after.filter("doc.read"));
      expect(['"d0"', '"d2"', '"t1"', '"t1500"'].map((text) => listed.includes(text))).toEqual([
        true,
        false,
        false,
        true,
      ]);

      const redefined = await writer.defineRole({
        name: "reader",
        type: "doc",
        scope: ["acme"],
        permissions: ["share"],
      });
      expect(isRead(await monitor.caller({ revision: redefined.revision }), 1500)).toBe(false);
      expect(hook.statements.filter(readsWhole)).toEqual([]);
    });

    test("is loaded again when one of the writes does not say which rules changed", async () => {
      const { writer, monitor } = await pair();
      await monitor.caller();
      await writer.ungrant(reading("anyone", places[0]));
      // As a node of the first release writes it.
      await sql`update speaksfor_revisions set touched = '["holder:anyone"]' where revision = 2`.execute(scratch.db);
      const { revision } = await writer.ungrant(reading("anyone", places[1]));
      const caller = await monitor.caller({ revision });
      expect([0, 1, 2].map((index) => isRead(caller, index))).toEqual([false, false, true]);
    });

    test.each([
      ["corp/ann", 4],
      ["anyone", 2],
    ])("loses no removal from %s, though one is made during every read", async (to, reads) => {
      const { writer, hook, monitor, store } = await pair(to);
      let removed = 0;
      hook.after = async (text) => {
        if (!text.includes('from "speaksfor_rules"')) return;
        const { revision } = await writer.ungrant(reading(to, places[removed++]));
        if (removed % 2) await store.reach(revision);
      };
      const caller = await monitor.caller({ principal: { id: "corp/ann" } });
      expect(removed).toBeGreaterThan(reads);
      expect(range(removed + 1, (index) => isRead(caller, index)).indexOf(true)).toBe(removed);
    });
  });

  test("of stored rules that differ only in place, those that a later policy has no scope for give nothing", async () => {
    const { directory, monitor, caller } = await start();
    const orgs = ["1", "x", "2", "y", "3"];
    for (const org of orgs) await directory.grant(reading("corp/ann", { scope: [org] }));
    await directory.grant({ ...reading("corp/ann", { scope: ["4"] }), expiresAt: new Date(0) });
    await directory.grant({ ...reading("corp/ann", { scope: ["5"] }), when: "false" });
    await directory.grant({ ...reading("corp/ann", { scope: ["6"] }), permissions: ["share"] });
    const list = async () => (await caller("corp/ann")).filter("doc.read").where.values.flat().sort();
    expect(await list()).toEqual(orgs.toSorted());
    monitor.reload({
      ...policy,
      types: { doc: { ...policy.types.doc, attributes: { org: "number", team: "string" } } },
    });
    expect(await list()).toEqual(["1", "2", "3"]);
  });

  test("a reload frees the old policy, though what was read under it stays cached", async () => {
    setFlagsFromString("--expose-gc");
    const collect = runInNewContext("gc");
    const { directory, monitor } = await start();
    await directory.registerIssuer(tenant);
    await directory.adopt([await link("l")]);
    await directory.batch([
      { action: "assign", ...editor("acme/al") },
      ...range(300, (index) => ({ action: "grant", ...reading("anyone", { object: `d${index}` }) })),
    ]);
    const identity = await acme.sign({ sub: "al" });
    async function useAndReload(object) {
      await monitor.caller({ identity });
      await directory.grant(reading("anyone", { object }));
      expect((await monitor.caller({ identity })).can("doc.read", doc("globex", null, object))).toBe(true);
      const compiled = getRuntime(monitor).compiled();
      monitor.reload({ ...policy });
      return [new WeakRef(compiled), new WeakRef(compiled.outline)];
    }
    const old = [...(await useAndReload("a")), ...(await useAndReload("b"))];
    await until(() => {
      collect();
      return old.every((each) => each.deref() === undefined);
    });
  });

  describe("limits", () => {
    test("names in a change", async () => {
      const { directory } = await start();
      const rule = { ...reading("x"), to: Array(50_001).fill("corp/ann"), permissions: ["read", "write"] };
      await expect(directory.grant(rule)).rejects.toMatchObject(mistake("limit namesPerChange, which is 100000"));
    });

    test("groups that are too deep are not made, but are imported, decided and taken apart", async () => {
      const { directory, can } = await start();
      await directory.import(asExport(range(300, nest).filter((_, depth) => depth !== 44)));
      const tooDeep = mistake("is past the limit groupDepth, which is 256");
      for (const depth of [44, 300]) await expect(directory.batch([nest(depth)])).rejects.toMatchObject(tooDeep);
      await directory.batch([{ ...nest(299), action: "removeMember" }, nest(299)]);
      await directory.addMember("group:corp/g0", "group:corp/g43");

      await directory.import(asExport([nest(44), { action: "assign", ...editor("group:corp/g299") }]));
      expect([await can("corp/ann"), (await directory.batch([nest(44)])).changed]).toEqual([true, false]);
      await directory.batch([{ ...nest(44), action: "removeMember" }]);
      expect(await can("corp/ann")).toBe(false);
    });

    test("a batch lets the event loop turn", async () => {
      const { directory } = await start();
      let turns = 0;
      const timer = setInterval(() => turns++, 0);
      await directory.batch(range(1000, (index) => ({ action: "assign", ...editor(`corp/u${index}`) })));
      clearInterval(timer);
      expect(turns).toBeGreaterThan(1);
    });
  });

  test("the iss of an adopted delegate cannot be registered, until it is one no more", async () => {
    const { directory } = await start();
    await directory.adopt([await link("l")]);
    const pretender = { ...tenant, issuer: east.issuer };
    await expect(directory.registerIssuer(pretender)).rejects.toMatchObject(mistake("is taken"));
    await directory.unadopt((await directory.listAdopted()).items[0].id);
    expect((await directory.registerIssuer(pretender)).changed).toBe(true);
  });

  test("a confined issuer's users have nothing outside its scope, with a token or without", async () => {
    const { directory, monitor, can } = await start();
    await directory.registerIssuer(tenant);
    await directory.assign({ to: ["acme/al", "group:acme/eng", "corp/ann"], role: "editor" });
    const identity = await acme.sign({ sub: "al" });
    async function look(org) {
      const caller = await monitor.caller({ identity });
      const { allowed, maybe } = await monitor.who("doc.write", doc(org));
      const names = [...allowed, ...maybe].map(({ name }) => name).sort();
      return [
        caller.can("doc.write", doc(org)),
        caller.hasRole("doc.editor", doc(org)),
        await can("acme/al", "doc.write", doc(org)),
        names,
      ];
    }
    const open = [true, true, true, ["acme/al", "corp/ann", "group:acme/eng"]];
    expect(await look("globex")).toEqual(open);
    await directory.registerIssuer({ ...tenant, confined: true });
    expect([await look("acme"), await look("globex")]).toEqual([open, [false, false, false, ["corp/ann"]]]);
    expect((await monitor.caller({ identity })).filter("doc.write")).toMatchObject({
      where: { op: "oneOf", keys: [{ name: "org" }], values: [["acme"]] },
    });
    expect(await all(directory.export())).toContainEqual(
      expect.objectContaining({ namespace: "acme", confined: true }),
    );
    await expect(directory.registerIssuer({ ...tenant, confined: "yes" })).rejects.toMatchObject(mistake("confined"));
  });

  test("a confinement outlasts its issuer and an export, until a registration ends it", async () => {
    const { directory, can } = await start();
    const look = (ask) => Promise.all(["acme", "globex"].map((org) => ask("acme/al", "doc.write", doc(org))));
    await directory.registerIssuer({ ...tenant, confined: true });
    await directory.assign({ to: ["acme/al"], role: "editor" });
    await directory.removeIssuer("acme");
    expect(await look(can)).toEqual([true, false]);
    // The first release takes every row with options for a registration.
    const rows = await scratch.db.selectFrom("speaksfor_issuers").select("options").execute();
    expect(rows.filter(({ options }) => options !== null)).toEqual([]);
    await expect(directory.registerIssuer({ ...tenant, namespace: "acme/confined" })).rejects.toMatchObject(
      mistake(""),
    );

    const records = await all(directory.export());
    expect(records.filter(({ namespace }) => namespace)).toEqual([
      { action: "reserveNamespace", namespace: "acme", issuer: acme.issuer, scope: ["acme"], confined: true },
    ]);
    const copy = await start({ on: "sqlite::memory:" });
    await copy.can("acme/al");
    await copy.directory.import(records);
    expect([await look(copy.can), await all(copy.directory.export())]).toEqual([[true, false], records]);
    expect((await directory.import(records)).changed).toBe(false);

    await directory.registerIssuer(tenant);
    await directory.removeIssuer("acme");
    expect(await look(can)).toEqual([true, true]);
  });

  test("tables of format 1 gain the index on conditions, and stay readable by the first release", async () => {
    const lines = readFileSync(join(process.cwd(), "test/directory/format-1/tables.sql"), "utf8").trim().split("\n");
    for (const line of lines.slice(1)) {
      await sql.raw(database.name === "sqlite" ? line : line.replace(" without rowid", "")).execute(scratch.db);
    }
    await Promise.all([start(), start()]);
    const names =
      database.name === "sqlite" ? sql`select name from sqlite_master` : sql`select indexname as name from pg_indexes`;
    expect((await names.execute(scratch.db)).rows).toContainEqual({ name: "speaksfor_rules_by_groups_read" });
    expect(await scratch.db.selectFrom("speaksfor_state").select("format").execute()).toEqual([{ format: 1 }]);
  });
});
