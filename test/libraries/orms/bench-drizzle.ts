// Drizzle's part of bench/orms.ts.
import { and, eq, or, type SQL } from "drizzle-orm";
import type { Filter } from "speaksfor";
import { fromDrizzle } from "speaksfor/drizzle";
import { type Bench, type Benches, PAGE, policy, TENANTS } from "./bench.ts";
import { type DialectName, dialects, openDrizzle } from "./databases.ts";
import { cores, createTable, makeTable } from "./drizzle-tables.ts";

const { sqlite: lite, postgres: pg, mysql: my } = cores;

const TABLES = {
  sqlite: makeTable.sqlite("docs", {
    ...{ id: lite.integer().primaryKey(), org: lite.text(), author: lite.text() },
    ...{ draft: lite.integer({ mode: "boolean" }), title: lite.text() },
  }),
  postgres: makeTable.postgres("docs", {
    ...{ id: pg.integer().primaryKey(), org: pg.text(), author: pg.text() },
    ...{ draft: pg.boolean(), title: pg.text() },
  }),
  mysql: makeTable.mysql("docs", {
    ...{ id: my.int().primaryKey(), org: my.varchar({ length: 40 }), author: my.varchar({ length: 40 }) },
    ...{ draft: my.boolean(), title: my.text() },
  }),
};

const EXPLAIN = {
  sqlite: ["explain query plan", /SEARCH docs USING INDEX by_org/, /TEMP B-TREE/],
  postgres: ["explain", /Index Scan using by_org/, /Sort/],
  mysql: ["explain format=json", /"(key|index_name)": "by_org"/, /"filesort":|"using_filesort": true|"sort"/],
} as const;

async function open(dialect: DialectName, rows: number): Promise<Bench> {
  const opened = await openDrizzle(dialect);
  const { db, run, close } = opened;
  const docs = TABLES[dialect];
  await createTable(opened, docs);
  const join = (a: string, b: string) => (dialect === "mysql" ? `concat(${a}, ${b})` : `${a} || (${b})`);
  const author = "case when n % 3 = 0 then 'ann' else 'bob' end";
  const values = ["n", join("'t'", `n % ${TENANTS}`), author, "n % 7 = 0", join("'Document '", "n")];
  const numbers = {
    sqlite: `with recursive s(n) as (select 1 union all select n + 1 from s where n < ${rows}) select n from s`,
    postgres: `select generate_series(1, ${rows}) as n`,
    mysql: `select seq as n from seq_1_to_${rows}`,
  };
  await run(`insert into docs select ${values} from (${numbers[dialect]}) as numbers`);
  await run("create index by_org on docs (org, id)");
  await run({ sqlite: "analyze", postgres: "vacuum analyze", mysql: "analyze table docs" }[dialect]);

  const data = fromDrizzle(db, policy, { doc: docs });
  const page = (where: SQL | undefined) => db.select().from(docs).where(where).orderBy(docs.id).limit(PAGE);
  return {
    name: `Drizzle on ${dialect}`,
    throughAdapter: (filter) => page(data.where("doc", filter)),
    byHand: () => page(and(eq(docs.org, "t7"), or(eq(docs.draft, false), eq(docs.author, "ann")))),
    async explain(filter: Filter) {
      const { sql, params } = page(data.where("doc", filter)).toSQL();
      const [explain, searches, sorts] = EXPLAIN[dialect];
      const lines: object[] = await run(`${explain} ${sql}`, params);
      const plan = lines.map((line) => Object.values(line).at(-1)).join("\n");
      return { plan, usesIndex: searches.test(plan) && !sorts.test(plan) };
    },
    close,
  };
}

export const benches: Benches = dialects.map((dialect) => (rows) => open(dialect, rows));
