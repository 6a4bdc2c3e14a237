import { exportJWK, generateKeyPair } from "jose";
import { consoleRoutes } from "speaksfor/console";
import { frameworks, latestFrameworks } from "../support/frameworks.ts";
import { unlessNest } from "../support/nest.ts";
import { basePolicy, startService } from "./service.ts";
import { find, toText, withViewer } from "./viewer.ts";

const start = async (framework, options?) => withViewer(await startService(framework, options));

describe.each(frameworks)("$name", (framework) => {
  test("the page is the same for everyone, whatever was decided, and may load nothing", async () => {
    const { send, alice, ops } = await start(framework);
    const before = await send("GET /console");
    await send("GET /expenses/e42", alice);
    expect(before.status).toBe(200);
    expect(before.headers.get("content-security-policy")).toMatch(/^default-src 'none'; script-src 'sha256-[^ ]+';/);
    expect(before.headers.get("content-security-policy")).toContain("frame-ancestors 'none'");
    expect(await (await send("GET /console/", [ops])).text()).toBe(await before.text());
  });

  test("every other endpoint is behind the guard", async () => {
    const { send, alice, ops, judge } = await start(framework);
    const { id } = await judge("GET /expenses/e42", alice);
    const lines = [
      "GET /console/decisions",
      `GET /console/decisions/${id}`,
      `POST /console/decisions/${id}/what-if`,
      "POST /console/policy",
      "POST /console/who",
      "POST /console/person",
    ];
    for (const line of lines) {
      const options = line.startsWith("POST") ? { body: { changes: {} } } : {};
      expect((await send(line, [], options)).status).toBe(401);
      expect((await send(line, alice, options)).status).toBe(403);
      const allowed = await send(line, [ops], options);
      expect([allowed.status, allowed.headers.get("cache-control")]).toEqual([200, "no-store"]);
    }
  });

  test("it keeps the latest decisions, and none of its own", async () => {
    const { send, alice, get } = await start(framework, { maxDecisions: 3 });
    await send("GET /expenses/first", alice);
    const { latest: first } = await get("/decisions");
    await send("GET /console/decisions", ["junk"]);
    await send("POST /console/policy", alice);
    expect(await get(`/decisions?after=${first}`)).toMatchObject({ rows: [], continues: true });

    for (const id of ["e17", "e23", "e42"]) await send(`GET /expenses/${id}`, alice);
    const { rows, continues } = await get(`/decisions?after=${first}`);
    expect(continues).toBe(false);
    expect(rows.map((row) => find(row, "what").map(toText)[0])).toEqual(
      ["e17", "e23", "e42"].map((id) => `expense.read ${id}`),
    );
    expect((await get(`/decisions?after=${rows[1].attributes["data-id"]}`)).rows).toEqual([rows[2]]);
    for (const id of [first, "__proto__", "0"]) expect((await get(`/decisions/${id}`)).code).toBe("not_found");
  });

  test("a decision shows its five stages", async () => {
    const { alice, judge } = await start(framework);
    const { decision, text } = await judge("POST /expenses/e42/approve", alice);
    const [tokens, claims, , roles, rule] = find(decision, "stage");
    expect(text).toMatch(
      /^Denied.*needs object.amount <= principal.limit, but object.amount is 3200 and principal.limit is 2500.*403 forbidden/,
    );
    expect(
      find(tokens, "card")
        .map((card) => toText(card.children[0]))
        .sort(),
    ).toEqual(["hr", "login", "payroll.example"].map((name) => `${name}valid`));
    expect(find(claims, "pruned").map(toText)).toEqual([
      "✕limit 9000login is not trusted for limit",
      "✕department financehttps://payroll.example is not trusted for department",
    ]);
    expect(find(decision, "node").map((node) => [node.attributes.class, toText(node.children[2])])).toEqual([
      ["node root", "this service"],
      ["node broken", "login"],
      ["node whole", "hr"],
      ["node broken", "payroll.example"],
    ]);
    expect(toText(roles)).toContain("approverheldto group:corp/managersin acme / sales");
    expect(toText(rule)).toContain("object.amount3200principal.limit2500");
  });

  test("the policy's view has trust, roles and routes, with the unguarded one first", async () => {
    const { view: policy } = await (await start(framework)).ask("/policy");
    const rows = (table) => find(policy, table)[0].children[1].children.map((row) => row.children.map(toText));
    expect(rows("trust")[1]).toEqual(["hrtrust[1]", "corp/*", "limit where value <= 5000department", "1 deep"]);
    expect(rows("matrix")).toEqual([
      ["viewer", "yes", "no", "no"],
      ["approver", "yes", "yes", "if"],
    ]);
    expect(toText(policy)).toContain("role:approver may approve on expense, when object.amount <= principal.limit");
    expect(toText(policy)).toContain(
      "anyone may not approve on expense, when object.owner == principal.id, except corp/ceo",
    );
    expect(rows("routes")[0]).toEqual(["DELETE", "/expenses/:id", "no guard"]);
    expect(rows("routes")).toContainEqual(["GET", "/expenses", "list expense.read"]);
  });

  unlessNest(framework, "nothing wraps a decorator")(
    "a guard inside another function is shown as one that cannot be seen",
    async () => {
      function lastRoute(router, auth, ok) {
        const guard = auth.guard("expense.pay");
        router.delete("/expenses/:id", (...args) => guard(...args), ok);
      }
      const { view: policy } = await (await start(framework, { lastRoute })).ask("/policy");
      const [first] = find(policy, "routes")[0].children[1].children;
      // On Hono such a guard does not count.
      const shown = framework.kind === "hono" ? "no guard" : "guard cannot be seen";
      expect(first.children.map(toText)).toEqual(["DELETE", "/expenses/:id", shown]);
      expect(toText(policy)).not.toContain("each has a guard");
    },
  );
});

