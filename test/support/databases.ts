// The databases that a suite runs on: `describe.each(databases)("$name", (database) => ...)`.
import { randomBytes } from "node:crypto";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Kysely, PostgresDialect, SqliteDialect } from "kysely";
import Sqlite from "libsql";
import pg from "pg";

/** An empty database that nothing else uses. */
export interface Scratch {
  /** As `openDirectory` takes it. Other processes can open it too. */
  url: string;
  /** A connection, as an app would have. */
  // biome-ignore lint/suspicious/noExplicitAny: each test makes its own tables
  db: Kysely<any>;
  /** Closes `db` and deletes the database. */
  drop(): Promise<void>;
}

export interface Database {
  name: "sqlite" | "postgres";
  create(): Promise<Scratch>;
}

const sqlite: Database = {
  name: "sqlite",
  async create() {
    const folder = mkdtempSync(join(tmpdir(), "speaksfor-"));
    const file = join(folder, "scratch.db");
    const db = new Kysely({ dialect: new SqliteDialect({ database: new Sqlite(file) }) });
    return {
      url: `sqlite:${file}`,
      db,
      async drop() {
        await db.destroy();
        rmSync(folder, { recursive: true, force: true });
      },
    };
  },
};

/** Scratch databases on the server at this address. */
export function postgresAt(server: string): Database {
  async function administer(statement: string): Promise<void> {
    const client = new pg.Client({ connectionString: server });
    await client.connect();
    await client.query(statement).finally(() => client.end());
  }
  return {
    name: "postgres",
    async create() {
      const name = `speaksfor_${randomBytes(8).toString("hex")}`;
      await administer(`create database ${name}`);
      const url = new URL(server);
      url.pathname = `/${name}`;
      // An idle connection reports an error when its database is dropped.
      const pool = new pg.Pool({ connectionString: url.href, max: 4 }).on("error", () => {});
      const db = new Kysely({ dialect: new PostgresDialect({ pool }) });
      return {
        url: url.href,
        db,
        async drop() {
          await db.destroy();
          await administer(`drop database ${name} with (force)`);
        },
      };
    },
  };
}

const { DATABASE_URL, REQUIRE_POSTGRES } = process.env;
if (REQUIRE_POSTGRES && !DATABASE_URL) {
  throw new Error("REQUIRE_POSTGRES is set and DATABASE_URL is not. Run the tests with scripts/with-postgres.sh.");
}

/** SQLite always, and PostgreSQL when `DATABASE_URL` is set. */
export const databases: readonly Database[] = DATABASE_URL ? [sqlite, postgresAt(DATABASE_URL)] : [sqlite];
