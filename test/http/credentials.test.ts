// The ways in which a request brings its tokens and proves its sender.
import { createHash, randomUUID, X509Certificate } from "node:crypto";
import { once } from "node:events";
import https from "node:https";
import { inspect } from "node:util";
import { calculateJwkThumbprint, exportJWK, generateKeyPair, SignJWT } from "jose";
import multer from "multer";
import { createMonitor } from "speaksfor";
import { openDirectory } from "speaksfor/sql";
import { createTestClock } from "speaksfor/testing";
import { chainFrameworks, frameworks } from "../support/frameworks.ts";
import { selfSigned } from "./certificate.ts";
import { ann, annsLimit, audience, bob, eve, login, objects, policy, rows, send, start } from "./fixture.ts";

const sha256 = (data) => createHash("sha256").update(data).digest("base64url");
const keys = await generateKeyPair("ES256");
const jwk = await exportJWK(keys.publicKey);
const bound = await login.sign({ sub: "ann", cnf: { jkt: await calculateJwkThumbprint(jwk) } });
const proofFor = (htu, htm = "GET") =>
  new SignJWT({ htm, htu, ath: sha256(bound), jti: randomUUID() })
    .setProtectedHeader({ alg: "ES256", typ: "dpop+jwt", jwk })
    .setIssuedAt()
    .sign(keys.privateKey);
const withProof = (dpop, more) => ({ headers: { authorization: `DPoP ${bound}`, ...(dpop && { dpop }), ...more } });

const routes = ({ auth, router, handler }) => {
  router.get("/docs/:id", auth.guard("doc.read"), handler);
  router.post("/pay/:id", auth.guard("doc.pay"), handler);
};

