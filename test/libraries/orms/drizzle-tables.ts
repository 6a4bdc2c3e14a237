// Drizzle's tables from a list of columns, on any of its dialects.
import { getTableColumns, getTableName, sql } from "drizzle-orm";
import * as my from "drizzle-orm/mysql-core";
import * as pg from "drizzle-orm/pg-core";
import * as lite from "drizzle-orm/sqlite-core";

export const cores = { sqlite: lite, postgres: pg, mysql: my };
export const makeTable = { sqlite: lite.sqliteTable, postgres: pg.pgTable, mysql: my.mysqlTable };

/** What drizzle-kit would run. `describe` may add to a column's type. */
export async function createTable({ db, run }, table, describe = (_column) => "") {
  const { dialect } = db;
  const columns = Object.values(getTableColumns(table)).map((column) => {
    const name = dialect.escapeName(dialect.casing.getColumnCasing(column));
    return `${name} ${column.getSQLType()} ${describe(column)} ${column.primary ? "primary key" : ""}`;
  });
  await run(`create table ${dialect.sqlToQuery(sql`${table}`).sql} (${columns.join(", ")})`).catch((error) => {
    throw new Error(`${getTableName(table)}: ${error.message}`);
  });
}
