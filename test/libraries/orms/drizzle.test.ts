// The adapter in the queries that Drizzle's users write, and on the columns whose modes change a value.
import { and, asc, count, eq, not, or, relations, sql } from "drizzle-orm";
import { drizzle } from "drizzle-orm/mysql2";
import mysql from "mysql2/promise";
import { createMonitor, definePolicy } from "speaksfor";
import { fromDrizzle } from "speaksfor/drizzle";
import { dialects, openDrizzle } from "./databases.ts";
import { cores, createTable, makeTable } from "./drizzle-tables.ts";

const { sqlite: lite, postgres: pg, mysql: my } = cores;
const ann = (policy, loaders = {}) =>
  createMonitor({ policy, ...loaders, onEvent() {} }).caller({ principal: { id: "app/ann" } });
const idsOf = (rows) => rows.map(({ id }) => id);

const policy = definePolicy({
  version: 1,
  namespaces: ["app"],
  types: {
    folder: {
      attributes: { owner: "principal:app" },
      permissions: ["read"],
      relations: { parent: { one: "folder", key: "parentId", inherit: ["read"] } },
    },
    doc: {
      attributes: { owner: "principal:app" },
      permissions: ["read"],
      relations: { folder: { one: "folder", key: "folderId", inherit: ["read"] } },
    },
  },
  grants: [
    { to: ["anyone"], permissions: ["read"], when: "object.owner == principal.id" },
    // It compares two rows, so a subquery must name the listed one.
    { to: ["anyone"], type: "doc", permissions: ["read"], when: "object.owner == object.folder.owner" },
  ],
});

