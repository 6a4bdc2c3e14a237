// Prisma's part of bench/orms.ts.
import { fromPrisma } from "speaksfor/prisma";
import { type Bench, type Benches, PAGE, policy, TENANTS } from "./bench.ts";
import { type DialectName, dialects } from "./databases.ts";
import { openPrisma } from "./prisma-client.ts";

const MODELS = `model Doc {
  id     Int     @id
  org    String
  author String
  draft  Boolean
  title  String

  @@map("docs")
}`;

const DATABASES = {
  sqlite: {
    name: "SQLite",
    text: "text",
    count: (rows) =>
      `(with recursive s(n) as (select 1 union all select n + 1 from s where n < ${rows}) select n from s)`,
    analyze: "analyze",
    explain: "explain query plan",
    sorts: /TEMP B-TREE/,
  },
  postgres: {
    name: "PostgreSQL",
    text: "text",
    count: (rows) => `(select generate_series(1, ${rows}) as n)`,
    analyze: "analyze docs",
    explain: "explain",
    sorts: /Sort/,
  },
  mysql: {
    name: "MariaDB",
    text: "varchar(191) collate utf8mb4_nopad_bin",
    count: (rows) => `(select seq as n from seq_1_to_${rows})`,
    analyze: "analyze table docs",
    explain: "analyze format=json",
    sorts: /filesort/,
  },
};

async function open(dialect: DialectName, rows: number): Promise<Bench> {
  const { name, text, count, analyze, explain, sorts } = DATABASES[dialect];
  const join = (a, b) => (dialect === "mysql" ? `concat(${a}, ${b})` : `${a} || (${b})`);
  const values = [
    "n",
    join("'t'", `n % ${TENANTS}`),
    "case when n % 3 = 0 then 'ann' else 'bob' end",
    "n % 7 = 0",
    join("'Document '", "n"),
  ];
  const { prisma, another, close } = await openPrisma(dialect, MODELS, [
    `create table docs (id integer primary key, org ${text} not null, author ${text} not null, draft boolean not null, title ${text} not null)`,
    `insert into docs select ${values} from ${count(rows)} as numbers`,
    "create index docs_org_id on docs (org, id)",
    analyze,
  ]);
  const data = fromPrisma(prisma, policy, { doc: prisma.doc });
  const findPage = (where: object, client = prisma) =>
    client.doc.findMany({ where, orderBy: { id: "asc" }, take: PAGE });
  return {
    name: `Prisma on ${name}`,
    throughAdapter: async (filter) => findPage(await data.where("doc", filter)),
    byHand: async () => findPage({ org: "t7", OR: [{ draft: false }, { author: "ann" }] }),
    async explain(filter) {
      const logging = another({ log: [{ emit: "event", level: "query" }] });
      const sent = new Promise<{ query: string; params: string }>((resolve) => logging.$on("query", resolve));
      await findPage(await data.where("doc", filter), logging);
      const { query, params } = await sent;
      const lines = await prisma.$queryRawUnsafe(`${explain} ${query}`, ...JSON.parse(params));
      const plan = lines.map((line) => Object.values(line).join(" ")).join("\n");
      return { plan, usesIndex: /(INDEX |using |"key": ")docs_org_id/.test(plan) && !sorts.test(plan) };
    },
    close,
  };
}

export const benches: Benches = dialects.map((dialect) => (rows) => open(dialect, rows));
