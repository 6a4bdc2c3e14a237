import { and, eq } from "drizzle-orm";
import { drizzle } from "drizzle-orm/node-postgres";
import { alias, boolean, integer, pgTable, text, timestamp } from "drizzle-orm/pg-core";
import express from "express";
import { definePolicy } from "speaksfor";
import { fromDrizzle } from "speaksfor/drizzle";
import { authorize } from "speaksfor/express";

const policy = definePolicy({
  version: 1,
  strict: true,
  namespaces: ["app"],
  types: { doc: { attributes: { owner: "principal:app", draft: "boolean" }, permissions: ["read"] } },
});
const db = drizzle.mock();
const docs = pgTable("docs", { id: integer().primaryKey(), owner: text(), draft: boolean(), title: text().notNull() });

const data = fromDrizzle(db, policy, { doc: docs });
const auth = authorize({ policy, ...data.loaders });
const app = express().use(auth);
app.get("/docs", auth.list("doc.read"), async (req, res) => {
  const where = and(eq(docs.draft, false), data.where("doc", req.access.filter));
  res.json(await db.select().from(docs).where(where));
  data.where("doc", req.access.filter, alias(docs, "other"));
  // @ts-expect-error: '"docs"' is not assignable
  data.where("docs", req.access.filter);
});
app.get("/docs/:id", auth.guard("doc.read"), (req, res) => {
  res.json(req.access.object.title.length);
  // @ts-expect-error: 'string' is not assignable to type 'number'
  const _title: number = req.access.object.title;
});
await db.transaction(async (tx) => fromDrizzle(tx, policy, { doc: docs }));

const renamed = pgTable("docs", { id: integer(), ownerId: text(), draft: boolean() });
// @ts-expect-error: there is no column owner
fromDrizzle(db, policy, { doc: renamed });
// @ts-expect-error: the column draft is of the wrong type
fromDrizzle(db, policy, { doc: pgTable("docs", { id: integer(), owner: text(), draft: timestamp() }) });
// @ts-expect-error: the policy has no such type
fromDrizzle(db, policy, { doc: docs, folder: docs });
