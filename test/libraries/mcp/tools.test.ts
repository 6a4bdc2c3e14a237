import { randomUUID } from "node:crypto";
import { jest } from "@jest/globals";
import { InMemoryTaskStore } from "@modelcontextprotocol/sdk/experimental/tasks/stores/in-memory.js";
import { Server } from "@modelcontextprotocol/sdk/server/index.js";
import { CallToolRequestSchema } from "@modelcontextprotocol/sdk/types.js";
import { createMcpHandler, InMemoryTransport } from "@modelcontextprotocol/server";
import {
  TASKS_EXTENSION_ID,
  InMemoryTaskStore as TaskStore,
  TasksExtension,
} from "@modelcontextprotocol/server/ext/tasks";
import { decisionLog } from "speaksfor/express";
import { guardTools } from "speaksfor/mcp";
import { createTestClock, createTestIssuer } from "speaksfor/testing";
import { z } from "zod";
import { frameworks } from "../../support/frameworks.ts";
import { call, connect, connectWithToken, INFO, list, outcome, say, sdk1, sdk2, sdk2Modern, sdks } from "./sdks.ts";

// The SDK warns of a slash in a tool's name, each time that it registers one.
jest.spyOn(console, "warn").mockImplementation(() => {});

const express = frameworks[1];
const login = await createTestIssuer({ issuer: "https://login.example", audience: "https://shop.example" });
const tokenOf = (sub, scope = "orders:read orders:refund", more = {}) => login.sign({ sub, scope, ...more });

const policy = {
  version: 1,
  audience: "https://shop.example",
  issuers: { login: login.policy },
  trust: [{ issuer: "login", attributes: ["identity"] }],
  request: { amount: "number" },
  types: {
    order: { attributes: { owner: "principal" }, permissions: ["read", "refund", "cancel"] },
    status: { permissions: ["read"] },
  },
  grants: [
    { to: ["authenticated"], permissions: ["read"], type: "status" },
    { to: ["authenticated"], permissions: ["read"], type: "order", when: "object.owner == principal.id" },
    { to: ["login/ann"], permissions: ["refund"], type: "order", when: "request.amount <= 100" },
    { to: ["login/ann"], permissions: ["cancel"], type: "order" },
  ],
};
const orders = { 1: { id: "1", owner: "login/ann" }, 2: { id: "2", owner: "login/bob" } };

const RULES = {
  status: { operation: "status.read" },
  "orders.get": { operation: "order.read", hide: true, oauthScopes: ["orders:read"] },
  "orders/list": { list: "order.read" },
  refund: {
    operation: "order.refund",
    id: "order",
    oauthScopes: ["orders:refund"],
    request: ({ amount }) => ({ amount }),
  },
};

/** A shop, whose `build` makes its server. `ran` gathers the tools whose handlers ran. */
function createShop(sdk, { framework = express, options, serverOptions, rules, unguarded, more } = {}) {
  const [ran, decisions, events] = [[], [], []];
  const auth = framework.authorize({
    policy,
    objects: { order: async (id) => orders[id] },
    onDecision: (decision) => decisions.push(decision),
    onEvent: (event) => events.push(event),
    timeoutMs: 30_000,
    ...options,
  });
  const server = () => new sdk.McpServer(INFO, serverOptions);
  const mcp = guardTools(auth, { server, tools: { ...RULES, ...rules }, unguarded });
  function build() {
    const server = mcp.server();
    const add = (name, shape, answer = () => "done") =>
      server.registerTool(name, { inputSchema: shape && z.object(shape) }, (...given) => {
        ran.push(name);
        return say(answer(mcp.access(given.at(-1)), given[0]));
      });
    add("status", undefined, ({ caller }) => caller.id);
    add("orders.get", { id: z.any().optional() }, ({ object }) => object);
    add("orders/list", undefined, ({ filter }) => filter.kind);
    const amount = z.coerce.number().default(500).transform(Math.abs);
    add("refund", { order: z.string().trim(), amount }, ({ object, request }, args) => [
      object.id,
      request,
      args.amount,
    ]);
    add("forgotten");
    more?.(server, add);
    return server;
  }
  return { auth, mcp, build, ran, decisions, events };
}

async function serve(shop, listener, appOptions) {
  const { app, router } = express.create(shop.auth, appOptions);
  router.all("/mcp", shop.mcp.guard, (req, res) => listener(req, res, req.body));
  return { ...shop, app, url: `${await express.listen(app)}/mcp` };
}

async function open(sdk, settings) {
  const shop = createShop(sdk, settings);
  const served = await serve(shop, sdk.stateless(shop.build));
  return { ...served, as: async (...who) => connectWithToken(sdk, served.url, await tokenOf(...who)) };
}

/** One server, in one session, which Ann has opened and the header `session` names. */
async function openSession(sdk, settings) {
  const shop = createShop(sdk, settings);
  const server = shop.build();
  const transport = new sdk.ServerTransport({ sessionIdGenerator: randomUUID, enableJsonResponse: true });
  await server.connect(transport);
  const served = await serve(shop, (...given) => transport.handleRequest(...given));
  const ann = await connectWithToken(sdk, served.url, await tokenOf("ann"));
  return { ...served, server, ann, session: { "mcp-session-id": transport.sessionId } };
}

