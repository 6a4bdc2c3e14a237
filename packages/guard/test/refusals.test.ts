// Named rules, and forbids' refusals (H9).
import { createMonitor, definePolicy, mergePolicies } from "speaksfor";
import { createTestIssuer } from "speaksfor/testing";

const audience = "https://docs.example";
const login = await createTestIssuer({ issuer: "https://login.example", audience });
const hr = await createTestIssuer({ issuer: "https://hr.example", audience });
const base = {
  version: 1,
  audience,
  issuers: { login: { ...login.policy, namespace: "app" }, hr: { ...hr.policy, namespace: "app" } },
  attributes: { trained: "boolean" },
  request: { late: "boolean" },
  trust: [
    { issuer: "login", attributes: ["identity"], policy: { permissions: ["read"] } },
    { issuer: "hr", attributes: ["trained"] },
  ],
  types: {
    org: { attributes: { plan: "string" }, permissions: ["read"] },
    doc: {
      attributes: { amount: "number" },
      permissions: ["read", "export", "write", "price", "brand"],
      relations: { org: { one: "org", key: "orgId", inherit: ["read"] } },
      fields: { price: { write: "price" }, logo: { write: "brand" } },
    },
  },
  grants: [
    { name: "staff", to: ["app/ann", "app/bot"], type: "doc", permissions: ["export", "write", "price", "brand"] },
    { to: ["app/ann"], type: "org", permissions: ["read"] },
  ],
};
const orgs = { free: { id: "free", plan: "free" }, paid: { id: "paid", plan: "paid" } };
const docs = { a: { id: "a", orgId: "free", amount: 10 }, b: { id: "b", orgId: "paid", amount: 900 } };
const objects = { org: async (id) => orgs[id], doc: (id) => docs[id] };
const refusing = (code, rule) => ({ name: code, type: "doc", refusal: { code }, ...rule });
const freePlan = refusing("upgrade", { permissions: ["export"], when: 'object.org.plan == "free"' });

const codeOf = (promise) =>
  promise.then(
    () => "allowed",
    ({ code }) => code,
  );
const callerOf = async (forbids, claims = { sub: "ann" }, more = {}) =>
  createMonitor({ policy: { ...base, forbids }, objects, ...more }).caller(
    claims ? { identity: await login.sign(claims) } : {},
  );
const answer = async (forbids, operation, options, claims) =>
  codeOf((await callerOf(forbids, claims)).authorize(operation, { id: "a", ...options }));

test("a refusal is shown past `hide`, and to no stranger", async () => {
  expect(await answer([freePlan], "doc.export", { hide: true })).toBe("upgrade");
  expect(await answer([freePlan], "doc.export", { id: "b" })).toBe("allowed");
  expect(await answer([freePlan], "doc.export", {}, { sub: "eve" })).toBe("forbidden");
  expect(await answer([freePlan], "doc.export", { hide: true }, { sub: "eve" })).toBe("not_found");
  expect(await answer([freePlan], "doc.export", {}, null)).toBe("unauthenticated");
  expect(await answer([freePlan], "doc.export", { oauthScopes: ["docs"] })).toBe("insufficient_scope");
  expect(await answer([freePlan, { to: ["app/ann"] }], "doc.export")).toBe("forbidden");
  const readOnly = { sub: "ann", speaksfor: { restrict: [[{ permissions: ["read"] }]] } };
  expect(await answer([freePlan], "doc.export", {}, readOnly)).toBe("forbidden");
});

test("of several, the first that surely applies is shown; an awaited claim is asked for first", async () => {
  const late = refusing("closed", { when: "request.late" });
  expect(await answer([late, freePlan], "doc.export", { request: { late: true } })).toBe("closed");
  expect(await answer([late, freePlan], "doc.export")).toBe("upgrade");
  expect(await answer([late], "doc.export")).toBe("closed");
  expect(await answer([refusing("train", { when: "!principal.trained" })], "doc.export")).toBe("claims_required");
});

test("an anonymous caller is shown only a forbid that surely applies", async () => {
  const policy = {
    ...base,
    grants: [{ to: ["anyone"], permissions: ["export"] }],
    forbids: [refusing("closed", { when: "request.late" })],
  };
  const nobody = await createMonitor({ policy, objects }).caller();
  expect(await codeOf(nobody.authorize("doc.export", { id: "a", request: { late: true } }))).toBe("closed");
  expect(await codeOf(nobody.authorize("doc.export", { id: "a" }))).toBe("unauthenticated");
});

