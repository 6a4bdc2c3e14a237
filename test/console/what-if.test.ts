import { replay, snapshotDecision, withClaim, withoutToken } from "@speaksfor/monitor/runtime";
import fc from "fast-check";
import { openDirectory } from "speaksfor/sql";
import { databases } from "../support/databases.ts";
import { latestFrameworks } from "../support/frameworks.ts";
import { inspect } from "../support/world.ts";
import { basePolicy, startService } from "./service.ts";
import { find, toText, withViewer } from "./viewer.ts";

const start = async (framework, options?) => withViewer(await startService(framework, options));

describe.each(latestFrameworks)("$name", (framework) => {
  test("a change to a claim, a token, a link or the object changes the decision", async () => {
    const { judge, whatIf, get, alice } = await start(framework);
    const denied = await judge("POST /expenses/e42/approve", alice);
    const cases = [
      [{}, "Would be denied Nothing grants approve: grants[0] needs object.amount <= principal.limit, but object"],
      [{ amount: "2500" }, "Would be allowed"],
      [{ "payroll.example limit": "5000" }, "Would be allowed"],
      // Past what HR may state, and so past what it can delegate.
      [{ "payroll.example limit": "5001" }, "but principal.limit is"],
      [{ "login limit": "4000" }, "principal.limit is 2500"],
      [{ "hr limit": "4000", "payroll.example": false }, "Would be allowed"],
      [{ amount: "1", hr: false }, "principal.limit is not known. A token from hr"],
      [{ amount: "1", "hr trusts": false }, "but principal.limit is"],
      [{ amount: "1", "login groups": "" }, "Would be denied Nothing grants approve: no rule"],
      [{ amount: "1", "login groups": '["a, b", "managers"]' }, "Would be allowed"],
      [{ amount: "1", team: "" }, "Would be denied"],
      [{ amount: "1", owner: "corp/alice" }, "Forbidden by forbids[0]"],
    ];
    for (const [changes, expected] of cases) {
      expect([changes, toText((await whatIf(denied, changes)).outcome)]).toEqual([
        changes,
        expect.stringContaining(expected),
      ]);
    }
    expect(toText((await whatIf(denied, { login: false })).decision)).toMatch(/^Would be denied.*anonymous/);
    expect((await get(`/decisions/${denied.id}`)).decision).toEqual(denied.decision);
  });

  test("the form has the type's own id, and tells undefined from null under a strict policy", async () => {
    const types = { ...basePolicy.types, expense: { ...basePolicy.types.expense, id: "_id" } };
    const forbids = [
      { type: "expense", when: "has(object.amount)" },
      { type: "expense", object: "e1" },
    ];
    const { judge, whatIf, alice } = await start(framework, {
      policy: { ...basePolicy, strict: true, types, forbids },
      objects: { expense: (_id) => ({ _id, org: "acme", team: "sales", owner: null }) },
      onEvent() {},
    });
    const denied = await judge("GET /expenses/e42", alice);
    const shown = Object.fromEntries(
      find(denied.form, "input").map(({ attributes }) => [attributes.name, attributes.value]),
    );
    expect(shown).toMatchObject({ "object._id": "e42", "object.owner": "", "object.amount": "[undefined]" });
    const outcome = async (changes) => toText((await whatIf(denied, changes)).outcome);
    expect(await outcome({})).toContain("Forbidden by forbids[0]");
    expect(await outcome({ amount: "" })).toContain("Would be allowed");
    expect(await outcome({ amount: "", _id: "e1" })).toContain("Forbidden by forbids[1]");
  });

  test("it calls nothing of the app's about the caller, and changes no later answer", async () => {
    const calls: string[] = [];
    const note = (call, answer?) => calls.push(call) && answer;
    const expense = { id: "e42", org: "acme", team: "sales", owner: "corp/bob", amount: 3200 };
    const service = await start(framework, {
      objects: { expense: (id) => note(`load ${id}`, expense) },
      directory: ({ id }) => note(`directory ${id}`),
      claimSources: { hr: (subject) => note(`source ${subject}`) },
      onDecision: ({ operation }) => note(`decision ${operation}`),
    });
    const { judge, whatIf, get, send, alice } = service;
    const denied = await judge("POST /expenses/e42/approve", [alice[0]]);
    expect(calls).toEqual(expect.arrayContaining(["load e42", "directory corp/alice", "source alice"]));

    calls.length = 0;
    const { outcome } = await whatIf(denied, { id: "e1", "login groups": "managers, others", amount: "1" });
    expect(toText(outcome)).toContain("Would be denied");
    // What remains is the viewer passing the console's own guard.
    expect(calls.filter((call) => !/ (corp\/)?ops$/.test(call))).toEqual(["decision console.view"]);
    expect((await get("/decisions")).rows).toHaveLength(1);

    const cached = await judge("POST /expenses/e42/approve", alice);
    expect(toText((await whatIf(cached, { "payroll.example limit": "4000" })).outcome)).toContain("allowed");
    expect((await send("POST /expenses/e42/approve", alice)).status).toBe(403);
    expect(expense.amount).toBe(3200);
  });

  test("bad changes get a 400 that names the cause", async () => {
    const { judge, whatIf, send, alice, ops } = await start(framework);
    const seen = await judge("GET /expenses/e42", alice);
    const post = async (id, body) => (await send(`POST /console/decisions/${id}/what-if`, [ops], { body })).json();
    const answers = [
      [await post(seen.id, undefined), '"changes"'],
      [await post(seen.id, { changes: [] }), '"changes"'],
      [await post(seen.id, { changes: { "object.amuont": "1" } }), "object.amount"],
      [await post(seen.id, { changes: { "object.iban": "1" } }), "object.iban"],
      [await whatIf(seen, { amount: 1 }), "amount must be text"],
      [await whatIf(seen, { team: "x".repeat(5000) }), "at most 4096"],
      [await whatIf(seen, { hr: "no" }), "true or false"],
      [await post((await judge("GET /expenses/e42", ["junk"])).id, { changes: {} }), "no caller"],
    ];
    for (const [answer, cause] of answers) {
      expect(answer).toMatchObject({ status: 400, code: "invalid_request", detail: expect.stringContaining(cause) });
    }
  });
});