/** Makes servers as if there were no `mcp.server()`. */
const plainServer = (sdk, ran) => () => {
  const server = new sdk.McpServer(INFO);
  server.registerTool("refund", {}, () => say(ran.push("refund")));
  return server;
};

const request = (method, params, id = randomUUID()) => ({ jsonrpc: "2.0", id, method, params });
const toolCall = (name, args, more) => request("tools/call", { name, arguments: args, ...more });

/** What revision 2026-07-28 wants in each request. */
const envelope = (capabilities) => ({
  "io.modelcontextprotocol/protocolVersion": "2026-07-28",
  "io.modelcontextprotocol/clientInfo": INFO,
  "io.modelcontextprotocol/clientCapabilities": capabilities,
});
const headersOf = (method, name) => ({
  "mcp-protocol-version": "2026-07-28",
  "mcp-method": method,
  ...(name && { "mcp-name": name }),
});

async function post(url, token, body, headers) {
  const response = await fetch(url, {
    method: "POST",
    headers: {
      "content-type": "application/json",
      accept: "application/json, text/event-stream",
      ...(token && { authorization: `Bearer ${token}` }),
      ...headers,
    },
    body: typeof body === "string" ? body : JSON.stringify(body),
  });
  return { status: response.status, challenge: response.headers.get("www-authenticate"), body: await response.json() };
}

