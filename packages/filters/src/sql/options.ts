// Where a type's attributes are in the database.
import { checkKeys, checkRecord, invalidArgument, unknownName } from "@speaksfor/core";
import { type Column, type ColumnType, type Declared, type Dialect, LIST_TYPES } from "./dialect.ts";
import { mysql } from "./mysql.ts";
import { postgres } from "./postgres.ts";
import { sqlite } from "./sqlite.ts";

/** A column's name, as in `owner_id` or `documents.owner_id`, or that with its type. */
export type SqlColumn =
  | string
  | {
      name?: string;
      /**
       * For an id, a key, a scope, a subject or a list in a column of such a type. The rows are the same without it,
       * but PostgreSQL needs it to use the column's index, and keys of one type are compared quicker.
       */
      type?: ColumnType;
    };

/** Where the rows of a related type are. */
export interface SqlTable {
  /** The default is the type's name. */
  table?: string;
  /** By attribute, key and `id`. One that is left out has a column of its own name. */
  columns?: Readonly<Record<string, SqlColumn>>;
}

export interface KyselyOptions {
  dialect: "sqlite" | "postgres" | "mysql";
  /** By attribute, and `id`. One that is left out has a column of its own name. */
  columns?: Readonly<Record<string, SqlColumn>>;
  /** The table or alias of each column that names none. */
  table?: string;
  /** By type, for the rows that relations lead to. The listed type's default is `table` and `columns`. */
  tables?: Readonly<Record<string, SqlTable>>;
}

export interface SqlOptions extends KyselyOptions {
  /** The number of PostgreSQL's first `$n`, where the query has values of its own before it. The default is 1. */
  firstParameter?: number;
}

export interface NamedSqlOptions extends KyselyOptions {
  /** The sign before each placeholder's name. The names of two conditions never clash. */
  named: ":" | "$" | "@";
}

export const DIALECTS: Readonly<Record<Dialect["name"], Dialect>> = { sqlite, postgres, mysql };
const COLUMN_TYPES = ["integer", "uuid", "text", ...LIST_TYPES];

function readPath(name: unknown, what: string): string[] {
  const path = typeof name === "string" ? name.split(".") : [""];
  if (path.some((part) => part === "" || part.includes("\0"))) throw invalidArgument(`${what} must be a name`);
  return path;
}

/** Where the rows of one type are. */
export interface Table {
  /** Quoted. Undefined where the options name none. */
  name: string | undefined;
  /** In a query of our own the table has an `alias`, which replaces any table that a column names. */
  toColumn(name: string, alias?: string, declared?: Declared): Column;
}

function readTable(dialect: Dialect, { table, columns = {} }: SqlTable, where: string): Table {
  const quote = (path: string[]): string => path.map(dialect.quote).join(".");
  const name = table === undefined ? undefined : quote(readPath(table, `${where}table`));
  const known = new Map<string, { path: string[]; type: ColumnType | undefined }>();
  checkRecord(`${where}columns`, columns);
  for (const [attribute, given] of Object.entries(columns)) {
    const what = `${where}columns.${attribute}`;
    const column = typeof given === "string" ? { name: given } : given;
    checkKeys(what, column, ["name", "type"]);
    const { name = attribute, type } = column;
    if (type !== undefined && !COLUMN_TYPES.includes(type)) {
      // The nearest name would mislead: "int" is as near to "text" as to "integer".
      const expected = COLUMN_TYPES.map((each) => `"${each}"`).join(", ");
      throw invalidArgument(`${what}: unknown type ${JSON.stringify(String(type))}; expected ${expected}`);
    }
    known.set(attribute, { path: readPath(name, what), type });
  }
  const toColumn: Table["toColumn"] = (attribute, alias) => {
    const { path, type } = known.get(attribute) ?? { path: [attribute], type: undefined };
    if (alias !== undefined) return { sql: `${alias}.${quote(path.slice(-1))}`, type };
    return { sql: path.length > 1 || name === undefined ? quote(path) : `${name}.${quote(path)}`, type };
  };
  return { name, toColumn };
}

export interface Schema {
  dialect: Dialect;
  /** The listed rows, as the app's query names them. */
  listed: Table;
  findTable(type: string): Table;
}

/** `listedType` is known only of a filter that follows relations. */
export function readOptions(
  options: KyselyOptions,
  caller: string,
  ownKeys: readonly string[],
  listedType: string | undefined,
): Schema {
  checkKeys(`The options of ${caller}`, options, ["dialect", "columns", "table", "tables", ...ownKeys]);
  if (!Object.hasOwn(DIALECTS, options.dialect)) {
    throw invalidArgument(`${caller}: ${unknownName("dialect", String(options.dialect), Object.keys(DIALECTS))}`);
  }
  const dialect = DIALECTS[options.dialect];
  let listed = readTable(dialect, options, `${caller}: `);
  const tables = new Map<string, Table>(listedType === undefined ? [] : [[listedType, listed]]);
  if (options.tables !== undefined) checkRecord(`${caller}: tables`, options.tables);
  for (const [type, table] of Object.entries(options.tables ?? {})) {
    checkKeys(`${caller}: tables.${type}`, table, ["table", "columns"]);
    const columns = table.columns ?? (type === listedType ? options.columns : undefined);
    tables.set(type, readTable(dialect, { table: table.table, columns }, `${caller}: tables.${type}.`));
    if (type !== listedType) continue;
    // One `tables` can then serve the lists of every type.
    listed = readTable(dialect, { table: options.table, columns: { ...columns, ...options.columns } }, `${caller}: `);
  }
  return { dialect, listed, findTable: (type) => tables.get(type) ?? readTable(dialect, {}, "") };
}
