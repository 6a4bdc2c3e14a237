// The agreement suite on Drizzle. Each kind of id gets other modes of the columns, and text that folds.
import { fromDrizzle } from "speaksfor/drizzle";
import { describeAgreement } from "./agreement.ts";
import { type DialectName, dialects, openDrizzle } from "./databases.ts";
import { cores, createTable, makeTable } from "./drizzle-tables.ts";
import { describeTables, SIZES } from "./tables.ts";

const IDS = ["text", "integer", "uuid"] as const;
const { sqlite: lite, postgres: pg, mysql: my } = cores;
const size = pg.pgEnum("size", SIZES);

/** For each kind of column, its forms. The nth kind of id takes the nth, round the list. */
const FORMS = {
  sqlite: () => ({
    text: [lite.text()],
    integer: [lite.integer()],
    uuid: [lite.text({ length: 36 })],
    // The driver throws on an integer beyond 2^53.
    bigint: [lite.text()],
    float: [lite.real()],
    decimal: [lite.numeric(), lite.numeric({ mode: "number" })],
    boolean: [lite.integer({ mode: "boolean" }), lite.integer()],
    timestamp: [lite.integer({ mode: "timestamp_ms" }), lite.text(), lite.integer({ mode: "timestamp" })],
    date: [lite.integer({ mode: "timestamp" }), lite.integer(), lite.text()],
    enum: [lite.text({ enum: SIZES })],
    "text[]": [lite.text({ mode: "json" })],
    "integer[]": [lite.text({ mode: "json" })],
  }),
  postgres: () => ({
    text: [pg.text(), pg.varchar({ length: 60 }), pg.customType({ dataType: () => "text" })()],
    integer: [pg.smallint(), pg.integer(), pg.bigint({ mode: "number" })],
    uuid: [pg.char({ length: 36 }), pg.uuid(), pg.uuid()],
    bigint: [pg.bigint({ mode: "bigint" })],
    float: [pg.doublePrecision(), pg.real()],
    decimal: [pg.numeric(), pg.numeric({ mode: "number" })],
    boolean: [pg.boolean()],
    timestamp: [
      pg.timestamp({ withTimezone: true }),
      pg.timestamp(),
      pg.timestamp({ mode: "string", withTimezone: true }),
    ],
    date: [pg.date(), pg.date({ mode: "date" }), pg.bigint({ mode: "number" })],
    enum: [size()],
    "text[]": [pg.text().array(), pg.jsonb(), pg.varchar({ length: 60 }).array()],
    "integer[]": [pg.integer().array(), pg.bigint({ mode: "bigint" }).array(), pg.json()],
  }),
  mysql: () => ({
    text: [my.varchar({ length: 60 }), my.text()],
    integer: [my.tinyint(), my.int(), my.bigint({ mode: "number" })],
    uuid: [my.char({ length: 36 })],
    bigint: [my.bigint({ mode: "bigint" })],
    float: [my.double(), my.float()],
    decimal: [my.decimal({ precision: 30, scale: 4 }), my.decimal({ precision: 30, scale: 4, mode: "number" })],
    boolean: [my.boolean(), my.tinyint()],
    timestamp: [my.datetime({ fsp: 3 }), my.datetime({ fsp: 6, mode: "string" })],
    date: [my.date({ mode: "string" }), my.datetime(), my.bigint({ mode: "number" })],
    enum: [my.mysqlEnum(SIZES)],
    "text[]": [my.json()],
    "integer[]": [my.json()],
  }),
};

const FOLDING = { sqlite: ["collate nocase", "collate rtrim"], postgres: ["collate folded", ""], mysql: [""] };

/** A value of the suite, as an app would give it to this column. */
function toValue(dialect: DialectName, column, value) {
  if (value === null || value === undefined) return null;
  const { dataType, baseColumn } = column;
  if (baseColumn?.dataType === "bigint") return value.map(BigInt);
  if (dataType === "number") return value instanceof Date ? value.getTime() / 1000 : Number(value);
  if (dataType !== "string") return value;
  if (!(value instanceof Date)) return String(value);
  return dialect === "mysql"
    ? value
        .toISOString()
        .replace(/T00:00:00.000Z|Z/, "")
        .replace("T", " ")
    : value.toISOString();
}

async function open(dialect: DialectName) {
  const opened = await openDrizzle(dialect, { casing: "snake_case" });
  const { db, run, close } = opened;
  if (dialect === "postgres") {
    await run("create collation folded (provider = icu, locale = 'und-u-ks-level1', deterministic = false)");
    await run(`create type size as enum ('${SIZES.join("', '")}')`);
  }
  const tables = {};
  for (const [variant, ids] of IDS.entries()) {
    const pick = (forms) => forms[variant % forms.length];
    for (const [name, kinds] of Object.entries(describeTables(ids))) {
      const columns = Object.fromEntries(
        Object.entries(kinds).map(([key, kind]) => [key, pick(FORMS[dialect]()[kind])]),
      );
      tables[name] = makeTable[dialect](name, { ...columns, id: columns.id.primaryKey() });
      await createTable(opened, tables[name], (column) =>
        kinds[column.name] === "text" ? pick(FOLDING[dialect]) : "",
      );
      // An index must change no answer.
      for (const key of Object.keys(kinds).filter((each) => /Id$|^(team|key)$/.test(each))) {
        await run(`create index ${name}_${key} on ${name} (${db.dialect.escapeName(key.replace("Id", "_id"))})`);
      }
    }
  }
  return {
    async fill(name, rows) {
      const table = tables[name];
      const convert = (row) =>
        Object.fromEntries(Object.entries(row).map(([key, value]) => [key, toValue(dialect, table[key], value)]));
      await db.delete(table);
      await db.insert(table).values(rows.map(convert));
    },
    connect: (policy, names) =>
      fromDrizzle(db, policy, Object.fromEntries(Object.entries(names).map(([type, name]) => [type, tables[name]]))),
    select: (name, where) => db.select().from(tables[name]).where(where),
    close,
  };
}

for (const dialect of dialects) {
  const mayRefuse = { items: 0.02, graphs: 0.1 };
  describeAgreement({ name: `Drizzle on ${dialect}`, ids: IDS, runs: 3, mayRefuse, open: () => open(dialect) });
}
