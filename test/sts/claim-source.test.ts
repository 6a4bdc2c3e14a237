import { claimSource } from "speaksfor/client";
import { createSts, memoryKeyStore } from "speaksfor/sts";
import { latestFrameworks } from "../support/frameworks.ts";
import { API, jwkPair, servicePolicy, startService, startSts } from "./support.ts";

const login = await createSts({ issuer: "https://login.example", keyStore: memoryKeyStore() });
const user = (subject, employeeId = undefined) =>
  login.identityToken({ subject, audience: API, attributes: { employeeId } });
const cleared = { attributes: { level: 3 } };

describe.each(latestFrameworks)("$name", (framework) => {
  /** A service that lets level 3 write, and asks HR's STS for the level. */
  async function start(answer, { about = undefined, clientId = "agent", ...options } = {}) {
    const asked = [];
    const grants = [
      { to: ["corp/client:agent", "corp/client:helper"], permissions: ["issue"] },
      {
        to: ["corp/client:agent"],
        permissions: ["ask"],
        type: "token",
        object: API,
        when: 'object.subject != "corp/ceo"',
      },
    ];
    const attributes = (subject, { audience, caller }) => {
      asked.push([subject, audience, caller.id]);
      return answer(subject);
    };
    const hr = await startSts(framework, { policy: { grants }, routes: { attributes } });
    const policy = servicePolicy(login.issuer, {
      issuers: {
        corp: { issuer: login.issuer, keys: await login.jwks() },
        hr: { issuer: hr.issuer, namespace: "corp", keys: await hr.sts.jwks(), ...(about && { about }) },
      },
      attributes: { level: "number", employeeId: "string" },
      trust: [
        { issuer: "corp", attributes: ["identity", "employeeId"] },
        { issuer: "hr", attributes: ["level"], values: { level: "value <= 5" } },
      ],
      grants: [
        { to: ["authenticated"], permissions: ["read"] },
        { to: ["authenticated"], permissions: ["write"], when: "principal.level >= 3" },
      ],
    });
    const claimSources = { hr: claimSource({ client: hr.client(clientId), issuer: hr.issuer, audience: API }) };
    return { hr, asked, service: await startService(framework, { policy, claimSources, ...options }) };
  }

  test("the service asks under its own identity, and the answer goes through its trust policy", async () => {
    const levels = { alice: cleared, bob: { attributes: { level: 9 } } };
    const { service, asked } = await start((subject) => levels[subject]);
    for (const [name, status] of Object.entries({ alice: 200, bob: 403, nobody: 403 }))
      expect(await service.status(await user(name), "PUT")).toBe(status);
    expect(asked[0]).toEqual(["alice", API, "corp/client:agent"]);
  });

  test("with about, HR is asked by its own id", async () => {
    const { service, asked } = await start((id) => (id === "E7" ? cleared : undefined), { about: "employeeId" });
    expect(await service.status(await user("alice", "E7"), "PUT")).toBe(200);
    expect(await service.status(await user("E7"), "PUT")).toBe(403);
    expect(asked.map(([subject]) => subject)).toEqual(["E7"]);
  });

  test("concurrent requests share one fetch, which is kept until it expires", async () => {
    let ahead = 0;
    const { service, asked, hr } = await start(() => ({ ...cleared, lifetimeSeconds: asked.length * 60 }), {
      clock: () => Date.now() + ahead,
    });
    const tokens = await Promise.all([1, 2, 3, 4, 5].map(() => user("alice")));
    expect(await Promise.all(tokens.map((token) => service.status(token, "PUT")))).toEqual([200, 200, 200, 200, 200]);
    expect(await service.status(await user("alice"), "PUT")).toBe(200);
    expect(asked).toHaveLength(1);
    ahead = 70_000;
    expect(await service.status(tokens[0], "PUT")).toBe(200);
    expect(asked).toHaveLength(2);
    expect(hr.server.paths.filter((path) => path === "/token")).toHaveLength(1);
  });

  test("a late source is a 503 for what needs it, and no more", async () => {
    let release;
    const never = new Promise((resolve) => {
      release = resolve;
    });
    const { service } = await start(() => never, { timeoutMs: 200 });
    const token = await user("alice");
    expect([await service.status(token, "PUT"), await service.status(token)]).toEqual([503, 200]);
    release();
  });

  test("HR's policy says who may ask, about whom and for which audience", async () => {
    const stranger = await start(() => cleared, { clientId: "helper" });
    expect(await stranger.service.status(await user("alice"), "PUT")).toBe(503);
    const { service, hr, asked } = await start(() => cleared);
    expect(await service.status(await user("ceo"), "PUT")).toBe(503);

    const url = `${hr.issuer}/attributes`;
    const form = (fields) => ({ method: "POST", body: new URLSearchParams(fields) });
    expect((await fetch(url, form({ subject: "alice", audience: API }))).status).toBe(401);
    expect((await hr.client().fetch(url, form({ subject: "alice", audience: "other" }))).status).toBe(403);
    expect((await hr.client().fetch(url, form({ subject: "alice" }))).status).toBe(400);
    expect([...stranger.asked, ...asked]).toEqual([]);
  });

  test("an answer of the wrong shape is a failure, not a token that says nothing", async () => {
    const { service, hr } = await start(() => ({ level: 3 }));
    expect(await service.status(await user("alice"), "PUT")).toBe(503);
    expect(hr.errors[0].message).toContain('unknown key "level"');
  });

  test("an encrypted attribute token serves when fetched and when carried", async () => {
    const { publicJwk: encryptTo, privateJwk } = await jwkPair("ECDH-ES");
    const answer = (subject) => (subject === "alice" ? { ...cleared, encryptTo } : undefined);
    const { service, hr } = await start(answer, { decryptionKeys: [privateJwk] });
    expect(await service.status(await user("alice"), "PUT")).toBe(200);
    const tokens = [await hr.sts.attributeToken({ subject: "bob", ...cleared, encryptTo })];
    const put = async (more) =>
      (await hr.client().fetch(service.url, { method: "PUT", token: await user("bob"), ...more })).status;
    expect([await put({}), await put({ tokens })]).toEqual([403, 200]);
  });
});
