// The manual's three examples, run as they are printed.
import express from "express";
import { createMonitor } from "speaksfor";
import { fromDrizzle } from "speaksfor/drizzle";
import { authorize } from "speaksfor/express";
import { fromMongoose } from "speaksfor/mongoose";
import { fromPrisma } from "speaksfor/prisma";
import request from "supertest";
import { readPage } from "../../docs/pages.ts";
import { openDrizzle } from "./databases.ts";
import { cores, createTable, makeTable } from "./drizzle-tables.ts";
import { hasMongodb, openMongoose } from "./mongodb.ts";
import { openPrisma } from "./prisma-client.ts";
import { listStatements, writeModels } from "./prisma-models.ts";

const { blocks } = readPage("docs/reference/orms.md");
const AsyncFunction = (async () => {}).constructor as FunctionConstructor;

/** Runs the example that imports from this subpath, and gives its variable `result`. */
function run(subpath: string, names: object, result: string) {
  const { code } = blocks.find((block) => block.code.includes(`from "speaksfor/${subpath}"`));
  const body = `${code.replace(/^import .*/gm, "")}\nreturn ${result};`;
  return new AsyncFunction(...Object.keys(names), body)(...Object.values(names));
}

const policy = {
  version: 1,
  namespaces: ["app"],
  types: {
    member: { attributes: { userId: "principal:app" } },
    doc: { permissions: ["read"], relations: { members: { many: "member", key: "docId" } } },
  },
  grants: [{ to: ["anyone"], permissions: ["read"], when: "object.members.exists(m, m.userId == principal.id)" }],
};
const DOCS = ["Plan", "Plan", "Notes"].map((title, at) => ({ id: at + 1, title }));
const MEMBERS = ["ann", "bob", "ann"].map((userId, at) => ({ id: at + 1, docId: at + 1, userId }));

const ann = { id: "app/ann" };
const req = { access: { filter: (await createMonitor({ policy }).caller({ principal: ann })).filter("doc.read") } };
const idsOf = (rows) => rows.map(({ id }) => Number(id));

let close: () => Promise<void>;
afterEach(() => close());

test("Drizzle", async () => {
  const opened = await openDrizzle("sqlite");
  const { db } = opened;
  close = opened.close;
  const { integer, text } = cores.sqlite;
  const docs = makeTable.sqlite("docs", { id: integer().primaryKey(), title: text() });
  const members = makeTable.sqlite("members", { id: integer().primaryKey(), docId: integer(), userId: text() });
  for (const table of [docs, members]) await createTable(opened, table);
  await db.insert(docs).values(DOCS);
  await db.insert(members).values(MEMBERS);
  const app = express.Router();
  const asAnn = (options) => authorize({ ...options, identify: () => ann });
  const auth = await run("drizzle", { fromDrizzle, authorize: asAnn, db, policy, docs, members, app }, "auth");
  expect(idsOf((await request(express().use(auth, app)).get("/docs")).body)).toEqual([1, 3]);
});

test("Prisma", async () => {
  const opened = await openPrisma("sqlite", writeModels("sqlite"), listStatements("sqlite"));
  const { prisma } = opened;
  close = opened.close;
  await prisma.doc.createMany({ data: DOCS });
  await prisma.member.createMany({ data: MEMBERS.map((member) => ({ ...member, role: "owner" })) });
  const search = [{ title: "Plan" }];
  expect(idsOf(await run("prisma", { fromPrisma, prisma, policy, req, search }, "page"))).toEqual([1]);
}, 300_000);

(hasMongodb ? test : test.skip)("Mongoose", async () => {
  const opened = await openMongoose();
  const { mongoose } = opened;
  close = opened.close;
  const Doc = mongoose.model("Doc", new mongoose.Schema({ _id: Number, title: String }));
  const Member = mongoose.model("Member", new mongoose.Schema({ docId: Number, userId: String }));
  await Doc.create(DOCS.map(({ id, title }) => ({ _id: id, title })));
  await Member.create(MEMBERS.map(({ docId, userId }) => ({ docId, userId })));
  expect(idsOf(await run("mongoose", { fromMongoose, mongoose, policy, req, Doc, Member }, "page"))).toEqual([1, 3]);
});