const [framework] = latestFrameworks;

test("the request and what identify gave can change, and the directory's answer cannot", async () => {
  const forbids = [{ permissions: ["approve"], when: 'request.ip == "192.0.2.9"' }];
  const { judge, whatIf } = await start(framework, {
    policy: { ...basePolicy, forbids },
    identify: () => ({ id: "corp/alice", groups: ["group:corp/managers"], attributes: { limit: 1 } }),
    directory: () => ({ attributes: { limit: 4000 } }),
  });
  const allowed = await judge("POST /expenses/e42/approve");
  const outcome = async (changes) => toText((await whatIf(allowed, changes)).outcome);
  expect(await outcome({ ip: "192.0.2.9" })).toContain("Forbidden");
  expect(await outcome({ "identify groups": "" })).toContain("Would be denied");
  expect(await outcome({ "identify limit": "2" })).toContain("Would be allowed");
  expect(toText(allowed.form)).toContain("the claim sources and the loaders are not asked again");
});

test("a refusal by the guard, of what the policy allows, does not turn into `allowed`", async () => {
  const expense = { ...basePolicy.types.expense, fields: { amount: { write: "approve" } } };
  const { judge, whatIf, alice } = await start(framework, {
    policy: { ...basePolicy, types: { ...basePolicy.types, expense } },
    lastRoute: (router, auth, ok) =>
      router.post("/expenses/:id", auth.guard("expense.read", { changes: () => ({ amount: 1 }) }), ok),
  });
  const refused = await judge("POST /expenses/e42", alice);
  const outcome = async (changes) => toText((await whatIf(refused, changes)).outcome);
  expect(await outcome({ ip: "192.0.2.9" })).toMatch(/^Cannot tell Granted by.*may not change amount/);
  expect(await outcome({ "login groups": "" })).toMatch(/^Would be denied/);
});

test("a list that passed in an outage, since it had every row, is refused once it has only some", async () => {
  const grants = [...basePolicy.grants, { to: ["group:corp/admins"], type: "expense", permissions: ["read"] }];
  const { judge, whatIf, issuers } = await start(framework, {
    policy: { ...basePolicy, grants },
    claimSources: { hr: () => Promise.reject(new Error("down")) },
    onEvent() {},
  });
  const listed = await judge("GET /expenses", [await issuers.login.sign({ sub: "alice", groups: ["admins"] })]);
  expect(listed.text).not.toContain("503");
  const { outcome } = await whatIf(listed, { "login groups": "managers" });
  expect(toText(outcome)).toMatch(/^Would be refused.*could not be reached/);
});

test("a list that the guard would refuse is not said to be listed", async () => {
  const { judge, whatIf, alice } = await start(framework, {
    claimSources: { hr: () => Promise.reject(new Error("down")) },
    onEvent() {},
  });
  const refused = await judge("GET /expenses", [alice[0]]);
  const outcome = async (changes) => toText((await whatIf(refused, changes)).outcome);
  expect(refused.text).toContain("503 unavailable");
  expect(await outcome({ "login groups": "" })).toMatch(/^Would be refused.*could not be reached/);
  expect(await outcome({ login: false })).toMatch(/^Would be refused Nobody is signed in/);
});

test("each value that the policy could not read is named, with what to write", async () => {
  const { judge, whatIf, alice } = await start(framework, {
    policy: { ...basePolicy, request: { at: "timestamp", vpn: "boolean" } },
    identify: () => ({ id: "corp/alice" }),
  });
  const problems = async (tokens, changes) =>
    Object.values((await whatIf(await judge("GET /expenses/e42", tokens), changes)).problems);
  expect(
    await problems(alice, { amount: "07", at: "noon", vpn: "1", "login groups": "[oops", "hr limit": "much" }),
  ).toEqual(["number", "time", "true or false", "list", "number"].map((kind) => expect.stringContaining(kind)));
  expect(await problems([], { "identify groups": "managers" })).toEqual([expect.stringContaining("full names")]);
});

