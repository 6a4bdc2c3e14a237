// An app whose roles are rows of its own tables.
import { createClient } from "@libsql/client";
import { sql } from "drizzle-orm";
import { drizzle as onLibsql } from "drizzle-orm/libsql";
import { drizzle as onPostgres } from "drizzle-orm/node-postgres";
import * as postgres from "drizzle-orm/pg-core";
import * as sqlite from "drizzle-orm/sqlite-core";
import express from "express";
import { definePolicy } from "speaksfor";
import { fromDrizzle } from "speaksfor/drizzle";
import { authorize } from "speaksfor/express";
import request from "supertest";
import { databases } from "../../../test/support/databases.ts";

const policy = definePolicy({
  version: 1,
  namespaces: ["app"],
  types: {
    project: {
      permissions: ["read", "delete"],
      roles: { owner: ["read", "delete"] },
      relations: { members: { many: "member", key: "projectId" } },
    },
    member: { attributes: { person: "principal:app", role: "string" } },
  },
  assignments: [
    {
      to: ["authenticated"],
      type: "project",
      role: "owner",
      when: "object.members.exists(member, member.person == principal.id && member.role == 'owner')",
    },
  ],
});

describe.each(databases)("$name", (database) => {
  const [core, table] = database.name === "sqlite" ? [sqlite, sqlite.sqliteTable] : [postgres, postgres.pgTable];
  const projects = table("projects", { id: core.integer().primaryKey() });
  const members = table("members", {
    id: core.text(),
    projectId: core.integer(),
    person: core.text(),
    role: core.text(),
  });
  const mapping = { project: projects, member: members };
  let scratch;
  let db;
  let app;

  beforeAll(async () => {
    scratch = await database.create();
    const isSqlite = database.name === "sqlite";
    db = isSqlite ? onLibsql(createClient({ url: scratch.url.replace("sqlite:", "file:") })) : onPostgres(scratch.url);
    // An idle connection reports an error when its database is dropped.
    db.$client.on?.("error", () => {});
    for (const statement of [
      sql`create table projects (id integer primary key)`,
      sql`create table members (id text, "projectId" integer, person text, role text check (role <> 'refused'))`,
    ]) {
      await (isSqlite ? db.run(statement) : db.execute(statement));
    }

    const data = fromDrizzle(db, policy, mapping);
    const auth = authorize({ policy, ...data.loaders, identify: (req) => ({ id: `app/${req.headers.who}` }) });
    app = express().use(auth);
    app.put("/projects/:id", auth.public(), async (req, res) => {
      const [projectId, person] = [Number(req.params.id), req.headers.who];
      const created = db.transaction(async (tx) => {
        await tx.insert(projects).values({ id: projectId });
        await tx.insert(members).values({ id: req.params.id, projectId, person, role: req.query.role });
        // The transaction's own loaders see the role before it is committed.
        const rows = await fromDrizzle(tx, policy, mapping).loaders.related["project.members"](req.params.id);
        if (rows.length !== 1 || req.query.undo) tx.rollback();
      });
      res.sendStatus(
        await created.then(
          () => 201,
          () => 409,
        ),
      );
    });
    app.get("/projects", auth.list("project.read"), async (req, res) => {
      res.json(await db.select().from(projects).where(data.where("project", req.access.filter)));
    });
    app.get("/projects/:id", auth.guard("project.delete"), (req, res) => res.json(req.access.object));
  });
  afterAll(async () => {
    await (db.$client.end ? db.$client.end() : db.$client.close());
    await scratch.drop();
  });
  const get = (who: string, path: string) => request(app).get(path).set("who", who);
  const put = (path: string) => request(app).put(path).set("who", "ann");

  test("a row and its owner's role are created in one transaction, and hold at once", async () => {
    await get("ann", "/projects/1").expect(404);
    await put("/projects/1?role=owner").expect(201);
    await get("ann", "/projects/1").expect(200, { id: 1 });
    await get("ann", "/projects").expect(200, [{ id: 1 }]);
    await get("bob", "/projects/1").expect(403);
    await get("bob", "/projects").expect(200, []);
  });

  test("a rollback leaves neither the row nor the role", async () => {
    const count = async () => [await db.$count(projects), await db.$count(members)];
    const before = await count();
    await put("/projects/2?role=refused").expect(409);
    await put("/projects/2?role=owner&undo=1").expect(409);
    expect(await count()).toEqual(before);
    await get("ann", "/projects/2").expect(404);
  });

  test.each(["abc", "01", "1.0", "99999999999", "99999999999999999999"])("the id %s is not found", async (id) => {
    await get("ann", `/projects/${id}`).expect(404);
  });
});

describe("a wrong mapping is an error at start-up", () => {
  const { integer, text, customType, sqliteTable } = sqlite;
  const db = onLibsql.mock();
  const projects = sqliteTable("projects", { id: integer() });
  const right = { id: integer(), projectId: integer(), person: text(), role: text() };
  const { role: _, ...withoutRole } = right;
  const reversed = customType({ dataType: () => "text", fromDriver: (value) => [...value].reverse().join("") });

  test.each([
    [
      { ...withoutRole, roles: text() },
      /attribute "role" of "member" is not in the table "members".*did you mean "roles"/,
    ],
    [
      { ...right, role: integer({ mode: "boolean" }) },
      /"role" of "member" must be read as string.*integer in the mode boolean/,
    ],
    [{ ...right, role: text({ mode: "json" }) }, /"role" of "member" must be read as string/],
    [{ ...right, projectId: integer({ mode: "timestamp" }) }, /key "projectId" of "member" must be read as an id/],
    [{ ...right, person: reversed() }, /"person" of "member".*a customType with fromDriver/],
  ])("a column (%#)", (columns, message) => {
    expect(() => fromDrizzle(db, policy, { project: projects, member: sqliteTable("members", columns) })).toThrow(
      message,
    );
  });

  test("a table of another dialect, what is no table, and what is no database", () => {
    const member = sqliteTable("members", right);
    const project = postgres.pgTable("projects", { id: postgres.integer() });
    expect(() => fromDrizzle(db, policy, { project, member })).toThrow('the table "projects" is not one for sqlite');
    expect(() => fromDrizzle(db, policy, { project: "projects", member })).toThrow('"project" must be a table');
    for (const other of [undefined, {}, policy]) {
      expect(() => fromDrizzle(other, policy, { project: projects, member })).toThrow("what drizzle() gives");
    }
  });
});