describe.each(sdks)("$name", (sdk) => {
  test("the list has what the caller may perhaps use, whatever scopes the token lacks", async () => {
    const { as } = await open(sdk);
    expect(await list(await as("ann", ""))).toEqual(["status", "orders.get", "orders/list", "refund"]);
    expect(await list(await as("bob"))).toEqual(["status", "orders.get", "orders/list"]);
  });

  test("a handler gets the caller, the object and the filter", async () => {
    const ann = await (await open(sdk)).as("ann");
    expect(await call(ann, "status")).toBe("login/ann");
    expect(await call(ann, "orders.get", { id: 1 })).toEqual(orders[1]);
    expect(await call(ann, "orders/list")).toBe("condition");
  });

  test("conditions see the arguments after defaults, coercions and transforms", async () => {
    const { as, ran } = await open(sdk);
    const ann = await as("ann");
    expect(await call(ann, "refund", { order: " 1 ", amount: "-40" })).toEqual(["1", { amount: 40 }, 40]);
    expect(await call(ann, "refund", { order: "1", amount: -400 })).toBe("forbidden");
    expect(await call(ann, "refund", { order: "1" })).toBe("forbidden");
    expect(await call(ann, "refund", { order: 1 })).toMatch(/Input validation error/);
    expect(ran).toEqual(["refund"]);
  });

  test("a denial is a route's, and a hidden object looks like a missing one", async () => {
    const bob = await (await open(sdk)).as("bob");
    const denied = await bob.callTool({ name: "refund", arguments: { order: "2", amount: 1 } });
    const problem = { title: "Forbidden", status: 403, code: "forbidden", detail: "The request is denied." };
    expect(denied).toMatchObject({ ...say(problem), isError: true });
    const get = (id) => bob.callTool({ name: "orders.get", arguments: { id } });
    expect(outcome(await get("1"))).toBe("not_found");
    expect(await get("1")).toEqual(await get("404"));
  });

  test("a rule's refusal reaches the model, and its tool is listed, only for one who would otherwise be allowed", async () => {
    const refusal = { code: "approval_required", status: 403 };
    const forbids = [{ name: "ask-first", permissions: ["cancel"], type: "order", refusal }];
    const { as, ran } = await open(sdk, {
      options: { policy: { ...policy, forbids } },
      rules: { cancel: { operation: "order.cancel" } },
      more: (_, add) => add("cancel", { id: z.string() }),
    });
    const [ann, bob] = [await as("ann"), await as("bob")];
    expect(await list(ann)).toContain("cancel");
    expect(await list(bob)).not.toContain("cancel");
    expect(await call(ann, "cancel", { id: "1" })).toBe("approval_required");
    expect(await call(bob, "cancel", { id: "1" })).toBe("forbidden");
    expect(ran).toEqual([]);
  });

  test("a tool with no rule is refused like one that does not exist, and the operator is told once", async () => {
    const { as, ran, decisions, events } = await open(sdk, { rules: { absent: RULES.status } });
    const ann = await as("ann");
    const names = ["forgotten", "absent", "__proto__", "constructor", "toString", "Status", ""];
    for (const name of names.filter((name) => name || sdk !== sdk2Modern)) {
      expect(await call(ann, name)).toBe("not_found");
      const reason = name === "absent" ? "no such tool is registered" : "the tool has no rule";
      expect(decisions.at(-1)).toMatchObject({ allowed: false, tool: name, caller: "login/ann", reason });
    }
    expect(ran).toEqual([]);
    expect(events).toEqual([{ type: "route_unguarded", message: expect.stringContaining('"forgotten"') }]);
  });

  test("an id that is missing, or is no single value, reaches no loader", async () => {
    const loaded = [];
    const { as } = await open(sdk, { options: { objects: { order: (id) => void loaded.push(id) } } });
    const ann = await as("ann");
    for (const id of [undefined, ["1"], { $ne: null }, true]) {
      expect(await call(ann, "orders.get", { id })).toBe("invalid_request");
    }
    expect(loaded).toEqual([]);
  });

  test("the app's error goes to the operator, and not to the model", async () => {
    const error = new Error("the password of the database is wrong");
    const { as, ran, events } = await open(sdk, { options: { objects: { order: () => Promise.reject(error) } } });
    const result = await (await as("ann")).callTool({ name: "orders.get", arguments: { id: "1" } });
    expect([outcome(result), ran]).toEqual(["callback_failed", []]);
    expect(JSON.stringify(result)).not.toContain("password");
    expect(events.at(-1)).toMatchObject({ type: "callback_failed", error });
  });

  test("each call is one line of the log, with its tool and the app's request", async () => {
    const lines = [];
    const fields = (_, req) => ({ url: req.originalUrl });
    const onDecision = decisionLog({ write: (line) => lines.push(JSON.parse(line)) }, { fields });
    const ann = await (await open(sdk, { options: { onDecision } })).as("ann");
    await list(ann);
    await call(ann, "orders.get", { id: "1" });
    await call(ann, "refund", { order: "2" });
    expect(lines).toMatchObject([
      { allowed: true, tool: "orders.get", operation: "order.read", objectId: "1", caller: "login/ann", url: "/mcp" },
      { allowed: false, tool: "refund", operation: "order.refund", objectId: "2", code: "forbidden", path: "/mcp" },
    ]);
  });

  test("a handler's own question is logged with its tool, and a refusal of it reads like a guard's", async () => {
    function more(server) {
      server.registerTool("both", {}, async (context) => {
        return say(await shop.mcp.access(context).caller.authorize("order.read", { id: "2" }));
      });
    }
    const shop = await open(sdk, { rules: { both: RULES.status }, more });
    expect(await call(await shop.as("bob"), "both")).toEqual(orders[2]);
    expect(await call(await shop.as("ann"), "both")).toBe("forbidden");
    expect(shop.decisions.at(-1)).toMatchObject({ tool: "both", operation: "order.read", allowed: false });
  });

  test("a plain server is refused behind the guard, and left alone elsewhere", async () => {
    const shop = createShop(sdk);
    const listener = sdk.stateless(plainServer(sdk, shop.ran));
    const { app, router } = express.create(shop.auth);
    router.all("/mcp", shop.mcp.guard, (req, res) => listener(req, res, req.body));
    router.all("/open", shop.auth.public(), (req, res) => listener(req, res, req.body));
    const [origin, token] = [await express.listen(app), await tokenOf("bob")];
    const refund = async (path) => call(await connectWithToken(sdk, origin + path, token), "refund");
    await expect(refund("/mcp")).rejects.toThrow();
    expect(shop.events[0]).toEqual({ type: "route_unguarded", message: expect.stringContaining("was not made by") });
    expect(shop.ran).toEqual([]);
    expect(await refund("/open")).toBe(1);
  });

  test("the schema of a tool that is not listed says nothing to the caller", async () => {
    const more = (_, add) => add("cancel", { id: z.string().refine((id) => id in orders, "no such order") });
    const { as, decisions } = await open(sdk, { rules: { cancel: { operation: "order.cancel" } }, more });
    const bob = await as("bob");
    for (const args of [{ id: "1" }, { id: "404" }, {}]) {
      expect(await call(bob, "cancel", args)).toBe("forbidden");
      expect(decisions.pop()).toMatchObject({ allowed: false, tool: "cancel", operation: "order.cancel" });
    }
    expect(await call(await as("ann"), "cancel", { id: "404" })).toMatch("no such order");
    const hiding = await open(sdk, { rules: { cancel: { operation: "order.cancel", hide: true } }, more });
    for (const id of ["1", "404"]) expect(await call(await hiding.as("bob"), "cancel", { id })).toBe("not_found");
  });

  test("a tool with an output schema is refused like any other", async () => {
    const config = { inputSchema: z.object({ id: z.string() }), outputSchema: z.object({ total: z.number() }) };
    const more = (server) =>
      server.registerTool("total", config, () => ({ ...say(5), structuredContent: { total: 5 } }));
    const bob = await (await open(sdk, { rules: { total: { operation: "order.read" } }, more })).as("bob");
    await list(bob);
    expect([await call(bob, "total", { id: "2" }), await call(bob, "total", { id: "1" })]).toEqual([5, "forbidden"]);
  });

  test("resources and prompts are refused until they are named as unguarded", async () => {
    function more(server) {
      server.registerResource("terms", "shop://terms", {}, ({ href }) => ({
        contents: [{ uri: href, text: "Terms" }],
      }));
      server.registerPrompt("greet", {}, () => ({ messages: [] }));
    }
    const closed = await (await open(sdk, { more })).as("ann");
    await expect(closed.readResource({ uri: "shop://terms" })).rejects.toThrow(/unguarded.* lacks .*resources/);
    await expect(closed.listResources()).rejects.toThrow(/unguarded.* lacks .*resources/);
    const ann = await (await open(sdk, { more, unguarded: ["resources"] })).as("ann");
    expect((await ann.readResource({ uri: "shop://terms" })).contents[0].text).toBe("Terms");
    await expect(ann.getPrompt({ name: "greet" })).rejects.toThrow(/unguarded.* lacks .*prompts/);
  });

  test("a route that has another guard than ours calls no tool", async () => {
    const shop = createShop(sdk);
    const { url } = await serve({ ...shop, mcp: { guard: shop.auth.public() } }, sdk.stateless(shop.build));
    const ann = await connectWithToken(sdk, url, await tokenOf("ann"));
    await expect(call(ann, "status")).rejects.toThrow("the request has no caller");
    await expect(list(ann)).rejects.toThrow("the request has no caller");
    expect(shop.ran).toEqual([]);
  });
});

