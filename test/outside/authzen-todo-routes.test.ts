// The AuthZEN working group's todo scenario, through guarded routes.
import { existsSync, readFileSync } from "node:fs";
import { createTestIssuer } from "speaksfor/testing";
import { frameworks } from "../support/frameworks.ts";

const folder = new URL("../../../shared/outside/authzen-todo/", import.meta.url);
const read = (name) => JSON.parse(readFileSync(new URL(name, folder), "utf8"));

const audience = "https://todo.example";
const login = await createTestIssuer({ issuer: "https://login.example", audience });
const holders = (role) => ({ to: [`group:login/${role}`], role });
const policy = {
  version: 1,
  audience,
  issuers: { login: { ...login.policy, claims: { groups: ["roles"] } } },
  attributes: { email: "string" },
  trust: [{ issuer: "login", attributes: ["identity", "groups", "email"] }],
  types: {
    user: { permissions: ["read"], roles: { viewer: ["read"] } },
    todo: {
      attributes: { ownerID: "string" },
      permissions: ["read", "create", "update", "delete"],
      roles: {
        viewer: ["read"],
        editor: { includes: ["viewer"], permissions: ["create"] },
        admin: { includes: ["editor"], permissions: ["delete"] },
        evil_genius: { includes: ["editor"], permissions: ["update"] },
      },
    },
  },
  assignments: [{ to: ["authenticated"], role: "viewer" }, ...["editor", "admin", "evil_genius"].map(holders)],
  grants: [
    { to: ["role:editor"], permissions: ["update", "delete"], type: "todo", when: "object.ownerID == principal.email" },
  ],
};

const requestFor = {
  can_read_user: (id) => ["GET", `/users/${id}`],
  can_read_todos: () => ["GET", "/todos"],
  can_create_todo: () => ["POST", "/todos"],
  can_update_todo: (id) => ["PUT", `/todos/${id}`],
  can_delete_todo: (id) => ["DELETE", `/todos/${id}`],
};

(existsSync(folder) ? test : test.skip).each(frameworks)("the 40 decisions on $name", async (framework) => {
  const cases = read("decisions.json").evaluation;
  const users = read("users.json");
  const owned = cases.map(({ request }) => request.resource).filter(({ properties }) => properties);
  const todos = new Map(owned.map(({ id, properties }) => [id, { id, ...properties }]));

  const auth = framework.authorize({ policy, objects: { todo: async (id) => todos.get(id) } });
  const { app, router } = framework.create(auth);
  const handler = framework.handler();
  router.get("/users/:id", auth.guard("user.read"), handler);
  router.get("/todos", auth.guard("todo.read", { object: () => ({}) }), handler);
  router.post("/todos", auth.guard("todo.create", { object: () => ({}) }), handler);
  router.put("/todos/:id", auth.guard("todo.update"), handler);
  router.delete("/todos/:id", auth.guard("todo.delete"), handler);
  const url = await framework.listen(app);

  const statuses = [];
  for (const { subject, action, resource } of cases.map(({ request }) => request)) {
    const { email, roles } = users.find((user) => user.subject === subject.id);
    const authorization = `Bearer ${await login.sign({ sub: subject.id, email, roles })}`;
    const [method, path] = requestFor[action.name](encodeURIComponent(resource.id));
    const response = await fetch(url + path, { method, headers: { authorization } });
    await response.arrayBuffer();
    statuses.push(response.status);
  }
  expect(statuses).toHaveLength(40);
  expect(statuses).toEqual(cases.map(({ expected }) => (expected ? 200 : 403)));
});