describe.each(dialects)("%s", (dialect) => {
  const core = cores[dialect];
  const integer = core.integer ?? core.int;
  const inSchema = dialect === "postgres" ? pg.pgSchema('my "app"').table : makeTable[dialect];
  const folders = inSchema("folder.list", {
    id: integer().primaryKey(),
    parentId: integer(),
    owner: core.text("own?er"),
  });
  const docs = inSchema("docs", { id: integer().primaryKey(), folderId: integer(), owner: core.text("author_id") });
  const schema = {
    folders,
    documents: docs,
    ofFolders: relations(folders, ({ many }) => ({ docs: many(docs) })),
    ofDocs: relations(docs, ({ one }) => ({
      folder: one(folders, { fields: [docs.folderId], references: [folders.id] }),
    })),
  };
  const mapping = { folder: folders, doc: docs };
  let opened;
  let db;
  let data;
  let filter;
  let readable;
  const queries = [];
  beforeAll(async () => {
    opened = await openDrizzle(dialect, {
      schema,
      casing: "snake_case",
      logger: { logQuery: (text) => queries.push(text) },
    });
    db = opened.db;
    if (dialect === "postgres") await opened.run('create schema "my ""app"""');
    for (const table of [folders, docs]) await createTable(opened, table);
    await db.insert(folders).values([
      { id: 1, owner: "ann" },
      { id: 2, parentId: 1 },
      { id: 3, owner: "bob" },
    ]);
    const rows = [
      [2, "cy"],
      [3, "cy"],
      [3, "bob"],
      [null, "ann"],
      [null, "Ann"],
    ];
    await db.insert(docs).values(rows.map(([folderId, owner], index) => ({ id: index + 1, folderId, owner })));
    data = fromDrizzle(db, policy, mapping);
    filter = (await ann(policy)).filter("doc.read");
    readable = data.where("doc", filter);
  });
  afterAll(() => opened.close());
  const select = async (where) => idsOf(await db.select().from(docs).where(where).orderBy(docs.id));

  test("the condition stands beside others, and serves many queries", async () => {
    expect(await select(readable)).toEqual([1, 3, 4]);
    expect(await select(and(eq(docs.folderId, 3), readable))).toEqual([3]);
    expect(await select(and(readable, or(eq(docs.id, 1), eq(docs.id, 2))))).toEqual([1]);
    expect(await select(or(readable, eq(docs.id, 2)))).toEqual([1, 2, 3, 4]);
    expect(await select(and(not(readable), eq(docs.folderId, 3)))).toEqual([2]);
    expect(await db.select({ total: count() }).from(docs).where(readable)).toEqual([{ total: 3 }]);
    expect(await db.$count(docs, readable)).toBe(3);
    expect(await select(data.where("doc", { kind: "never" }))).toEqual([]);
    expect(await select(data.where("doc", { kind: "always" }))).toEqual([1, 2, 3, 4, 5]);
  });

  test("a join may have a condition for each table, and an alias", async () => {
    const folderFilter = (await ann(policy)).filter("folder.read");
    const joined = db.select({ id: docs.id }).from(docs).innerJoin(folders, eq(docs.folderId, folders.id));
    expect(await joined.where(and(readable, data.where("folder", folderFilter)))).toEqual([{ id: 1 }]);
    const other = core.alias(docs, "other");
    const siblings = db.select({ id: docs.id }).from(docs).innerJoin(other, eq(other.folderId, docs.folderId));
    expect(idsOf(await siblings.where(data.where("doc", filter, other)).orderBy(docs.id))).toEqual([1, 2, 3]);
    expect(() => data.where("doc", filter, core.alias(folders, "other"))).toThrow('an alias of the table "docs"');
  });

  test("a relational query gives the table an alias of its own", async () => {
    const orderBy = asc(docs.id);
    expect(idsOf(await db.query.documents.findMany({ where: readable, orderBy }))).toEqual([1, 3, 4]);
    const where = (row) => and(eq(row.folderId, 3), readable);
    expect(idsOf(await db.query.documents.findMany({ where }))).toEqual([3]);
    // Drizzle's nested queries need LATERAL, which MariaDB lacks.
    if (dialect === "mysql") return;
    const nested = await db.query.folders.findMany({ with: { docs: { where: readable } }, orderBy: asc(folders.id) });
    expect(nested.map((folder) => idsOf(folder.docs))).toEqual([[], [1], [3]]);
  });

  test("as a selected field, the condition still reads the listed row", async () => {
    const rows = await db.select({ id: docs.id, readable }).from(docs).orderBy(docs.id);
    expect(idsOf(rows.filter((row) => Number(row.readable) === 1))).toEqual([1, 3, 4]);
    const folder = { permissions: ["read"], relations: { parent: { one: "folder", key: "parentId" } } };
    const grants = [{ to: ["anyone"], type: "folder", permissions: ["read"], when: "object.id != object.parent.id" }];
    const where = data.where("folder", (await ann({ ...policy, types: { folder }, grants })).filter("folder.read"));
    const marked = await db.select({ id: folders.id, where }).from(folders);
    expect(idsOf(marked.filter((row) => Number(row.where) === 1))).toEqual([2]);
  });

  test("a loader does not answer from Drizzle's cache", async () => {
    const kept = new Map();
    const cache = {
      strategy: () => "all",
      get: async (key) => kept.get(key),
      put: async (key, rows) => void kept.set(key, rows),
      onMutate: async () => {},
    };
    const cached = await openDrizzle(dialect, { cache });
    try {
      const table = makeTable[dialect]("docs", { id: integer().primaryKey() });
      await createTable(cached, table);
      await cached.run("insert into docs values (1)");
      const { doc } = fromDrizzle(cached.db, { version: 1, types: { doc: {} } }, { doc: table }).loaders.objects;
      const read = async () => [await doc("1"), await cached.db.select().from(table)];
      expect(await read()).toEqual([{ id: 1 }, [{ id: 1 }]]);
      await cached.run("delete from docs");
      expect(await read()).toEqual([null, [{ id: 1 }]]);
    } finally {
      await cached.close();
    }
  });

  test("an update changes only the rows of the condition", async () => {
    const attempt = db.transaction(async (tx) => {
      await tx.update(docs).set({ owner: "dee" }).where(readable);
      expect(idsOf(await tx.select().from(docs).where(eq(docs.owner, "dee")).orderBy(docs.id))).toEqual([1, 3, 4]);
      tx.rollback();
    });
    await expect(attempt).rejects.toThrow("Rollback");
  });

  test("the loaders ask once for each level of related rows", async () => {
    const rows = await Promise.all(["1", "2", "3", "4", "5"].map((id) => data.loaders.objects.doc(id)));
    queries.length = 0;
    const caller = await (await ann(policy, data.loaders)).load("doc.read", rows);
    expect(idsOf(rows.filter((row) => caller.can("doc.read", row)))).toEqual([1, 3, 4]);
    expect(queries).toHaveLength(2);
  });

  const TIME = "object.v < timestamp('2024-03-01T00:00:00Z')";
  /** A column, what it is read as, a condition, and values as SQL. */
  const MODES = {
    sqlite: [
      [lite.integer({ mode: "boolean" }), "boolean", "object.v", ["1", "0", "2", "'true'"]],
      [lite.integer({ mode: "timestamp" }), "timestamp", TIME, ["1709251199", "1709251200", "'2024-01-01 00:00:00'"]],
      [
        lite.integer({ mode: "timestamp_ms" }),
        "timestamp",
        TIME,
        ["1709251199999", "1709251199999.9", "1709251200000"],
      ],
    ],
    postgres: [
      [pg.char({ length: 3 }), "string", "object.v in ['a', 'b  ', 'abc']", ["'a'", "'b'", "'abc'"]],
      [pg.bigint({ mode: "bigint" }), "number", "object.v > 1", ["0", "2", "9007199254740993"]],
      [pg.jsonb(), "string[]", "'7' in object.v", ["'[7]'", "'[]'", `'"7"'`]],
      [pg.bigint({ mode: "number" }), "timestamp", TIME, ["1709251199", "1709251200", "1709251199000000"]],
    ],
    mysql: [
      [my.boolean(), "boolean", "object.v", ["1", "0", "2"]],
      [my.bigint({ mode: "bigint" }), "number", "object.v > 1", ["0", "2", "9007199254740993"]],
      [my.timestamp(), "timestamp", TIME, ["'2024-02-29 23:59:59'", "'2024-03-01 00:00:00'"]],
      [my.date(), "timestamp", TIME, ["'2024-02-29'", "'2024-03-01'"]],
    ],
  };

  test.each(MODES[dialect].map((each, index) => [index, ...each]))(
    "the list sees a value as its mode gives it (%i)",
    async (index, column, type, when, values) => {
      const table = makeTable[dialect](`modes${index}`, { id: integer().primaryKey(), v: column });
      await createTable(opened, table);
      await db.insert(table).values([...values, "null"].map((value, id) => ({ id, v: sql.raw(value) })));
      const policy = {
        ...{ version: 1, namespaces: ["app"] },
        types: { doc: { attributes: { v: type }, permissions: ["read", "write"] } },
        grants: [
          { to: ["anyone"], permissions: ["read"], when },
          { to: ["anyone"], permissions: ["write"] },
        ],
        forbids: [{ permissions: ["write"], when }],
      };
      const [caller, { where }] = [await ann(policy), fromDrizzle(db, policy, { doc: table })];
      const rows = await db.select().from(table).orderBy(table.id);
      for (const operation of ["doc.read", "doc.write"]) {
        const listed = await db
          .select()
          .from(table)
          .where(where("doc", caller.filter(operation)))
          .orderBy(table.id);
        expect(idsOf(listed)).toEqual(idsOf(rows.filter((row) => caller.can(operation, row))));
        expect(listed).not.toEqual([]);
      }
    },
  );

  if (dialect === "mysql") {
    test("loaders give exact bigints, though mysql2 rounds them by default", async () => {
      const big = () => my.bigint({ mode: "bigint" });
      const table = my.mysqlTable("big", { id: big().primaryKey(), parentId: big() });
      await createTable(opened, table);
      const [even, odd] = [2n ** 53n, 2n ** 53n + 1n];
      const rows = [
        { id: 1n, parentId: odd },
        { id: odd, parentId: null },
      ];
      await db.insert(table).values(rows);
      const types = { doc: { relations: { children: { many: "doc", key: "parentId" } } } };
      const client = await mysql.createConnection(opened.url);
      try {
        const { loaders } = fromDrizzle(
          drizzle(client, { casing: "snake_case" }),
          { version: 1, types },
          { doc: table },
        );
        expect(await loaders.related["doc.children"](`${odd}`)).toEqual([rows[0]]);
        expect(await Promise.all([even, odd].map((id) => loaders.objects.doc(`${id}`)))).toEqual([null, rows[1]]);
      } finally {
        await client.end();
      }
    });

    test.each(["ascii", "latin1", "utf8mb3"])(
      "an id that %s cannot hold finds no row, and spoils no batch",
      async (charset) => {
        const table = my.mysqlTable(charset, { id: my.varchar({ length: 9 }).primaryKey() });
        await createTable(opened, table, () => `character set ${charset}`);
        const held = charset === "ascii" ? "b" : "é";
        await db.insert(table).values([{ id: "a" }, { id: held }]);
        const { doc } = fromDrizzle(db, { version: 1, types: { doc: {} } }, { doc: table }).loaders.objects;
        expect(await Promise.all(["a", "😀", held].map((id) => doc(id)))).toEqual([{ id: "a" }, null, { id: held }]);
        expect(await doc("😀")).toBe(null);
      },
    );
  }
});
