import { CompiledQuery, sql } from "kysely";
import { createMonitor, type Filter, type Policy } from "speaksfor";
import { type SqlOptions, toKysely, toSql } from "speaksfor/sql";
import { databases } from "../../../../test/support/databases.ts";

async function buildFilter(
  grants: object[],
  { forbids = [], attributes = {} }: Record<string, object> = {},
): Promise<Filter> {
  const policy: Policy = {
    version: 1,
    namespaces: ["app"],
    attributes: { word: "string", words: "string[]" },
    types: {
      doc: {
        attributes: {
          org: "string",
          team: "string",
          number: "string",
          owner: "principal",
          author: "principal:app",
          due: "timestamp",
        },
        scope: ["org", "team"],
        permissions: ["read"],
      },
    },
    forbids: forbids as Policy["forbids"],
  };
  const directory = () => ({ grants: grants.map((grant) => ({ type: "doc", permissions: ["read"], ...grant })) });
  const caller = await createMonitor({ policy, directory }).caller({
    principal: { id: "app/7", attributes: { ...attributes } },
  });
  return caller.filter("doc.read");
}

const range = (length: number) => Array.from({ length }, (_, index) => index);
const coded = (code: string, message: string) =>
  expect.objectContaining({ code, message: expect.stringContaining(message) });

describe.each(databases)("$name", (database) => {
  const dialect = database.name;
  const ROWS = 200_000;
  let scratch;
  beforeAll(async () => {
    scratch = await database.create();
    for (const statement of [
      "create table docs (id integer primary key, org text, team integer, owner text, author integer)",
      `with recursive n (i) as (select 1 union all select i + 1 from n where i < ${ROWS})
       insert into docs select i, 'o' || (i / 2), i % 2, 'app/' || i, i from n`,
      "create index by_scope on docs (org, team)",
      "create index by_owner on docs (owner)",
      "create index by_author on docs (author)",
      "analyze",
    ]) {
      await sql.raw(statement).execute(scratch.db);
    }
  });
  afterAll(() => scratch.drop());

  const columns = {
    id: { type: "integer" },
    team: { type: "integer" },
    author: { type: "integer" },
    number: { name: "author", type: "integer" },
  } as const;
  const run = async (text: string, values: unknown[]) =>
    (await scratch.db.executeQuery(CompiledQuery.raw(text, values))).rows;

  async function countRows(filter: Filter, options: Partial<SqlOptions> = { columns }): Promise<number> {
    const { text, values } = toSql(filter, { dialect, ...options });
    return Number((await run(`select count(*) as count from docs where ${text}`, values))[0].count);
  }

  const objects = range(10_000).map((index) => ({ object: `${index + 1}` }));
  const scopes = range(10_000).map((index) => ({ scope: [`o${index + 10_000}`, `${index % 2}`] }));
  const owned = [{ when: "object.owner == principal.id" }, { when: "object.author == principal.id" }];

  test.each([
    ["10,000 shared objects", objects, 10_000, [/docs_pkey|INTEGER PRIMARY KEY/]],
    ["a condition on an integer as text", [{ when: "object.number in ['7', '08', 'abc']" }], 1, [/by_author/]],
    ["10,000 scopes", scopes, 10_000, [/by_scope/]],
    [
      "both, and its own",
      [...objects, ...scopes, ...owned],
      20_000,
      [/docs_pkey|INTEGER PRIMARY KEY/, /by_scope/, /by_owner/, /by_author/],
    ],
  ])("a caller with %s gets one query, with few values, that can use indexes", async (_, grants, count, indexes) => {
    const filter = await buildFilter(grants);
    const { text, values } = toSql(filter, { dialect, columns });
    expect(values.length).toBeLessThan(10);
    expect(await countRows(filter)).toBe(count);

    const plan = await scratch.db.transaction().execute(async (transaction) => {
      // For a twentieth of a small table, PostgreSQL may rightly prefer to read it all.
      if (dialect === "postgres") await sql`set local enable_seqscan = off`.execute(transaction);
      const explain = dialect === "postgres" ? "explain" : "explain query plan";
      const { rows } = await transaction.executeQuery(
        CompiledQuery.raw(`${explain} select * from docs where ${text}`, values),
      );
      return rows.map((row) => String(row.detail ?? row["QUERY PLAN"]).slice(0, 80)).join("\n");
    });
    for (const index of indexes) expect(plan).toMatch(index);
    expect(plan).not.toMatch(/Seq Scan|SCAN docs/);
  });

  test.each([{ columns }, {}])('"7" matches the integer 7, and no other text does: %j', async (options) => {
    const others = ["08", "8.0", " 8", "+8", "8e0", "x", "99999999999", "9".repeat(30), "8\0", "\ud800"];
    expect(await countRows(await buildFilter(["7", ...others].map((object) => ({ object }))), options)).toBe(1);
    const forbids = others.map((object) => ({ type: "doc", object }));
    expect(await countRows(await buildFilter([{ scope: ["o4"] }], { forbids }), options)).toBe(2);
  });

  test.each(["o4' OR 1=1 --", "o%", "o_", "O4", "o4\0", "o4\ud800", "$1 ?"])(
    "the caller's %j stays a value",
    async (word) => {
      const ask = (when) => buildFilter([{ when, scope: ["o4"] }], { attributes: { word } });
      expect(toSql(await ask("object.org == principal.word"), { dialect }).text).not.toContain(word);
      expect(await countRows(await ask("object.org == principal.word"))).toBe(0);
      expect(await countRows(await ask("object.org != principal.word"))).toBe(2);
    },
  );

  test("a comprehension over a thousand claims is not too deep for the database", async () => {
    const attributes = {
      words: range(1024)
        .map((index) => `x${index}`)
        .with(1023, "o"),
    };
    const when = "principal.words.exists(word, object.org.startsWith(word))";
    expect(await countRows(await buildFilter([{ when, scope: ["o4"] }], { attributes }))).toBe(2);
  });

  test("it stands beside a query's own values, joins and odd names", async () => {
    const filter = await buildFilter([{ scope: ["o4"] }, { object: "20" }]);
    const options = { dialect, table: "d", columns: { org: 'e.o"r`g' } };
    const { text, values } = toSql(filter, { ...options, firstParameter: 2 });
    const from = 'docs as d join (select id, org as "o""r`g" from docs) as e on e.id = d.id';
    const own = dialect === "postgres" ? "$1" : "?";
    const rows = await run(`select d.id from ${from} where d.id <> ${own} and ${text} order by 1`, [20, ...values]);
    expect(rows).toEqual([{ id: 8 }, { id: 9 }]);
  });

  test("always and never", async () => {
    expect([await countRows({ kind: "always" }), await countRows({ kind: "never" })]).toEqual([ROWS, 0]);
  });

  test("a column that does not exist is the database's error, not a string", async () => {
    await expect(
      countRows(await buildFilter([{ when: "object.org != 'a'" }]), { columns: { org: "ogr" } }),
    ).rejects.toThrow(/ogr/);
  });

  test.each([
    ["object.org.matches('^o')", "matches() of object.org"],
    ["inCidr(object.org, '10.0.0.0/8')", "inCidr() of object.org"],
    ["object.due.getHours('Europe/Paris') < 9", "getHours() of object.due names a time zone"],
    ["object.org.startsWith(principal.word)", "half of a surrogate pair"],
  ])("%s is an error, not a guess", async (when, message) => {
    const filter = await buildFilter([{ when }], { attributes: { word: "\ud83d" } });
    expect(() => toSql(filter, { dialect })).toThrow(coded("untranslatable_condition", message));
  });
});

