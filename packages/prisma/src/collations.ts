// Finds the text columns whose collation takes different texts for equal. A Prisma schema does not show collations,
// and a Prisma query cannot choose one.
import type { PrismaColumn, Provider } from "./schema.ts";

export type RawQuery = (text: string) => PromiseLike<unknown>;

const CATALOGS = {
  postgresql: `SELECT relname::text AS "table", attname::text AS "column" FROM pg_catalog.pg_attribute
    JOIN pg_catalog.pg_class ON pg_class.oid = attrelid
    JOIN pg_catalog.pg_collation ON pg_collation.oid = attcollation WHERE NOT collisdeterministic`,
  mysql: `SELECT table_name AS \`table\`, column_name AS \`column\` FROM information_schema.columns
    WHERE table_schema = database() AND collation_name IN ('utf8mb4_nopad_bin', 'utf8mb4_0900_bin')`,
};

const quote = (name: string): string => `"${name.replaceAll('"', '""')}"`;
const textOf = (value: unknown): string => (value instanceof Uint8Array ? Buffer.from(value).toString() : `${value}`);

/** SQLite's catalog has no collations. A compound query takes on that of its first part. */
async function isLooseInSqlite(query: RawQuery, { table, dbName }: PrismaColumn): Promise<boolean> {
  const texts = ["a", "A", "a "].map((text) => `UNION SELECT '${text}'`).join(" ");
  const rows = await query(`SELECT t.${quote(dbName)} FROM ${quote(table)} AS t WHERE 0 ${texts}`);
  return (rows as unknown[]).length !== 3;
}

export async function findLooseColumns(
  provider: Provider,
  query: RawQuery,
  columns: readonly PrismaColumn[],
): Promise<Set<PrismaColumn>> {
  const texts = columns.filter(({ kind }) => kind === "text");
  if (provider === "sqlite") {
    const answers = await Promise.all(texts.map((column) => isLooseInSqlite(query, column)));
    return new Set(texts.filter((_, at) => answers[at]));
  }
  const rows = (await query(CATALOGS[provider])) as { table: unknown; column: unknown }[];
  const found = new Set(rows.map(({ table, column }) => `${textOf(table)}\0${textOf(column)}`));
  // PostgreSQL is asked for the loose ones, which are rare, and MySQL for the exact ones.
  return new Set(texts.filter(({ table, dbName }) => found.has(`${table}\0${dbName}`) === (provider === "postgresql")));
}