describe.each([sdk1, sdk2])("$name", (sdk) => {
  test("each call of a batch is judged, and gets its own object", async () => {
    const { url, ran } = await open(sdk);
    const refunds = [1, 2].map((order) => toolCall("refund", { order: `${order}`, amount: order }));
    const batch = [...refunds, toolCall("forgotten"), toolCall("orders.get", { id: "2" })];
    const { body } = await post(url, await tokenOf("ann"), batch);
    expect(batch.map(({ id }) => outcome(body.find((each) => each.id === id).result))).toEqual([
      ["1", { amount: 1 }, 1],
      ["2", { amount: 2 }, 2],
      "not_found",
      "not_found",
    ]);
    expect(ran).toEqual(["refund", "refund"]);
  });

  test("one challenge names the scopes of a whole batch and those that the token has, and nothing runs", async () => {
    const { url, ran, decisions } = await open(sdk);
    const batch = [toolCall("status"), toolCall("orders.get", { id: "1" }), toolCall("refund", { order: "1" })];
    const { status, challenge } = await post(url, await tokenOf("ann", "profile"), batch);
    expect([status, ran]).toEqual([403, []]);
    expect(challenge).toContain('error="insufficient_scope", scope="orders:read orders:refund profile"');
    await post(url, await tokenOf("ann", "orders:read"), batch);
    expect(decisions.map(({ tool, code }) => [tool, code])).toEqual([
      ["orders.get", "insufficient_scope"],
      ["refund", "insufficient_scope"],
    ]);
  });

  test("a weak sign-in is challenged", async () => {
    const { url } = await open(sdk, { rules: { status: { ...RULES.status, acrValues: ["mfa"] } } });
    const weak = await post(url, await tokenOf("ann"), toolCall("status"));
    expect([weak.status, weak.challenge]).toEqual([401, expect.stringContaining('acr_values="mfa"')]);
    const strong = await post(url, await tokenOf("ann", "", { acr: "mfa" }), toolCall("status"));
    expect(outcome(strong.body.result)).toBe("login/ann");
  });

  test("the scopes are checked again for a message that the route's guard did not see", async () => {
    const shop = createShop(sdk);
    const listener = sdk.stateless(shop.build);
    const { url } = await serve(shop, (req, res, body) => listener(req, res, body.wrapped));
    const { body } = await post(url, await tokenOf("ann", ""), { wrapped: toolCall("orders.get", { id: "1" }) });
    expect(outcome(body.result)).toBe("insufficient_scope");
  });

  test("bad input runs no tool, with or without a body parser", async () => {
    const shop = createShop(sdk);
    const { url } = await serve(shop, sdk.stateless(shop.build), { parsers: false });
    const token = await tokenOf("ann");
    for (const body of ["{", "null", "7", [null], [[toolCall("status")]], request("tools/call", "status")]) {
      expect((await post(url, token, body)).status).toBe(400);
    }
    for (const params of [undefined, { name: ["status"] }, { name: "status", arguments: "x" }]) {
      expect((await post(url, token, request("tools/call", params))).body).toHaveProperty("error");
    }
    expect((await post(url, token, toolCall("status"), { "content-type": "text/plain" })).status).toBe(415);
    expect((await post(url, undefined, toolCall("status"))).status).toBe(401);
    expect((await post(url, undefined, request("ping"))).status).toBe(401);
    expect((await post(url, "junk", request("tools/list"))).status).toBe(401);
    expect(shop.ran).toEqual([]);
    expect(outcome((await post(url, token, toolCall("status"))).body.result)).toBe("login/ann");
  });

  test("in a session, calls that overlap are each judged for the token of their own request", async () => {
    const waiting = [];
    const order = (id) =>
      new Promise((resolve) => {
        if (waiting.push(() => resolve(orders[id])) === 2) for (const go of waiting.reverse()) go();
      });
    function more(server) {
      const answer = (_, context) => say(shop.mcp.access(context).caller.oauthScopes);
      server.registerTool("scopes", { inputSchema: z.object({ id: z.string() }) }, answer);
    }
    const rules = { scopes: { operation: "order.read" } };
    const shop = await openSession(sdk, { options: { objects: { order } }, rules, more });
    const ask = async (scope) =>
      post(shop.url, await tokenOf("ann", scope), toolCall("scopes", { id: "1" }), shop.session);
    const answers = await Promise.all(["a", "b"].map(ask));
    expect(answers.map(({ body }) => outcome(body.result))).toEqual([["a"], ["b"]]);
  });

  test("nobody else calls in a session, listens to it or ends it", async () => {
    const { url, ann, session, decisions } = await openSession(sdk);
    const bob = await tokenOf("bob");
    const cancel = { jsonrpc: "2.0", method: "notifications/cancelled", params: { requestId: 1 } };
    for (const message of [toolCall("status"), cancel, { jsonrpc: "2.0", id: 0, result: {} }]) {
      expect((await post(url, bob, message, session)).status).toBe(404);
    }
    const headers = { ...session, authorization: `Bearer ${bob}`, accept: "text/event-stream" };
    for (const method of ["GET", "DELETE"]) expect((await fetch(url, { method, headers })).status).toBe(404);
    expect(decisions.at(-1)).toMatchObject({ caller: "login/bob", reason: "the session is another caller's" });
    const agent = await tokenOf("ann", "", { act: { sub: "agent" } });
    expect((await post(url, agent, request("ping"), session)).status).toBe(404);
    expect((await post(url, undefined, toolCall("status"), session)).status).toBe(401);
    expect(await call(ann, "status")).toBe("login/ann");
  });

  test("a session is its caller's though the route's guard does not see its id", async () => {
    const shop = createShop(sdk);
    const [near, far] = InMemoryTransport.createLinkedPair();
    await shop.build().connect(Object.assign(far, { sessionId: "in the query" }));
    const { url } = await serve(shop, (req, res, body) => {
      near.onmessage = (answer) => res.json(answer);
      near.send(body, { authInfo: req.auth });
    });
    const status = async (who) => (await post(url, await tokenOf(who), toolCall("status"))).body;
    expect(outcome((await status("ann")).result)).toBe("login/ann");
    expect((await status("bob")).error?.message).toContain("another caller's");
  });

  test("nor does anyone else answer its questions or notify it, or take it over with a new server", async () => {
    const heard = [];
    const more = ({ server }) => (server.fallbackNotificationHandler = async ({ params }) => heard.push(params.who));
    const shop = createShop(sdk, { more, unguarded: ["acme"] });
    async function join() {
      const [server, [near, far]] = [shop.build(), InMemoryTransport.createLinkedPair()];
      await server.connect(Object.assign(far, { sessionId: "in the query" }));
      return { server, near };
    }
    const first = await join();
    let { near } = first;
    const { url } = await serve(shop, async (req, res, body) => {
      near.onmessage = (answer) => res.json(answer);
      await near.send(body, { authInfo: req.auth });
      if (!(body.method && body.id)) res.json({});
    });
    const send = async (who, message) =>
      who ? (await post(url, await tokenOf(who), message)).body : near.send(message);
    await send("ann", request("ping"));

    const asked = new Promise((resolve) => (near.onmessage = resolve));
    const answered = first.server.server.request({ method: "ping" }, z.looseObject({}));
    const { id } = await asked;
    for (const who of [undefined, "bob", "ann"]) {
      await send(who, { jsonrpc: "2.0", id, result: { who } });
      await send(who, { jsonrpc: "2.0", method: "acme/run", params: { who } });
    }
    expect([await answered, heard]).toEqual([{ who: "ann" }, ["ann"]]);

    ({ near } = await join());
    expect((await send("bob", toolCall("status"))).error?.message).toContain("another caller's");
    await first.server.close();
  });

  test("a session's own client answers its questions", async () => {
    const ping = (context) => (context.mcpReq?.send ?? context.sendRequest)({ method: "ping" }, z.object({}));
    const more = (server) => server.registerTool("ask", {}, async (context) => say(await ping(context)));
    const shop = createShop(sdk, { rules: { ask: RULES.status }, more });
    const transport = new sdk.ServerTransport({ sessionIdGenerator: randomUUID });
    await shop.build().connect(transport);
    const { url } = await serve(shop, (...given) => transport.handleRequest(...given));
    expect(await call(await connectWithToken(sdk, url, await tokenOf("ann")), "ask")).toEqual({});
  });

  test("a method or a notification of the app's own is refused, though its name looks like the protocol's", async () => {
    const heard = [];
    function more({ server }) {
      server.fallbackRequestHandler = async ({ method }) => ({ count: heard.push(method) });
      server.fallbackNotificationHandler = async ({ method }) => void heard.push(method);
    }
    const { url } = await open(sdk, { more, unguarded: ["acme"] });
    const methods = ["server/restart", "logging/export", "ping/all", "tools/run", "notifications/wipe", "acme/run"];
    const batch = methods.flatMap((method) => [request(method), { jsonrpc: "2.0", method }]);
    await post(url, await tokenOf("bob"), batch);
    expect(heard).toEqual(["acme/run", "acme/run"]);
  });

  test("a tool that is registered, renamed or updated later is judged by the rule of its name", async () => {
    let add;
    const rules = { late: { operation: "order.read" }, ["__proto__"]: { operation: "order.read" } };
    const { ann } = await openSession(sdk, { rules, more: (_, given) => (add = given) });
    const readsOwn = async (name) => [await call(ann, name, { id: "1" }), await call(ann, name, { id: "2" })];
    add("later", { id: z.string() });
    expect(await readsOwn("later")).toEqual(["not_found", "not_found"]);
    const tool = add("late", { id: z.string() });
    expect(await readsOwn("late")).toEqual(["done", "forbidden"]);
    tool.update({ callback: () => say("updated") });
    expect(await readsOwn("late")).toEqual(["updated", "forbidden"]);
    tool.update({ name: "renamed" });
    expect(await readsOwn("renamed")).toEqual(["not_found", "not_found"]);
    expect(await list(ann)).toEqual(["status", "orders.get", "orders/list", "refund"]);
    // The SDK will not register this name, but it renames a tool to it.
    tool.update({ name: "__proto__" });
    expect(await readsOwn("__proto__")).toEqual(["updated", "forbidden"]);
  });

  test("a tool that went round registerTool is refused, though it has a rule", async () => {
    const more = (server) => sdk.McpServer.prototype.registerTool.call(server, "aside", {}, () => say("ran"));
    const { as } = await open(sdk, { rules: { aside: RULES.status }, more });
    expect(await call(await as("ann"), "aside")).toBe("not_found");
  });

  test("the app's own handler of tools/call, or of every request, is never reached", async () => {
    function more({ server }) {
      server.setRequestHandler(sdk === sdk1 ? CallToolRequestSchema : "tools/call", () => say("ran"));
      server.fallbackRequestHandler = async () => say("ran");
    }
    const { url } = await open(sdk, { more });
    const token = await tokenOf("ann");
    expect((await post(url, token, toolCall("status"))).body.error.message).toContain("cannot be guarded");
    expect((await post(url, token, request("acme/run"))).body.error).toMatchObject({ code: -32601 });
  });

  test("a token that expires while the object loads calls no tool", async () => {
    const clock = createTestClock();
    async function order(id) {
      clock.advance(86_400_000);
      return orders[id];
    }
    const { as, ran } = await open(sdk, { options: { clock, objects: { order } } });
    expect([await call(await as("ann"), "orders.get", { id: "1" }), ran]).toEqual(["invalid_token", []]);
  });

  test("a transport with no HTTP request calls no tool", async () => {
    const [near, far] = InMemoryTransport.createLinkedPair();
    await createShop(sdk).build().connect(far);
    await expect(call(await connect(sdk, near), "status")).rejects.toThrow("the request has no caller");
  });

  test("a server that cannot be guarded is refused at set-up", () => {
    const { auth } = createShop(sdk);
    const setUp = (server) => () => guardTools(auth, { server, tools: {} });
    const withOptions = (options) => setUp(() => new sdk.McpServer(INFO, options));
    expect(withOptions({ capabilities: { tools: {} } })).toThrow("already answers tools/call");
    expect(withOptions({ capabilities: { logging: {}, prompts: {} } })).not.toThrow();
    const filled = new sdk.McpServer(INFO);
    filled.registerTool("early", {}, () => say("ran"));
    expect(setUp(() => filled)).toThrow("already answers tools/call");
    const single = new sdk.McpServer(INFO);
    expect(setUp(() => single)().server).toThrow("a new McpServer each time");
    for (const other of [undefined, {}, new Server(INFO), Promise.resolve(single)]) {
      expect(setUp(() => other)).toThrow("must give an McpServer");
    }
  });
});

