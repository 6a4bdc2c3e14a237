// What is peculiar to Prisma.
import express from "express";
import { createMonitor, definePolicy } from "speaksfor";
import { authorize } from "speaksfor/express";
import { fromPrisma } from "speaksfor/prisma";
import request from "supertest";
import { dialects } from "./databases.ts";
import { compareLists, policyWith } from "./lists.ts";
import { openPrisma } from "./prisma-client.ts";
import { listStatements, writeModels } from "./prisma-models.ts";

describe.each(dialects)("fromPrisma on %s", (dialect) => {
  let prisma;
  let another;
  let close;
  const queries = [];
  beforeAll(async () => {
    const options = { log: [{ emit: "event", level: "query" }] };
    ({ prisma, another, close } = await openPrisma(dialect, writeModels(dialect), listStatements(dialect), options));
    prisma.$on("query", ({ query }) => queries.push(query));
  }, 300_000);
  afterAll(() => close());
  beforeEach(async () => {
    for (const model of [prisma.member, prisma.doc, prisma.tag]) await model.deleteMany();
  });

  const fill = (rows) =>
    prisma.doc.createMany({ data: rows.map((row, index) => ({ id: index + 1, title: "", ...row })) });
  /** The ids that are listed where the condition is true, and where it is false. Both are checked against `can`. */
  const list = (attributes, when) => {
    const policy = policyWith({ doc: { attributes } }, when);
    return compareLists(policy, fromPrisma(prisma, policy, { doc: prisma.doc }), (where) =>
      prisma.doc.findMany({ where }),
    );
  };
  const refusal = (text) => ({ code: "untranslatable_condition", message: expect.stringMatching(text) });

  test("a wrong mapping is an error at start-up", () => {
    const start = (attributes, client = prisma, doc = prisma.doc) =>
      fromPrisma(client, policyWith({ doc: { attributes } }, "true"), { doc });
    expect(() => start({ titel: "string" })).toThrow(/attribute "titel" of "doc" is not in Doc.*did you mean "title"/);
    expect(() => start({ title: "number" })).toThrow(/"title" of "doc" must be read as number.*is String/);
    expect(() => start({}, prisma, "doc")).toThrow(/"doc" must be a model, such as prisma.doc/);
    expect(() => start({}, {})).toThrow(/a client of Prisma 7/);
  });

  test.each([
    ["_clientVersion", "8.0.0"],
    ["_clientVersion", undefined],
    ["_extensions", undefined],
    ["_extensions", {}],
    ["_engineConfig", {}],
  ])("a client whose %s is %j is an error at start-up", (name, value) => {
    const client = new Proxy({}, { get: (_, key) => (key === name ? value : prisma[key]) });
    expect(() => fromPrisma(client, policyWith({ doc: {} }, "true"), { doc: prisma.doc })).toThrow(/of Prisma 7/);
  });

  test("a model of another client, whose extensions cannot be seen, is an error at start-up", () => {
    const { doc } = prisma.$extends({ query: { $allOperations: ({ args, query }) => query(args) } });
    expect(() => fromPrisma(prisma, policyWith({ doc: {} }, "true"), { doc })).toThrow(/Doc is from another client/);
  });

  test("a forgotten await lists nothing, and deletes nothing", async () => {
    await fill([{}]);
    const data = fromPrisma(prisma, policyWith({ doc: {} }, "true"), { doc: prisma.doc });
    const extended = prisma.$extends({ query: { $allOperations: ({ args, query }) => query(args) } });
    for (const { doc, member } of [prisma, extended]) {
      const slips = [
        (where) => doc.findMany({ where }),
        (where) => doc.findMany(where),
        (where) => doc.findMany({ where: { ...where, title: "" } }),
        (where) => doc.findMany({ where: { ...where, AND: [] } }),
        (where) => doc.findMany({ where: { AND: where } }),
        (where) => doc.findMany({ where: { AND: [where, { title: "" }] } }),
        (where) => doc.findMany({ where: { OR: [where] } }),
        (where) => member.findMany({ where: { doc: where } }),
        (where) => doc.findFirst({ where }),
        (where) => doc.count({ where }),
        (where) => doc.aggregate({ where, _count: true }),
        (where) => doc.groupBy({ where, by: ["title"] }),
        (where) => doc.findMany({ include: { members: { where } } }),
        (where) => doc.deleteMany(where),
        (where) => doc.updateMany({ where, data: { title: "b" } }),
        (where) => doc.deleteMany({ where }),
      ];
      for (const slip of slips) {
        await expect((async () => slip(data.where("doc", { kind: "never" })))()).rejects.toThrow(/await it first/);
      }
    }
    expect(await prisma.doc.count({ where: { title: "" } })).toBe(1);
  });

  test("all rows and none stay so wherever the app puts the condition", async () => {
    await fill([{}]);
    const data = fromPrisma(prisma, policyWith({ doc: {} }, "true"), { doc: prisma.doc });
    for (const [kind, count] of [
      ["always", 1],
      ["never", 0],
    ]) {
      const where = await data.where("doc", { kind });
      const places = [where, { ...where, OR: [{ id: 1 }] }, { AND: [where, { id: 1 }] }, { OR: [where, { id: 2 }] }];
      for (const place of places) expect(await prisma.doc.count({ where: place })).toBe(count);
      expect(await prisma.doc.count({ where: { NOT: where } })).toBe(1 - count);
    }
  });

  test("wildcards and case are plain text, or the list is refused", async () => {
    await fill(["a%b", "axb", "A%b", "a\\%"].map((title) => ({ title })));
    const listWith = (call) => list({ title: "string" }, `object.title.${call}`);
    expect(await listWith('startsWith("a")')).toEqual([[1, 2, 4], [3]]);
    if (dialect !== "mysql") expect(await listWith('startsWith("a%")')).toEqual([[1], [2, 3, 4]]);
    if (dialect === "postgres") expect(await listWith(String.raw`endsWith("\\%")`)).toEqual([[4], [1, 2, 3]]);
    else await expect(listWith('contains("%")')).rejects.toMatchObject(refusal(/not exact/));
  });

  test("a collation that ignores case refuses the list, and does not fool the loader", async () => {
    await prisma.tag.create({ data: { id: "red" } });
    expect(await prisma.tag.count({ where: { id: "RED" } })).toBe(1);
    const policy = policyWith({ doc: {} }, 'object.id == "RED"');
    const data = fromPrisma(prisma, policy, { doc: prisma.tag });
    const caller = await createMonitor({ policy }).caller({});
    await expect(data.where("doc", caller.filter("doc.read"))).rejects.toMatchObject(refusal(/collation of Tag.id/));
    expect(await Promise.all(["red", "RED"].map(data.loaders.objects.doc))).toEqual([{ id: "red" }, null]);
  });

  test("numbers and times compare as they are read", async () => {
    const amounts = ["0.1", "0.10000000000000000001", "0.1000000000000001"];
    await fill(amounts.map((amount, at) => ({ amount, rate: Number(amount), due: new Date(at * 1000) })));
    expect(await list({ amount: "number" }, "object.amount > 0.1")).toEqual([[3], [1, 2]]);
    expect(await list({ rate: "number" }, "object.rate == 0.1000000000000001")).toEqual([[3], [1, 2]]);
    await expect(list({ rate: "number" }, "object.rate < 0.1 + 0.2")).rejects.toMatchObject(refusal(/17 digits/));
    if (dialect !== "sqlite")
      await prisma.$executeRawUnsafe("update docs set due = '1970-01-01 00:00:01.0004' where id = 2");
    const since = 'timestamp("1970-01-01T00:00:03Z") - object.due';
    expect(await list({ due: "timestamp" }, `${since} >= duration("2s")`)).toEqual([[1, 2], [3]]);
    expect(
      await list({ due: "timestamp" }, 'object.due + duration("1s") == timestamp("1970-01-01T00:00:02Z")'),
    ).toEqual([[2], [1, 3]]);
  });

  test("a list with as many values as may be bound is paged rightly, and one with more is refused", async () => {
    await fill([{}, {}, {}]);
    const data = fromPrisma(prisma, policyWith({ doc: {} }, "true"), { doc: prisma.doc });
    const notAmong = (length) => {
      const values = Array.from({ length }, (_, index) => [`${index + 3}`]);
      const among = { op: "oneOf", type: "boolean", keys: [{ name: "id" }], values };
      return data.where("doc", { kind: "condition", where: { op: "notTrue", type: "boolean", args: [among] } });
    };
    const most = dialect === "sqlite" ? 900 : 32_000;
    const page = { orderBy: { id: "desc" }, take: 1, select: { id: true } };
    expect(await prisma.doc.findMany({ where: await notAmong(most), ...page })).toEqual([{ id: 2 }]);
    await expect(notAmong(most + 1)).rejects.toMatchObject(refusal(`more than ${most} values`));
  });

  test("a column that the client omits is an error, and not a missing value", async () => {
    await fill([{}]);
    const client = another({ omit: { doc: { title: true } } });
    const data = fromPrisma(client, policyWith({ doc: { attributes: { title: "string" } } }, "true"), {
      doc: client.doc,
    });
    await expect(data.loaders.objects.doc("1")).rejects.toThrow(/came without "title"/);
  });

  test("a column that an extension computes is refused at start-up", () => {
    const client = prisma.$extends({ result: { doc: { title: { needs: { title: true }, compute: () => "" } } } });
    const start = (attributes) => fromPrisma(client, policyWith({ doc: { attributes } }, "true"), { doc: client.doc });
    expect(() => start({ title: "string" })).toThrow(/computed by an extension/);
    expect(start({ rate: "number" }).loaders.objects).toHaveProperty("doc");
  });

  test("without a join, a tenant's list asks only about the tenant's related rows", async () => {
    await fill(Array.from({ length: 10_002 }, (_, index) => ({ title: index === 0 ? "shut" : "open" })));
    const members = [
      [1, "ann"],
      [2, "ann"],
      [3, "bob"],
    ].map(([id, userId]) => ({ id, docId: id, userId, role: "viewer" }));
    await prisma.member.createMany({ data: members });
    const client = prisma.$extends({ query: { $allOperations: ({ args, query }) => query(args) } });
    const types = {
      page: { attributes: { title: "string" } },
      doc: { attributes: { userId: "string" }, relations: { page: { one: "page", key: "docId" } } },
    };
    const listWhere = (when) => {
      const policy = policyWith(types, when);
      const data = fromPrisma(client, policy, { page: client.doc, doc: client.member });
      return compareLists(policy, data, (where) => client.member.findMany({ where }), ["read"]);
    };
    expect(await listWhere('object.userId == "ann" && object.page.title == "open"')).toEqual([[2]]);
    await expect(listWhere('object.page.title == "open"')).rejects.toMatchObject(refusal(/more than 10000 rows/));
  });

  describe("with roles in the app's own table", () => {
    const policy = definePolicy({
      version: 1,
      namespaces: ["app"],
      types: {
        member: { attributes: { userId: "principal:app", role: "string" } },
        doc: {
          permissions: ["read"],
          roles: { owner: ["read"] },
          relations: { members: { many: "member", key: "docId" } },
        },
      },
      assignments: [
        {
          to: ["authenticated"],
          role: "owner",
          when: 'object.members.exists(m, m.userId == principal.id && m.role == "owner")',
        },
      ],
    });
    let get;
    beforeAll(() => {
      const data = fromPrisma(prisma, policy, { doc: prisma.doc, member: prisma.member });
      const auth = authorize({ policy, ...data.loaders, identify: (req) => ({ id: `app/${req.headers.user}` }) });
      const app = express().use(auth);
      app.get("/docs", auth.list("doc.read"), async (req, res) => {
        const docs = await prisma.doc.findMany({ where: await data.where("doc", req.access.filter) });
        res.json(docs.map(({ id }) => id));
      });
      app.get("/docs/:id", auth.guard("doc.read"), (req, res) => res.json(req.access.object.id));
      get = async (user, path) => {
        const { status, body } = await request(app).get(path).set({ user });
        return status === 200 ? body : status;
      };
    });

    const create = (id, userId, afterwards = () => {}) =>
      prisma.$transaction(async (tx) => {
        await tx.doc.create({ data: { id, title: "Plan" } });
        await tx.member.create({ data: { id, docId: id, userId, role: "owner" } });
        afterwards();
      });

    test("a row and its owner's role are created in one transaction, or neither is", async () => {
      const fail = () => {
        throw new Error("no room");
      };
      await create(1, "ann");
      await expect(create(2, "ann", fail)).rejects.toThrow("no room");
      expect(await Promise.all(["/docs", "/docs/1", "/docs/2"].map((path) => get("ann", path)))).toEqual([[1], 1, 404]);
      await create(2, "bob");
      expect(await Promise.all(["/docs", "/docs/1", "/docs/2"].map((path) => get("ann", path)))).toEqual([[1], 1, 403]);
    });

    const listFor = async (client, id) => {
      const data = fromPrisma(client, policy, { doc: client.doc, member: client.member });
      const caller = await createMonitor({ policy, ...data.loaders }).caller({ principal: { id } });
      const docs = await client.doc.findMany({ where: await data.where("doc", caller.filter("doc.read")) });
      return docs.map((doc) => doc.id);
    };

    test("a transaction's client sees its own rows", () =>
      prisma.$transaction(async (tx) => {
        await tx.doc.create({
          data: { id: 1, title: "", members: { create: { id: 1, userId: "ann", role: "owner" } } },
        });
        expect(await listFor(tx, "app/ann")).toEqual([1]);
      }));

    test("a row that an extension hides gives no role", async () => {
      for (const id of [1, 2]) await create(id, "ann");
      const findMany = ({ args, query }) => query({ ...args, where: { AND: [args.where, { id: { not: 1 } }] } });
      expect(await listFor(prisma.$extends({ query: { member: { findMany } } }), "app/ann")).toEqual([2]);
    });

    test.each(["member", "$allModels"])("nor does one that a findMany of %s hides", async (name) => {
      for (const id of [1, 2]) await create(id, "ann");
      function findMany(args) {
        const where = this.$name === "Member" ? { AND: [args.where, { id: { not: 1 } }] } : args.where;
        return this.$parent[this.$name.toLowerCase()].findMany({ ...args, where });
      }
      expect(await listFor(prisma.$extends({ model: { [name]: { findMany } } }), "app/ann")).toEqual([2]);
    });

    test("an id that the column cannot hold is a 404", async () => {
      await create(1, "ann");
      const ids = ["01", "1.0", "abc", "%00", "2147483648", "9007199254740993", "99999999999999999999"];
      ids.push(`${2n ** 63n - 1n}`, `${-(2n ** 63n)}`);
      expect(await Promise.all(ids.map((id) => get("ann", `/docs/${id}`)))).toEqual(ids.map(() => 404));
    });

    test("a list is one query, and so are the members of many rows", async () => {
      for (const id of [1, 2, 3]) await create(id, id < 3 ? "ann" : "bob");
      await get("ann", "/docs");
      queries.length = 0;
      expect(await get("ann", "/docs")).toEqual([1, 2]);
      expect(queries).toHaveLength(1);

      const { loaders } = fromPrisma(prisma, policy, { doc: prisma.doc, member: prisma.member });
      const caller = await createMonitor({ policy, ...loaders }).caller({ principal: { id: "app/ann" } });
      const docs = await prisma.doc.findMany({ orderBy: { id: "asc" } });
      const informed = await caller.load("doc.read", docs);
      expect(docs.map((doc) => informed.can("doc.read", doc))).toEqual([true, true, false]);
      expect(queries.slice(1).filter((text) => /WHERE.*doc_id.*userId/.test(text))).toHaveLength(1);
    });
  });
});
