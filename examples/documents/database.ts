// The app's own tables, in memory. speaksfor adds none.
import { drizzle, type LibSQLDatabase } from "drizzle-orm/libsql";
import { integer, sqliteTable, text } from "drizzle-orm/sqlite-core";

const id = () => integer().primaryKey({ autoIncrement: true });
const flag = () => integer({ mode: "boolean" }).notNull().default(false);

export const orgs = sqliteTable("orgs", { id: id(), name: text().notNull(), plan: text().notNull() });
export const members = sqliteTable("members", {
  id: id(),
  orgId: integer().notNull(),
  user: text().notNull(),
  admin: flag(),
});
export const teams = sqliteTable("teams", { id: id(), orgId: integer().notNull(), name: text().notNull() });
export const teamMembers = sqliteTable("teamMembers", {
  id: id(),
  teamId: integer().notNull(),
  user: text().notNull(),
});
export const folders = sqliteTable("folders", {
  id: id(),
  orgId: integer().notNull(),
  parentId: integer(),
  name: text().notNull(),
});
export const pages = sqliteTable("pages", {
  id: id(),
  folderId: integer().notNull(),
  owner: text().notNull(),
  private: flag(),
  title: text().notNull(),
  body: text().notNull().default(""),
});
export const shares = sqliteTable("shares", {
  id: id(),
  folderId: integer(),
  pageId: integer(),
  user: text(),
  teamId: integer(),
  writes: flag(),
  until: integer({ mode: "timestamp_ms" }),
});

export type Database = LibSQLDatabase;

export async function openDatabase(): Promise<Database> {
  const db = drizzle(":memory:");
  const key = "id integer primary key autoincrement";
  await db.$client.executeMultiple(`
    create table orgs (${key}, name text not null, plan text not null);
    create table members (${key}, orgId integer not null, user text not null, admin integer not null);
    create table teams (${key}, orgId integer not null, name text not null);
    create table teamMembers (${key}, teamId integer not null, user text not null);
    create table folders (${key}, orgId integer not null, parentId integer, name text not null);
    create table pages (${key}, folderId integer not null, owner text not null, private integer not null, title text not null, body text not null);
    create table shares (${key}, folderId integer, pageId integer, user text, teamId integer, writes integer not null, until integer);
    create index members_by_org on members (orgId);
    create index members_by_team on teamMembers (teamId);
    create index folders_by_parent on folders (parentId);
    create index pages_by_folder on pages (folderId);
    create index shares_by_folder on shares (folderId);
    create index shares_by_page on shares (pageId);`);
  return db;
}
