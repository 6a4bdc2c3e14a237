// The AuthZEN working group's todo and search scenarios, over HTTP.
import { existsSync, readFileSync } from "node:fs";
import { Kysely, SqliteDialect } from "kysely";
import Sqlite from "libsql";
import { authzenRoutes } from "speaksfor/authzen";
import { toKysely } from "speaksfor/sql";
import { createTestIssuer } from "speaksfor/testing";
import { latestFrameworks } from "../support/frameworks.ts";

const folder = new URL("../../../shared/outside/", import.meta.url);
const read = (name) => JSON.parse(readFileSync(new URL(name, folder), "utf8"));

const audience = "https://pdp.example";
const services = await createTestIssuer({ issuer: "https://services.example", audience });

const policyOf = ({ types, grants, ...rest }) => ({
  version: 1,
  audience,
  issuers: { services: services.policy },
  namespaces: ["people"],
  trust: [{ issuer: "services", attributes: ["identity"] }],
  types: { ...types, authzen: { permissions: ["evaluate", "search"] } },
  grants: [...grants, { to: ["services/gateway"], permissions: ["evaluate", "search"], type: "authzen" }],
  ...rest,
});

async function serve(framework, options, routes = {}) {
  const auth = framework.authorize(options);
  const { app, router } = framework.create(auth);
  auth.mount(router, authzenRoutes({ subjectTypes: { user: "people" }, ...routes }));
  const url = await framework.listen(app);
  const metadata = await (await fetch(`${url}/.well-known/authzen-configuration`)).json();
  const headers = {
    authorization: `Bearer ${await services.sign({ sub: "gateway" })}`,
    "content-type": "application/json",
  };
  return async (api, request) => {
    const response = await fetch(metadata[`${api}_endpoint`], {
      method: "POST",
      headers,
      body: JSON.stringify(request),
    });
    expect(response.status).toBe(200);
    return response.json();
  };
}

const todoPolicy = policyOf({
  attributes: { email: "string" },
  types: {
    user: { permissions: ["can_read_user"], roles: { viewer: ["can_read_user"] } },
    todo: {
      attributes: { ownerID: "string" },
      permissions: ["can_read_todos", "can_create_todo", "can_update_todo", "can_delete_todo"],
      roles: {
        viewer: ["can_read_todos"],
        editor: { includes: ["viewer"], permissions: ["can_create_todo"] },
        admin: { includes: ["editor"], permissions: ["can_delete_todo"] },
        evil_genius: { includes: ["editor"], permissions: ["can_update_todo"] },
      },
    },
  },
  assignments: [
    { to: ["authenticated"], role: "viewer" },
    ...["editor", "admin", "evil_genius"].map((role) => ({ to: [`group:people/${role}`], role })),
  ],
  grants: [
    {
      to: ["role:editor"],
      permissions: ["can_update_todo", "can_delete_todo"],
      when: "object.ownerID == principal.email",
    },
  ],
});

const record = {
  attributes: { department: "string", owner: "principal:people" },
  scope: ["department"],
  permissions: ["view", "edit", "delete"],
};
const byOwner = { to: ["authenticated"], permissions: record.permissions, when: "object.owner == principal.id" };

/** The users are in the policy, so the service can list them itself. */
function byGroups(users) {
  const names = (test) => users.filter(test).map(({ id }) => `people/${id}`);
  const departments = [...new Set(users.map(({ department }) => department))];
  const policy = policyOf({
    types: { record },
    groups: {
      "group:people/managers": names(({ role }) => role === "manager"),
      ...Object.fromEntries(
        departments.map((name) => [`group:people/${name}`, names((user) => user.department === name)]),
      ),
    },
    grants: [
      byOwner,
      { to: ["group:people/managers"], permissions: ["view"] },
      ...departments.flatMap((name) => [
        { to: [`group:people/${name}`], permissions: ["view"], scope: [name] },
        {
          to: [`group:people/${name}`],
          permissions: ["edit"],
          scope: [name],
          when: '"group:people/managers" in principal.groups',
        },
      ]),
    ],
  });
  return [{ policy }, {}];
}

/** The users are in the app's own table, so the app lists them. */
function byAttributes(users) {
  const [manager, colleague] = ['principal.role == "manager"', "principal.department == object.department"];
  const policy = policyOf({
    attributes: { role: "string", department: "string" },
    types: { record },
    grants: [
      byOwner,
      { to: ["authenticated"], permissions: ["view"], when: `${manager} || ${colleague}` },
      { to: ["authenticated"], permissions: ["edit"], when: `${manager} && ${colleague}` },
    ],
  });
  const directory = ({ id }) => ({ attributes: users.find((user) => `people/${user.id}` === id) });
  const user = ({ after = "", limit }) =>
    users
      .map(({ id }) => id)
      .filter((id) => id > after)
      .slice(0, limit);
  return [{ policy, directory }, { subjects: { user } }];
}

(existsSync(folder) ? describe : describe.skip).each(latestFrameworks)("$name", (framework) => {
  test("the 40 single and 3 batch todo decisions", async () => {
    const users = read("authzen-todo/users.json");
    const directory = ({ id }) => {
      const user = users.find(({ subject }) => `people/${subject}` === id);
      return user && { groups: user.roles.map((role) => `group:people/${role}`), attributes: { email: user.email } };
    };
    const ask = await serve(framework, { policy: todoPolicy, directory });
    const { evaluation, evaluations } = read("authzen-todo/decisions.json");
    const passed = { single: 0, batch: 0 };
    for (const { request, expected } of evaluation) {
      expect([request, await ask("access_evaluation", request)]).toEqual([request, { decision: expected }]);
      passed.single++;
    }
    for (const { request, expected } of evaluations) {
      expect([request, await ask("access_evaluations", request)]).toEqual([request, { evaluations: expected }]);
      passed.batch++;
    }
    expect(passed).toEqual({ single: 40, batch: 3 });
  }, 60_000);

  test.each([
    ["groups of the policy", byGroups],
    ["attributes of a directory", byAttributes],
  ])(
    "the 198 searches, by %s",
    async (_name, model) => {
      const db = new Kysely({ dialect: new SqliteDialect({ database: new Sqlite(":memory:") }) });
      let table = db.schema.createTable("records").addColumn("id", "integer");
      for (const column of ["title", "department", "owner"]) table = table.addColumn(column, "text");
      await table.execute();
      await db.insertInto("records").values(read("authzen-search/records.json")).execute();
      const rows = db.selectFrom("records").selectAll();
      const objects = { record: (id) => rows.where("id", "=", id).executeTakeFirst() };
      const list = ({ filter, after = "0", limit }) =>
        rows
          .where(toKysely(filter, { dialect: "sqlite" }))
          .where("id", ">", after)
          .orderBy("id")
          .limit(limit)
          .execute();
      const [options, routes] = model(read("authzen-search/users.json"));
      const ask = await serve(framework, { ...options, objects }, { ...routes, resources: { record: list } });

      const passed = { subject: 0, resource: 0, action: 0 };
      for (const kind of Object.keys(passed)) {
        for (const { request, expected } of read(`authzen-search/${kind}-results.json`).evaluation) {
          const { results, page } = await ask(`search_${kind}`, request);
          expect([request, results, page.next_token]).toEqual([request, expected.results, ""]);
          passed[kind]++;
        }
      }
      expect(passed).toEqual({ subject: 60, resource: 18, action: 120 });
      await db.destroy();
    },
    60_000,
  );
});