describe("what a decision shows", () => {
  const [framework] = latestFrameworks;

  test("each kind of outcome has its reason", async () => {
    const { alice, issuers, judge } = await start(framework);
    const textFor = async (line, tokens?) => (await judge(line, tokens)).text;
    const stale = await issuers.login.sign({ sub: "alice" }, { lifetimeSeconds: -60 });
    const restrict = [[{ role: "viewer" }]];
    const agent = await issuers.login.sign({ sub: "alice", groups: ["managers"], speaksfor: { restrict } });
    const expired = await judge("GET /expenses/e17", [stale]);

    expect(expired.text).toMatch(/^Refused.*it expired at.*401 invalid_token/);
    expect(expired.form).toBeUndefined();
    expect(await textFor("GET /expenses/none", alice)).toMatch(/^Refused.*There is no such object.*limit 9000/);
    expect(await textFor("GET /expenses/e17")).toMatch(/^Denied.*Nobody is signed in.*401 unauthenticated/);
    expect(await textFor("GET /expenses", alice)).toMatch(/^Allowed.*the rows that meet a condition/);
    expect(await textFor("GET /expenses/e17/review", alice)).toMatch(/^Allowedexpense.approver.*assignments\[0\]/);
    expect(await textFor("POST /expenses/e23/approve", alice)).toMatch(/^Denied.*Forbidden by forbids\[0\]/);
    expect(await textFor("POST /expenses/e17/approve", [alice[0]])).toContain("hrawaitedIts word on limit");
    expect(await textFor("POST /expenses/e17/pay", [agent, ...alice.slice(1)])).toMatch(
      /readallowed.*Restrictionwithin.*approvedenied.*RestrictionoutsideOnly what role:viewer allows/,
    );
    expect(await textFor("GET /expenses/e17", [...alice, "junk"])).toContain("unknown issuerdropped");
  });

  test("it stays as it was when the app's objects, the time and the policy change", async () => {
    const user = { id: "corp/alice", groups: ["group:corp/managers"], attributes: { department: "sales" } };
    const stored = { attributes: { limit: 4000 } };
    const service = await start(framework, { identify: () => user, directory: () => stored });
    const { judge, get, expenses, clock, auth, policy, alice } = service;
    const seen = [await judge("POST /expenses/e42/approve"), await judge("POST /expenses/e42/approve", alice)];
    for (const { text } of seen) expect(text).toMatch(/^Allowed.*object.amount3200principal.limit4000/);

    expenses.e42.amount = 1;
    user.groups.pop();
    user.attributes.department = "changed";
    stored.attributes.limit = 2;
    clock.advance(2 * 3_600_000);
    auth.monitor.reload({ ...policy, assignments: [] });
    for (const { id, decision, form } of seen) expect(await get(`/decisions/${id}`)).toEqual({ decision, form });
  });

  test("it holds nothing that the policy does not declare", async () => {
    const attributes = { limit: 1, passwordHash: "undeclared-hash" };
    const { judge, issuers } = await start(framework, { identify: () => ({ id: "app/7", attributes }) });
    const token = await issuers.login.sign({ sub: "bob", email: "undeclared-email" });
    const seen = [await judge("GET /expenses/e42?key=undeclared-key"), await judge("GET /expenses/e42", [token])];
    expect(seen[0].text).toContain("passwordHash –the policy does not declare it");
    expect(JSON.stringify(seen)).not.toContain("undeclared-");
  });

  test("it holds no token and no key, wherever one turns up", async () => {
    const { judge, whatIf, get, ask, issuers, payroll, expenses, alice } = await start(framework);
    const stray = await issuers.login.sign({ sub: "stray" });
    const secret = await exportJWK((await generateKeyPair("ES256", { extractable: true })).privateKey);
    const trust = [{ issuer: "https://careless.example", keys: { keys: [secret] } }, secret, { keys: [secret] }, stray];
    const tokens = [
      await issuers.login.sign({ sub: "alice", groups: [stray, `x${stray}`], speaksfor: { tokens: alice.slice(1) } }),
      await issuers.hr.sign({ sub: stray, department: `Bearer\n${stray}`, limit: { stray }, speaksfor: { trust } }),
    ];
    expenses[stray] = { id: stray, org: "acme", team: stray, owner: `corp/${stray}`, amount: 1 };
    const seen = await judge(`POST /expenses/${stray}/approve`, tokens);
    const all = JSON.stringify([
      seen,
      await whatIf(seen, { amount: "2" }),
      await get("/decisions"),
      await ask("/policy"),
      await ask("/who", { operation: "expense.read", id: stray }),
      await ask("/person", { principal: `corp/${stray}` }),
    ]);

    expect(seen.text).toContain("trust https://payroll.example for limit");
    expect(seen.text).toContain("group:corp/[a token]");
    for (const part of [...tokens, ...alice, stray].flatMap((token) => token.split(".").slice(1))) {
      expect(all).not.toContain(part.slice(0, 24));
    }
    for (const key of [secret.d, secret.x, payroll.keys.keys[0].x, issuers.hr.keys.keys[0].x]) {
      expect(all).not.toContain(key);
    }
  });

  test("among a thousand groups, a pruned one is in plain sight", async () => {
    const login = { ...basePolicy.trust[0], values: { groups: 'value != "group:corp/root"' } };
    const { judge, issuers } = await start(framework, { policy: { ...basePolicy, trust: [login] } });
    const groups = [...Array.from({ length: 999 }, (_, index) => `g${index}`), "root"];
    const { decision } = await judge("GET /expenses/e17", [await issuers.login.sign({ sub: "bob", groups })]);
    const [open, folded] = find(decision, "claims");
    expect(open.children).toHaveLength(3);
    expect(toText(open.children[2])).toContain("group:corp/root");
    expect(folded.children).toHaveLength(998);
  });
});

describe("mistakes in mounting", () => {
  test.each([
    [undefined, 'it needs an "operation"'],
    [{}, 'it needs an "operation"'],
    [{ operaton: "console.view" }, '"operation"'],
    [{ operation: "console.view", maxDecisions: 0 }, "from 1 to 10000"],
    [{ operation: "console.view", maxDecisions: Number.POSITIVE_INFINITY }, "from 1 to 10000"],
    [{ operation: "console.veiw" }, "console.view"],
    [{ operation: "public" }, "Unknown operation"],
    [{ operation: "expense.read" }, 'the scope of "expense" needs an object'],
  ])("%j", async (options, message) => {
    const [framework] = latestFrameworks;
    const { auth } = await startService(framework);
    expect(() => auth.mount(framework.router(), consoleRoutes(options))).toThrow(message);
  });
});