test("`id`, `object` and `changes` may be functions of the arguments", async () => {
  const order = { ...policy.types.order, fields: { owner: { write: "refund" } } };
  const rules = {
    edit: { operation: "order.read", id: ({ ref }) => ref.id, changes: ({ patch }) => patch },
    draft: { operation: "order.read", object: ({ owner }) => ({ owner }) },
  };
  function more(_, add) {
    add("edit", { ref: z.object({ id: z.string() }), patch: z.looseObject({}).optional() });
    add("draft", { owner: z.string() });
  }
  const options = { policy: { ...policy, types: { ...policy.types, order } } };
  const bob = await (await open(sdk1, { options, rules, more })).as("bob");
  const edit = (id, patch) => call(bob, "edit", { ref: { id }, patch });
  expect(await edit("2", { note: "soon" })).toBe("done");
  expect(await edit("1", { note: "soon" })).toBe("forbidden");
  expect(await edit("2", { owner: "login/ann" })).toBe("forbidden_field");
  expect(await edit("2", undefined)).toBe("invalid_request");
  expect(await call(bob, "draft", { owner: "login/bob" })).toBe("done");
  expect(await call(bob, "draft", { owner: "login/ann" })).toBe("forbidden");
});

test("while a claim source is down, a list is not cut short in silence", async () => {
  const hr = await createTestIssuer({ issuer: "https://hr.example" });
  const issuers = { ...policy.issuers, hr: { ...hr.policy, namespace: "login" } };
  const trust = [...policy.trust, { issuer: "hr", attributes: ["groups"] }];
  const claimSources = { hr: () => Promise.reject(new Error("down")) };
  const { as } = await open(sdk1, { options: { policy: { ...policy, issuers, trust }, claimSources } });
  expect(await list(await as("ann"))).toHaveLength(4);
  await expect(list(await as("bob"))).rejects.toThrow('"code":"unavailable"');
});

