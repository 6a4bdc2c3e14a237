// What is peculiar to Mongoose and MongoDB.
import { AsyncLocalStorage } from "node:async_hooks";
import express from "express";
import { createMonitor } from "speaksfor";
import { authorize } from "speaksfor/express";
import { fromMongoose } from "speaksfor/mongoose";
import request from "supertest";
import { compareLists, policyWith } from "./lists.ts";
import { hasMongodb, openMongoose } from "./mongodb.ts";

(hasMongodb ? describe : describe.skip)("fromMongoose", () => {
  let mongoose;
  let close;
  let count = 0;
  beforeAll(async () => ({ mongoose, close } = await openMongoose()));
  afterAll(() => close());

  const define = (paths) => mongoose.model(`M${++count}`, new mongoose.Schema(paths, { autoCreate: false }));
  async function fill(paths, rows) {
    const model = define({ _id: Number, ...paths });
    await model.collection.insertMany(rows.map((row, index) => ({ _id: index + 1, ...row })));
    return model;
  }
  /** The ids that are listed where the condition is true, and where it is false. Both are checked against `can`. */
  const list = (Doc, attributes, when, change = (query) => query) => {
    const policy = policyWith({ doc: { attributes } }, when);
    return compareLists(policy, fromMongoose(mongoose, policy, { doc: Doc }), (where) => change(Doc.find(where)));
  };

  test.each([
    [{ ownerId: String }, /attribute "owner" of "doc" is not in M\d+.*did you mean "ownerId"/],
    [{ owner: Date }, /"owner" of "doc" must be read as string.*is Date/],
    [{ owner: [String] }, /is \[String\]/],
    [{ owner: {} }, /is Mixed/],
    [{ owner: { type: String, select: false } }, /is String with select: false/],
    [{ owner: { type: String, get: (text) => text?.toLowerCase() } }, /is String with a getter/],
  ])("refuses a wrong path at start-up: %#", (paths, message) => {
    const policy = policyWith({ doc: { attributes: { owner: "string" } } }, "true");
    expect(() => fromMongoose(mongoose, policy, { doc: define(paths) })).toThrow(message);
  });

  test("refuses a relation that has the name of its reference", () => {
    const policy = policyWith({ doc: { relations: { parent: { one: "doc", key: "parentId" } } } }, "true");
    const doc = define({ parent: "ObjectId", parentId: "ObjectId" });
    expect(() => fromMongoose(mongoose, policy, { doc })).toThrow(/give the relation "doc.parent" another name/);
  });

  test.each(["folder", "collection", "schema", "db"])("refuses a relation %s, which a document has", (name) => {
    const policy = policyWith({ doc: { relations: { [name]: { one: "doc", key: "upId" } } } }, "true");
    const doc = define({ folder: { title: String }, upId: "ObjectId" });
    expect(() => fromMongoose(mongoose, policy, { doc })).toThrow(/another name/);
  });

  test("refuses a relation that a virtual computes or a discriminator stores, and takes one that a virtual populates", () => {
    const schema = new mongoose.Schema({ upId: "ObjectId" });
    schema.virtual("computed").get(() => ({ id: "another" }));
    schema.virtual("populated", { ref: "Virtuals", localField: "upId", foreignField: "_id", justOne: true });
    schema.virtual("defaulted", { ref: "Virtuals", localField: "upId", foreignField: "_id" }).get((rows) => rows ?? []);
    const doc = mongoose.model("Virtuals", schema);
    doc.discriminator("VirtualsKind", new mongoose.Schema({ ofOneKind: [{ title: String }] }));
    const start = (name) => () =>
      fromMongoose(mongoose, policyWith({ doc: { relations: { [name]: { one: "doc", key: "upId" } } } }, "true"), {
        doc,
      });
    expect(start("computed")).toThrow(/another name/);
    expect(start("defaulted")).toThrow(/another name/);
    expect(start("ofOneKind")).toThrow(/another name/);
    expect(start("populated")).not.toThrow();
  });

  test("a forgotten await lists nothing, and deletes nothing", async () => {
    const Doc = await fill({ title: String }, [{ title: "a" }]);
    const data = fromMongoose(mongoose, policyWith({ doc: {} }, "true"), { doc: Doc });
    const slips = [
      (where) => Doc.find(where),
      (where) => Doc.find().where(where),
      (where) => Doc.find().merge(where),
      (where) => Doc.find({ ...where, title: "a" }),
      (where) => Doc.find({ ...where, $and: [{ title: "a" }] }),
      (where) => Doc.find({ $and: [where] }),
      (where) => Doc.find({ $or: [where] }),
      (where) => Doc.find().and([where]),
      (where) => Doc.find().or([where]),
      (where) => Doc.where(where),
      (where) => Doc.find().where(where).deleteMany(),
      (where) => Doc.updateOne(where, { title: "b" }),
      (where) => Doc.findOneAndReplace(where, { title: "b" }),
      (where) => Doc.findOne(where),
      (where) => Doc.countDocuments(where),
      (where) => Doc.distinct("title", where),
      (where) => Doc.aggregate([{ $match: where }]),
      (where) => Doc.aggregate().match(where),
      (where) => Doc.updateMany(where, { title: "b" }),
      (where) => Doc.deleteMany(where),
      (where) => Doc.deleteOne(where),
      (where) => Doc.exists(where),
      (where) => Doc.findOneAndDelete(where),
      (where) => Doc.findOneAndUpdate(where, { title: "b" }),
      (where) => Doc.replaceOne(where, { title: "b" }),
      (where) => Doc.bulkWrite([{ deleteMany: { filter: where } }]),
      (where) => Doc.countDocuments({ $and: [where] }),
      (where) => Doc.collection.find(where).toArray(),
    ];
    const outcomes = await Promise.allSettled(slips.map(async (slip) => slip(data.where("doc", { kind: "never" }))));
    expect(outcomes.flatMap(({ status }, at) => (status === "rejected" ? [] : [`${slips[at]}`]))).toEqual([]);
    expect(outcomes[3].reason.message).toMatch(/await it first/);
    expect(await Doc.countDocuments({ title: "a" })).toBe(1);
  });

  test("the app's own $or stands beside the condition, which also serves $match", async () => {
    const Doc = await fill({ org: String }, [{ org: "a" }, { org: "b" }, { org: "c" }]);
    const policy = policyWith({ doc: { attributes: { org: "string" } } }, 'object.org == "a" || object.id == "2"');
    const caller = await createMonitor({ policy }).caller({});
    const where = await fromMongoose(mongoose, policy, { doc: Doc }).where("doc", caller.filter("doc.read"));
    expect(await Doc.distinct("_id", { ...where, $or: [{ org: "b" }, { org: "c" }] })).toEqual([2]);
    expect(await Doc.aggregate([{ $match: where }, { $count: "n" }])).toEqual([{ n: 2 }]);
  });

  test("a chain adds to the condition, and leaves it fit for the next query", async () => {
    const Doc = await fill({ org: String }, [{ org: "a" }, { org: "b" }, { org: "c" }]);
    const policy = policyWith({ doc: { attributes: { org: "string" } } }, 'object.org != "c"');
    const caller = await createMonitor({ policy }).caller({});
    const where = await fromMongoose(mongoose, policy, { doc: Doc }).where("doc", caller.filter("doc.read"));
    const mine = () => [{ org: { $in: ["b", "c"] } }];
    const chains = [
      () => Doc.find(where).where({ $and: mine() }),
      () => Doc.find({ $and: mine() }).where(where),
      () => Doc.find(where).find({ $and: mine() }),
      () => Doc.find(where).merge(Doc.find({ $and: mine() })),
      () => Doc.find(where).and(mine()),
      () => Doc.find(where).or(mine()),
      () => Doc.find(where).where("org").in(["b", "c"]),
      () => Doc.where(where).and(mine()),
    ];
    for (const chain of chains) expect([`${chain}`, await chain().distinct("_id")]).toEqual([`${chain}`, [2]]);
    expect(await Doc.distinct("_id", where)).toEqual([1, 2]);
  });

  test("a value that Mongoose cannot cast is unknown, and not absent or the default", async () => {
    const rows = [{ hold: "soon", open: "perhaps", ranks: [1, "top"] }, { hold: new Date(0), open: false }, {}];
    const Doc = await fill({ hold: Date, ranks: [Number], open: { type: Boolean, default: true } }, rows);
    expect(await list(Doc, { hold: "timestamp" }, "has(object.hold)")).toEqual([[1, 2], [3]]);
    expect(await list(Doc, { open: "boolean" }, "object.open")).toEqual([[3], [2]]);
    expect(await list(Doc, { ranks: "string[]" }, '"2" in object.ranks')).toEqual([[], [2, 3]]);
  });

  test("a path that middleware leaves out is an error, and not a missing value", async () => {
    const schema = new mongoose.Schema({ _id: Number, hold: Date }).pre("find", function () {
      this.select("-hold");
    });
    const Doc = mongoose.model("Trimmed", schema);
    await Doc.create({ _id: 1, hold: new Date() });
    const policy = policyWith({ doc: { attributes: { hold: "timestamp" } } }, "has(object.hold)");
    const { objects } = fromMongoose(mongoose, policy, { doc: Doc }).loaders;
    await expect(objects.doc("1")).rejects.toThrow(/came without "hold"/);
  });

  test("a discriminator may add paths, but not read a mapped one in another way", async () => {
    const Doc = await fill({ open: { type: Boolean, default: true } }, [{}, { __t: "Memo", open: false }]);
    Doc.discriminator("Memo", new mongoose.Schema({ _id: Number, to: String }));
    expect(await list(Doc, { open: "boolean" }, "object.open")).toEqual([[1], [2]]);
    Doc.discriminator("Secret", new mongoose.Schema({ _id: Number, open: { type: Boolean, default: false } }));
    expect(() => list(Doc, { open: "boolean" }, "object.open")).toThrow(/which the discriminator Secret redefines/);
  });

  test("requests that a plugin keeps apart by async context share no query", async () => {
    const tenant = new AsyncLocalStorage();
    const schema = new mongoose.Schema({ _id: Number, docId: Number, org: String }).pre("find", function () {
      this.where({ org: tenant.getStore() });
    });
    const Hold = mongoose.model("Hold", schema);
    await Hold.create(["a", "b"].map((org, at) => ({ _id: at, docId: at, org })));
    const types = { hold: {}, doc: { relations: { holds: { many: "hold", key: "docId" } } } };
    const policy = policyWith(types, "object.holds.exists(each, true)");
    const data = fromMongoose(mongoose, policy, { doc: define({ _id: Number }), hold: Hold });
    const caller = await createMonitor({ policy, ...data.loaders }).caller({});
    const mayWrite = async (doc) => (await caller.load("doc.write", doc)).can("doc.write", doc);
    const answers = await Promise.all(["a", "b"].map((org, id) => tenant.run(org, mayWrite, { id })));
    expect(answers).toEqual([false, false]);
  });

  test("an unknown version of Mongoose is an error at start-up", () => {
    const Doc = define({});
    Doc.base = Object.create(mongoose, { version: { value: "10.0.0" } });
    expect(() => fromMongoose(mongoose, policyWith({ doc: {} }, "true"), { doc: Doc })).toThrow(/8 or 9, not 10.0.0/);
  });

  test("an array that is stored for a single value matches nothing", async () => {
    const Doc = await fill({ org: String }, [{ org: "a" }, { org: ["a", "b"] }, { org: "b" }, {}, { org: null }]);
    expect(await list(Doc, { org: "string" }, 'object.org == "a"')).toEqual([[1], [3]]);
  });

  test("a list with a null in it is unknown, and one that is missing is empty", async () => {
    const Doc = await fill({ tags: [String] }, [{ tags: ["a"] }, { tags: ["b", null] }, {}, { tags: null }]);
    expect(await list(Doc, { tags: "string[]" }, '"a" in object.tags')).toEqual([[1], [3]]);
  });

  test("a number that is no safe integer is unknown as text", async () => {
    const rows = [7, 8, 1.5, Number.NaN, 2 ** 60, -(2 ** 60)].map((team) => ({
      team,
      teams: team === 1.5 ? null : [9, team],
    }));
    const Doc = await fill({ team: Number, teams: [Number], half: { type: Number, default: 0.5 } }, rows);
    expect(await list(Doc, { team: "string" }, 'object.team == "7"')).toEqual([[1], [2]]);
    expect(await list(Doc, { teams: "string[]" }, '"7" in object.teams')).toEqual([[1], [2]]);
    expect(await list(Doc, { half: "string" }, 'object.half == "7"')).toEqual([[], []]);
  });

  test("a list's default counts, though a plugin sets it", async () => {
    const schema = new mongoose.Schema({ _id: Number, tags: [String] });
    schema.plugin((each) => each.path("tags").default(["secret"]));
    const Doc = mongoose.model("Tagged", schema);
    await Doc.collection.insertMany([{ _id: 1 }, { _id: 2, tags: [] }]);
    expect(await list(Doc, { tags: "string[]" }, '"secret" in object.tags')).toEqual([[1], [2]]);
  });

  test("a row whose key is stored as another type, and which no loader finds, gives no right", async () => {
    const [doc, share] = [await fill({}, [{}, {}]), await fill({ docId: Number }, [{ docId: "1" }, { docId: 2 }])];
    const types = { share: {}, doc: { relations: { shares: { many: "share", key: "docId" } } } };
    const policy = policyWith(types, "object.shares.exists(each, true)");
    const data = fromMongoose(mongoose, policy, { doc, share });
    expect(await compareLists(policy, data, (where) => doc.find(where))).toEqual([[2], [1]]);
  });

  test("text compares exactly under the collation of the app's query", async () => {
    const texts = ["a.\u2028\0", "A.\u2028\0", "ab\u2028\0", "a.\u2028\0\n"];
    const Doc = await fill(
      { org: String },
      texts.map((org) => ({ org })),
    );
    const folding = (query) => query.collation({ locale: "en", strength: 1 });
    expect(await list(Doc, { org: "string" }, `object.org == ${JSON.stringify(texts[0])}`, folding)).toEqual([
      [1],
      [2, 3, 4],
    ]);
  });

  test("a decimal compares as the double that it is read as", async () => {
    const amounts = ["0.1", "0.10000000000000000001", "0.10000000000000002", "NaN", "Infinity", "1E+400", "-0"];
    const rows = amounts.map((text) => ({ amount: mongoose.Types.Decimal128.fromString(text) }));
    const Doc = await fill({ amount: "Decimal128" }, rows);
    expect(await list(Doc, { amount: "number" }, "object.amount > 0.1")).toEqual([[3], [1, 2, 7]]);
  });

  test("a guard loads a document by its ObjectId, and one that it may change", async () => {
    const Doc = define({ ownerId: String, note: String, upId: "ObjectId" });
    const { id } = await Doc.create({ ownerId: "ann" });
    const relations = { parent: { one: "doc", key: "upId", inherit: ["read"] } };
    const policy = policyWith(
      { doc: { attributes: { ownerId: "string", note: "string" }, relations } },
      'object.ownerId == "ann"',
    );
    const data = fromMongoose(mongoose, policy, { doc: Doc });
    const child = await Doc.create({ upId: id });
    const auth = authorize({ policy, ...data.loaders, identify: () => ({ id: "app/ann" }) });
    const app = express().use(auth);
    app.put("/docs/:id", auth.guard("doc.read"), async ({ access: { object } }, res) => {
      object.note = "seen";
      res.json(await object.save());
    });
    expect((await request(app).put(`/docs/${id}`)).body).toEqual({ _id: id, ownerId: "ann", note: "seen", __v: 0 });
    expect((await Doc.findById(id)).note).toBe("seen");
    expect((await data.loaders.objects.doc(id)).id).toBe(id);
    const ids = [child.id, id.toUpperCase(), "twelve bytes", "7"];
    const answers = await Promise.all(ids.map((each) => request(app).put(`/docs/${each}`)));
    expect(answers.map(({ status }) => status)).toEqual([200, 404, 404, 404]);
  });

  test("a loader finds an id that a setter would change, and takes a very long one in its stride", async () => {
    const Doc = await fill({ _id: { type: String, lowercase: true } }, [{ _id: "Ann" }, { _id: "ann" }]);
    const { doc } = fromMongoose(mongoose, policyWith({ doc: {} }, "true"), { doc: Doc }).loaders.objects;
    const found = await Promise.all(["Ann", "ann", "ANN", "A-".repeat(8000)].map(doc));
    expect(found.map((each) => each?.id)).toEqual(["Ann", "ann", undefined, undefined]);
  });

  test("a row that middleware hides gives no right", async () => {
    const schema = new mongoose.Schema({ _id: Number, docId: Number, isGone: Boolean });
    schema.pre("find", function () {
      this.where({ isGone: false });
    });
    const Share = mongoose.model("Share", schema);
    await Share.create([1, 2].map((id) => ({ _id: id, docId: id, isGone: id === 1 })));
    const Doc = await fill({}, [{}, {}]);
    const types = { share: {}, doc: { relations: { shares: { many: "share", key: "docId" } } } };
    const policy = policyWith(types, "object.shares.exists(each, true)");
    const data = fromMongoose(mongoose, policy, { doc: Doc, share: Share });
    expect(await compareLists(policy, data, (where) => Doc.find(where))).toEqual([[2], [1]]);
  });

  describe("with 10,001 open folders", () => {
    const types = {
      folder: { attributes: { open: "boolean" } },
      doc: { attributes: { org: "string" }, relations: { folder: { one: "folder", key: "folderId" } } },
    };
    let mapping;
    beforeAll(async () => {
      const ids = Array.from({ length: 10_002 }, (_, index) => ({ _id: `folder ${index}`, open: index > 0 }));
      const docs = [1, 0, 20_000, undefined, 2].map((n, at) => ({
        org: at < 4 ? "a" : "b",
        folderId: n === undefined ? null : `folder ${n}`,
      }));
      mapping = {
        folder: await fill({ _id: String, open: Boolean }, ids),
        doc: await fill({ org: String, folderId: String }, docs),
      };
    });
    const listDocs = (when) => {
      const policy = policyWith(types, when);
      return compareLists(policy, fromMongoose(mongoose, policy, mapping), (where) => mapping.doc.find(where), [
        "read",
      ]);
    };

    test("a list that needs them all is refused, and not cut short", () =>
      expect(listDocs("object.folder.open")).rejects.toMatchObject({
        code: "untranslatable_condition",
        message: expect.stringContaining('more than 10000 rows of "folder"'),
      }));

    test("a tenant's list asks only about the tenant's", async () => {
      expect(await listDocs('object.org == "a" && object.folder.open')).toEqual([[1]]);
      expect(await listDocs('object.org == "a" && !has(object.folder)')).toEqual([[3, 4]]);
    });

    test("keys that the schema's collation takes for equal are each looked at", async () => {
      const paths = { _id: Number, org: String, folderId: String };
      const doc = mongoose.model("Folded", new mongoose.Schema(paths, { collation: { locale: "en", strength: 1 } }));
      await doc.create(["FOLDER 1", "folder 1"].map((folderId, at) => ({ _id: at + 1, org: "a", folderId })));
      const policy = policyWith(types, 'object.org == "a" && object.folder.open');
      const data = fromMongoose(mongoose, policy, { ...mapping, doc });
      expect(await compareLists(policy, data, (where) => doc.find(where), ["read"])).toEqual([[2]]);
    });

    test("9,999 ids of text fit in one query", async () => {
      const when = 'object.folder.open && !(object.folder.id in ["folder 2", "folder 3"])';
      expect(await listDocs(when)).toEqual([[1]]);
    });
  });

  test("a right is inherited through 100 levels, and no more", async () => {
    const Doc = await fill(
      { parentId: Number },
      Array.from({ length: 101 }, (_, parentId) => ({ parentId })),
    );
    const types = { doc: { relations: { parent: { one: "doc", key: "parentId", inherit: ["read"] } } } };
    async function countBelow(id) {
      const policy = policyWith(types, `object.id == "${id}"`);
      const caller = await createMonitor({ policy }).caller({});
      return Doc.countDocuments(
        await fromMongoose(mongoose, policy, { doc: Doc }).where("doc", caller.filter("doc.read")),
      );
    }
    expect(await countBelow(2)).toBe(100);
    await expect(countBelow(1)).rejects.toThrow(/more than 100 levels/);
  });
});
