import { AsyncLocalStorage } from "node:async_hooks";
import { describe, expect, test } from "@jest/globals";
import { canHold, checkFilter, createLoaders, readMapping, signedRange, untranslatable } from "@speaksfor/orm";
import { createMonitor } from "speaksfor";

const column = (name, kind, more = {}) => ({ name, kind, label: kind, ...more });
const orm = { name: "fromTest", expected: "a table", describe: (value) => (value?.isTable ? value : undefined) };
const table = (name, ...columns) => ({ isTable: true, name, columns });

const policy = {
  version: 1,
  types: {
    org: { relations: { docs: { many: "doc", key: "orgId" } } },
    doc: { attributes: { ownerId: "string", size: "number" }, permissions: ["read"] },
  },
};
const orgs = table("orgs", column("id", "text"));
const docColumns = [
  column("id", "integer"),
  column("ownerId", "text"),
  column("size", "float"),
  column("orgId", "text"),
];
const doc = table("docs", ...docColumns);

describe("a wrong mapping", () => {
  const without = (name, ...more) => table("docs", ...docColumns.filter((each) => each.name !== name), ...more);
  test.each([
    [{ doc: without("ownerId", column("owner", "text")) }, /attribute "ownerId" of "doc" is not in docs.*"owner"/],
    [{ doc: without("orgId", column("org_id", "text")) }, /key "orgId" of "doc".*"org_id"/],
    [{ doc: without("size", column("size", "text")) }, /"size" of "doc".*number.*is text/],
    [{ doc: without("id", column("id", "float")) }, /id "id" of "doc".*an id.*is float/],
    [{ doc: undefined }, /"doc" must be a table/],
    [{ docs: doc }, /unknown type "docs"; did you mean "doc"/],
    [{ org: orgs }, /lacks "doc", which the relation "org.docs" leads to/],
  ])("is an error at start-up: %#", (mapping, message) => {
    expect(() => readMapping(orm, policy, mapping)).toThrow(message);
  });

  test.each([
    ["many", { org: { relations: { docs: { many: "doc", key: "orgId" } } }, doc: {} }],
    ["one", { org: {}, doc: { relations: { org: { one: "org", key: "orgId" } } } }],
  ])("has a key of %s that can never equal the id that it names", (_, types) => {
    const start = (id, key) => () =>
      readMapping(
        orm,
        { version: 1, types },
        { org: table("orgs", column("id", id)), doc: without("orgId", column("orgId", key)) },
      );
    expect(start("number", "objectId")).toThrow(/key "orgId" of "doc" is objectId.*"id" of "org" is number/);
    expect(start("uuid", "integer")).toThrow(/never equal/);
    expect(start("number", "integer")).not.toThrow();
    expect(start("uuid", "text")).not.toThrow();
  });
});

test("where refuses what is no filter, and another type's", () => {
  const schema = readMapping(orm, policy, { org: orgs, doc });
  expect(() => checkFilter(schema, "doc", undefined)).toThrow(/needs a filter/);
  expect(() => checkFilter(schema, "dog", { kind: "always" })).toThrow(/did you mean "doc"/);
  expect(() => checkFilter(schema, "doc", { kind: "condition", type: "org" })).toThrow(/is for "org"/);
});

test("a filter that lists every row of one type is refused for another, and is plain data all the same", async () => {
  const open = { ...policy, grants: [{ to: ["anyone"], permissions: ["read"] }] };
  const filter = (await createMonitor({ policy: open }).caller()).filter("doc.read");
  const schema = readMapping(orm, open, { org: orgs, doc });
  expect(filter).toStrictEqual({ kind: "always" });
  expect(checkFilter(schema, "doc", filter).name).toBe("doc");
  expect(() => checkFilter(schema, "org", filter)).toThrow(/is for "doc", not "org"/);
});

test.each([
  [
    column("", "integer", { range: signedRange(32) }),
    ["7", "-2147483648"],
    ["07", "-0", "7.0", " 7", "2147483648", ""],
  ],
  [column("", "uuid"), ["0a000000-0000-0000-0000-000000000000"], ["0A000000-0000-0000-0000-000000000000", "0a"]],
  [column("", "objectId"), ["a".repeat(24)], ["A".repeat(24), "twelve bytes"]],
  [column("", "enum", { values: ["draft"] }), ["draft"], ["Draft"]],
  [column("", "text"), ["", "😀"], ["a\0", "\ud83d"]],
])("a column holds only its own spelling of an id: %#", (each, held, others) => {
  expect([...held, ...others].filter((text) => canHold(each, text))).toEqual(held);
});

describe("loaders", () => {
  const row = (id, orgId) => ({ id, ownerId: "ann", size: 1, orgId });
  function setUp(rows) {
    const queries = [];
    const loaders = createLoaders(readMapping(orm, policy, { org: orgs, doc }), async (_, { name }, values, filter) => {
      queries.push(values);
      if (filter.kind === "condition") throw untranslatable("it is a test");
      const sought = values.map((value) => value.toLowerCase());
      return rows.filter((each) => sought.includes(`${each[name]}`.toLowerCase())).map((each) => ({ ...each }));
    });
    return { ...loaders, queries };
  }

  test("share a query, and never an object", async () => {
    const { objects, queries } = setUp([row(1, "a"), row(2, "a")]);
    const found = await Promise.all(["1", "2", "3", "01", "1"].map(objects.doc));
    expect(found.map((each) => each?.id)).toEqual([1, 2, undefined, undefined, 1]);
    expect(found[0]).not.toBe(found[4]);
    expect(queries).toEqual([["1", "2", "3"], ["1"]]);
  });

  test("split many ids among queries", async () => {
    const { objects, queries } = setUp([]);
    await Promise.all(Array.from({ length: 1001 }, (_, id) => objects.doc(`${id}`)));
    expect(queries.map((ids) => ids.length)).toEqual([500, 500, 1]);
  });

  test("share a query only within one async context, and run it there", async () => {
    const [tenant, queries] = [new AsyncLocalStorage(), []];
    const { objects } = createLoaders(readMapping(orm, policy, { org: orgs, doc }), async (_type, _column, ids) => {
      queries.push([tenant.getStore(), ...ids]);
      return [];
    });
    const load = (...ids) => ids.map(objects.doc);
    await Promise.all([...tenant.run(7, load, "1", "2"), ...load("3"), ...tenant.run(8, load, "4", "5")]);
    expect(queries).toEqual([
      [7, "1", "2"],
      [undefined, "3"],
      [8, "4", "5"],
    ]);
  });

  test("drop what a collation let in, and do without a filter that cannot be translated", async () => {
    const { related } = setUp([row(1, "a"), row(2, "A")]);
    expect(await related["org.docs"]("a", { filter: { kind: "condition" } })).toEqual([row(1, "a")]);
  });

  test("refuse a row that lacks a column, and an id that two rows have", async () => {
    await expect(setUp([{ id: 1 }]).objects.doc("1")).rejects.toThrow(/without "ownerId"/);
    await expect(setUp([row(1, "a"), row(1, "b")]).objects.doc("1")).rejects.toThrow(/Two rows/);
  });
});
