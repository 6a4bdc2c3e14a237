import { setTimeout as sleep } from "node:timers/promises";
import fc from "fast-check";
import { sql } from "kysely";
import { createTestIssuer } from "speaksfor/testing";
import { databases } from "../support/databases.ts";
import { policy } from "./policy.ts";
import { doc, editor, NO_POLLING, until, useDatabase, watched } from "./support.ts";

const readsRules = (text) => text.includes('from "speaksfor_rules"');

describe.each(databases)("$name", (database) => {
  const scratch = useDatabase(database);

  /** A writer, and a node that learns of its writes only by asking. */
  async function pair(options = {}) {
    const writer = (await scratch.node()).directory;
    const { on, hook } = watched(scratch.db);
    return { writer, hook, ...(await scratch.node({ on, ...NO_POLLING, ...options })) };
  }

  /** Runs `work` once, after the node has read rules and before it gets the answer. */
  function duringLoad(hook, work) {
    hook.after = (text) => {
      if (!readsRules(text)) return undefined;
      hook.after = undefined;
      return work();
    };
  }

  test("a warm decision makes no query, and an unrelated write leaves it warm", async () => {
    const audience = "https://api.example";
    const [login, stranger] = await Promise.all(
      ["login", "stranger"].map((name) => createTestIssuer({ issuer: `https://${name}.example`, audience })),
    );
    const trust = [{ issuer: "corp", attributes: ["identity"] }];
    const { writer, hook, monitor, store } = await pair({
      monitor: {
        policy: { ...policy, audience, namespaces: [], issuers: { corp: login.policy }, trust },
        cacheSize: 0,
      },
    });
    await writer.addMember("group:corp/eng", "corp/ann");
    await writer.assign(editor("group:corp/eng"));
    const credentials = { identity: await login.sign({ sub: "ann" }), tokens: [await stranger.sign({ sub: "ann" })] };
    const decide = async () => (await monitor.caller(credentials)).can("doc.write", doc());
    expect(await decide()).toBe(true);
    expect(hook.statements.join()).toMatch(/speaksfor_issuers.*speaksfor_revoked_tokens/);
    const [before] = await store.holdings(["group:corp/eng"]);

    await store.reach((await writer.assign(editor("corp/bob"))).revision);
    hook.statements.length = 0;
    expect([await decide(), await decide(), hook.statements]).toEqual([true, true, []]);
    expect(store.holdings(["group:corp/eng"])[0]).toBe(before);
  });

  test("the cache is bounded, and a caller that does not fit in it is still decided", async () => {
    const { writer, hook, store, can } = await pair({ cacheSize: 8 });
    const chain = Array.from({ length: 30 }, (_, index) => `group:corp/g${index}`);
    await writer.batch(
      chain.map((group, index) => ({ action: "addMember", group, member: chain[index - 1] ?? "corp/ann" })),
    );
    await writer.assign(editor(chain.at(-1)));
    await store.holdings(["corp/first"]);
    expect(store.holdings(["corp/first"])).toEqual([]);
    expect(await can("corp/ann")).toBe(true);
    hook.statements.length = 0;
    await store.holdings(["corp/first"]);
    expect(hook.statements.filter(readsRules)).toHaveLength(1);
  });

  test("callers that arrive together share one load", async () => {
    const { hook, store } = await pair();
    await Promise.all(Array.from({ length: 50 }, () => store.holdings(["corp/ann"])));
    expect(hook.statements.filter(readsRules)).toHaveLength(1);
  });

  test.each([true, false])("a removal during a load is not lost (heard of meanwhile: %s)", async (hears) => {
    const { writer, hook, store, can } = await pair();
    await store.reach((await writer.assign(editor())).revision);
    duringLoad(hook, async () => {
      const { revision } = await writer.unassign(editor());
      if (hears) await store.reach(revision);
    });
    expect(await store.holdings(["corp/ann"])).toEqual([]);
    expect([hook.after, await can("corp/ann")]).toEqual([undefined, false]);
  });

  test("an answer never mixes two revisions", async () => {
    const { writer, hook, store } = await pair();
    await store.reach((await writer.addMember("group:corp/g", "corp/ann")).revision);
    // Ann is never in the group while it has the role.
    duringLoad(hook, () =>
      writer.batch([
        { action: "removeMember", group: "group:corp/g", member: "corp/ann" },
        { action: "assign", ...editor("group:corp/g") },
      ]),
    );
    expect(await store.holdings(["corp/ann"])).toEqual([]);
  });

  test("an entry that changes during every load is still answered", async () => {
    const { writer, hook, store } = await pair();
    let writes = 0;
    hook.after = (text) => readsRules(text) && writer.assign(editor("corp/ann", [`org${writes++}`]));
    const [{ assignments }] = await store.holdings(["corp/ann"]);
    expect(assignments).toHaveLength(writes);
  });

  test("a request can ask to have seen a revision, and a made-up one is refused after one poll", async () => {
    const { writer, hook, caller, can } = await pair();
    expect(await can("corp/ann")).toBe(false);
    const { revision } = await writer.assign(editor());
    expect(await can("corp/ann")).toBe(false);
    expect((await caller("corp/ann", { revision })).can("doc.write", doc())).toBe(true);
    hook.statements.length = 0;
    const bogus = ["x", "-1", "1e9", "9".repeat(99), ...Array(50).fill("999999")];
    const outcomes = await Promise.all(
      bogus.map((revision) => caller("corp/ann", { revision }).catch(({ code }) => code)),
    );
    expect(new Set(outcomes)).toEqual(new Set(["invalid_request"]));
    expect(hook.statements.length).toBeLessThanOrEqual(2);
  });

  test("a write that changes nothing still brings its writer up to date", async () => {
    const { writer, directory, can } = await pair();
    await directory.assign(editor());
    expect(await can("corp/ann")).toBe(true);
    await writer.unassign(editor());
    expect([(await directory.unassign(editor())).changed, await can("corp/ann")]).toEqual([false, false]);
  });

  test.each(["the log was pruned", "a backup was restored", "a write touched too much"])(
    "the cache starts again when %s",
    async (event) => {
      const { writer, directory, store, can } = await pair();
      await directory.assign(editor());
      expect(await can("corp/ann")).toBe(true);
      if (event === "a backup was restored") {
        for (const table of ["rules", "log"]) await scratch.db.deleteFrom(`speaksfor_${table}`).execute();
        await sql`delete from speaksfor_revisions where revision > 0`.execute(scratch.db);
        await sql`update speaksfor_state set revision = 0, stamp = id`.execute(scratch.db);
        await writer.assign(editor("corp/bob"));
      } else if (event === "the log was pruned") {
        await writer.unassign(editor());
        await writer.assign(editor("corp/bob"));
        await writer.prune({ logBefore: new Date(Date.now() + 1000) });
      } else {
        const to = Array.from({ length: 20_001 }, (_, index) => `corp/u${index}`);
        await writer.batch([
          { action: "assign", ...editor(), to },
          { action: "unassign", ...editor() },
        ]);
      }
      await store.reach((await writer.assign(editor("corp/cy"))).revision);
      expect(await can("corp/ann")).toBe(false);
    },
  );

  test("a rule that was read just before a failover, and lost in it, is not kept", async () => {
    const { writer, hook, can } = await pair({ monitor: { onEvent() {} } });
    expect(await can("corp/bob")).toBe(false);
    await writer.assign(editor());
    hook.after = async (text) => {
      if (!text.includes("speaksfor_state")) return;
      hook.after = undefined;
      for (const table of ["rules", "log"]) await scratch.db.deleteFrom(`speaksfor_${table}`).execute();
      await sql`delete from speaksfor_revisions where revision > 0`.execute(scratch.db);
      await sql`update speaksfor_state set revision = 0, stamp = id`.execute(scratch.db);
      throw new Error("The primary is gone");
    };
    await expect(can("corp/ann")).rejects.toMatchObject({ code: "unavailable" });
    expect(await can("corp/ann")).toBe(false);
  });

  test("an answer from a transaction is followed by no older one", async () => {
    const { writer, hook, store } = await pair();
    let writes = 0;
    // A write at the end of every load and every poll leaves only a transaction to answer from.
    hook.after = async (text) => {
      if (/from "speaksfor_(rules|revisions)"/.test(text)) await writer.assign(editor("corp/ann", [`t${++writes}`]));
    };
    const [{ assignments }] = await store.holdings(["corp/ann"]);
    hook.after = undefined;
    expect(assignments.length).toBeGreaterThan(3);
    expect(store.reach(String(assignments.length))).toBeUndefined();
  });

  test.each(["fails", "hangs"])("a node whose database %s stops deciding, and starts again", async (fault) => {
    const { directory, hook, store, can } = await pair({ pollMs: 10, maxStaleMs: 200, monitor: { onEvent() {} } });
    await directory.assign(editor());
    await until(() => can("corp/ann").catch(() => false));
    let mend;
    const mended = new Promise((resolve) => {
      mend = resolve;
    });
    hook.after = () => (fault === "hangs" ? mended : Promise.reject(new Error("no route")));
    const version = async () => store.version();
    await until(async () => (await version().catch(({ code }) => code)) === "unavailable");
    await expect(can("corp/ann")).rejects.toMatchObject({ code: "unavailable" });
    hook.after = undefined;
    mend();
    await until(() => can("corp/ann").catch(() => false));
  });

  test("a process that was frozen asks before it decides", async () => {
    const { writer, directory, can } = await pair({ pollMs: 290, maxStaleMs: 300 });
    await directory.assign(editor());
    expect(await can("corp/ann")).toBe(true);
    await writer.unassign(editor());
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 301);
    expect(await can("corp/ann")).toBe(false);
  });

  test("random writes from two nodes leave each agreeing with a plain model", async () => {
    const nodes = [await scratch.node({ cacheSize: 12, pollMs: 5 }), await scratch.node({ on: scratch.db, pollMs: 5 })];
    const groups = ["a", "b", "c"].map((name) => `group:corp/${name}`);
    const [people, edges, editors] = [["corp/ann", "corp/bob"], new Set(), new Set()];
    const step = fc.record({
      node: fc.constantFrom(0, 1),
      adds: fc.boolean(),
      name: fc.constantFrom(...people, ...groups),
      group: fc.constantFrom(undefined, ...groups),
    });
    for (const { node, adds, name, group } of fc.sample(step, { seed: 4, numRuns: 60 })) {
      const { directory } = nodes[node];
      const racing = nodes.flatMap(({ can }) => people.map((id) => can(id)));
      const { revision } = await (group
        ? directory[adds ? "addMember" : "removeMember"](group, name)
        : directory[adds ? "assign" : "unassign"](editor(name)));
      (group ? edges : editors)[adds ? "add" : "delete"](group ? `${name} ${group}` : name);
      await Promise.all([...racing, sleep(0)]);
      for (const id of people) {
        const reached = new Set([id]);
        for (const inner of reached) for (const outer of groups) if (edges.has(`${inner} ${outer}`)) reached.add(outer);
        for (const { caller } of nodes) {
          const found = await caller(id, { revision });
          expect(new Set([id, ...found.groups])).toEqual(reached);
          expect(found.can("doc.write", doc())).toBe([...reached].some((each) => editors.has(each)));
        }
      }
    }
  });

  test("a one-time id is good once across nodes, and is forgotten well after it expires", async () => {
    const nodes = [await scratch.node(), await scratch.node()];
    const soon = new Date(Date.now() + 60_000);
    const claims = [...nodes, ...nodes].map(({ directory }) => directory.replay.claim("proof\0", soon));
    expect((await Promise.all(claims)).filter(Boolean)).toHaveLength(1);
    const later = await scratch.node({ monitor: { clock: () => Date.now() + 600_000 } });
    expect(await later.directory.replay.claim("proof\0", soon)).toBe(true);
  });
});