test("a forbid on a related object shows none of its own", async () => {
  expect(await answer([refusing("locked", { type: "org" })], "doc.read")).toBe("forbidden");
  expect(await answer([refusing("locked", { type: "org" })], "org.read", { id: "free" })).toBe("locked");
  expect(await answer([{ refusal: { code: "locked" } }], "doc.read")).toBe("locked");
});

test("changes: the forbid that locks a touched field or stops the result is shown, if nothing else does", async () => {
  const fields = [refusing("no_brand", { permissions: ["brand"] }), refusing("no_price", { permissions: ["price"] })];
  await expect(
    (await callerOf(fields)).authorize("doc.write", { id: "a", changes: { price: 1 } }),
  ).rejects.toMatchObject({
    problem: { status: 403, code: "no_price", fields: ["price"] },
  });
  expect(await answer(fields, "doc.write", { changes: { amount: 1 } })).toBe("allowed");
  const mixed = [refusing("frozen", { permissions: ["write"] }), { permissions: ["price"] }];
  expect(await answer(mixed, "doc.write", { changes: { price: 1 } })).toBe("forbidden");
  const large = refusing("large", { when: "object.amount > 100" });
  expect(await answer([large], "doc.write", { changes: { amount: 101 }, checkResult: true })).toBe("large");
});

test("an agent is told that it needs approval, where its user is allowed", async () => {
  const forbids = [refusing("approval_required", { to: ["app/bot"], when: "object.amount > 100" })];
  const through = (sub, ...agents) => ({ sub, speaksfor: { restrict: agents.map((agent) => [`app/${agent}`]) } });
  expect(await answer(forbids, "doc.export", { id: "b" })).toBe("allowed");
  expect(await answer(forbids, "doc.export", {}, through("ann", "bot"))).toBe("allowed");
  expect(await answer(forbids, "doc.export", { id: "b" }, through("ann", "bot"))).toBe("approval_required");
  expect(await answer(forbids, "doc.export", { id: "b" }, through("eve", "bot"))).toBe("forbidden");
  expect(await answer(forbids, "doc.export", { id: "b" }, through("ann", "bot", "idle"))).toBe("forbidden");
});

test("`refusals` says what is held back on an object, or on every one", async () => {
  const ann = await callerOf([
    freePlan,
    refusing("frozen", { permissions: ["write"], refusal: { code: "frozen", status: 423 } }),
  ]);
  const frozen = { code: "frozen", status: 423 };
  expect((await ann.load("doc", docs.a)).refusals("doc", docs.a)).toEqual({
    export: { code: "upgrade", status: 403 },
    write: frozen,
  });
  expect(ann.refusals("doc")).toEqual({ write: frozen });
  const eve = await callerOf([freePlan, refusing("frozen")], { sub: "eve" });
  expect([eve.refusals("doc"), (await eve.load("doc", docs.a)).refusals("doc", docs.a)]).toEqual([{}, {}]);
});

test("a name stands for its rule in explanations and in the log", async () => {
  const decisions = [];
  const forbids = [{ permissions: ["write"] }, { name: "no-export", permissions: ["export"] }];
  const ann = await callerOf(forbids, undefined, { onDecision: (each) => decisions.push(each) });
  for (const name of ["export", "write", "price"]) await codeOf(ann.authorize(`doc.${name}`, { id: "a" }));
  expect(decisions.map(({ rule }) => rule)).toEqual(["no-export", undefined, undefined]);
  expect(`${decisions[0].explain()}`).toMatch(/granted by staff: .*forbidden by no-export: /s);
  expect(`${decisions[1].explain()}`).toContain("forbidden by forbids[0]: ");
});

