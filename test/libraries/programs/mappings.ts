// Mappings as an app writes them. orms/types.test.ts compiles this, and nothing runs it.
import type { PrismaClient } from "generated-client";
import mongoose from "mongoose";
import { createMonitor, definePolicy, type Filter, type Policy } from "speaksfor";
import { fromMongoose } from "speaksfor/mongoose";
import { fromPrisma } from "speaksfor/prisma";

declare const prisma: PrismaClient;
declare const filter: Filter;
declare const loaded: Policy;

const types = {
  member: { attributes: { userId: "principal:app" } },
  doc: {
    attributes: { title: "string", due: "timestamp" },
    permissions: ["read"],
    relations: { members: { many: "member", key: "docId" } },
  },
} as const;
const policy = definePolicy({ version: 1, namespaces: ["app"], types });
const strict = definePolicy({ version: 1, namespaces: ["app"], strict: true, types });
const wrongType = definePolicy({ version: 1, types: { doc: { attributes: { title: "boolean" } } } });

{
  const member = prisma.member;
  const data = fromPrisma(prisma, policy, {
    doc: prisma.doc,
    member,
  });
  const monitor = createMonitor({ policy, ...data.loaders });
  (await monitor.objects.doc("1"))?.title satisfies string | undefined;
  // @ts-expect-error the row has no such property
  (await monitor.objects.doc("1"))?.titel;
  createMonitor({ policy: strict, ...fromPrisma(prisma, strict, { doc: prisma.doc, member }).loaders });
  createMonitor({ policy: loaded, ...fromPrisma(prisma, loaded, { doc: prisma.doc, member }).loaders });
  fromPrisma(prisma.$extends({}), policy, { doc: prisma.$extends({}).doc, member });
  await prisma.doc.findMany({ where: await data.where("doc", filter) });
  await prisma.doc.findMany({ where: { ...(await data.where("doc", filter)), OR: [{ title: "a" }] } });
  // @ts-expect-error it is not awaited
  await prisma.doc.findMany({ where: data.where("doc", filter) });
  // @ts-expect-error no such type is mapped
  data.where("dog", filter);
  // @ts-expect-error there is no column `userId`
  fromPrisma(prisma, policy, { doc: prisma.doc, member: prisma.tag });
  // @ts-expect-error the policy has no such type
  fromPrisma(prisma, policy, { doc: prisma.doc, member, tag: prisma.tag });
  // @ts-expect-error `title` is text
  fromPrisma(prisma, wrongType, { doc: prisma.doc });
}

{
  const Doc = mongoose.model("Doc", new mongoose.Schema({ title: String, due: Date }));
  const { ObjectId } = mongoose.Schema.Types;
  const Member = mongoose.model("Member", new mongoose.Schema({ userId: ObjectId, docId: ObjectId }));
  const Keyless = mongoose.model("Keyless", new mongoose.Schema({ userId: String }));
  const data = fromMongoose(mongoose, policy, { doc: Doc, member: Member });
  await (await createMonitor({ policy, ...data.loaders }).objects.doc("1"))?.save();
  createMonitor({ policy: strict, ...fromMongoose(mongoose.connection, strict, { doc: Doc, member: Member }).loaders });
  await Doc.find(await data.where("doc", filter));
  await Doc.aggregate([{ $match: await data.where("doc", filter) }]);
  // @ts-expect-error there is no column `docId`
  fromMongoose(mongoose, policy, { doc: Doc, member: Keyless });
  // @ts-expect-error `title` is text
  fromMongoose(mongoose, wrongType, { doc: Doc });
}
