import { once } from "node:events";
import { sql } from "kysely";
import { loadPolicy } from "speaksfor";
import { withTestIssuers } from "speaksfor/testing";
import request from "supertest";
import { createApp } from "./app.ts";
import { openDatabase } from "./database.ts";
import { seed } from "./seed.ts";

const { policy, issuers } = await withTestIssuers(await loadPolicy("examples/documents/policy.yaml"));
const db = openDatabase();
const { app, directory, monitor } = await createApp(policy, db);
app.silent = true;
await seed(db, directory);
const server = app.listen(0, "127.0.0.1");
await once(server, "listening");
afterAll(async () => {
  server.close();
  await directory.close();
  await db.destroy();
});

const as = {};
for (const sub of ["ann", "bob", "carol", "dave", "eve", "zoe"]) {
  as[sub] = request.agent(server).auth(await issuers.login.sign({ sub }), { type: "bearer" });
}

describe("the list", () => {
  let rows;
  beforeAll(async () => {
    rows = await db.selectFrom("documents").select(["id", "org", "project", "status"]).orderBy("id").execute();
    expect(rows).toHaveLength(100_000);
  });

  test.each([
    ["ann", 50_000], // an org's admin
    ["bob", 5714], // two projects, and what is published in his group's
    ["carol", 1714], // the group's project alone
    ["dave", 2], // shared with him
    ["eve", 0],
  ])("gives %s, page by page, the %i rows that `can` allows", async (sub, count) => {
    const caller = await monitor.caller({ identity: await issuers.login.sign({ sub }) });
    const allowed = rows.filter((row) => caller.can("document.read", row)).map(({ id }) => id);
    expect(allowed).toHaveLength(count);

    const listed = [];
    for (let after = 0; after !== undefined; ) {
      const { body } = await as[sub].get("/documents").query({ after, limit: 1000 }).expect(200);
      expect(body.total).toBe(count);
      expect(body.items).toHaveLength(Math.min(1000, count - listed.length));
      listed.push(...body.items.map(({ id }) => id));
      after = body.next;
    }
    expect(listed.join()).toBe(allowed.join());
  });

  test("refuses a stranger, and a bad page", async () => {
    await request(server).get("/documents").expect(401);
    for (const query of ["limit=0", "limit=1001", "limit=x", "after=x", "after=1&after=2"]) {
      await as.bob.get(`/documents?${query}`).expect(400);
    }
  });
});

test("each caller gets the fields and operations that are theirs, in the list too", async () => {
  const ann = (await as.ann.get("/documents/1").expect(200)).body;
  expect(ann).toMatchObject({ notes: "Looks fine", operations: expect.arrayContaining(["share", "move"]) });
  const dave = (await as.dave.get("/documents/1").expect(200)).body;
  const seen = { id: 1, org: "acme", project: "p1", title: "Document 1", status: "published", operations: ["read"] };
  expect(dave).toEqual(seen);
  expect((await as.dave.get("/documents")).body.items[0]).toEqual(seen);
});

test("another tenant's document looks like a missing one", async () => {
  const hidden = await as.zoe.get("/documents/1").expect(404);
  for (const id of ["999999", "x", "1.5"]) await as.zoe.get(`/documents/${id}`).expect(404, hidden.body);
  await as.zoe.patch("/documents/1").send({ title: "Mine" }).expect(404);
});

test("a write touches only the caller's fields", async () => {
  await as.bob.patch("/documents/51").send({ title: "Plan" }).expect(200);
  const refused = await as.bob.patch("/documents/51").send({ title: "Lost", notes: "Great" }).expect(403);
  expect(refused.body).toMatchObject({ code: "forbidden_field", fields: ["notes"] });
  for (const body of [{}, { id: 5 }, { title: 5 }, { status: "gone" }, []]) {
    await as.bob.patch("/documents/51").send(body).expect(400);
  }
  expect((await as.ann.get("/documents/51")).body).toMatchObject({ title: "Plan", notes: "Looks fine" });
});

test("the maker of a project owns it, and a move takes an owner of both projects", async () => {
  await as.dave.post("/orgs/acme/projects").send({ name: "mars" }).expect(403);
  for (const name of ["mars", "venus"]) await as.bob.post("/orgs/acme/projects").send({ name }).expect(201);
  await as.carol.post("/orgs/acme/projects").send({ name: "mars" }).expect(409);
  await as.carol.post("/orgs/acme/projects/mars/documents").send({ title: "Rover" }).expect(403);
  const { id } = (await as.bob.post("/orgs/acme/projects/mars/documents").send({ title: "Rover" }).expect(201)).body;

  await as.bob.patch(`/documents/${id}`).send({ project: "p1" }).expect(403);
  await as.bob.patch("/documents/1").send({ project: "mars" }).expect(403);
  await as.bob.patch(`/documents/${id}`).send({ project: "venus" }).expect(200);
  await as.ann.patch(`/documents/${id}`).send({ project: "pluto" }).expect(400);
  await as.ann.patch(`/documents/${id}`).send({ org: "zeta" }).expect(403);
  expect((await as.ann.get(`/documents/${id}`)).body).toMatchObject({ org: "acme", project: "venus" });
});

test("no project or document is saved without its maker's role", async () => {
  // The log is the last of what the directory writes.
  await sql`create trigger fault before insert on speaksfor_log begin select raise(abort, 'full'); end`.execute(db);
  const answers = [
    await as.bob.post("/orgs/acme/projects").send({ name: "lost" }),
    await as.bob.post("/orgs/acme/projects/p1/documents").send({ title: "Orphan" }),
  ];
  await sql`drop trigger fault`.execute(db);
  expect(answers.map(({ serverError }) => serverError)).toEqual([true, true]);
  expect(await db.selectFrom("projects").selectAll().where("name", "=", "lost").execute()).toEqual([]);
  expect(await db.selectFrom("documents").selectAll().where("title", "=", "Orphan").execute()).toEqual([]);
});

test("an author shares a document, which shows once it is published, and takes it back", async () => {
  await as.bob.put("/documents/1/viewers/eve").expect(403);
  const { id } = (await as.bob.post("/orgs/acme/projects/p1/documents").send({ title: "Memo" }).expect(201)).body;
  await as.bob.put(`/documents/${id}/viewers/e*`).expect(400);
  await as.bob.put(`/documents/${id}/viewers/eve`).expect(204);
  await as.eve.get(`/documents/${id}`).expect(404);
  await as.bob.patch(`/documents/${id}`).send({ status: "published" }).expect(200);
  expect((await as.eve.get("/documents")).body).toMatchObject({ total: 1, items: [{ id }] });
  await as.bob.delete(`/documents/${id}/viewers/eve`).expect(204);
  await as.eve.get(`/documents/${id}`).expect(404);
});

test("an org's admin manages its roles and its group, and nobody else does", async () => {
  const change = (who, one) => as[who].post("/admin/changes").send({ changes: [one] });
  const assign = { action: "assign", to: ["login/eve"], role: "editor", scope: ["acme", "p5"] };
  const join = { action: "addMember", group: "group:login/acme", member: "login/eve" };
  for (const [one, path] of [
    [assign, "/documents/5"],
    [join, "/documents/3"],
  ]) {
    for (const who of ["zoe", "bob"]) await change(who, one).expect(403);
    await as.eve.get(path).expect(404);
    await change("ann", one).expect(200);
    await as.eve.get(path).expect(200);
  }
});
