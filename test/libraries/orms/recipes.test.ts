// The manual's recipes for Knex, Sequelize and TypeORM, run as they are printed.
import "reflect-metadata";
import createKnex from "knex";
import { DataTypes, literal, Sequelize } from "sequelize";
import { createMonitor, definePolicy } from "speaksfor";
import { toSql } from "speaksfor/sql";
import { DataSource, EntitySchema } from "typeorm";
import { readPage } from "../../docs/pages.ts";
import { createDatabase, dialects } from "./databases.ts";

const recipes = readPage("docs/reference/lists.md").blocks.filter(({ skip }) => skip?.includes("recipes.test.ts"));
const AsyncFunction = (async () => {}).constructor as FunctionConstructor;

/** What each library might take for a placeholder, or for the end of a string. */
const ODD = `? :p1 $p1 $1 $$ ' " \\ 😀`;

const policy = definePolicy({
  version: 1,
  namespaces: ["app"],
  types: {
    doc: {
      attributes: { org: "string", owner: "principal", tags: "string[]", pages: "number", due: "timestamp" },
      scope: ["org"],
      permissions: ["read"],
      relations: { parent: { one: "doc", key: "parent_id", inherit: ["read"] } },
    },
  },
  grants: [
    ...["acme", ODD].map((org) => ({ to: ["app/ann"], permissions: ["read"], scope: [org] })),
    { to: ["app/ann"], permissions: ["read"], type: "doc", object: "6" },
    { to: ["app/ann"], permissions: ["read"], when: "object.owner != 'app/bob' && 'public' in object.tags" },
    {
      to: ["app/ann"],
      permissions: ["read"],
      when: "object.org != 'zeta' && object.org == object.parent.org && object.pages > 9.5",
    },
  ],
  forbids: [{ when: "has(object.due) && object.due.getFullYear() < 2000" }],
});

const DOCS = [
  { org: "acme" },
  { org: "Acme" },
  { org: ODD },
  { org: "zeta", parent_id: 1 },
  { org: "zeta", parent_id: 4 },
  { org: "zeta" },
  { org: "zeta", owner: "app/cy", tags: '["public"]' },
  { org: "zeta", owner: "app/cy", tags: '["Public"]' },
  { org: "acme", due: "1999-06-01 00:00:00" },
  { org: "Acme", parent_id: 2, pages: 10 },
  { org: "acme ", parent_id: 2, pages: 10 },
].map((doc, index) => ({ id: index + 1, ...doc }));

const libraries = {
  knex(dialect, url) {
    const knex = createKnex({ client: dialect === "mysql" ? "mysql2" : "pg", connection: url });
    return { names: { knex }, close: () => knex.destroy() };
  },
  Sequelize(_dialect, url) {
    const sequelize = new Sequelize(url, { logging: false });
    const Doc = sequelize.define("Doc", { org: DataTypes.TEXT }, { tableName: "docs", timestamps: false });
    return { names: { Doc, literal }, close: () => sequelize.close() };
  },
  async repository(type, url) {
    const columns = { id: { type: Number, primary: true }, org: { type: String } };
    const entity = new EntitySchema({ name: "Doc", tableName: "docs", columns });
    const source = await new DataSource({ type, url, entities: [entity] }).initialize();
    return { names: { repository: source.getRepository(entity) }, close: () => source.destroy() };
  },
};

test("the manual has one recipe for each library", () => {
  const names = Object.keys(libraries);
  expect(recipes.map(({ code }) => names.filter((name) => code.includes(name)))).toEqual(names.map((name) => [name]));
});

// Their drivers for SQLite need a compiler.
for (const dialect of dialects.filter((name) => name !== "sqlite")) {
  describe(dialect, () => {
    let database;
    beforeAll(async () => {
      database = await createDatabase(dialect);
      const { names, close } = libraries.knex(dialect, database.url);
      await names.knex.schema.createTable("docs", (table) => {
        table.integer("id").primary();
        table.integer("parent_id");
        table.integer("pages");
        table.string("org");
        table.string("owner");
        table.jsonb("tags");
        table.datetime("due");
      });
      await names.knex("docs").insert(DOCS).finally(close);
    });
    afterAll(() => database.drop());

    test("two conditions in one query keep their own values", async () => {
      const { names, close } = await libraries.repository(dialect, database.url);
      const inOrg = (org) => {
        const where = { op: "oneOf", type: "boolean", keys: [{ name: "org" }], values: [[org]] };
        const { text, values } = toSql({ kind: "condition", where }, { dialect, table: "docs", named: ":" });
        return [text, values];
      };
      const query = names.repository.createQueryBuilder("docs").where(...inOrg("acme"));
      const rows = await query
        .orWhere(...inOrg("Acme"))
        .orderBy("docs.id")
        .getMany()
        .finally(close);
      expect(rows.map((row) => row.id)).toEqual([1, 2, 9, 10]);
    });

    test.each(Object.keys(libraries))("the recipe with %s lists what the policy allows", async (library) => {
      const { names, close } = await libraries[library](dialect, database.url);
      const { code } = recipes.find((recipe) => recipe.code.includes(library));
      const run = new AsyncFunction("toSql", "dialect", "filter", ...Object.keys(names), `${code}; return rows;`);
      const monitor = createMonitor({ policy });
      async function list(id: string) {
        const filter = (await monitor.caller({ principal: { id } })).filter("doc.read");
        return (await run(toSql, dialect, filter, ...Object.values(names))).map((row) => row.id);
      }
      try {
        expect(await list("app/ann")).toEqual([1, 3, 4, 5, 6, 7, 10]);
        expect(await list("app/bob")).toEqual([]);
      } finally {
        await close();
      }
    });
  });
}
