// The dialect `mysql` on mysql2 alone. Drizzle's agreement suite runs it on random policies.
import mysql from "mysql2/promise";
import { createMonitor } from "speaksfor";
import { toSql } from "speaksfor/sql";
import { createDatabase, dialects } from "./databases.ts";

const callerOf = (policy) =>
  createMonitor({ policy: { version: 1, namespaces: ["app"], ...policy }, onEvent() {} }).caller({
    principal: { id: "app/ann" },
  });
const CUT_SHORT = /more than 1 row|Recursive query aborted/;
const reads = (rule) => ({ to: ["anyone"], permissions: ["read"], ...rule });

(dialects.includes("mysql") ? describe : describe.skip)("mysql", () => {
  let database;
  let connection;
  beforeAll(async () => {
    database = await createDatabase("mysql");
    // From Node 22 on, `supportBigNumbers` would also turn the unsafe integers within JSON into text.
    const options = { timezone: "Z", supportBigNumbers: true, jsonStrings: true };
    connection = await mysql.createConnection({ uri: database.url, ...options });
  });
  afterAll(async () => {
    await connection.end();
    await database.drop();
  });

  const run = async (text, values = []) => (await connection.query(text, values))[0];
  async function fill(table: string, columns: string, rows: unknown[][]) {
    await run(`drop table if exists ${table}`);
    await run(`create table ${table} (${columns})`);
    await run(`insert into ${table} values ?`, [rows]);
    await run(`analyze table ${table}`);
  }

  /** The same whether the driver writes the values into the text, or the server binds them. */
  async function list(caller, table: string, operation = "read", options = {}) {
    const { text, values } = toSql(caller.filter(`${table}.${operation}`), { dialect: "mysql", table, ...options });
    const query = `select id from ${table} where ${text} order by id`;
    const rows = await run(query, values);
    expect((await connection.execute(query, values))[0]).toEqual(rows);
    return rows.map(({ id }) => id);
  }

  const JSON_VALUES = [
    ...[[], ["a"], ["A"], ["a "], ["á"], ["😀"], [7], ["7", 8], ['a"', "a"], ["\\", "a"], ["]", "[", "{", "a"]],
    ...[["a", null], ["a", true], ["a", 2.5], ["a", ["a"]], ["a", []], ["a", {}], ["a", 1e16], { a: 1 }, 7, null],
  ].map((value) => JSON.stringify(value));
  const TEXTS = ["a", "A", "a ", "á", "É", "😀", "a\0", "", "7", "07"];
  const DAYS = ["0001-01-01 00:00:00", "1969-12-31 23:59:59.9995", "2024-02-29 23:30:00.0009", "9999-12-31 23:59:59"];
  const ofText = [
    "v == 'a'",
    "v == '😀'",
    "v < 'a '",
    "size(v) == 1",
    "v.lowerAscii() == v",
    "v.endsWith('')  && v + 'x' > 'ax'",
  ];
  const ofTime = ["v < timestamp('1970-01-01T00:00:00Z')", "v == timestamp('2024-02-29T23:30:00Z')"];

  test.each([
    ["string", "varchar(9) collate utf8mb4_general_ci", TEXTS, ofText],
    ["string", "varchar(9) collate utf8mb4_bin", TEXTS, ofText],
    ["string", "varchar(9) character set latin1", ["a", "A", "á", "É"], ["v == 'á'", "v != 'É'", "v > 'b'"]],
    [
      "string",
      "bigint unsigned",
      [0, 7, "18446744073709551615"],
      ["v in ['07', 'a', '18446744073709551615']", "v == '7'"],
    ],
    [
      "string[]",
      "json",
      JSON_VALUES,
      ["'a' in v", "'7' in v", "'😀' in v", "v.all(x, x < 'a ')", "size(v) == 2", "has(v)"],
    ],
    ["principal", "text", ["app/ann", "app/Ann", "app/", "/a", "a b/c", "app/\n", "é/a"], ["v != principal.id"]],
    ["boolean", "tinyint", [0, 1, 2, -1], ["v"]],
    [
      "number",
      "decimal(30, 20)",
      ["0.1", "0.10000000000000000001", "-7", "7.5"],
      ["v == 0.1", "v % 2 == -1", "1 / v > 1"],
    ],
    ["timestamp", "double", [-0.0005, 1709249400.0004, 1709249400000], ofTime],
    ["timestamp", "timestamp null", ["2024-02-29 23:30:00", "2030-01-01 00:00:00"], ofTime.slice(1)],
    [
      "timestamp",
      "datetime(6)",
      DAYS.slice(1),
      [...ofTime, "v.getFullYear('+01:00') == 10000", "v.getDayOfWeek() == 4"],
    ],
  ])("a %s in %s is read as can reads it", async (type, column, values, conditions) => {
    const stored = [...values, null].map((value, id) => [id, value]);
    await fill("doc", `id int primary key, v ${column}`, stored);
    const parse = (value) => (column === "json" && typeof value === "string" ? JSON.parse(value) : value);
    const rows = (await run("select * from doc order by id")).map(({ id, v }) => ({ id, v: parse(v) }));
    for (const when of conditions.map((text) => text.replace(/\bv\b/g, "object.v"))) {
      const caller = await callerOf({
        types: { doc: { attributes: { v: type }, permissions: ["read", "write"] } },
        grants: [reads({ when }), { to: ["anyone"], permissions: ["write"] }],
        forbids: [{ permissions: ["write"], when }],
      });
      for (const operation of ["read", "write"]) {
        const allowed = rows.filter((row) => caller.can(`doc.${operation}`, row)).map(({ id }) => id);
        expect([when, operation, await list(caller, "doc", operation)]).toEqual([when, operation, allowed]);
        if (operation === "read") expect([when, allowed.length > 0]).toEqual([when, true]);
      }
    }
  });

  const tree = (more = {}) => ({
    folder: { permissions: ["read"], relations: { parent: { one: "folder", key: "up", inherit: ["read"] } } },
    doc: { permissions: ["read"], relations: { folder: { one: "folder", key: "place", inherit: ["read"] } }, ...more },
  });

  test.each(["utf8mb4 collate utf8mb4_unicode_ci", "utf8mb4 collate utf8mb4_bin", "ascii", "latin1"])(
    "scopes and keys in %s compare exactly, and their indexes serve",
    async (charset) => {
      const text = `varchar(20) character set ${charset}`;
      const many = (make) => Array.from({ length: 2000 }, (_, index) => make(index + 10));
      const folders = [["a", null], ["b", "a"], ["c", "A"], ["d", "b "], ...many((n) => [`f${n}`, `p${n}`])];
      await fill("folder", `id ${text} primary key, up ${text}, index (up)`, folders);
      const docs = [
        [1, "b", "acme"],
        [2, "B", "Acme"],
        [3, "c", "acme "],
        [4, "d", null],
        ...many((n) => [n, `f${n}`, `o${n}`]),
      ];
      await fill("doc", `id int primary key, place ${text}, org ${text}, index (place), index (org)`, docs);
      const types = tree({ attributes: { org: "string" }, scope: ["org"] });
      for (const place of [
        { type: "folder", object: "a" },
        { type: "doc", scope: ["acme"] },
      ]) {
        const caller = await callerOf({ types, grants: [reads(place)] });
        const countScanned = async () =>
          Number(
            (await run("show session status like 'Handler_read%next'")).reduce(
              (sum, row) => sum + Number(row.Value),
              0,
            ),
          );
        const before = await countScanned();
        expect(await list(caller, "doc")).toEqual([1]);
        expect((await countScanned()) - before).toBeLessThan(1500);
      }
    },
  );

  test("an integer id meets a key that is text, and tables in a cycle may have ids of different widths", async () => {
    const long = "a much longer id than any integer is";
    await fill("folder", "id tinyint primary key, up varchar(60)", [
      [1, null],
      [2, long],
      [3, long.toUpperCase()],
    ]);
    await fill("doc", "id varchar(60) primary key, place varchar(9)", [
      [long, "1"],
      ["x", "2"],
      ["y", "02"],
      ["z", "3"],
    ]);
    const types = tree();
    types.folder.relations.parent.one = "doc";
    const caller = await callerOf({ types, grants: [reads({ type: "folder", object: "1" })] });
    for (const tables of [undefined, { folder: { columns: { id: { type: "integer" } } } }]) {
      expect(await list(caller, "doc", "read", { tables })).toEqual([long, "x"]);
    }
  });

  test("a recursion that the server would cut short is an error, and a wide one is not", async () => {
    const policy = {
      types: { folder: { ...tree().folder, permissions: ["read", "write"] } },
      grants: [reads({ type: "folder", object: "0" }), { to: ["anyone"], permissions: ["write"] }],
      forbids: [{ permissions: ["write"], when: "object.can('read')" }],
    };
    const caller = await callerOf(policy);
    const grow = (toParent) => {
      const rows = Array.from({ length: 1100 }, (_, id) => [id, id === 0 ? null : toParent(id)]);
      return fill("folder", "id int primary key, up int, index (up)", [...rows, [2000, null]]);
    };
    await grow((id) => id >> 1);
    expect(await list(caller, "folder", "write")).toEqual([2000]);
    await grow((id) => id - 1);
    await expect(list(caller, "folder", "write")).rejects.toThrow(CUT_SHORT);
    // A plan that looks one key up must not skip the check, where it finds none.
    const { text, values } = toSql(caller.filter("folder.write"), { dialect: "mysql", table: "folder" });
    for (const some of ["id = 1099", "id in (1098, 1099)", "id between 1090 and 1099", "up = 1098"]) {
      await expect(run(`select id from folder where ${some} and ${text}`, values)).rejects.toThrow(CUT_SHORT);
    }
  });

  test("a recursion of many steps takes the server little memory", async () => {
    const keys = Array.from({ length: 10 }, (_, at) => `up${at}`);
    const rows = Array.from({ length: 12 }, (_, id) => [id, ...keys.map((_, at) => (id === at + 1 ? at : null))]);
    await fill("folder", `id int primary key, ${keys.map((key) => `${key} int`)}`, rows);
    const relations = Object.fromEntries(keys.map((key) => [`${key}s`, { one: "folder", key, inherit: ["read"] }]));
    const types = { folder: { permissions: ["read"], relations } };
    const caller = await callerOf({ types, grants: [reads({ object: "0", type: "folder" })] });
    const limitMemory = (bytes) => run(`set @unused = 0 /*M! , max_session_mem_used = ${bytes} */`);
    await limitMemory(100_000_000);
    const listed = await list(caller, "folder").finally(() => limitMemory("default"));
    expect(listed).toEqual([0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10]);
  });

  test("recursions that build on each other are refused where the server would copy them 1,000 times", async () => {
    const permissions = ["p0", "p1", "p2", "p3", "p4"];
    const relations = { parent: { one: "folder", key: "up", inherit: permissions } };
    const grants = permissions.map((name, at) => ({
      ...{ to: ["anyone"], type: "folder", permissions: [name] },
      ...(at === 0 ? { object: "0" } : { when: `object.can("p${at - 1}")` }),
    }));
    const caller = await callerOf({ types: { folder: { permissions, relations } }, grants });
    await fill("folder", "id int primary key, up int", [
      [0, null],
      [1, 0],
      [2, null],
    ]);
    expect(await list(caller, "folder", "p3")).toEqual([0, 1]);
    await expect(list(caller, "folder", "p4")).rejects.toThrow(/further than MySQL can follow/);
  });

  test("rows that differ only in case or spaces each get an answer of their own from a subquery", async () => {
    await fill("folder", "id varchar(9) primary key, up varchar(9), org varchar(9)", [["f", null, "acme"]]);
    const docs = [
      [1, "f", "acme", '["a"]'],
      [2, "f", "Acme", '["A"]'],
      [3, "f", "acme ", '["á"]'],
    ];
    await fill("doc", "id int primary key, place varchar(9), org varchar(9), tags varchar(9)", docs);
    const types = tree({ attributes: { org: "string", tags: "string[]" } });
    types.folder.attributes = { org: "string" };
    for (const when of [
      "object.folder.org.endsWith(object.org)",
      "'a' in object.tags",
      "object.tags.all(x, x.startsWith('a'))",
      "object.tags.exists(x, object.org == 'acme')",
    ]) {
      const caller = await callerOf({ types, grants: [reads({ type: "doc", when })] });
      expect([when, await list(caller, "doc")]).toEqual([when, [1]]);
    }
  });

  const ODD = ["') OR TRUE -- ", 'a"\n\\', "a\0", "é", "😀", "😁", "?", "\\u0041", "A"];

  const SETTINGS = [
    "sql_mode = default, names utf8mb4",
    "sql_mode = 'NO_BACKSLASH_ESCAPES', names utf8mb3",
    "sql_mode = 'ANSI,HIGH_NOT_PRECEDENCE,PAD_CHAR_TO_FULL_LENGTH', names latin1",
  ];

  test.each(SETTINGS)("texts and keys mean the same after set %s", async (setting) => {
    const columns = "id int primary key, place varchar(20), v varchar(20), tags json, index (v)";
    const docs = ODD.map((text, id) => [id, text, text, JSON.stringify([text])]);
    await fill("doc", columns, docs);
    const folders = ODD.map((text) => [text, null]);
    await fill("folder", "id varchar(20) collate utf8mb4_bin primary key, up varchar(20)", folders);
    const attributes = { v: "string", tags: "string[]" };
    const types = tree({ attributes, permissions: ["read", "write"] });
    await run(`set ${setting}`);
    try {
      for (const [id, text] of ODD.entries()) {
        const quoted = JSON.stringify(text);
        const conditions = [`object.v == ${quoted}`, `object.v in [${quoted}, "x"]`, `${quoted} in object.tags`];
        conditions.push(`(object.v == "" ? ["x"] : [${quoted}]).exists(x, x == object.v)`);
        for (const rule of [{ type: "folder", object: text }, ...conditions.map((when) => ({ type: "doc", when }))]) {
          const caller = await callerOf({
            types,
            grants: [reads(rule), { to: ["anyone"], permissions: ["write"] }],
            forbids: [{ permissions: ["write"], when: "object.can('read')" }],
          });
          const lists = [await list(caller, "doc"), await list(caller, "doc", "write")];
          expect([rule, ...lists]).toEqual([rule, [id], [...ODD.keys()].filter((other) => other !== id)]);
        }
      }
    } finally {
      await run(`set ${SETTINGS[0]}`);
    }
  });
});