test("a shared cache may not keep a caller's list", async () => {
  const serverOptions = { cacheHints: { "tools/list": { ttlMs: 60_000, cacheScope: "public" } } };
  const ann = await (await open(sdk2Modern, { serverOptions })).as("ann");
  expect(await ann.listTools()).toMatchObject({ ttlMs: 60_000, cacheScope: "private" });
});

describe("the tasks of SDK 1", () => {
  const capabilities = { tasks: { requests: { tools: { call: {} } } } };
  const taskStore = new InMemoryTaskStore();
  afterAll(() => taskStore.cleanup());

  test("a store is closed until it is named, and is listed only within a session", async () => {
    const serverOptions = { capabilities, taskStore };
    const { taskId } = await taskStore.createTask({}, 1, toolCall("export"));
    const ask = async ({ url, session }, method) =>
      (await post(url, await tokenOf("ann"), request(method, { taskId }), session)).body;
    expect((await ask(await open(sdk1, { serverOptions }), "tasks/get")).error?.code).toBe(-32601);
    const named = { serverOptions, unguarded: ["tasks"] };
    expect((await ask(await open(sdk1, named), "tasks/get")).result).toMatchObject({ taskId });
    expect((await ask(await open(sdk1, named), "tasks/list")).error?.code).toBe(-32601);
    expect((await ask(await openSession(sdk1, named), "tasks/list")).result).toHaveProperty("tasks");
  });

  test("a call is judged before its task is made, whether or not it asks for one", async () => {
    const made = [];
    async function createTask({ id }, extra) {
      made.push(id);
      const { taskId } = await extra.taskStore.createTask({ pollInterval: 1 });
      await extra.taskStore.storeTaskResult(taskId, "completed", say(shop.mcp.access(extra).object));
      return { task: await extra.taskStore.getTask(taskId) };
    }
    const config = { inputSchema: { id: z.string() }, execution: { taskSupport: "optional" } };
    function more(server) {
      for (const name of ["export", "unruled"])
        server.experimental.tasks.registerToolTask(name, config, { createTask });
      server.tool("old", { id: z.string() }, () => say("ran"));
    }
    const rules = { export: { operation: "order.read" }, old: { operation: "order.read" } };
    const shop = await open(sdk1, { serverOptions: { capabilities, taskStore }, unguarded: ["tasks"], rules, more });
    const token = await tokenOf("ann");
    const send = async (name, id, task) => (await post(shop.url, token, toolCall(name, { id }, { task }))).body;
    expect((await send("export", "1", {})).result.task.status).toBe("completed");
    expect(JSON.parse((await send("export", "2", {})).error.message).code).toBe("forbidden");
    expect(JSON.parse((await send("unruled", "1", {})).error.message).code).toBe("not_found");
    expect(outcome((await send("export", "1")).result)).toEqual(orders[1]);
    expect(outcome((await send("export", "2")).result)).toBe("forbidden");
    expect(outcome((await send("old", "2")).result)).toBe("forbidden");
    expect(made).toEqual(["1", "1"]);
  });
});

