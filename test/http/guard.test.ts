import { createMonitor } from "speaksfor";
import { frameworks, listen } from "../support/frameworks.ts";
import { atOnce, unlessNest } from "../support/nest.ts";
import { ann, annsLimit, bob, eve, hr, login, objects, policy, root, rows, start } from "./fixture.ts";

const problemOf = ({ status, body }) => [status, body.code];

describe.each(frameworks)("$name", (framework) => {
  describe("table H", () => {
    let site;
    beforeAll(async () => {
      site = await start(framework, {}, ({ auth, router, handler }) => {
        router.get("/open", auth.public(), handler);
        router.get("/docs/:id", auth.guard("doc.read"), handler);
        router.get("/pay/:id", auth.guard("doc.pay"), handler);
        router.get("/hidden/:id", auth.guard("doc.pay", { hide: true }), handler);
        router.get("/shy/:id", auth.guard("doc.write", { hide: "read" }), handler);
        router.get("/editors/:id", auth.role("doc.editor"), handler);
      });
    });
    beforeEach(() => site.ran.splice(0));

    test("the handler gets the caller and the loaded object", async () => {
      const { status, body } = await site.call("/docs/plan", { token: bob });
      expect([status, body]).toEqual([200, { caller: "corp/bob", object: rows.get("plan") }]);
    });

    test("H2: a public route runs whatever the tokens, and knows a good caller", async () => {
      expect((await site.call("/open", { token: ann })).body).toEqual({ caller: "corp/ann" });
      for (const authorization of ["Bearer junk", "Bearer", [`Bearer ${ann}`, `Bearer ${bob}`], "DPoP x"]) {
        const { status, body } = await site.call("/open", { headers: { authorization } });
        expect([status, body]).toEqual([200, {}]);
      }
      expect(site.events).toEqual([]);
    });

    const many = Array.from({ length: 17 }, (_, index) => `a.b.${index}`).join(",");
    const invalidRequest = 'Bearer realm="api", error="invalid_request"';
    const invalidToken = 'Bearer realm="api", error="invalid_token"';
    const bare = 'Bearer realm="api"';
    test.each([
      [
        "H3 two headers",
        "/docs/news",
        { headers: { authorization: [`Bearer ${ann}`, "Basic x"] } },
        400,
        "invalid_request",
        invalidRequest,
      ],
      [
        "H3 before H5",
        "/docs/news",
        { token: "junk", headers: { "security-token": many } },
        400,
        "invalid_request",
        invalidRequest,
      ],
      ["H5 a bad token is not anonymous", "/docs/news", { token: "junk" }, 401, "invalid_token", invalidToken],
      [
        "H5 an empty token",
        "/docs/news",
        { headers: { authorization: "Bearer " } },
        401,
        "invalid_token",
        invalidToken,
      ],
      [
        "H5 an issuer that is not trusted for identity",
        "/docs/news",
        { token: annsLimit },
        401,
        "invalid_token",
        invalidToken,
      ],
      ["H6 anonymous", "/docs/plan", {}, 401, "unauthenticated", bare],
      ["H6 another scheme", "/docs/plan", { headers: { authorization: "Basic YTpi" } }, 401, "unauthenticated", bare],
      ["H6 before H7", "/docs/gone", {}, 401, "unauthenticated", bare],
      ["H6 before hiding", "/hidden/plan", {}, 401, "unauthenticated", bare],
      ["H7", "/docs/gone", { token: ann }, 404, "not_found", undefined],
      ["H8", "/docs/plan", { token: eve }, 403, "forbidden", undefined],
      ["H8 for a role", "/editors/plan", { token: bob }, 403, "forbidden", undefined],
      ["H8 for a reader, under hide: read", "/shy/plan", { token: bob }, 403, "forbidden", undefined],
      ["H8 for a stranger, under hide: read", "/shy/plan", { token: eve }, 404, "not_found", undefined],
    ])("%s", async (_name, path, request, status, code, challenge) => {
      const answer = await site.call(path, request);
      expect(answer).toMatchObject({ status, challenge });
      expect(answer.body).toEqual({ title: expect.any(String), status, code, detail: expect.any(String) });
      expect(answer.headers).toMatchObject({ "content-type": "application/problem+json", "cache-control": "no-store" });
      expect(site.ran).toEqual([]);
    });

    test("anonymous callers, roles and any letter case of the scheme pass where the policy allows", async () => {
      expect(await site.status("/docs/news")).toBe(200);
      expect(await site.status("/editors/plan", ann)).toBe(200);
      expect(await site.status("/docs/plan", undefined, { headers: { authorization: `bEARER  ${ann}` } })).toBe(200);
    });

    test("HEAD is guarded like GET", async () => {
      expect(await site.status("/docs/plan", eve, { method: "HEAD" })).toBe(403);
      expect(site.ran).toEqual([]);
      expect(await site.status("/docs/plan", bob, { method: "HEAD" })).toBe(200);
    });

    test("a denial that awaits an issuer names it, and nothing else", async () => {
      const { status, body, text } = await site.call("/pay/plan", { token: ann });
      expect([status, body.code, body.issuers]).toEqual([403, "claims_required", [hr.issuer]]);
      expect(text).not.toMatch(/limit|price|editor/);
      expect(await site.status("/pay/plan", ann, { headers: { "security-token": annsLimit } })).toBe(200);
      const low = { "security-token": await hr.sign({ sub: "ann", limit: 5 }) };
      expect(problemOf(await site.call("/pay/plan", { token: ann, headers: low }))).toEqual([403, "forbidden"]);
    });

    test("a hidden object's 404 is the same, byte for byte, as a missing one's", async () => {
      const [hidden, missing] = await Promise.all(
        ["plan", "gone"].map((id) => site.call(`/hidden/${id}`, { token: ann })),
      );
      const wire = ({ status, text, headers }) => JSON.stringify([status, text, { ...headers, date: "" }]);
      expect(hidden.status).toBe(404);
      expect(wire(hidden)).toBe(wire(missing));
    });

    test("an object that breaks D1 goes to the app's error handling", async () => {
      expect(await site.status("/docs/broken", ann)).toBe(500);
      expect(site.errors.at(-1).code).toBe("invalid_object");
    });
  });

  test("H4: unreachable keys give 503 only where they could have mattered, and reveal no hidden object", async () => {
    const down = await listen((_request, response) => response.writeHead(500).end());
    const issuers = { ...policy.issuers, hr: { issuer: hr.issuer, namespace: "corp", jwksUri: `${down}/keys` } };
    const site = await start(framework, { policy: { ...policy, issuers } }, ({ auth, router, handler }) => {
      router.get("/docs", auth.list("doc.read"), handler);
      router.get("/docs/:id", auth.guard("doc.read"), handler);
      router.get("/pay/:id", auth.guard("doc.pay"), handler);
      router.get("/hidden/:id", auth.guard("doc.pay", { hide: true }), handler);
    });
    const headers = { "security-token": annsLimit };
    const statuses = [];
    for (const path of ["/docs/plan", "/pay/plan", "/pay/gone", "/hidden/plan", "/hidden/gone", "/docs"]) {
      statuses.push(await site.status(path, ann, { headers }));
    }
    expect(statuses).toEqual([200, 503, 404, 503, 503, 503]);
    // Nothing can be missing from a list of everything.
    expect(await site.status("/docs", root, { headers })).toBe(200);
    const { challenge, body } = await site.call("/docs/news", { token: annsLimit });
    expect([challenge, body.code]).toEqual([undefined, "unavailable"]);
  });

  test("a guard finds its object by a parameter, a function, or `object`; a bare type needs none", async () => {
    const asked = [];
    const doc = (id) => asked.push(id) && rows.get(id);
    const site = await start(framework, { objects: { doc } }, ({ auth, router, handler }) => {
      router.get("/named/:doc", auth.guard("doc.read", { id: "doc" }), handler);
      router.get("/query", auth.guard("doc.read", { id: async (request) => request.query.id }), handler);
      router.get("/number", auth.guard("doc.read", { id: () => 7 }), handler);
      router.get("/orgs/:org", auth.guard("doc.write", { object: ({ params }) => ({ org: params.org }) }), handler);
      router.get("/nothing", auth.guard("doc.write", { object: () => null }), handler);
      router.get("/misnamed/:doc", auth.guard("doc.read"), handler);
      router.get("/admin", auth.guard("admin.enter"), handler);
      router.get("/admin/:id", auth.guard("admin.enter"), handler);
    });
    const cases = [
      ["/named/plan", bob, 200],
      ["/query?id=plan", bob, 200],
      ["/query", bob, 404],
      ["/query?id=plan&id=news", bob, 400],
      ["/number", root, 200],
      ["/orgs/acme", ann, 200],
      ["/orgs/zeta", ann, 403],
      ["/nothing", ann, 404],
      ["/misnamed/plan", ann, 500],
      ["/admin", ann, 200],
      ["/admin", bob, 403],
      ["/admin/reports", bob, 200],
      ["/admin/users", bob, 403],
    ];
    for (const [path, token, status] of cases) expect([path, await site.status(path, token)]).toEqual([path, status]);
    expect(asked).toEqual(["plan", "plan", "7"]);
    expect(site.errors.map(({ message }) => message)).toEqual([expect.stringContaining('no parameter "id"')]);
  });

  test("a guard's `request` adds to that of `authorize`, and the handler gets both", async () => {
    const request = ({ headers }) => ({ network: headers["x-network"], urgent: false });
    const site = await start(framework, { request }, ({ auth, router, handler }) => {
      router.get("/rush/:id", auth.guard("doc.rush", { request: async () => ({ urgent: true }) }), handler);
      router.get("/plain/:id", auth.guard("doc.rush"), handler);
    });
    const office = { headers: { "x-network": "office" } };
    expect(await site.status("/rush/plan", ann, office)).toBe(200);
    expect(site.ran[0].request).toEqual({ network: "office", urgent: true });
    expect(await site.status("/rush/plan", ann)).toBe(403);
    expect(await site.status("/plain/plan", ann, office)).toBe(403);
  });

  test("OAuth scopes and step-up are asked of the token before anything is loaded", async () => {
    let loads = 0;
    const doc = (id) => ++loads && rows.get(id);
    const site = await start(framework, { objects: { doc } }, ({ auth, router, handler }) => {
      router.get("/scoped/:id", auth.guard("doc.read", { oauthScopes: ["docs", "docs:read"] }), handler);
      router.get("/strong/:id", auth.guard("doc.read", { acrValues: ["mfa", "key"], maxAgeSeconds: 300 }), handler);
    });
    const as = async (path, claims) => site.call(path, { token: await login.sign({ sub: "ann", ...claims }) });
    const now = Math.floor(Date.now() / 1000);

    const short = await as("/scoped/plan", { scope: "docs" });
    expect(problemOf(short)).toEqual([403, "insufficient_scope"]);
    expect(short.challenge).toBe('Bearer realm="api", error="insufficient_scope", scope="docs docs:read"');
    expect(await site.status("/scoped/news")).toBe(401);
    expect(await site.status("/strong/news")).toBe(401);
    for (const claims of [
      { auth_time: now },
      { acr: "password", auth_time: now },
      { acr: ["mfa"], auth_time: now },
      { acr: "mfa" },
      { acr: "mfa", auth_time: now - 400 },
      { acr: "mfa", auth_time: now * 1000 },
      { acr: "mfa", auth_time: String(now) },
    ]) {
      const weak = await as("/strong/plan", claims);
      expect(problemOf(weak)).toEqual([401, "insufficient_user_authentication"]);
      expect(weak.challenge).toContain('error="insufficient_user_authentication", acr_values="mfa key", max_age="300"');
    }
    expect(loads).toBe(0);
    expect((await as("/scoped/plan", { scope: "docs:read docs" })).status).toBe(200);
    expect((await as("/strong/plan", { acr: "key", auth_time: now - 10 })).status).toBe(200);
  });

  test.each([
    ["guard", "doc.write"],
    ["role", "doc.editor"],
  ])("`changes` on a %s: locked fields are named, and a move is judged in both scopes", async (kind, name) => {
    const site = await start(framework, {}, ({ auth, router, handler }) => {
      router.patch("/docs/:id", auth[kind](name, { changes: framework.body }), handler);
      router.patch("/unparsed/:id", auth[kind](name, { changes: () => undefined }), handler);
    });
    const patch = (json, token = ann, path = "/docs/plan") => site.call(path, { method: "PATCH", token, json });
    const locked = await patch({ title: "x", price: null });
    expect([...problemOf(locked), locked.body.fields]).toEqual([403, "forbidden_field", ["price"]]);
    expect(problemOf(await patch({ org: "zeta" }))).toEqual([403, "forbidden"]);
    expect(problemOf(await patch({ price: 1 }, bob))).toEqual([403, "forbidden"]);
    expect(problemOf(await patch({ org: { not: "text" } }))).toEqual([400, "invalid_request"]);
    expect(problemOf(await patch([{ op: "replace", path: "/price" }]))).toEqual([400, "invalid_request"]);
    expect(problemOf(await patch({ price: 1 }, ann, "/unparsed/plan"))).toEqual([400, "invalid_request"]);
    expect(site.ran).toEqual([]);
    expect((await patch({ title: "x" })).status).toBe(200);
    expect((await patch({ org: "beta" })).status).toBe(200);
  });

  test("a collection's guard hands over the caller's filter", async () => {
    const site = await start(framework, {}, ({ auth, router }) => {
      const handler = framework.handler(({ access }) => access.filter);
      router.get("/readable", auth.list("doc.read"), handler);
      router.get("/writable", auth.list("doc.write"), handler);
      router.get("/scoped", auth.list("doc.read", { oauthScopes: ["docs"] }), handler);
    });
    const expected = (await site.auth.monitor.caller({ identity: bob })).filter("doc.read");
    expect(expected.kind).toBe("condition");
    expect((await site.call("/readable", { token: bob })).body).toEqual(expected);
    expect((await site.call("/readable")).body.kind).toBe("condition");
    expect((await site.call("/writable", { token: eve })).body).toEqual({ kind: "never" });
    expect(problemOf(await site.call("/writable"))).toEqual([401, "unauthenticated"]);
    expect(problemOf(await site.call("/readable", { token: "junk" }))).toEqual([401, "invalid_token"]);
    expect(problemOf(await site.call("/scoped", { token: bob }))).toEqual([403, "insufficient_scope"]);
  });

  test("`forwardRefusals` hands the app an error with all that it needs", async () => {
    const site = await start(framework, { forwardRefusals: true }, ({ auth, router, handler }) => {
      router.get("/docs/:id", auth.guard("doc.read", { hide: true }), handler);
      router.get("/forgotten", handler);
    });
    const answer = await site.call("/docs/plan", { token: "junk" });
    expect([answer.status, answer.challenge]).toEqual([401, 'Bearer realm="api", error="invalid_token"']);
    expect(site.errors[0]).toBeInstanceOf(framework.api.RefusalError);
    expect(site.errors[0]).toMatchObject({ status: 401, code: "invalid_token", problem: { code: "invalid_token" } });
    await site.call("/docs/plan", { token: eve });
    await site.call("/docs/gone", { token: eve });
    const [, hidden, missing] = site.errors.map((error) => ({ ...error, message: error.message }));
    expect(hidden).toEqual({ ...missing, status: 404 });
    expect(await site.status("/forgotten")).toBe(500);
    expect(site.errors[3]).toMatchObject({ expose: false, message: expect.stringContaining("GET /forgotten") });
    expect(site.ran).toEqual([]);
  });

  test("`onDecision` hears of each decision, and can have it explained", async () => {
    const heard = [];
    const onDecision = (decision, request) => heard.push({ ...decision, trace: request.headers["x-trace"] });
    const site = await start(framework, { onDecision }, ({ auth, router, handler }) => {
      router.get("/docs/:id", auth.guard("doc.read"), handler);
    });
    await site.call("/docs/plan?key=secret", { token: bob, headers: { "x-trace": "t1" } });
    await site.call("/docs/plan", { token: eve });
    await site.call("/docs/plan", { token: "junk" });
    await site.call("/docs/broken", { token: eve });
    const common = { operation: "doc.read", method: "GET", policyVersion: site.auth.monitor.policyVersion };
    expect(heard).toMatchObject([
      { ...common, allowed: true, caller: "corp/bob", objectId: "plan", path: "/docs/plan", trace: "t1" },
      { ...common, allowed: false, caller: "corp/eve", status: 403, code: "forbidden" },
      { ...common, allowed: false, caller: undefined, status: 401, code: "invalid_token", reason: expect.any(String) },
      { ...common, allowed: false, status: 500, code: "invalid_object" },
    ]);
    expect(heard.map(({ explain }) => explain()?.reason)).toEqual(["granted", "not_granted", undefined, undefined]);
    expect(JSON.stringify(heard)).not.toContain(bob);
  });

  const withMiddleware = unlessNest(framework, "Nest has one module, and no middleware of ours");
  withMiddleware("the two stages work one by one, and a guard fails closed without either", async () => {
    const build = ({ auth, router, handler }) => {
      router.get("/docs/:id", auth.guard("doc.read"), handler);
      router.get("/open", auth.public(), handler);
      router.get("/forgotten", handler);
    };
    const between = [];
    const peek = framework.middleware((request) => between.push({ ...(request.access ?? request.state.access) }));
    const both = await start(framework, {}, build, { use: (auth) => [auth.context(), peek, auth.trust()] });
    expect([await both.status("/docs/plan", bob), await both.status("/docs/plan", "junk")]).toEqual([200, 401]);
    expect(between[0].context.tokens).toMatchObject([{ kind: "identity", status: "valid" }]);
    expect(between[0].caller.id).toBeUndefined();
    expect(await both.status("/forgotten", bob)).toBe(500);

    for (const use of [() => [], (auth) => [auth.context()], (auth) => [auth.trust()]]) {
      const site = await start(framework, {}, build, { use });
      expect(await site.status("/docs/news", bob)).toBe(500);
      expect(site.errors[0].message).toMatch(/app\.use\(auth\)|auth\.trust\(\)/);
      expect(site.ran).toEqual([]);
      expect(await site.status("/open", bob)).toBe(200);
    }
  });

  withMiddleware("each `authorize` in one app judges by its own monitor", async () => {
    const other = framework.authorize({ monitor: createMonitor({ policy: { ...policy, assignments: [] }, objects }) });
    const build = ({ auth, router, handler }) => {
      router.get("/ours/:id", auth.guard("doc.read"), handler);
      router.get("/theirs/:id", other.guard("doc.read"), handler);
    };
    const site = await start(framework, {}, build, { use: (auth) => [auth, other, auth] });
    expect([await site.status("/ours/plan", bob), await site.status("/theirs/plan", bob)]).toEqual([200, 403]);
  });

  unlessNest(framework, "Nest awaits its guards")(
    "a cached caller and a synchronous loader reach the handler without waiting",
    async () => {
      let waited;
      const mark = (_request, ...rest) => {
        waited = false;
        queueMicrotask(() => {
          waited = true;
        });
        return rest.at(-1)();
      };
      const build = ({ auth, router }) =>
        router.get(
          "/docs/:id",
          auth.guard("doc.read"),
          framework.handler(() => waited),
        );
      const site = await start(framework, {}, build, { use: (auth) => [mark, auth] });
      expect(await site.status("/docs/plan", bob)).toBe(200);
      expect((await site.call("/docs/plan", { token: bob })).body).toBe(false);
      const later = { objects: { doc: async (id) => objects.doc(id) } };
      const slow = await start(framework, later, build, { use: (auth) => [mark, auth] });
      expect((await slow.call("/docs/plan", { token: bob })).body).toBe(true);
    },
  );

  atOnce(framework)("bad arguments throw at registration", () => {
    const { authorize } = framework;
    const auth = authorize({ policy, objects });
    const cases = [
      [() => authorize(), /options of authorize must be an object/],
      [() => authorize({}), /needs a "policy" or a "monitor"/],
      [() => authorize({ policy, identfy() {} }), /did you mean "identify"/],
      [() => authorize({ policy, object: {} }), /did you mean "objects"/],
      [() => authorize({ policy, request: {} }), /"request" must be a function/],
      [() => authorize({ policy, monitor: auth.monitor }), /"policy" cannot stand beside "monitor"/],
      [() => authorize({ policy, baseUrl: "docs.example" }), /"baseUrl" must be an http/],
      [() => authorize({ policy, resourceMetadata: true }), /needs "baseUrl"/],
      [() => authorize({ policy }).guard("doc.read"), /"doc" has no loader/],
      [() => auth.guard(), /needs a name/],
      [() => auth.guard("doc.raed"), /did you mean "doc.read"/],
      [() => auth.role("doc.editer"), /did you mean "doc.editor"/],
      [() => auth.list("doc.editor"), /Unknown operation/],
      [() => auth.guard("doc.read", { hidden: true }), /unknown key "hidden"/],
      [() => auth.guard("doc.write", { hide: "raed" }), /did you mean "doc.read"/],
      [() => auth.guard("doc.read", { id: "x", object: () => ({}) }), /either "id" or "object"/],
      [() => auth.guard("doc.read", { oauthScopes: "docs" }), /"oauthScopes" must be a non-empty list/],
      [() => auth.guard("doc.read", { acrValues: ['a"b'] }), /"acrValues" must be/],
      [() => auth.guard("doc.read", { maxAgeSeconds: Number.NaN }), /"maxAgeSeconds" must be/],
      [() => auth.list("doc.read", { hide: true }), /unknown key "hide"/],
      [() => auth.check({}), /app or router/],
    ];
    for (const [attempt, message] of cases) {
      expect(attempt).toThrow(
        expect.objectContaining({ name: "SpeaksforError", message: expect.stringMatching(message) }),
      );
    }
  });
});
