import { randomBytes } from "node:crypto";
import { databases } from "../support/databases.ts";
import { policy } from "./policy.ts";
import { all, doc, editor, mistake, useDatabase } from "./support.ts";

const ODD = [
  "o'brien",
  'a"b',
  "100%",
  "a_b",
  "a-b",
  "a/b",
  "a\\b",
  '",',
  "';--",
  "?",
  "$1",
  "ÅNN",
  "ånn",
  "安",
  "😀",
  "a ",
  "\n",
];

async function pages(list, query) {
  const items = [];
  for (let page = { next: undefined }, first = true; first || page.next; first = false) {
    page = await list({ ...query, after: page.next });
    expect(page.items.length).toBeLessThanOrEqual(query.limit);
    items.push(...page.items);
  }
  return items;
}

describe.each(databases)("$name", (database) => {
  const scratch = useDatabase(database);

  test("odd names stay plain text", async () => {
    const { directory, can, store } = await scratch.node();
    const names = [...ODD, "__proto__", "a", "\ufffd"];
    const rule = (name) => ({ ...editor(`group:corp/${name}`, [name]), object: name });
    await directory.batch(
      names.flatMap((name) => [
        { action: "addMember", group: `group:corp/${name}`, member: `corp/${name}` },
        { action: "assign", ...rule(name) },
      ]),
    );
    for (const name of names) {
      const allowed = [];
      for (const other of names)
        if (await can(`corp/${name}`, "doc.write", doc(other, null, other))) allowed.push(other);
      expect(allowed).toEqual([name]);
      expect((await directory.listAssignments({ scope: [name] })).items).toEqual([rule(name)]);
      expect(await store.holders({ type: "doc", id: name, scope: [name, "x"] })).toEqual([`group:corp/${name}`]);
      expect(await store.members([`group:corp/${name}`])).toEqual([`corp/${name}`]);
    }
    // A driver would turn the first into U+FFFD, and cut the second down to "a".
    expect(await store.holdings(["corp/\ud800", "corp/a\0b", `corp/${"a".repeat(5000)}`])).toEqual([]);
    const members = (await pages(directory.listMembers, { limit: 3 })).map(({ member }) => member.slice(5));
    expect(members).toEqual(names.toSorted((a, b) => Buffer.compare(Buffer.from(a), Buffer.from(b))));
  });

  test("text that cannot be stored is refused, and the longest that can fits every index", async () => {
    const { directory, can } = await scratch.node();
    for (const [name, text] of [
      ["a\0b", "NUL"],
      ["\ud800", "surrogate"],
      ["é".repeat(513), "1024 bytes"],
    ]) {
      await expect(directory.assign(editor(`corp/${name}`))).rejects.toMatchObject(mistake(text));
      await expect(directory.assign(editor("corp/ann", [name]))).rejects.toMatchObject(mistake(text));
      await expect(directory.setScope("doc", name, [])).rejects.toMatchObject(mistake(text));
      await expect(directory.assign(editor(), { by: name })).rejects.toMatchObject(mistake(text));
    }
    // Random, so that PostgreSQL cannot compress it.
    const long = (bytes, start = "") => (start + randomBytes(bytes).toString("base64url")).slice(0, bytes);
    const [member, group, org, id] = [long(1024, "corp/"), long(1024, "group:corp/"), long(1021), long(1024)];
    const name = long(128, "r");
    await directory.batch([
      { action: "addMember", group, member },
      { action: "defineRole", name, type: "doc", scope: [org], permissions: ["write"] },
      { action: "assign", to: [group], role: name, type: "doc", scope: [org], object: id },
      { action: "revoke", iss: long(1024), jti: long(1024) },
    ]);
    expect(await can(member, "doc.write", doc(org, null, id))).toBe(true);
  });

  test("pages go by key, so a write between two of them skips nothing", async () => {
    const { directory } = await scratch.node();
    const to = Array.from({ length: 9 }, (_, index) => `corp/u${index}`);
    await directory.assign({ ...editor(), to });
    await directory.assign(editor("corp/u0", ["acme", "sales"]));
    await directory.assign(editor("corp/u0", ["acme2"]));
    await directory.grant({ to: ["corp/u0"], permissions: ["read", "share"], type: "doc", object: "d1" });
    const count = async (list, query) => (await pages(list, { limit: 2, ...query })).length;
    expect(await count(directory.listAssignments, {})).toBe(11);
    expect(await count(directory.listAssignments, { scope: ["acme"] })).toBe(10);
    expect(await count(directory.listAssignments, { scope: ["acme"], to: "corp/u0" })).toBe(2);
    expect(await count(directory.listGrants, { type: "doc", object: "d1" })).toBe(2);

    const first = await directory.listAssignments({ scope: ["acme"], limit: 4 });
    await directory.unassign(editor("corp/u1"));
    const second = await directory.listAssignments({ scope: ["acme"], limit: 1, after: first.next });
    expect(second.items[0].to).toEqual(["corp/u4"]);
    for (const query of [
      { after: "junk" },
      { after: first.next },
      { limit: 0 },
      { limit: 1001 },
      { scope: undefined },
    ]) {
      await expect(directory.listAssignments(query)).rejects.toMatchObject(mistake(Object.keys(query)[0]));
    }
  });

  test("holders are those whose place matches", async () => {
    const { directory, store } = await scratch.node();
    const rules = {
      root: {},
      org: { scope: ["acme"] },
      team: { scope: ["acme", "hr"] },
      one: { type: "doc", object: "d1" },
    };
    for (const [name, place] of Object.entries(rules))
      await directory.assign({ to: [`corp/${name}`], role: "viewer", ...place });
    const holders = async (id, scope) => (await store.holders({ type: "doc", id, scope })).toSorted();
    expect(await holders("d1", ["acme", "sales"])).toEqual(["corp/one", "corp/org", "corp/root"]);
    expect(await holders(undefined, ["acme", "hr"])).toEqual(["corp/org", "corp/root", "corp/team"]);
  });

  test.each(["a URL", "its Kysely"])(
    "an export through %s is of one revision, whatever is written meanwhile",
    async (how) => {
      const { directory } = await scratch.node(how === "a URL" ? {} : { on: scratch.db });
      await directory.assign({ ...editor(), to: Array.from({ length: 1500 }, (_, index) => `corp/u${index}`) });
      const records = [];
      for await (const record of directory.export()) {
        if (records.push(record) === 1) await directory.unassign(editor("corp/u999"));
      }
      expect(records).toHaveLength(1502);
      expect((await directory.import(records)).changed).toBe(true);
      expect(await all(directory.export())).toEqual(records);
      expect((await directory.import(directory.export())).changed).toBe(false);
    },
  );

  test("an import never takes the policy's role for a tenant's of that name, or the reverse", async () => {
    const roles = { ...policy.types.doc.roles, clerk: ["read"] };
    const withClerk = { ...policy, types: { doc: { ...policy.types.doc, roles } } };
    const { directory, monitor, can } = await scratch.node({ monitor: { policy: withClerk, onEvent() {} } });
    await directory.assign({ ...editor(), role: "clerk" });
    monitor.reload(policy);
    await directory.defineRole({ name: "clerk", type: "doc", scope: ["acme"], permissions: ["write"] });
    await directory.assign({ ...editor("corp/bob"), role: "clerk" });
    const [begin, , ann, bob, end] = await all(directory.export());

    await expect(directory.import([begin, ann, end])).rejects.toMatchObject(mistake("tenantRole"));
    expect(await can("corp/ann")).toBe(false);
    monitor.reload(withClerk);
    await expect(directory.import([begin, bob, end])).rejects.toMatchObject(mistake("tenantRole"));
  });

  test("an import is whole or not at all", async () => {
    const { directory } = await scratch.node();
    const [begin, end] = [{ action: "begin", format: 1 }, { action: "end" }];
    const many = Array.from({ length: 600 }, (_, index) => ({ action: "assign", ...editor(`corp/u${index % 550}`) }));
    for (const [records, expected] of [
      [[begin, ...many], mistake("cut short")],
      [[...many, end], mistake("starts with")],
      [[begin, ...many, end, end], mistake("goes on")],
      [[begin, ...many, { action: "assign", ...editor("crop/x") }, end], mistake("records[601]: unknown namespace")],
      [[{ action: "begin", format: 2 }, end], { code: "incompatible_store" }],
    ]) {
      await expect(directory.import(records)).rejects.toMatchObject(expected);
    }
    expect(await all(directory.export())).toEqual([begin, end]);
    await directory.import([begin, many[0], ...many, end], { by: "corp/root" });
    expect((await directory.listLog()).items).toMatchObject([
      { by: "corp/root", change: { action: "import", records: 601 } },
    ]);
  });
});
