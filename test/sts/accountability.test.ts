// The token service as openid-client sees it, and what its log and its services then know of an agent.
import { randomUUID } from "node:crypto";
import { decodeJwt, SignJWT } from "jose";
import * as openid from "openid-client";
import { createMonitor } from "speaksfor";
import { decisionLog } from "speaksfor/express";
import { openDirectory } from "speaksfor/sql";
import { databases } from "../support/databases.ts";
import { frameworks, latestFrameworks } from "../support/frameworks.ts";
import { API, EXCHANGE, foreignIssuer, jwkPair, SECRET, servicePolicy, startService, startSts } from "./support.ts";

const OTHER = "https://other.example";
const now = () => Math.floor(Date.now() / 1000);
const [older, pair] = [await jwkPair(), await jwkPair()];
const login = await foreignIssuer("https://login.example");

describe.each(frameworks)("$name", (framework) => {
  const lines = [];
  let directory;
  let sts;
  let service;
  const record = (fields) => lines.push(fields);
  const log = { info: record, warn: record };
  const connect = (id, authentication = openid.ClientSecretBasic(SECRET)) =>
    openid.discovery(new URL(sts.issuer), id, undefined, authentication, { execute: [openid.allowInsecureRequests] });
  const exchange = async (id, subject_token, more = {}) => {
    const { grant_type, subject_token_type } = EXCHANGE;
    const fields = { subject_token, subject_token_type, resource: API, ...more };
    return openid.genericGrantRequest(await connect(id), grant_type, fields);
  };
  const signIn = (claims = {}) => login.sign({ sub: "alice", aud: sts.issuer, iat: now(), ...claims });

  beforeAll(async () => {
    const clients = {
      agent: { secret: SECRET, keys: { keys: [older.publicJwk, pair.publicJwk] } },
      keyed: { keys: { keys: [pair.publicJwk] } },
      helper: { secret: SECRET },
      api: { secret: SECRET, audience: API },
      idle: { secret: SECRET },
    };
    const to = ["agent", "keyed", "helper", "api"].map((id) => `corp/client:${id}`);
    directory = await openDirectory("sqlite::memory:");
    sts = await startSts(framework, {
      routes: { clients, directory, disclose: ["groups"] },
      monitor: { directory, onDecision: decisionLog(log) },
      policy: {
        issuers: { login: { ...login.entry, namespace: "corp" } },
        trust: ["self", "login"].map((issuer) => ({ issuer, attributes: ["identity", "groups"] })),
        groups: { "group:corp/contractors": ["corp/alice"] },
        grants: [{ to, permissions: ["issue", "exchange"] }],
      },
    });
    const fields = (_decision, request) => ({ host: request.headers.host, caller: "forged" });
    service = await startService(framework, {
      policy: servicePolicy(sts.issuer),
      onDecision: decisionLog(log, { fields }),
    });
  });
  afterAll(() => directory.close());

  describe("private_key_jwt", () => {
    const assert = (claims = {}, key = pair.privateKey) =>
      new SignJWT({ iss: "keyed", sub: "keyed", aud: sts.issuer, jti: randomUUID(), exp: now() + 60, ...claims })
        .setProtectedHeader({ alg: "ES256" })
        .sign(key);
    const post = (client_assertion, more = {}) =>
      sts.post({
        ...{ grant_type: "client_credentials", client_id: undefined, client_secret: undefined, client_assertion },
        ...{ client_assertion_type: "urn:ietf:params:oauth:client-assertion-type:jwt-bearer", ...more },
      });

    test.each(["keyed", "agent"])("signs in %s, for openid-client and for ours", async (id) => {
      const config = await connect(id, openid.PrivateKeyJwt(pair.privateKey));
      const { access_token } = await openid.clientCredentialsGrant(config, { resource: API });
      const { jti: tokenId, sub } = decodeJwt(access_token);
      expect(sub).toBe(`client:${id}`);
      expect(lines.at(-1)).toMatchObject({ allowed: true, operation: "token.issue", clientId: id, tokenId });
      const ours = sts.client(id, { clientSecret: undefined, clientKey: pair.privateJwk });
      expect(await service.status((await ours.token({ audience: API })).token)).toBe(200);
    });

    test("is good once, and never beside a secret", async () => {
      const assertion = await assert();
      expect((await post(assertion, { client_secret: SECRET })).status).toBe(400);
      expect([(await post(assertion)).status, (await post(assertion)).status]).toEqual([200, 401]);
      expect(lines.at(-1).reason).toMatch("used before");
    });

    test.each([
      ["none of the client's keys", () => assert({}, older.privateKey)],
      ["its iss and sub", () => assert({ iss: "agent" })],
      ["its aud", () => assert({ aud: [sts.issuer, OTHER] })],
      ["its aud", () => assert({ aud: [] })],
      ["needs a jti", () => assert({ jti: undefined })],
      ["an exp", () => assert({ exp: undefined })],
      ["has expired", () => assert({ exp: now() - 60 })],
      ["an hour ahead", () => assert({ exp: now() + 7200 })],
      ["not valid yet", () => assert({ nbf: now() + 120 })],
      ["have no keys", () => assert({ iss: "helper", sub: "helper" })],
      ["no such id", () => assert({ iss: "nobody", sub: "nobody" })],
    ])("tells only the log: %s", async (reason, make) => {
      const { body } = await post(await make());
      expect(body).toEqual({ error: "invalid_client", error_description: "client authentication failed" });
      expect(lines.at(-1)).toMatchObject({ status: 401, reason: expect.stringContaining(reason) });
    });

    test("a client with keys alone has no secret, not even an empty one", async () => {
      const fields = { grant_type: "client_credentials", client_id: undefined, client_secret: undefined };
      for (const secret of ["", SECRET])
        expect((await sts.post(fields, { authorization: `Basic ${btoa(`keyed:${secret}`)}` })).status).toBe(401);
    });
  });

  test("a raw secret works in Basic", async () => {
    const fields = { grant_type: "client_credentials", client_secret: undefined };
    expect((await sts.post(fields, { authorization: `Basic ${btoa(`agent:${SECRET}`)}` })).status).toBe(200);
  });

  test("the authorization endpoint in the metadata signs nobody in", async () => {
    const response = await fetch((await connect("agent")).serverMetadata().authorization_endpoint);
    expect([response.status, (await response.json()).error]).toEqual([400, "unsupported_response_type"]);
  });

  test("an exchange can shorten its life, and not lengthen it", async () => {
    const subjectToken = await signIn();
    expect((await exchange("agent", subjectToken, { expires_in: "45" })).expires_in).toBe(45);
    expect((await exchange("agent", subjectToken, { expires_in: "99999" })).expires_in).toBe(900);
    for (const expires_in of ["0", "-1", "1.5", "soon"])
      await expect(exchange("agent", subjectToken, { expires_in })).rejects.toMatchObject({ error: "invalid_request" });
    const { token } = await sts.client().exchange({ subjectToken, audience: API, lifetimeSeconds: 20 });
    expect(decodeJwt(token).exp - decodeJwt(token).iat).toBe(20);
  });

  test("a chain keeps the sign-in and every actor, and both logs name them", async () => {
    let token = await signIn({ acr: "mfa", auth_time: 1000, act: { sub: "first" } });
    token = (await exchange("agent", token, { resource: sts.issuer })).access_token;
    token = (await exchange("helper", token)).access_token;
    const actors = ["corp/client:helper", "corp/client:agent", "corp/first"];
    const who = { caller: "corp/alice", actors, clientId: "helper", tokenId: decodeJwt(token).jti };
    expect(decodeJwt(token)).toMatchObject({ acr: "mfa", auth_time: 1000 });
    expect(lines.at(-1)).toMatchObject({ ...who, allowed: true, operation: "token.exchange", objectId: API });
    await service.call(token);
    expect(lines.at(-1)).toMatchObject({ ...who, operation: "doc.read", host: new URL(service.url).host });
  });

  test("a service exchanges the tokens that it received, and no others", async () => {
    const received = await signIn({ aud: API });
    const { access_token } = await exchange("api", received, { resource: OTHER });
    expect(decodeJwt(access_token)).toMatchObject({ sub: "alice", aud: OTHER, groups: ["contractors"] });
    for (const [id, token] of [
      ["helper", received],
      ["api", await signIn({ aud: OTHER })],
    ]) {
      await expect(exchange(id, token)).rejects.toMatchObject({ error: "invalid_request" });
      expect(lines.at(-1)).toMatchObject({ clientId: id, reason: expect.stringContaining("client's audience") });
    }
    await expect(exchange("idle", await signIn())).rejects.toMatchObject({ error: "invalid_target" });
    expect(lines.at(-1).reason).toMatch(`must grant token.exchange on ${API} to corp/client:idle`);
    expect(JSON.stringify(lines)).not.toMatch(/eyJ|a secret:/);
  });

  test("a client revokes its own token, and so its children, and nobody else's", async () => {
    const parent = (await exchange("agent", await signIn())).access_token;
    const child = (await exchange("api", parent, { resource: sts.issuer })).access_token;
    const refusal = openid.tokenRevocation(await connect("helper"), parent);
    await expect(refusal).rejects.toMatchObject({ error: "unauthorized_client" });
    await exchange("helper", child);

    const config = await connect("agent", openid.PrivateKeyJwt(pair.privateKey));
    await openid.tokenRevocation(config, "junk");
    await openid.tokenRevocation(config, await login.sign(decodeJwt(parent)));
    expect((await directory.listRevokedTokens()).items).toEqual([]);
    await openid.tokenRevocation(config, parent);
    expect(lines.at(-1)).toMatchObject({ allowed: true, operation: "token.revoke", tokenId: decodeJwt(parent).jti });
    for (const [id, token] of [
      ["api", parent],
      ["helper", child],
    ]) {
      await expect(exchange(id, token)).rejects.toMatchObject({ error: "invalid_request" });
      expect(lines.at(-1).reason).toMatch("revoked");
    }
  });

  test("a revoked actor cannot exchange the tokens that it already holds", async () => {
    const held = await signIn({ iat: now() - 100 });
    await directory.revoke({ actor: "corp/client:agent", issuedUntil: new Date(Date.now() - 50_000) });
    await expect(exchange("agent", held)).rejects.toMatchObject({ error: "unauthorized_client" });
    expect((await exchange("agent", await signIn())).token_type).toBe("bearer");
  });
});