describe.each(frameworks)("$name", (framework) => {
  test("C1: supporting tokens come in headers, or in a JSON or form body", async () => {
    const site = await start(framework, {}, routes);
    const form = { "content-type": "application/x-www-form-urlencoded" };
    const cases = [
      [{}, 403],
      [{ headers: { "security-token": ` junk ,, ${annsLimit}` } }, 200],
      [{ headers: { "security-token": ["junk", annsLimit] } }, 200],
      [{ json: { securityTokens: annsLimit } }, 200],
      [{ json: { securityTokens: ["junk", annsLimit] } }, 200],
      [{ json: { securityTokens: null }, headers: { "security-token": annsLimit } }, 200],
      [{ headers: form, body: `securityTokens=junk&securityTokens=${annsLimit}` }, 200],
      [{ json: { securityTokens: [annsLimit, 1] } }, 400],
      [{ json: { securityTokens: { 0: annsLimit } } }, 400],
    ];
    for (const [request, status] of cases) {
      expect([request, await site.status("/pay/plan", ann, { method: "POST", ...request })]).toEqual([request, status]);
    }
  });

  // Multer fits neither Fastify nor Hono.
  const withMulter = chainFrameworks.includes(framework) ? test : () => {};
  withMulter("tokens in a body that is parsed after `auth` count, and a DPoP proof is spent only once", async () => {
    const parse = multer().none();
    const upload =
      framework.kind === "express"
        ? parse
        : framework.middleware(async (ctx) => {
            await new Promise((resolve) => parse(ctx.req, ctx.res, resolve));
            ctx.request.body = ctx.req.body;
          });
    const site = await start(framework, {}, ({ auth, router, handler }) => {
      router.post("/pay/:id", upload, auth.guard("doc.pay"), handler);
    });
    const body = `--b\r\ncontent-disposition: form-data; name="securityTokens"\r\n\r\n${annsLimit}\r\n--b--\r\n`;
    const headers = { "content-type": "multipart/form-data; boundary=b" };
    expect(await site.status("/pay/plan", ann, { body, headers })).toBe(200);
    const proof = await proofFor(`${site.url}/pay/plan`, "POST");
    expect((await site.call("/pay/plan", { body, ...withProof(proof, headers) })).status).toBe(200);
  });

  test("the caller is made again when its token expires or the policy changes while the object loads", async () => {
    const clock = createTestClock();
    let meanwhile = () => {};
    const doc = async (id) => {
      meanwhile();
      return rows.get(id);
    };
    const site = await start(framework, { clock, objects: { doc } }, routes);
    expect(await site.status("/docs/plan", bob)).toBe(200);
    meanwhile = () => site.auth.monitor.reload({ ...policy, assignments: [] });
    expect(await site.status("/docs/plan", bob)).toBe(403);
    meanwhile = () => clock.advance(2 * 3600_000);
    expect((await site.call("/docs/news", { token: bob })).body.code).toBe("invalid_token");
  });

  test("N4: `identify` is asked only when there is no token", async () => {
    let asked = 0;
    const identify = async ({ headers }) => ++asked && headers["x-user"] && { id: `app/${headers["x-user"]}` };
    const site = await start(framework, { identify }, routes);
    const headers = { "x-user": "1" };
    expect(await site.status("/docs/plan", eve, { headers })).toBe(403);
    expect(await site.status("/docs/plan", "junk", { headers })).toBe(401);
    expect(asked).toBe(0);
    expect((await site.call("/docs/plan", { headers })).body.caller).toBe("app/1");
    expect(await site.status("/docs/plan", undefined, { headers: { "x-user": "2" } })).toBe(403);
    expect(await site.status("/docs/plan")).toBe(401);
  });

  test("`token` replaces the usual places, and `identify` is asked when it gives nothing", async () => {
    const token = async ({ headers }) => headers["x-forwarded-token"];
    const identify = ({ headers }) => headers.authorization === "Bearer key-1" && { id: "app/1" };
    const site = await start(framework, { token, identify }, routes);
    const cases = [
      [{ "x-forwarded-token": bob, authorization: `Bearer ${eve}` }, 200],
      [{ "x-forwarded-token": bob, authorization: "DPoP the-gateways" }, 200],
      [{ "x-forwarded-token": eve, authorization: `Bearer ${bob}` }, 403],
      [{ "x-forwarded-token": "junk", authorization: "Bearer key-1" }, 401],
      [{ "x-forwarded-token": "", authorization: "Bearer key-1" }, 200],
      [{ authorization: `Bearer ${bob}` }, 401],
      [{ "x-forwarded-token": bound }, 401],
      [{ "x-forwarded-token": bound, ...withProof(await proofFor(`${site.url}/docs/plan`)).headers }, 200],
    ];
    for (const [headers, status] of cases) {
      expect([headers, await site.status("/docs/plan", undefined, { headers })]).toEqual([headers, status]);
    }
  });

  test("a `token` that fails lets nobody in, not even through `identify`", async () => {
    const failure = new Error("no session store");
    const options = { token: () => Promise.reject(failure), identify: () => ({ id: "app/1" }) };
    const site = await start(framework, options, routes);
    expect(await site.status("/docs/news", bob)).toBe(500);
    expect(site.errors).toEqual([failure]);
  });

  test.each([false, true])("a token in the query reaches no log or error (forwarded: %s)", async (forwardRefusals) => {
    const decisions = [];
    const onDecision = (decision) => decisions.push(decision, decision.explain(), decision.claimIssuers());
    const options = { token: ({ query }) => query.access_token, onDecision, forwardRefusals };
    const site = await start(framework, options, (parts) => {
      routes(parts);
      parts.router.get("/forgotten", parts.handler);
      parts.router.get("/signed/:id", parts.auth.guard("doc.read", { signedRequest: true }), parts.handler);
    });
    const forged = bob.replace(/[^.]+$/, eve.split(".")[2]);
    const cases = [
      ["/docs/plan", bob, 200],
      ["/docs/plan", eve, 403],
      ["/docs/plan", forged, 401],
      ["/docs/plan", "an-opaque-secret", 401],
      ["/docs/plan", `${bob}&access_token=${eve}`, 400],
      ["/docs/missing", bob, 404],
      ["/docs/broken", bob, 500],
      ["/signed/plan", bob, 401],
      ["/forgotten", bob, 500],
    ];
    const answers = [];
    for (const [path, token] of cases) answers.push(await site.call(`${path}?access_token=${token}`));
    expect(answers.map(({ status }) => status)).toEqual(cases.map(([, , status]) => status));
    expect(site.events.map(({ type }) => type)).toContain("route_unguarded");
    const written = inspect([answers, decisions, site.events, site.errors], { depth: 8, maxStringLength: null });
    expect(written).toContain("/docs/plan");
    for (const secret of ["access_token=", "an-opaque-secret", ...bob.split(".").slice(1), eve.split(".")[2]]) {
      expect(written).not.toContain(secret);
    }
  });

  describe("N4: with no issuers in the policy", () => {
    const grants = [{ to: ["authenticated"], permissions: ["enter"] }];
    const own = { version: 1, audience, namespaces: ["app"], types: { admin: { permissions: ["enter"] } }, grants };
    const identify = ({ headers }) =>
      (headers.cookie || ["key-1", annsLimit].includes(headers.authorization?.slice(7))) && { id: "app/1" };
    async function callers(options) {
      const site = await start(framework, { policy: own, objects: {}, identify, ...options }, (parts) => {
        parts.router.get("/", parts.auth.guard("admin.enter"), parts.handler);
      });
      return async (token, headers) => {
        const { body } = await site.call("/", { token, headers });
        return body.caller ?? body.code;
      };
    }

    test("`identify` judges bearer tokens, and one that it does not know is invalid", async () => {
      const caller = await callers();
      const found = await Promise.all(["key-1", annsLimit, "key-2", undefined].map((token) => caller(token)));
      expect(found).toEqual(["app/1", "app/1", "invalid_token", "unauthenticated"]);
    });

    test("a registered issuer's tokens are still verified, and never left to `identify`", async () => {
      const directory = await openDirectory("sqlite::memory:");
      try {
        const caller = await callers({ directory });
        await directory.registerIssuer({ namespace: "acme", scope: ["acme"], ...login.policy });
        expect([await caller("key-1"), await caller(annsLimit)]).toEqual(["app/1", "app/1"]);
        const session = { cookie: "session=1" };
        expect(await caller(bob, session)).toBe("acme/bob");
        expect(await caller(bob.replace(/[^.]+$/, eve.split(".")[2]), session)).toBe("invalid_token");
      } finally {
        await directory.close();
      }
    });
  });

  test("an issuer's header or cookie carries the identity token, and two different ones are refused", async () => {
    const carried = { ...policy.issuers.login, header: "X-Assertion", cookie: "session" };
    const site = await start(
      framework,
      { policy: { ...policy, issuers: { ...policy.issuers, login: carried } } },
      routes,
    );
    const cases = [
      [{ "x-assertion": bob }, 200],
      [{ cookie: `a=b; session=${bob}; sessions=${eve}` }, 200],
      [{ cookie: `session="${bob}"`, "x-assertion": bob, authorization: `Bearer ${bob}` }, 200],
      [{ cookie: "session=" }, 401],
      [{ cookie: `session=${eve}`, authorization: `Bearer ${bob}` }, 400],
      [{ cookie: `session=${bob}; session=${eve}` }, 400],
      [{ "x-assertion": [bob, eve] }, 400],
    ];
    for (const [headers, status] of cases) {
      expect([headers, await site.status("/docs/plan", undefined, { headers })]).toEqual([headers, status]);
    }
  });

  test("DPoP: a proof holds for one request to one URL, and challenges use its scheme", async () => {
    const site = await start(framework, {}, ({ router, ...rest }) => {
      const nested = framework.router();
      routes({ ...rest, router: nested });
      framework.nest(router, "/v1", nested);
    });
    const url = `${site.url}/v1/docs/plan`;
    const proof = await proofFor(url);
    expect((await send(`${url}?page=2`, withProof(proof))).status).toBe(200);
    const [fresh, another] = [await proofFor(url), await proofFor(url)];
    for (const refused of [
      proof,
      undefined,
      [fresh, another],
      await proofFor(url, "POST"),
      await proofFor(`${url}s`),
    ]) {
      const { status, challenge } = await send(url, withProof(refused));
      expect([status, challenge]).toEqual([
        401,
        expect.stringMatching(/^DPoP .*error="invalid_dpop_proof".*algs=".*ES256/),
      ]);
    }
    const asBearer = await send(url, { token: bound, headers: { dpop: fresh } });
    expect(asBearer.challenge).toMatch(/^Bearer .*error="invalid_token"/);
    const unbound = await send(url, { headers: { authorization: `DPoP ${ann}`, dpop: fresh } });
    expect(unbound.challenge).toMatch(/^DPoP .*error="invalid_token"/);
  });

  test("DPoP: neither the Host nor a dot segment makes a proof fit another route", async () => {
    const site = await start(framework, {}, routes);
    const host = site.url.slice("http://".length);
    for (const [path, htu, headers, status] of [
      ["/docs/plan", "/v1/docs/plan", { host: `${host}/v1` }, 400],
      ["/docs/plan", "/news", { host: `${host}/news?` }, 400],
      // A Fetch request's URL is resolved before it is routed, so the proof and the router see the same path.
      ...(framework.kind === "hono"
        ? []
        : [
            ["/docs/..\\news", "/news", {}, 401],
            ["/docs/%2E.", "/", {}, 401],
          ]),
    ]) {
      const got = await site.status(path, undefined, withProof(await proofFor(site.url + htu), headers));
      expect([path, headers, got]).toEqual([path, headers, status]);
    }
  });

  test("DPoP behind a proxy: `baseUrl` names the URL, or else the headers of a proxy that the app trusts", async () => {
    const outside = "https://docs.example:8443";
    const forwarded = { "x-forwarded-proto": "https", "x-forwarded-host": "docs.example:8443" };
    const status = async (site, htu) =>
      (await site.call("/docs/plan", withProof(await proofFor(htu), forwarded))).status;
    const named = await start(framework, { baseUrl: `${outside}/api/` }, routes);
    expect(await status(named, `${outside}/api/docs/plan`)).toBe(200);
    expect(await status(named, `${named.url}/docs/plan`)).toBe(401);
    const plain = await start(framework, {}, routes);
    expect(await status(plain, `${outside}/docs/plan`)).toBe(401);
    // Hono trusts no proxy.
    if (framework.kind === "hono") return;
    const trusting = await start(framework, {}, routes, { trustProxy: true });
    if (framework.kind === "koa") trusting.app.proxy = true;
    if (framework.kind === "express" && !framework.isNest) trusting.app.set("trust proxy", true);
    expect(await status(trusting, `${outside}/docs/plan`)).toBe(200);
  });

  describe("a certificate-bound token", () => {
    const [server, client, stranger] = ["server", "client", "stranger"].map(selfSigned);
    const tokenFor = ({ raw }) => login.sign({ sub: "ann", cnf: { "x5t#S256": sha256(raw) } });

    test("needs that certificate on the TLS connection", async () => {
      // A Fetch request has no connection.
      const certificate = (c) => c.env.incoming.socket.getPeerCertificate?.().raw;
      const site = await start(framework, framework.kind === "hono" ? { certificate } : {}, routes);
      const tls = { key: server.key, cert: server.cert, requestCert: true, rejectUnauthorized: false };
      const secure = https.createServer(tls, framework.listener(site.app)).listen(0, "127.0.0.1");
      await once(secure, "listening");
      try {
        const token = await tokenFor(client);
        const url = `https://127.0.0.1:${secure.address().port}/docs/plan`;
        const over = async ({ key, cert }) =>
          (await send(url, { token, ca: server.cert, key, cert }, https.request)).status;
        expect([await over(client), await over(stranger), await over({}), await over(client)]).toEqual([
          200, 401, 401, 200,
        ]);
        expect(await site.status("/docs/plan", token)).toBe(401);
      } finally {
        secure.close().closeAllConnections();
      }
    });

    test("or from `certificate`, which no other token troubles", async () => {
      const forms = {
        der: client.raw,
        pem: client.cert,
        object: new X509Certificate(client.raw),
        other: stranger.cert,
        junk: "x",
      };
      let asked = 0;
      const site = await start(framework, { certificate: ({ query }) => ++asked && forms[query.as] }, routes);
      expect([await site.status("/docs/plan", ann), asked]).toEqual([200, 0]);
      const token = await tokenFor(client);
      const statuses = await Promise.all(
        [...Object.keys(forms), "none"].map((as) => site.status(`/docs/plan?as=${as}`, token)),
      );
      expect(statuses).toEqual([200, 200, 200, 401, 401, 401]);
    });
  });

  test("`Directory-Revision` reaches the store", async () => {
    const directory = await openDirectory("sqlite::memory:");
    try {
      const site = await start(framework, { monitor: createMonitor({ policy, objects, directory }) }, routes);
      const written = await directory.assign({ to: ["corp/eve"], role: "viewer", type: "doc", scope: ["acme"] });
      const at = (revision) => site.status("/docs/plan", eve, { headers: { "directory-revision": revision } });
      expect([await at(written.revision ?? written), await at("not a revision")]).toEqual([200, 400]);
    } finally {
      await directory.close();
    }
  });

  test("RFC 9728: the metadata is served to anyone, and challenges point to it", async () => {
    const options = { baseUrl: "https://docs.example/api", resourceMetadata: { scopes_supported: ["docs"] } };
    const site = await start(framework, options, routes);
    const path = "/.well-known/oauth-protected-resource/api";
    expect((await site.call("/docs/plan")).challenge).toBe(
      `Bearer realm="api", resource_metadata="https://docs.example${path}"`,
    );
    expect((await site.call(path, { token: "junk", headers: { host: "other.example" } })).body).toEqual({
      resource: "https://docs.example/api",
      authorization_servers: [login.issuer],
      scopes_supported: ["docs"],
      bearer_methods_supported: ["header"],
      dpop_signing_alg_values_supported: expect.arrayContaining(["ES256"]),
    });
    expect([await site.status(`${path}/x`), await site.status(path, ann, { method: "POST" })]).toEqual([404, 404]);
    const silent = await start(framework, {}, routes);
    expect(await silent.status("/.well-known/oauth-protected-resource")).toBe(404);
  });
});