test.each([
  [undefined, "must be an object"],
  [{ dialect: "postgresql" }, 'did you mean "postgres"?'],
  [{ dialect: "constructor" }, "unknown dialect"],
  [{ dialect: "sqlite", colums: {} }, 'did you mean "columns"?'],
  [{ dialect: "sqlite", columns: { id: { typ: "uuid" } } }, 'did you mean "type"?'],
  [{ dialect: "sqlite", columns: { id: { type: "int" } } }, 'expected "integer", "uuid"'],
  [{ dialect: "sqlite", columns: { id: "docs." } }, "columns.id must be a name"],
  [{ dialect: "postgres", firstParameter: 0 }, "firstParameter"],
  [{ dialect: "mysql", named: "p" }, 'named must be ":", "$" or "@"'],
  [{ dialect: "mysql", named: ":p or 1 -- " }, "named must be"],
])("the options %j are refused", (options, message) => {
  expect(() => toSql({ kind: "always" }, options as never)).toThrow(coded("invalid_argument", message));
});

test.each([undefined, {}, Promise.resolve({ kind: "always" }), { kind: "condition" }])("%p is no filter", (filter) => {
  expect(() => toKysely(filter as never, { dialect: "sqlite" })).toThrow(coded("invalid_argument", "takes a filter"));
});
