// Drizzle on an empty database of each kind that is here.
import { randomBytes } from "node:crypto";
import { createClient } from "@libsql/client";
import type { DrizzleConfig } from "drizzle-orm";
import { drizzle as onLibsql } from "drizzle-orm/libsql";
import { drizzle as onMysql } from "drizzle-orm/mysql2";
import { drizzle as onPostgres } from "drizzle-orm/node-postgres";
import mysql from "mysql2/promise";
import pg from "pg";
import { databases } from "../../support/databases.ts";

const { MYSQL_URL, REQUIRE_MYSQL } = process.env;
if (REQUIRE_MYSQL && !MYSQL_URL) {
  throw new Error("REQUIRE_MYSQL is set and MYSQL_URL is not. Run the tests with scripts/with-mariadb.sh.");
}

export type DialectName = "sqlite" | "postgres" | "mysql";

export const dialects: DialectName[] = [...databases.map(({ name }) => name), ...(MYSQL_URL ? ["mysql" as const] : [])];

/** An empty database that nothing else uses. In MySQL, its text ignores case, accents and trailing spaces. */
export async function createDatabase(dialect: DialectName): Promise<{ url: string; drop(): Promise<void> }> {
  if (dialect !== "mysql") return databases.find(({ name }) => name === dialect).create();
  const name = `speaksfor_${randomBytes(8).toString("hex")}`;
  const server = await mysql.createConnection(MYSQL_URL);
  await server.query(`create database ${name} character set utf8mb4 collate utf8mb4_unicode_ci`);
  const drop = async () => void (await server.query(`drop database ${name}`).finally(() => server.end()));
  return { url: new URL(`/${name}`, MYSQL_URL).href, drop };
}

function connect(dialect: DialectName, url: string, config: object) {
  if (dialect === "sqlite") {
    const client = createClient({ url: url.replace("sqlite:", "file:") });
    const run = async (text: string, args = []) => (await client.execute({ sql: text, args })).rows;
    return { db: onLibsql(client, config), run, end: () => client.close() };
  }
  if (dialect === "postgres") {
    // The JIT takes far longer to compile a query of many rules than it takes to run.
    const pool = new pg.Pool({ connectionString: url, max: 4, options: "-c jit=off" }).on("error", () => {});
    const run = async (text: string, values = []) => (await pool.query(text, values)).rows;
    return { db: onPostgres(pool, config), run, end: () => pool.end() };
  }
  const pool = mysql.createPool({ uri: url, connectionLimit: 4, supportBigNumbers: true });
  const run = async (text: string, values = []) => (await pool.query(text, values))[0];
  return { db: onMysql(pool, { mode: "default", ...config }), run, end: () => pool.end() };
}

/** `run` sends text and values straight to the driver. */
export async function openDrizzle(dialect: DialectName, config: DrizzleConfig<Record<string, unknown>> = {}) {
  const { url, drop } = await createDatabase(dialect);
  // biome-ignore lint/suspicious/noExplicitAny: one test serves three dialects, whose types differ
  const { db, run, end }: any = connect(dialect, url, config);
  const close = async () => {
    await end();
    await drop();
  };
  return { db, run, close, url };
}
