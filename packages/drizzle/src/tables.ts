// Drizzle's database and tables, as a mapping knows them.
import { mistake } from "@speaksfor/core";
import { DIALECTS, type Dialect } from "@speaksfor/filters";
import type { Model } from "@speaksfor/orm";
import { type Column, entityKind, getTableColumns, getTableName, is, type SQL, sql, Table } from "drizzle-orm";
import { compatibilityVersion, npmVersion } from "drizzle-orm/version";
import { type DescribedColumn, describeColumn } from "./columns.ts";

/** A database of any driver, or a transaction. */
export interface DrizzleDatabase {
  select(): unknown;
}

export interface Database {
  dialect: Dialect;
  /** The column's name in the database, which the option `casing` may have changed. */
  nameColumn(column: Column): string;
  select(table: Table, where: SQL): PromiseLike<object[]>;
}

export interface DescribedTable extends Model<DescribedColumn> {
  readonly source: Table;
  /** Quoted, with its schema. */
  readonly path: string;
}

interface Internals {
  dialect?: { casing?: { getColumnCasing(column: Column): string } };
  select(fields?: object): { from(table: Table): { where(condition: SQL): Query } };
}

interface Query extends PromiseLike<object[]> {
  $withCache?(config: false): PromiseLike<object[]>;
}

const PREFIXES = { postgres: "Pg", sqlite: "SQLite", mysql: "MySql" } as const;
const SCHEMA = Symbol.for("drizzle:Schema");
const ORIGINAL_NAME = Symbol.for("drizzle:OriginalName");

/** By the name of its class, so that no dialect's module is loaded. */
function findDialect(entity: object): Dialect | undefined {
  const kind = String(Reflect.get(entity.constructor, entityKind));
  return Object.values(DIALECTS).find(({ name }) => kind.startsWith(PREFIXES[name]));
}

/** Unless it has `supportBigNumbers`, mysql2 rounds a bigint before Drizzle sees it, and a key would name another row. */
const listExactFields = (table: Table): object =>
  Object.fromEntries(
    Object.entries(getTableColumns(table)).map(([key, column]) => [
      key,
      column.dataType === "bigint" ? sql`CONCAT(${column})`.mapWith(column) : column,
    ]),
  );

export function readDatabase(given: DrizzleDatabase): Database {
  // Older ones cannot say what a column is called, and 1.0 describes its columns in another way.
  if (!(compatibilityVersion >= 8 && compatibilityVersion <= 10)) {
    throw mistake("fromDrizzle", `it knows drizzle-orm from 0.34 to 0.45, and this is ${npmVersion}`);
  }
  const db = given as Internals;
  const dialect = db?.dialect && findDialect(db.dialect);
  const casing = db?.dialect?.casing;
  if (!dialect || !casing || typeof db.select !== "function") {
    throw mistake("fromDrizzle", "the first argument must be what drizzle() gives for PostgreSQL, SQLite or MySQL");
  }
  return {
    dialect,
    nameColumn: (column) => casing.getColumnCasing(column),
    select(table, where) {
      const fields = dialect.name === "mysql" ? listExactFields(table) : undefined;
      const query = db.select(fields).from(table).where(where);
      // A row from a cache could allow what is no longer allowed.
      return query.$withCache?.(false) ?? query;
    },
  };
}

/** The schema and the name of a table, or of the table that an alias stands for. */
export const findPath = (table: Table, dialect: Dialect): string =>
  [Reflect.get(table, SCHEMA) ?? [], Reflect.get(table, ORIGINAL_NAME)].flat().map(dialect.quote).join(".");

export function describeTable(source: unknown, dialect: Dialect): DescribedTable | undefined {
  if (!is(source, Table)) return undefined;
  const name = `the table "${getTableName(source)}"`;
  if (findDialect(source) !== dialect) throw mistake("fromDrizzle", `${name} is not one for ${dialect.name}`);
  const columns = Object.entries(getTableColumns(source)).map(([key, each]) => describeColumn(key, each, dialect.name));
  return { name, source, path: findPath(source, dialect), columns };
}
