import { PassThrough } from "node:stream";
import { calculateJwkThumbprint, exportJWK, generateKeyPair } from "jose";
import pino from "pino";
import { createClient } from "speaksfor/client";
import { frameworks } from "../support/frameworks.ts";
import { atOnce } from "../support/nest.ts";
import { ann, annsLimit, bob, eve, hr, login, objects, policy, root, start, until } from "./fixture.ts";

function sink() {
  const written = [];
  return { written, write: (line) => written.push(line), lines: () => written.map((line) => JSON.parse(line)) };
}

const routes = ({ auth, router, handler }) => {
  router.get("/docs", auth.list("doc.read"), handler);
  router.get("/docs/:id", auth.guard("doc.read"), handler);
};

/** Eve reads in acme in place of Bob. */
const next = {
  ...policy,
  assignments: policy.assignments.map((each) => (each.to[0] === "corp/bob" ? { ...each, to: ["corp/eve"] } : each)),
};

describe.each(frameworks)("$name", (framework) => {
  const { decisionLog } = framework.api;

  test.each([
    ["pino", (out) => pino({ base: null }, out)],
    ["a stream", (out) => out],
  ])("the log on %s has each claim's issuer, and no token or value", async (_name, target) => {
    const out = sink();
    const site = await start(framework, { onDecision: decisionLog(target(out)) }, routes);
    const token = await login.sign({ sub: "ann", groups: ["night-shift"], limit: 7654321 });
    const tokens = [annsLimit, await hr.sign({ sub: "ann" }, { lifetimeSeconds: -99 })];
    await site.call("/docs/plan?key=hush", { token, headers: { "security-token": tokens.join() } });
    const hostile = 'x"}\n{"allowed":true}\u2028\u0085\u001b[2J';
    await site.call(`/docs/${encodeURIComponent(hostile)}`, { token: await login.sign({ sub: hostile }) });
    await site.call("/docs/plan", { token: await login.sign({ sub: "ann", aud: "https://hush.example" }) });

    const [allowed, missing, invalid] = out.lines();
    expect(allowed).toEqual({
      ...{ level: 30, time: expect.any(Number), msg: "access allowed", allowed: true, caller: "corp/ann" },
      ...{ operation: "doc.read", objectId: "plan", method: "GET", path: "/docs/plan", tokenId: expect.any(String) },
      policyVersion: site.auth.monitor.policyVersion,
      claims: {
        kept: { identity: ["login"], groups: ["login"], limit: ["hr"] },
        pruned: { limit: ["login"] },
        dropped: ["hr"],
      },
    });
    expect(missing).toMatchObject({ allowed: false, status: 404, caller: expect.stringContaining('x"}\n') });
    expect(invalid).toMatchObject({ code: "invalid_token", reason: "The identity token is invalid: its aud is …" });
    for (const line of out.written) expect(line).toMatch(/^[ -~…]+\n$/);
    expect(out.written.join()).not.toMatch(/eyJ|hush|night-shift|\b7654321\b/);
  });

  test("the log names the app's own sources, explains only on request, and reports a lost line", async () => {
    const out = new PassThrough();
    const heard = [];
    const log = decisionLog(out, { explain: ({ allowed }) => !allowed });
    const options = {
      onDecision: (decision) => heard.push(decision) && log(decision),
      identify: () => ({ id: "app/1", attributes: { limit: 1 } }),
      directory: () => ({ attributes: { limit: 2 } }),
    };
    const site = await start(framework, options, routes);
    await site.call("/docs/plan");
    await site.call("/docs/7");
    const [allowed, denied] = String(out.read()).trim().split("\n").map(JSON.parse);
    expect(allowed.claims).toEqual({
      kept: { identity: ["identify"], limit: ["directory"] },
      pruned: { limit: ["identify"] },
    });
    expect([allowed.explanation, denied.explanation.reason]).toEqual([undefined, "not_granted"]);
    expect(heard[0].claimIssuers()).toBe(heard[0].claimIssuers());
    out.end();
    expect(await site.status("/docs/plan")).toBe(200);
    await until(() => site.events.length > 0);
    expect(site.events[0].error.message).toContain("a line is lost");
    expect(() => decisionLog("log.txt")).toThrow("a logger such as pino");
  });

  test("a shadow policy's differences are logged, and the old policy rules", async () => {
    const out = sink();
    let loads = 0;
    const options = {
      objects: { doc: (id) => ++loads && { ...objects.doc(id) } },
      logOnlyShadow: { policy: next, onComparison: decisionLog(pino({}, out)) },
    };
    const site = await start(framework, options, (parts) => {
      routes(parts);
      const moves = framework.handler(({ access }) => Object.assign(access.object, { org: "zeta" }));
      parts.router.get("/move/:id", parts.auth.guard("doc.write"), moves);
    });
    const cases = [
      ["/docs/plan", bob, 200, "would_refuse"],
      ["/docs/plan", eve, 403, "would_allow"],
      ["/docs/plan", "junk", 401, "none"],
      ["/move/plan", ann, 200, "none"],
      ["/docs", bob, 200, "other_filter"],
      ["/docs", root, 200, "none"],
    ];
    for (const [index, [path, token, status, difference]] of cases.entries()) {
      expect(await site.status(path, token)).toBe(status);
      await until(() => out.written.length > index);
      expect(out.lines()[index]).toMatchObject({
        shadowDifference: difference,
        level: difference === "none" ? 30 : 40,
      });
    }
    const [first] = out.lines();
    expect(first).toMatchObject({ enforced: { allowed: true }, shadow: { wouldAllow: false, code: "forbidden" } });
    expect(first).not.toHaveProperty("allowed");
    expect(first.shadow.policyVersion).not.toBe(first.enforced.policyVersion);
    expect([loads, site.events]).toEqual([3, []]);
  });

  test("a shadow policy spends no DPoP proof, and says when it cannot tell", async () => {
    const heard = [];
    const wider = { ...policy, trust: [...policy.trust, { issuer: "hr", attributes: ["identity"] }] };
    const spent = new Set();
    const options = {
      dpop: { replay: { claim: (id) => !spent.has(id) && !!spent.add(id) } },
      logOnlyShadow: { policy: wider, onComparison: (each) => heard.push(each) },
    };
    const site = await start(framework, options, routes);
    const dpopKey = await exportJWK((await generateKeyPair("ES256", { extractable: true })).privateKey);
    const token = await login.sign({ sub: "bob", cnf: { jkt: await calculateJwkThumbprint(dpopKey) } });
    const client = createClient({ issuer: login.issuer, clientId: "a", clientSecret: "b", dpopKey, timeoutMs: 50_000 });
    expect((await client.fetch(`${site.url}/docs/plan`, { token })).status).toBe(200);
    await until(() => heard.length === 1);
    expect(await site.status("/docs/plan", annsLimit)).toBe(401);
    await until(() => heard.length === 2);
    expect(heard).toMatchObject([{ difference: "none" }, { difference: "unknown", shadow: { wouldAllow: undefined } }]);
    expect(heard[0].shadow.explain().reason).toBe("granted");
  });

  test("a shadow that is stuck or fails holds up no answer, and is bounded", async () => {
    const heard = [];
    let fail;
    const stuck = new Promise((_, reject) => {
      fail = reject;
    });
    const onComparison = (each) => (heard.push(each) <= 100 ? stuck : undefined);
    const site = await start(framework, { timeoutMs: 600_000, logOnlyShadow: { policy: next, onComparison } }, routes);
    for (let count = 0; count < 103; count++) expect(await site.status("/docs/plan", bob)).toBe(200);
    await until(() => heard.length >= 100);
    fail(new Error("the log is down"));
    await until(() => site.events.length === 100);
    expect(await site.status("/docs/plan", bob)).toBe(200);
    await until(() => heard.length > 100);
    expect(heard.slice(100)).toMatchObject([{ skipped: 3 }]);
  });

  atOnce(framework)("a shadow policy is checked at start-up", () => {
    const make = (logOnlyShadow) => framework.authorize({ policy, objects, logOnlyShadow });
    const onComparison = () => {};
    expect(() => make({ policy: { ...policy, version: 2 }, onComparison })).toThrow("The policy has");
    expect(() => make({ policy })).toThrow("onComparison");
    const without = { ...policy, types: { doc: policy.types.doc }, grants: [] };
    expect(() => make({ policy: without, onComparison }).guard("admin.enter")).toThrow("The policy of logOnlyShadow");
  });
});
