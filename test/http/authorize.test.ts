// `access.caller.authorize` and forbids' refusals, beside a route's guard on every framework.
import { frameworks } from "../support/frameworks.ts";
import { ann, annsLimit, bob, eve, login, policy, rows, start, until } from "./fixture.ts";

const seen = ({ status, text, challenge, headers }) => [
  status,
  text,
  challenge,
  headers["cache-control"],
  headers["content-type"],
];

const refusing = {
  ...policy,
  forbids: [
    {
      name: "plan-is-frozen",
      type: "doc",
      object: "plan",
      permissions: ["write"],
      refusal: { code: "upgrade_required", status: 402 },
    },
  ],
};

describe.each(frameworks)("$name", (framework) => {
  const authorizing = (operation, options = () => ({})) =>
    framework.handler(async ({ access, params, body }) => ({
      caller: access.caller.id,
      object: await access.caller.authorize(operation, { id: params.id, ...options(body) }),
    }));

  test("a refusal that a handler lets through is the guard's answer, byte for byte", async () => {
    const guards = [
      ["doc.read", {}],
      ["doc.write", { hide: true }],
      ["doc.pay", {}],
      ["doc.read", { oauthScopes: ["docs"] }],
      ["doc.read", { acrValues: ["mfa"] }],
    ];
    const options = { policy: refusing, baseUrl: "https://docs.example", resourceMetadata: true };
    const site = await start(framework, options, ({ auth, router, handler }) => {
      for (const [index, [operation, own]] of guards.entries()) {
        router.get(`/guard/${index}/:id`, auth.guard(operation, own), handler);
        router.get(
          `/call/${index}/:id`,
          auth.public(),
          authorizing(operation, () => own),
        );
      }
    });
    const codes = new Set();
    for (const index of guards.keys()) {
      for (const [token, id] of [
        [ann, "plan"],
        [ann, "news"],
        [eve, "plan"],
        [ann, "none"],
        [undefined, "plan"],
        ["junk", "news"],
      ]) {
        const expected = await site.call(`/guard/${index}/${id}`, { token });
        expect(seen(await site.call(`/call/${index}/${id}`, { token }))).toEqual(seen(expected));
        codes.add(expected.body.code ?? "allowed");
      }
    }
    expect([...codes].sort().join(" ")).toBe(
      "allowed claims_required forbidden insufficient_scope insufficient_user_authentication invalid_token not_found unauthenticated upgrade_required",
    );
  });

  test("under `forwardRefusals` the app's error handling gets it, as it gets any other error", async () => {
    const build = ({ auth, router }) => {
      router.get("/docs/:id", auth.public(), authorizing("doc.write"));
      router.get("/typo/:id", auth.public(), authorizing("doc.wrote"));
    };
    const forwarding = await start(framework, { policy: refusing, forwardRefusals: true }, build);
    const { status, headers } = await forwarding.call("/docs/plan", { token: ann });
    expect([status, headers["content-type"]]).toEqual([402, expect.not.stringContaining("problem")]);
    expect(forwarding.errors).toMatchObject([{ name: "RefusalError", code: "upgrade_required" }]);
    const plain = await start(framework, {}, build);
    expect(await plain.status("/typo/plan", ann)).toBe(500);
    expect(plain.errors).toMatchObject([{ code: "unknown_operation" }]);
  });

  test("it has the middleware's request values, listener and shadow policy, and leaves `access` alone", async () => {
    const [heard, compared] = [[], []];
    const options = {
      request: () => ({ network: "office" }),
      onDecision: (decision, request) => heard.push([decision, request]),
      logOnlyShadow: { policy: { ...policy, grants: [] }, onComparison: (each) => compared.push(each.difference) },
    };
    const site = await start(framework, options, ({ auth, router }) => {
      const handler = framework.handler(async ({ access }) => {
        const other = await access.caller.authorize("doc.rush", { id: "news", request: { urgent: true } });
        return [access.object.id, other.id];
      });
      router.get("/docs/:id", auth.guard("doc.read"), handler);
    });
    expect((await site.call("/docs/plan?x=1", { token: ann })).body).toEqual(["plan", "news"]);
    const [[, ofGuard], [decision, request]] = heard;
    expect(decision).toMatchObject({ operation: "doc.rush", objectId: "news", method: "GET", path: "/docs/plan" });
    expect(request).toBe(ofGuard);
    await until(() => compared.length === 2);
    expect(compared.sort()).toEqual(["none", "would_refuse"]);

    const away = await site.auth.monitor.caller({ identity: ann, tokens: [annsLimit] });
    expect(await away.authorize("doc.pay", { id: "plan" })).toBe(rows.get("plan"));
    // Nest's test apps bring their own monitor, whose callers belong to no middleware.
    if (!framework.isNest)
      expect(heard.at(-1)).toMatchObject([{ operation: "doc.pay", method: "", path: "" }, undefined]);
  });

  test("requests that share a token each log their own", async () => {
    const paths = [];
    const token = await login.sign({ sub: "bob" });
    let arrived = 0;
    const site = await start(
      framework,
      { onDecision: ({ path, objectId }) => paths.push([path, objectId]) },
      ({ auth, router }) => {
        const handler = framework.handler(async ({ access, params }) => {
          arrived++;
          await until(() => arrived === 2);
          return access.caller.authorize("doc.read", { id: params.id });
        });
        router.get("/:id", auth.public(), handler);
      },
    );
    await site.auth.monitor.caller({ identity: token });
    await Promise.all(["/plan", "/news"].map((path) => site.call(path, { token })));
    expect(paths.sort()).toEqual([
      ["/news", "news"],
      ["/plan", "plan"],
    ]);
  });

  test("a forbid's refusal is for those who would be allowed, on a guard and on a role", async () => {
    const decisions = [];
    const site = await start(
      framework,
      { policy: refusing, onDecision: (each) => decisions.push(each) },
      ({ auth, router, handler }) => {
        router.get("/write/:id", auth.guard("doc.write", { hide: "read" }), handler);
        router.get("/edit/:id", auth.role("doc.editor"), handler);
      },
    );
    const { body, challenge } = await site.call("/write/plan", { token: ann });
    expect([body, challenge]).toEqual([
      { title: "Payment Required", status: 402, code: "upgrade_required", detail: "The request is denied." },
      undefined,
    ]);
    expect(decisions).toMatchObject([{ status: 402, code: "upgrade_required", rule: "plan-is-frozen" }]);
    const statuses = [await site.status("/edit/plan", ann)];
    for (const token of [bob, eve, undefined]) statuses.push(await site.status("/write/plan", token));
    expect([statuses, site.ran]).toEqual([[402, 403, 404, 401], []]);
  });
});
