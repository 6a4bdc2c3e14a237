// The programs of docs/guide/resolvers.md, with each library's own client.
import { once } from "node:events";
import { mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { createTRPCClient, httpBatchLink } from "@trpc/client";
import { createTestIssuer } from "speaksfor/testing";
import request from "supertest";
import { WebSocket } from "ws";
import { readPage } from "../docs/pages.ts";

const audience = "https://docs.example";
const login = await createTestIssuer({ issuer: "https://login.example", audience });
const [ann, bob, eve] = await Promise.all(["ann", "bob", "eve"].map((sub) => login.sign({ sub })));
const policy = {
  version: 1,
  audience,
  issuers: { login: login.policy },
  trust: [{ issuer: "login", attributes: ["identity"] }],
  types: { doc: { permissions: ["read", "write", "export", "review"], fields: { notes: { read: "review" } } } },
  grants: [
    { to: ["login/ann"], permissions: ["read", "write", "export"] },
    { to: ["login/bob"], permissions: ["read"], type: "doc", object: "plan" },
  ],
  forbids: [
    {
      type: "doc",
      object: "deal",
      permissions: ["write", "export"],
      refusal: { code: "upgrade_required", status: 402 },
    },
  ],
};

const folder = realpathSync(mkdtempSync(join(tmpdir(), "speaksfor-resolvers-")));
const write = (name, text) => writeFileSync(join(folder, name), text);
symlinkSync(fileURLToPath(new URL("node_modules", import.meta.url)), join(folder, "node_modules"), "junction");
write("package.json", '{ "type": "module" }');
write("policy.json", JSON.stringify(policy));
write(
  "data.ts",
  `export const docs = new Map(["plan", "deal"].map((id) => [id, { id, title: id, notes: "secret" }]));
   export const decisions = [];
   export const log = (decision) => decisions.push(decision);
   export const policyFile = ${JSON.stringify(join(folder, "policy.json"))};`,
);
for (const { title, code } of readPage("docs/guide/resolvers.md").blocks) if (title) write(title, code);

const load = (name) => import(join(folder, name));
const { docs, decisions } = await load("data.ts");
const { auth } = await load("auth.ts");
const servers = [];
const sockets = [];

async function listen(app) {
  const server = app.listen(0, "127.0.0.1");
  servers.push(server);
  await once(server, "listening");
  return `127.0.0.1:${server.address().port}`;
}

beforeEach(() => {
  decisions.length = 0;
  auth.monitor.reload(policy);
});
afterAll(() => {
  for (const socket of sockets) socket.terminate();
  for (const server of servers) server.close().closeAllConnections();
  rmSync(folder, { recursive: true, force: true });
});

test("tRPC: each call of a batch is judged, and a refusal keeps its status and code", async () => {
  const url = `http://${await listen((await load("trpc.ts")).app)}/trpc`;
  const rename = (token, ...ids) => {
    const client = createTRPCClient({
      links: [httpBatchLink({ url, headers: token ? { authorization: `Bearer ${token}` } : {} })],
    });
    const refused = ({ data }) => `${data.httpStatus} ${data.problem?.code}`;
    return Promise.all(ids.map((id) => client.rename.mutate({ id, title: "New" }).catch(refused)));
  };
  expect(await rename(bob, "plan", "deal")).toEqual(["403 forbidden", "404 not_found"]);
  expect(await rename(undefined, "plan")).toEqual(["401 unauthenticated"]);
  expect(await rename("junk", "plan")).toEqual(["401 invalid_token"]);
  expect(docs.get("plan").title).toBe("plan");
  expect(await rename(ann, "plan", "deal")).toEqual([{ id: "plan", title: "New" }, "402 upgrade_required"]);
  expect(decisions).toHaveLength(6);
  expect(decisions[0]).toMatchObject({ caller: "login/bob", method: "POST", path: "/trpc/rename,rename" });
  docs.get("plan").title = "plan";
});

test("GraphQL: each field is judged, and an id that was left out is refused", async () => {
  const { app } = await load("graphql.ts");
  const query = '{ a: doc(id: "plan") { title notes } b: doc(id: "deal") { title } c: doc { title } }';
  const { body } = await request(app).post("/graphql").auth(bob, { type: "bearer" }).send({ query });
  expect(body.data).toEqual({ a: { title: "plan", notes: null }, b: null, c: null });
  expect(body.errors.map(({ path, extensions }) => `${path} ${extensions.code}`).sort()).toEqual([
    "b not_found",
    "c invalid_request",
  ]);
  expect(decisions).toHaveLength(3);
});

test("a WebSocket: each message meets the policy of its moment", async () => {
  const url = `ws://${await listen((await load("socket.ts")).server)}`;
  const connect = (token) => new WebSocket(url, { headers: { authorization: `Bearer ${token}` } });
  await expect(once(connect("junk"), "open")).rejects.toThrow("401");

  auth.monitor.reload({ ...policy, grants: [...policy.grants, { to: ["login/bob"], permissions: ["review"] }] });
  const socket = connect(bob);
  sockets.push(socket);
  await once(socket, "open");
  const ask = async (message) => {
    socket.send(JSON.stringify(message));
    const { doc, problem } = JSON.parse((await once(socket, "message"))[0]);
    return doc ?? problem.code;
  };
  expect(await ask({ id: "plan" })).toEqual({ id: "plan", title: "plan", notes: "secret" });
  auth.monitor.reload(policy);
  expect(await ask({ id: "plan" })).toEqual({ id: "plan", title: "plan" });
  expect([await ask({ id: "deal" }), await ask({}), await ask({ id: { $ne: null } })]).toEqual([
    "not_found",
    "invalid_request",
    "invalid_request",
  ]);
  auth.monitor.reload({ ...policy, grants: [] });
  expect(await ask({ id: "plan" })).toBe("not_found");

  auth.monitor.reload({ ...policy, audience: "https://other.example" });
  socket.send('{ "id": "plan" }');
  expect((await once(socket, "close")).map(String)).toEqual(["4401", "invalid_token"]);
});

test("a job: it is judged when it runs", async () => {
  const { exportDoc } = await load("job.ts");
  const run = async (identity, docId) => exportDoc({ callerId: (await auth.monitor.caller({ identity })).id, docId });
  expect(await run(ann, "plan")).toEqual({ exported: { id: "plan", title: "plan" } });
  expect([await run(ann, "deal"), await run(eve, "plan")]).toEqual([
    { refused: "upgrade_required" },
    { refused: "forbidden" },
  ]);
  expect(decisions[0]).toMatchObject({ caller: "login/ann", operation: "doc.export", path: "" });
});
