// The two entry points that import their peers, by `import` and by `require`. The checkout's own tests have NestJS 12.
import assert from "node:assert/strict";
import { createRequire } from "node:module";

const require = createRequire(import.meta.url);
const load = process.argv[2] === "import" ? (name) => import(name) : require;

const { Controller, Get, Module } = await load("@nestjs/common");
const { NestFactory } = await load("@nestjs/core");
const { drizzle } = await load("drizzle-orm/libsql");
const { integer, sqliteTable, text } = await load("drizzle-orm/sqlite-core");
const { fromDrizzle } = await load("speaksfor/drizzle");
const { Access, Guard, List, SpeaksforModule } = await load("speaksfor/nest");

const db = drizzle(":memory:");
const docs = sqliteTable("docs", { id: integer().primaryKey(), owner: text() });
await db.$client.executeMultiple(
  "create table docs (id integer primary key, owner text); insert into docs values (1, 'ann'), (2, 'bob')",
);
const policy = {
  version: 1,
  namespaces: ["app"],
  types: { doc: { attributes: { owner: "principal:app" }, permissions: ["read"] } },
  grants: [{ to: ["authenticated"], permissions: ["read"], when: "object.owner == principal.id" }],
};
const data = fromDrizzle(db, policy, { doc: docs });

class Docs {
  all({ filter }) {
    return db.select().from(docs).where(data.where("doc", filter));
  }
  one({ object }) {
    return object;
  }
}
for (const [name, ...decorators] of [
  ["all", Get(), List("doc.read")],
  ["one", Get(":id"), Guard("doc.read")],
]) {
  Access()(Docs.prototype, name, 0);
  const descriptor = Reflect.decorate(
    decorators,
    Docs.prototype,
    name,
    Object.getOwnPropertyDescriptor(Docs.prototype, name),
  );
  Object.defineProperty(Docs.prototype, name, descriptor);
}
Controller("docs")(Docs);
class App {}
const imports = [SpeaksforModule.forRoot({ policy, ...data.loaders, identify: () => ({ id: "app/ann" }) })];
Module({ imports, controllers: [Docs] })(App);

const app = await NestFactory.create(App, { logger: false, abortOnError: false });
await app.listen(0, "127.0.0.1");
try {
  const url = `${await app.getUrl()}/docs`;
  assert.deepEqual(await (await fetch(url)).json(), [{ id: 1, owner: "ann" }]);
  const statuses = await Promise.all([1, 2, "x"].map(async (id) => (await fetch(`${url}/${id}`)).status));
  assert.deepEqual(statuses, [200, 403, 404]);
} finally {
  await app.close();
}