test.each([
  ["a forbid names an object", { forbids: [{ type: "expense", object: "e1" }] }],
  ["it is strict", { strict: true }],
  [
    "the id is in the scope",
    { types: { ...basePolicy.types, expense: { ...basePolicy.types.expense, scope: ["org", "id"] } } },
  ],
])("a list and a 404 judge no blank object where %s", async (_, changes) => {
  const events = [];
  const { judge, whatIf, alice } = await start(framework, {
    policy: { ...basePolicy, ...changes },
    onEvent: (event) => events.push(event),
  });
  const outcome = async (line) => toText((await whatIf(await judge(line, alice), { "login groups": "" })).outcome);
  expect(await outcome("GET /expenses")).toMatch(/^Would list some rows The list's condition changes/);
  expect(await outcome("GET /expenses/none")).toMatch(/^No object was judged/);
  expect(events).toEqual([]);
});

test("a stored rule goes with its group, and a restriction's member keeps what was stored for it", async () => {
  const scratch = await databases[0].create();
  const directory = await openDirectory(scratch.url);
  try {
    const { judge, whatIf, issuers } = await start(framework, { directory });
    await directory.grant({ to: ["group:corp/audit", "corp/agent"], permissions: ["read"], type: "expense" });
    const token = await issuers.login.sign({ sub: "eve", groups: ["audit"], act: { sub: "agent" } });
    const allowed = await judge("GET /expenses/e42", [token]);
    expect(allowed.text).toMatch(/^Allowed.*Granted by directory.*Restrictionwithin/);
    expect(toText((await whatIf(allowed, { "login groups": "audit, more" })).outcome)).toContain("Would be allowed");
    expect(toText((await whatIf(allowed, { "login groups": "more" })).outcome)).toContain("Nothing grants read");
  } finally {
    await directory.close();
    await scratch.drop();
  }
});

test("without the link that vouches for the identity, the request would be refused", async () => {
  const trust = [basePolicy.trust[0], { issuer: "hr", attributes: ["identity"], delegate: 1 }];
  const { judge, whatIf, issuers, payroll } = await start(framework, { policy: { ...basePolicy, trust } });
  const link = { issuer: payroll.issuer, keys: payroll.keys, attributes: ["identity"] };
  const tokens = [await payroll.sign({ sub: "bob" }), await issuers.hr.sign({ speaksfor: { trust: [link] } })];
  const allowed = await judge("GET /expenses/e17", tokens);
  expect(allowed.text).toMatch(/^Allowed/);
  expect(toText((await whatIf(allowed, { hr: false })).outcome)).toMatch(/^Would be refused No trust claim leads/);
});

test("a changed scene is judged as the live monitor judges tokens that were really signed so", async () => {
  const { auth, issuers, clock, expenses } = await startService(framework);
  const question = { operation: "expense.approve" };
  const claims = fc.record({
    groups: fc.constantFrom(["managers"], ["staff", "managers"], [], null),
    limit: fc.constantFrom(200, 4000, 5000, 9000, "unreadable", null),
  });
  const callerFor = async ({ groups, limit }, actor, withHr) =>
    auth.monitor.caller({
      identity: await issuers.login.sign({ sub: "alice", groups, act: actor && { sub: actor } }),
      tokens: withHr ? [await issuers.hr.sign({ sub: "alice", limit })] : [],
    });
  const gist = ({ allowed, reason, awaited, permissions, claims }) => {
    const fates = claims.map(({ attribute, value, status }) => `${attribute} ${value} ${status}`).sort();
    return { allowed, reason, awaited, permissions, fates };
  };
  const reasons = new Set();
  const inputs = [claims, claims, fc.constantFrom(undefined, "agent"), fc.boolean()];
  await fc.assert(
    fc.asyncProperty(...inputs, fc.constantFrom(...Object.values(expenses)), async (was, is, actor, withHr, object) => {
      let scene = snapshotDecision(await callerFor(was, actor, true), {
        question,
        object,
        request: undefined,
        now: clock(),
      });
      const [login, hr] = [scene.context.identity, ...scene.context.supporting].map(({ report }) => report.id);
      scene = withClaim(withClaim(scene, login, "groups", is.groups), hr, "limit", is.limit);
      const live = inspect(await callerFor(is, actor, withHr)).explain(question, object);
      reasons.add(live.reason);
      expect(gist(replay(withHr ? scene : withoutToken(scene, hr)).explanation)).toEqual(gist(live));
    }),
    { seed: 8, numRuns: 200 },
  );
  expect([...reasons].sort()).toEqual(["forbidden", "granted", "not_granted", "restricted"]);
});