test.each(databases)("revoke({ actor }) reaches any place in a chain, and survives an export: $name", async (kind) => {
  const scratch = await kind.create();
  const [directory, copy] = [await openDirectory(scratch.url), await openDirectory("sqlite::memory:")];
  try {
    const policy = servicePolicy("", { issuers: { corp: login.entry } });
    const monitors = [directory, copy].map((each) => createMonitor({ policy, directory: each }));
    const bot = { sub: "bot" };
    const claims = [{ act: bot }, { act: { sub: "a", act: { act: bot } } }, { act: { sub: "a" } }, {}, bot];
    const tokens = await Promise.all(claims.map((each) => login.sign({ sub: "ann", aud: API, iat: now(), ...each })));
    const judge = (monitor) =>
      Promise.all(tokens.map((identity) => monitor.caller({ identity }).then(Boolean, ({ code }) => code)));
    expect(await judge(monitors[0])).toEqual([true, true, true, true, true]);

    await directory.revoke({ actor: "corp/bot" });
    await directory.revoke({ principal: "corp/cy" });
    await copy.import(directory.export());
    for (const monitor of monitors)
      expect(await judge(monitor)).toEqual(["invalid_token", "invalid_token", true, true, true]);
    expect((await copy.listRevokedActors()).items).toEqual([{ actor: "corp/bot", issuedUntil: expect.any(Date) }]);
    expect((await copy.listRevokedPrincipals()).items).toMatchObject([{ principal: "corp/cy" }]);
    for (const bad of [{ actor: "bot" }, { actor: "nowhere/bot" }, { actor: "corp/a", principal: "corp/a" }])
      await expect(directory.revoke(bad)).rejects.toMatchObject({ code: "invalid_argument" });
  } finally {
    await Promise.all([directory.close(), copy.close()]);
    await scratch.drop();
  }
});

test.each([
  [
    "keycloak",
    { typ: "Bearer", realm_access: { roles: ["staff"] }, resource_access: { api: { roles: ["admin"] } } },
    ["staff"],
  ],
  ["zitadel", { jti: "1", "urn:zitadel:iam:org:project:api:roles": { admin: {} } }, undefined],
  ["zitadel", { jti: "1", "urn:zitadel:iam:org:project:roles": { admin: {} } }, undefined],
])("%s: a role that holds at the exchanging service alone does not reach another", async (preset, claims, roles) => {
  const sts = await startSts(latestFrameworks[0], {
    routes: { clients: { agent: { secret: SECRET, audience: "api" } }, disclose: ["roles"] },
    policy: {
      attributes: { roles: "string[]" },
      issuers: { login: { ...login.entry, preset, namespace: "corp" } },
      trust: [{ issuer: "login", attributes: ["identity", "roles"] }],
    },
  });
  const subjectToken = await login.sign({ sub: "alice", aud: "api", ...claims });
  const { token } = await sts.client().exchange({ subjectToken, audience: OTHER });
  expect(decodeJwt(token).roles).toEqual(roles);
});