test.each([
  [{ name: "staff" }, 'forbids[0].name: "staff" is also the name of grants[0]'],
  [{ name: "directory" }, "choose another name"],
  [{ name: "forbids[1]" }, "forbids[0].name"],
  [{ refusal: { code: "invalid_token" } }, "one of the library's own codes"],
  [{ refusal: { code: 'a"b' } }, "refusal.code"],
  [{ refusal: { status: 402 } }, "refusal.code: is required"],
  [{ refusal: { code: "x", status: 401 } }, "needs a challenge"],
  [{ refusal: { code: "x", status: 200 } }, "from 400 to 499"],
  [{ refusal: { code: "x", status: 500 } }, "from 400 to 499"],
])("the forbid %j is a mistake", (forbid, message) => {
  expect(() => definePolicy(mergePolicies(base, { forbids: [forbid] }))).toThrow(message);
});

test("a rule from a token or the directory can have no name or refusal", async () => {
  const can = async (extra) => {
    const rule = { permissions: ["read"], type: "org", ...extra };
    const token = await login.sign(
      { sub: "eve", speaksfor: { grants: [{ to: ["app/eve"], ...rule }] } },
      { header: { typ: "speaksfor+jwt" } },
    );
    const carried = await createMonitor({ policy: base }).caller({
      identity: await login.sign({ sub: "eve" }),
      tokens: [token],
    });
    const held = await callerOf([], { sub: "eve" }, { directory: () => ({ grants: [rule] }), onEvent() {} });
    return [carried, held].map((caller) => caller.can("org.read", orgs.free));
  };
  expect(await can({})).toEqual([true, true]);
  expect(await can({ name: "staff" })).toEqual([false, false]);
  expect(await can({ refusal: { code: "x" } })).toEqual([false, false]);
});

test("in random policies, a refusal is shown exactly when its forbid applies and the policy without such forbids allows", async () => {
  let seed = 1;
  const pick = (...choices) => {
    seed = (seed * 48271) % 2147483647;
    return choices[seed % choices.length];
  };
  const rule = () => ({
    type: "doc",
    to: [pick("anyone", "authenticated", "app/ann", "app/bot", "app/eve")],
    permissions: pick(["export"], ["write"], ["export", "write"]),
    when: pick(
      undefined,
      undefined,
      "object.amount > 100",
      'object.org.plan == "free"',
      "request.late",
      'object.org.can("read")',
    ),
    object: pick(undefined, undefined, undefined, "a"),
  });
  const identities = await Promise.all(
    [{ sub: "ann" }, { sub: "eve" }, { sub: "ann", speaksfor: { restrict: [["app/bot"]] } }].map((claims) =>
      login.sign(claims),
    ),
  );
  const counts = { allowed: 0, shown: 0, withheld: 0 };
  for (let round = 0; round < 120; round++) {
    const forbids = [0, 1, 2].map((index) => ({
      ...rule(),
      except: pick(undefined, undefined, ["app/ann"]),
      refusal: pick(undefined, { code: `code${index}` }, { code: `code${index}` }),
    }));
    const grants = [base.grants[1], rule(), rule(), rule(), rule()];
    const monitorOf = (kept) =>
      createMonitor({
        policy: JSON.parse(JSON.stringify({ ...base, grants, forbids: forbids.filter(kept) })),
        objects,
      });
    const [real, plain] = [monitorOf(() => true), monitorOf(({ refusal }) => !refusal)];
    for (const identity of identities) {
      const [operation, id, request] = [
        pick("export", "write"),
        pick("a", "b"),
        pick({}, { late: true }, { late: false }),
      ];
      const ask = async (monitor) =>
        codeOf((await monitor.caller({ identity })).authorize(`doc.${operation}`, { id, request }));
      const [code, without] = [await ask(real), await ask(plain)];
      const isShown = code.startsWith("code");
      expect([round, isShown]).toEqual([round, code !== "allowed" && without === "allowed"]);
      if (isShown) expect(await ask(monitorOf(({ refusal }) => refusal?.code === code))).toBe(code);
      const loaded = await (await real.caller({ identity })).load("doc", docs[id], request);
      expect(loaded.refusals("doc", docs[id], request)[operation]?.code).toBe(isShown ? code : undefined);
      const everywhere = loaded.refusals("doc", undefined, request)[operation];
      if (everywhere) expect(code).not.toBe("allowed");
      counts[code === "allowed" ? code : isShown ? "shown" : "withheld"]++;
    }
  }
  expect(Math.min(...Object.values(counts))).toBeGreaterThan(20);
});
