import { type Generated, Kysely, type Selectable, SqliteDialect } from "kysely";
import Sqlite from "libsql";

interface Tables {
  projects: { org: string; name: string };
  documents: {
    id: Generated<number>;
    org: string;
    project: string;
    title: string;
    status: Generated<string>;
    notes: Generated<string>;
  };
}
export type Database = Kysely<Tables>;
export type Project = Tables["projects"];
export type Document = Selectable<Tables["documents"]>;

/** The app's own tables, in memory. The directory adds its tables beside them. */
export function openDatabase(): Database {
  const database = new Sqlite(":memory:");
  database.exec(`
    create table projects (org text not null, name text not null, primary key (org, name));
    create table documents (
      id integer primary key autoincrement, -- never used twice, so no old role can reach a new document
      org text not null,
      project text not null,
      title text not null,
      status text not null default 'draft',
      notes text not null default ''
    );
    create index documents_by_scope on documents (org, project);`);
  return new Kysely<Tables>({ dialect: new SqliteDialect({ database }) });
}

export const findProject = (db: Database, org: string, name: string): Promise<Project | undefined> =>
  db.selectFrom("projects").selectAll().where("org", "=", org).where("name", "=", name).executeTakeFirst();

export const findDocument = (db: Database, id: string): Promise<Document | undefined> =>
  db.selectFrom("documents").selectAll().where("id", "=", Number(id)).executeTakeFirst();
