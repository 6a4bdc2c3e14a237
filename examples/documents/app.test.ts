import request from "supertest";
import { createApp } from "./app.ts";
import { members, openDatabase } from "./database.ts";
import { PEOPLE, seed } from "./seed.ts";

const [PRODUCT, LAUNCH, ASSETS, DEALS, ARCHIVE, RESEARCH] = [1, 2, 3, 4, 5, 6];
const [PLAN, DOUBTS, PRESS_KIT, PRICES, FINDINGS] = [1, 2, 3, 4, 5];
let as;
let db;

beforeEach(async () => {
  db = await openDatabase();
  await seed(db);
  const listener = (await createApp(db)).callback();
  as = { nobody: request(listener) };
  for (const name of Object.keys(PEOPLE)) {
    as[name] = request.agent(listener);
    await as[name].put(`/session/${name}`).expect(204);
  }
});

const listed = async (name) =>
  (await as[name].get("/pages").expect(200)).body.items.map(({ id }) => id).filter((id) => id <= FINDINGS);

test("each person's list is what they can open, and a forged cookie is nobody", async () => {
  const expected = {
    ann: [PLAN, PRESS_KIT, PRICES],
    bob: [PLAN, DOUBTS, PRESS_KIT],
    cy: [PRICES],
    gus: [PRESS_KIT],
    zoe: [FINDINGS],
    operator: [],
  };
  for (const [name, ids] of Object.entries(expected)) {
    expect([name, await listed(name)]).toEqual([name, ids]);
    for (let id = PLAN; id <= FINDINGS; id++) await as[name].get(`/pages/${id}`).expect(ids.includes(id) ? 200 : 404);
  }
  await as.nobody.get(`/pages/${PLAN}`).set("Cookie", "user=ann").expect(401);
  await as.ann.get("/pages/abc").expect(404);
  await as.ann.get("/pages?after=abc").expect(400);
});

test("a folder moves only for who may share it, to where they may write, and stays a tree", async () => {
  const move = (name, id, parentId) => as[name].patch(`/folders/${id}`).send({ parentId });
  await move("bob", ASSETS, PRODUCT).expect(403);
  await move("cy", LAUNCH, DEALS).expect(404);
  await move("ann", LAUNCH, RESEARCH).expect(403);
  await move("ann", PRODUCT, ASSETS).expect(409);
  await move("ann", PRODUCT, PRODUCT).expect(409);
  await as.zoe.post(`/folders/${RESEARCH}/shares`).send({ user: "ann", writes: true }).expect(201);
  await move("ann", LAUNCH, RESEARCH).expect(409);
  await as.ann.patch(`/folders/${LAUNCH}`).send({ name: "x" }).expect(400);
  await move("ann", LAUNCH, ARCHIVE).expect(204);
  expect([await listed("bob"), await listed("cy")]).toEqual([[DOUBTS], [PLAN, PRESS_KIT, PRICES]]);
});

test("an editor can neither share a page, make it private, nor take it over", async () => {
  await as.bob.patch(`/pages/${PLAN}`).send({ body: "June" }).expect(204);
  await as.bob.patch(`/pages/${PLAN}`).send({ private: true }).expect(403);
  await as.bob.patch(`/pages/${PLAN}`).send({ owner: "bob" }).expect(400);
  await as.bob.post(`/pages/${PLAN}/shares`).send({ user: "gus" }).expect(403);
  await as.gus.patch(`/pages/${PRESS_KIT}`).send({ body: "" }).expect(403);
  await as.gus.post(`/folders/${ASSETS}/pages`).send({ title: "x" }).expect(404);
});

test("an admin cannot make another's page private, which they could not undo", async () => {
  await as.ann.patch(`/pages/${PRICES}`).send({ private: true }).expect(403);
  await as.cy.patch(`/pages/${PRICES}`).send({ private: true }).expect(204);
});

test("a share is with one person or one of the org's teams, and is removed only where it was made", async () => {
  for (const body of [{ writes: true }, { user: "eve" }, { user: "cy", teamId: 1 }, { teamId: 9 }])
    await as.ann.post(`/pages/${PLAN}/shares`).send(body).expect(400);
  await as.zoe.post(`/pages/${FINDINGS}/shares`).send({ teamId: 1 }).expect(400);
  const { body: share } = await as.bob.post(`/pages/${DOUBTS}/shares`).send({ user: "cy" }).expect(201);
  await as.zoe.delete(`/pages/${FINDINGS}/shares/${share.id}`);
  await as.cy.get(`/pages/${DOUBTS}`).expect(200);
});

test("the sharing dialog lists everyone who has access, however many", async () => {
  const admins = Array.from({ length: 120 }, (_, index) => ({ orgId: 1, user: `admin${index}`, admin: true }));
  await db.insert(members).values(admins);
  const { people } = (await as.ann.get(`/pages/${PRESS_KIT}/shares`).expect(200)).body;
  expect(people).toHaveLength(123);
  expect(people.slice(-2)).toEqual([
    { user: "bob", writes: true },
    { user: "gus", writes: false },
  ]);
});

test("a guest who adds a page cannot pass it on, hide it, or keep it", async () => {
  const { body: share } = await as.ann.post(`/folders/${LAUNCH}/shares`).send({ user: "gus", writes: true });
  const { id } = (await as.gus.post(`/folders/${LAUNCH}/pages`).send({ title: "Notes" }).expect(201)).body;
  await as.gus.patch(`/pages/${id}`).send({ body: "Mine" }).expect(204);
  await as.gus.patch(`/pages/${id}`).send({ private: true }).expect(403);
  await as.gus.get(`/pages/${id}/shares`).expect(403);
  await as.gus.post(`/pages/${id}/shares`).send({ user: "zoe" }).expect(403);
  await as.ann.delete(`/folders/${LAUNCH}/shares/${share.id}`).expect(204);
  await as.gus.get(`/pages/${id}`).expect(404);
  expect((await as.gus.get(`/pages?folder=${LAUNCH}`)).body.items).toEqual([]);
});

test("a guest's share ends", async () => {
  await as.gus.get(`/pages/${PRESS_KIT}`).expect(200);
  const { now } = Date;
  Date.now = () => now() + 8 * 86_400_000;
  try {
    await as.gus.get(`/pages/${PRESS_KIT}`).expect(404);
    expect(await listed("gus")).toEqual([]);
  } finally {
    Date.now = now;
  }
});

test("the plan holds an export back, and says so only to those who could otherwise have it", async () => {
  expect((await as.bob.get(`/pages/${PLAN}/export`).expect(402)).body.code).toBe("upgrade_required");
  await as.cy.get(`/pages/${PLAN}/export`).expect(404);
  await as.bob.patch("/orgs/1").send({ plan: "pro" }).expect(403);
  await as.ann.patch("/orgs/1").send({ plan: "pro" }).expect(204);
  await as.bob.get(`/pages/${PLAN}/export`).expect(200, "# Launch plan\n\nShip in May.\n");
});
