// An expense service with the console mounted, for the tests and for the screenshot.
import { consoleRoutes } from "speaksfor/console";
import { createTestClock, createTestIssuer, withTestIssuers } from "speaksfor/testing";

const audience = "https://expenses.example";

export const basePolicy = {
  version: 1,
  audience,
  issuers: {
    login: { issuer: "https://login.corp.example", namespace: "corp" },
    hr: { issuer: "https://hr.corp.example", namespace: "corp" },
    finance: { issuer: "https://finance.corp.example", namespace: "corp" },
  },
  namespaces: ["app"],
  attributes: { limit: "number", department: "string" },
  request: { ip: "string" },
  trust: [
    { issuer: "login", attributes: ["identity", "groups"] },
    { issuer: "hr", attributes: ["limit", "department"], values: { limit: "value <= 5000" }, delegate: 1 },
    { issuer: "finance", policy: { types: ["expense"], scope: ["acme"], permissions: ["read"], roles: ["viewer"] } },
  ],
  types: {
    expense: {
      attributes: { org: "string", team: "string", owner: "principal", amount: "number" },
      scope: ["org", "team"],
      permissions: ["read", "create", "approve"],
      operations: { pay: ["read", "approve"] },
      roles: { viewer: ["read"], approver: { includes: ["viewer"], permissions: ["create"] } },
    },
    console: { permissions: ["view", "inspect"] },
  },
  assignments: [
    { to: ["group:corp/managers"], role: "approver", type: "expense", scope: ["acme", "sales"] },
    { to: ["authenticated"], role: "viewer", type: "expense", when: "object.owner == principal.id" },
  ],
  grants: [
    { to: ["role:approver"], permissions: ["approve"], type: "expense", when: "object.amount <= principal.limit" },
    { to: ["corp/ops", "app/ops"], permissions: ["view", "inspect"], type: "console" },
  ],
  forbids: [{ permissions: ["approve"], type: "expense", when: "object.owner == principal.id", except: ["corp/ceo"] }],
};

const unguardedRoute = (router, _auth, ok) => router.delete("/expenses/:id", ok);

export async function startService(
  framework,
  { lastRoute = unguardedRoute, policy: given = basePolicy, maxDecisions, ...options } = {},
) {
  const { policy, issuers, clock } = await withTestIssuers(given, { clock: createTestClock() });
  const payroll = await createTestIssuer({ issuer: "https://payroll.example", audience, clock });
  const expenses = {
    e17: { id: "e17", org: "acme", team: "sales", owner: "corp/bob", amount: 180 },
    e23: { id: "e23", org: "acme", team: "sales", owner: "corp/alice", amount: 95 },
    e42: { id: "e42", org: "acme", team: "sales", owner: "corp/bob", amount: 3200, iban: "undeclared-iban" },
  };
  const auth = framework.authorize({
    policy,
    clock,
    objects: { expense: (id) => expenses[id] },
    request: () => ({ ip: "192.0.2.7", cookie: "undeclared-cookie" }),
    ...options,
  });
  const { app, router } = framework.create(auth);
  const ok = framework.handler();
  router.get("/health", auth.public(), ok);
  router.get("/expenses", auth.list("expense.read"), ok);
  router.get("/expenses/:id", auth.guard("expense.read"), ok);
  router.post("/expenses/:id/approve", auth.guard("expense.approve"), ok);
  router.post("/expenses/:id/pay", auth.guard("expense.pay"), ok);
  router.get("/expenses/:id/review", auth.role("expense.approver"), ok);
  lastRoute(router, auth, ok, framework);
  auth.mount(router, consoleRoutes({ operation: "console.view", maxDecisions }), { prefix: "/console" });
  const url = await framework.listen(app);

  /** `line` is a method and a path. The first token is the identity token. */
  function send(line, [identity, ...supporting] = [], { body, headers } = {}) {
    const [method, path] = line.split(" ");
    return fetch(url + path, {
      method,
      body: body && JSON.stringify(body),
      headers: {
        ...(identity && { authorization: `Bearer ${identity}` }),
        ...(supporting.length > 0 && { "security-token": supporting.join(", ") }),
        ...(body && { "content-type": "application/json" }),
        ...headers,
      },
    });
  }

  // Alice's sign-in claims a limit that it is not trusted for. HR lets payroll state her real one, and nothing else.
  const link = { issuer: payroll.issuer, keys: payroll.keys, attributes: ["limit"] };
  const alice = [
    await issuers.login.sign({ sub: "alice", groups: ["managers"], limit: 9000 }),
    await issuers.hr.sign({ sub: "alice", department: "sales", speaksfor: { trust: [link] } }),
    await payroll.sign({ sub: "alice", limit: 2500, department: "finance" }),
  ];
  const ops = await issuers.login.sign({ sub: "ops" }, { lifetimeSeconds: 86_400 });
  return { url, auth, policy, issuers, payroll, clock, expenses, send, alice, ops };
}
