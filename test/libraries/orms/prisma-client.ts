// A Prisma client for a schema, on an empty database.
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { PrismaLibSql } from "@prisma/adapter-libsql";
import { PrismaMariaDb } from "@prisma/adapter-mariadb";
import { PrismaPg } from "@prisma/adapter-pg";
import { createDatabase, type DialectName } from "./databases.ts";

const here = (path: string) => fileURLToPath(new URL(path, import.meta.url));

/** Gives the client's file. It is kept, out of git, for as long as the schema and Prisma stay the same. */
export function generateClient(dialect: DialectName, models: string): string {
  const schema = `generator client {
  provider = "prisma-client"
  output = "./client"
  importFileExtension = "ts"
}
datasource db {
  provider = "${dialect === "postgres" ? "postgresql" : dialect}"
}
${models}`;
  const hash = createHash("sha256")
    .update(schema)
    .update(readFileSync(here("../node_modules/prisma/package.json")));
  const folder = here(`generated/${hash.digest("hex").slice(0, 16)}`);
  if (!existsSync(folder)) {
    mkdirSync(here("generated"), { recursive: true });
    const draft = mkdtempSync(`${folder}-`);
    try {
      writeFileSync(join(draft, "schema.prisma"), schema);
      // `generate` does not use the schema engine, but would fetch it if none were named.
      const env = { ...process.env, CHECKPOINT_DISABLE: "1", PRISMA_SCHEMA_ENGINE_BINARY: process.execPath };
      const command = [here("../node_modules/prisma/build/index.js"), "generate", "--schema", "schema.prisma"];
      execFileSync(process.execPath, command, { cwd: draft, env, stdio: "pipe" });
      renameSync(draft, folder);
    } catch (error) {
      // Another test file may have been quicker.
      if (!existsSync(folder)) throw error;
    } finally {
      rmSync(draft, { recursive: true, force: true });
    }
  }
  return join(folder, "client/client.ts");
}

function createAdapter(dialect: DialectName, url: string) {
  if (dialect === "sqlite") return new PrismaLibSql({ url: url.replace("sqlite:", "file:"), intMode: "bigint" });
  if (dialect === "postgres") return new PrismaPg({ connectionString: url, max: 4, options: "-c jit=off" });
  const { hostname: host, port, username: user, password, pathname } = new URL(url);
  return new PrismaMariaDb({
    host,
    port: Number(port),
    user,
    password,
    database: pathname.slice(1),
    connectionLimit: 4,
  });
}

/** `statements` make the tables. `another` gives a client of the same database, with other options. */
export async function openPrisma(dialect: DialectName, models: string, statements: string[], options = {}) {
  const { PrismaClient } = await import(pathToFileURL(generateClient(dialect, models)).href);
  const { url, drop } = await createDatabase(dialect);
  const clients = [];
  function another(more: object) {
    clients.push(new PrismaClient({ adapter: createAdapter(dialect, url), ...more }));
    return clients.at(-1);
  }
  const prisma = another(options);
  for (const text of statements) await prisma.$executeRawUnsafe(dialect === "mysql" ? text.replaceAll('"', "`") : text);
  async function close() {
    await Promise.all(clients.map((client) => client.$disconnect()));
    await drop();
  }
  return { prisma, another, close };
}