function handlerFor({ kind }, build, authInfo) {
  const handler = createMcpHandler(build);
  const listener = sdk2Modern.stateless(build);
  return {
    express: (req, res) => listener(req, res, req.body),
    koa: (ctx) => listener(ctx.req, Object.assign(ctx, { respond: false }).res, ctx.request.body),
    fastify: (req, reply) => listener(req.raw, reply.hijack().raw, req.body),
    hono: (c) => handler.fetch(c.req.raw, { authInfo: authInfo?.(c) }),
  }[kind];
}

// On Nest a guard is a decorator, and `mcp.guard` is middleware.
const withMiddleware = frameworks.filter(({ isNest }) => !isNest);

test.each(withMiddleware)("behind $name, the guard challenges, and the tools know the caller", async (framework) => {
  const { auth, mcp, build } = createShop(sdk2, { framework });
  const { app, router } = framework.create(auth);
  router.post("/mcp", mcp.guard, handlerFor(framework, build, mcp.authInfo));
  const url = `${await framework.listen(app)}/mcp`;
  expect(auth.check(app)).toEqual([{ method: "POST", path: "/mcp", guard: "tools" }]);
  for (const sdk of [sdk2, sdk2Modern]) {
    const ann = await connectWithToken(sdk, url, await tokenOf("ann"));
    expect(await call(ann, "orders.get", { id: "1" })).toEqual(orders[1]);
    expect(await call(ann, "orders.get", { id: "2" })).toBe("not_found");
  }
  expect((await post(url, await tokenOf("ann", ""), toolCall("orders.get", { id: "1" }))).status).toBe(403);
  expect((await post(url, undefined, request("ping"))).status).toBe(401);
});

