// The agreement suite on Prisma. With text and integer ids the schema has relations, which are joined. With UUIDs it has
// none, so earlier queries find the ids.
import { fromPrisma } from "speaksfor/prisma";
import { describeAgreement } from "./agreement.ts";
import { type DialectName, dialects } from "./databases.ts";
import { openPrisma } from "./prisma-client.ts";
import { describeTables, SIZES } from "./tables.ts";

const IDS = ["text", "integer", "uuid"] as const;
const EXACT = "collate utf8mb4_nopad_bin";
const SIZE = `('${SIZES.join("', '")}')`;

/** For each kind of column, its type in the schema and in the database. */
const FORMS: Record<DialectName, Record<string, [string, string]>> = {
  sqlite: {
    text: ["String?", "text"],
    integer: ["Int?", "integer"],
    uuid: ["String?", "text"],
    bigint: ["BigInt?", "bigint"],
    float: ["Float?", "real"],
    decimal: ["Decimal?", "decimal"],
    boolean: ["Boolean?", "boolean"],
    timestamp: ["DateTime?", "datetime"],
    date: ["DateTime?", "datetime"],
    enum: ["Size?", "text"],
  },
  postgres: {
    text: ["String?", "text"],
    integer: ["Int?", "integer"],
    uuid: ["String? @db.Uuid", "uuid"],
    bigint: ["BigInt?", "bigint"],
    float: ["Float?", "double precision"],
    decimal: ["Decimal?", "decimal(65, 30)"],
    boolean: ["Boolean?", "boolean"],
    timestamp: ["DateTime?", "timestamp(3)"],
    date: ["DateTime? @db.Date", "date"],
    enum: ["Size?", '"Size"'],
    "text[]": ["String[]", "text[]"],
    "integer[]": ["Int[]", "integer[]"],
  },
  mysql: {
    text: ["String?", `varchar(191) ${EXACT}`],
    integer: ["Int?", "integer"],
    uuid: ["String? @db.Char(36)", `char(36) ${EXACT}`],
    bigint: ["BigInt?", "bigint"],
    float: ["Float?", "double"],
    decimal: ["Decimal?", "decimal(65, 30)"],
    boolean: ["Boolean?", "boolean"],
    timestamp: ["DateTime?", "datetime(3)"],
    date: ["DateTime? @db.Date", "date"],
    enum: ["Size?", `enum${SIZE}`],
  },
};

/** The type that holds the key, the key, and the type that it names. */
const KEYS = [
  ["folder", "orgId", "org"],
  ["folder", "parentId", "folder"],
  ["doc", "folderId", "folder"],
  ["doc", "secondId", "folder"],
  ["share", "orgId", "org"],
  ["share", "folderId", "folder"],
  ["share", "sourceId", "folder"],
];

function listRelations(ids: string, table: string): string[] {
  return KEYS.flatMap(([from, key, to]) => [
    ...(table === `${ids}_${from}`
      ? [`by_${key} ${ids}_${to}? @relation("${from} ${key}", fields: [${key}], references: [id])`]
      : []),
    ...(table === `${ids}_${to}` ? [`${from}_${key} ${ids}_${from}[] @relation(name: "${from} ${key}")`] : []),
  ]);
}

async function open(dialect: DialectName) {
  const forms = FORMS[dialect];
  const models = [`enum Size {\n${SIZES.join("\n")}\n}`];
  const statements = dialect === "postgres" ? [`create type "Size" as enum ${SIZE}`] : [];
  const kindsOf = {};
  for (const ids of IDS) {
    for (const [name, kinds] of Object.entries(describeTables(ids))) {
      const columns = Object.entries(kinds).filter(([, kind]) => forms[kind]);
      const fields = columns.map(
        ([key, kind]) => `${key} ${key === "id" ? forms[kind][0].replace("?", " @id") : forms[kind][0]}`,
      );
      models.push(`model ${name} {\n${[...fields, ...(ids === "uuid" ? [] : listRelations(ids, name))].join("\n")}\n}`);
      statements.push(
        `create table ${name} (${columns.map(([key, kind]) => `"${key}" ${forms[kind][1]}`)}, primary key (id))`,
      );
      kindsOf[name] = kinds;
    }
  }
  const { prisma, close } = await openPrisma(dialect, models.join("\n"), statements);
  // A list that is left out is NULL.
  const toValue = (kind, value) =>
    value === null || value === undefined ? undefined : kind === "integer" ? Number(value) : value;
  return {
    async fill(name, rows) {
      const convert = (row) =>
        Object.fromEntries(Object.entries(row).map(([key, value]) => [key, toValue(kindsOf[name][key], value)]));
      await prisma[name].deleteMany();
      await prisma[name].createMany({ data: rows.map(convert) });
    },
    connect: (policy, names) =>
      fromPrisma(prisma, policy, Object.fromEntries(Object.entries(names).map(([type, name]) => [type, prisma[name]]))),
    select: (name, where) => prisma[name].findMany({ where }),
    close,
  };
}

for (const dialect of dialects) {
  describeAgreement({
    name: `Prisma on ${dialect}`,
    ids: IDS,
    runs: 3,
    lacks: dialect === "postgres" ? [] : ["text[]", "integer[]"],
    mayRefuse: { items: 0.5, graphs: 0.2 },
    open: () => open(dialect),
  });
}