test.each(withMiddleware)("behind $name, the guard alone does not open a plain server", async (framework) => {
  const { auth, mcp, ran } = createShop(sdk2, { framework });
  const { app, router } = framework.create(auth);
  router.post("/mcp", mcp.guard, handlerFor(framework, plainServer(sdk2, ran)));
  const url = `${await framework.listen(app)}/mcp`;
  const token = await tokenOf("bob");
  await expect(connectWithToken(sdk2, url, token)).rejects.toThrow("was not made by");
  const modern = toolCall("refund", {}, { _meta: envelope({}) });
  const { body } = await post(url, token, modern, headersOf("tools/call", "refund"));
  expect(body.error?.message).toContain("was not made by");
  expect(ran).toEqual([]);
});

describe("what SDK 2 answers by itself", () => {
  async function send(url, who, method, params, headers) {
    const _meta = envelope({ extensions: { [TASKS_EXTENSION_ID]: {} } });
    const all = { ...headersOf(method, params.name ?? params.taskId), ...headers };
    return post(url, await tokenOf(who, "", { client_id: "host" }), request(method, { ...params, _meta }), all);
  }

  test("the methods of an extension, and of middleware, are refused until they are named", async () => {
    const setup = (context) => context.setRequestHandler("acme/run", { params: z.object({}) }, () => ({ ran: true }));
    const serverOptions = { extensions: [{ id: "com.example/acme", setup }] };
    const more = ({ server }) => server.use("acme/peek", () => ({ ran: true }));
    const closed = await open(sdk2Modern, { serverOptions, more });
    const named = await open(sdk2Modern, { serverOptions, more, unguarded: ["acme"] });
    for (const method of ["acme/run", "acme/peek"]) {
      expect((await send(closed.url, "bob", method, {})).body).toMatchObject({ error: { code: -32601 } });
      expect((await send(named.url, "bob", method, {})).body).toMatchObject({ result: { ran: true } });
    }
  });

  test("a task is its caller's alone, though others use the same client", async () => {
    const tasks = new TasksExtension(new TaskStore());
    const more = (server) => server.registerTool("export", {}, (context) => tasks.create(context));
    const settings = { serverOptions: { extensions: [tasks] }, unguarded: ["tasks"], more };
    const { url } = await open(sdk2Modern, { ...settings, rules: { export: RULES.status } });
    const { taskId } = (await send(url, "ann", "tools/call", { name: "export" })).body.result;
    expect((await send(url, "bob", "tasks/get", { taskId })).body.error?.message).toBe("Task not found");
    expect((await send(url, "ann", "tasks/get", { taskId })).body.result).toMatchObject({ taskId });
  });

  test("nobody listens to a resource until resources are named", async () => {
    const more = ({ server }) => server.registerCapabilities({ resources: { subscribe: true } });
    async function listen(unguarded, notifications, type = "application/json") {
      const { url } = await open(sdk2Modern, { more, unguarded });
      const method = "subscriptions/listen";
      const headers = { ...headersOf(method), "content-type": type, authorization: `Bearer ${await tokenOf("bob")}` };
      const body = JSON.stringify(request(method, { notifications, _meta: envelope({}) }));
      const response = await fetch(url, { method: "POST", headers, body });
      await response.body.cancel();
      return response.status;
    }
    const resource = { resourceSubscriptions: ["shop://orders/1"] };
    expect(await listen([], resource)).toBe(403);
    for (const type of ["application/json, text/plain", "text/plain; application/json", "\u00a0application/json"]) {
      expect(await listen([], resource, type)).toBeGreaterThanOrEqual(400);
    }
    expect(await listen([], { toolsListChanged: true })).toBe(200);
    expect(await listen(["resources"], resource)).toBe(200);
  });
});

test.each([
  [{ tools: { a: { operation: "order.raed" } } }, /order\.read/],
  [{ tools: { a: { operation: "order.read", scopes: ["x"] } } }, /tool "a": unknown key "scopes"/],
  [{ tools: { a: { operation: "order.read", list: "order.read" } } }, /unknown key "operation"/],
  [{ tools: { a: { operation: "order.read", oauthScopes: "x" } } }, /"oauthScopes" must be/],
  [{ tools: { a: {} } }, /needs an "operation" or a "list"/],
  [{ tools: { a: "order.read" } }, /the rule must be an object/],
  [{ tools: undefined }, /"tools" must be an object/],
  [{ server: undefined }, /"server" must be a function/],
  [{ unguarded: ["tools"] }, /"unguarded" must be/],
])("the mistake %j is named at set-up", (options, message) => {
  const { auth } = createShop(sdk1);
  expect(() => guardTools(auth, { server: () => new sdk1.McpServer(INFO), tools: {}, ...options })).toThrow(message);
});

test("a wrong argument of guardTools, access or authInfo is named", () => {
  const { auth, mcp } = createShop(sdk1);
  expect(() => guardTools(auth.monitor, {})).toThrow("it takes what authorize returns");
  expect(() => mcp.access({})).toThrow("the last argument of the handler");
  expect(() => mcp.authInfo({})).toThrow("the framework's request");
});
