import { calculateJwkThumbprint, decodeJwt, decodeProtectedHeader, exportJWK, generateKeyPair } from "jose";
import { createMonitor } from "speaksfor";
import { createSts, memoryKeyStore } from "speaksfor/sts";

const audience = "https://expenses.example";
const open = (name) => createSts({ issuer: `https://${name}.example`, keyStore: memoryKeyStore() });
const [login, hr, branch] = await Promise.all(["login", "hr", "branch"].map(open));
const policy = {
  version: 1,
  audience,
  issuers: {
    login: { issuer: login.issuer, namespace: "corp", keys: await login.jwks() },
    hr: { issuer: hr.issuer, namespace: "corp", keys: await hr.jwks() },
  },
  attributes: { limit: "number", hired: "timestamp", regions: "string[]" },
  trust: [
    { issuer: "login", attributes: ["identity", "groups"] },
    { issuer: "hr", attributes: ["limit", "hired", "regions"], delegate: 1, policy: { permissions: ["read"] } },
  ],
  types: { expense: { permissions: ["read", "approve"] } },
  grants: [{ to: ["group:corp/staff"], permissions: ["read", "approve"] }],
};
const monitor = createMonitor({ policy });
const alice = { subject: "alice", audience };
const identity = await login.identityToken(alice);
const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));

async function keyPair(alg) {
  const { publicKey, privateKey } = await generateKeyPair(alg, { extractable: true });
  return { publicKey: await exportJWK(publicKey), privateKey: await exportJWK(privateKey) };
}

describe("a monitor reads", () => {
  test("an identity token, with its groups, scopes and restriction", async () => {
    const restrict = [[{ permissions: ["read"] }]];
    const token = await login.identityToken({ ...alice, groups: ["staff"], oauthScopes: ["a", "b"], restrict });
    const caller = await monitor.caller({ identity: token });
    expect(caller).toMatchObject({ id: "corp/alice", groups: ["group:corp/staff"], oauthScopes: ["a", "b"] });
    expect([caller.can("expense.read", {}), caller.can("expense.approve", {})]).toEqual([true, false]);
  });

  test("an attribute token", async () => {
    const hired = new Date("2020-02-03T04:05:06Z");
    const token = await hr.attributeToken({
      subject: "alice",
      attributes: { limit: 5, hired, regions: ["eu"], x: null },
    });
    const caller = await monitor.caller({ identity, tokens: [token] });
    expect(caller.attributes).toMatchObject({ limit: 5, hired: hired.getTime(), regions: ["eu"] });
  });

  test("a delegation token that is nested in the delegate's own", async () => {
    const trust = [{ issuer: branch.issuer, keys: await branch.jwks(), attributes: ["limit"] }];
    const said = { subject: "alice", attributes: { limit: 7 } };
    const nesting = await branch.attributeToken({ ...said, tokens: [await hr.delegationToken({ audience, trust })] });
    expect((await monitor.caller({ identity, tokens: [nesting] })).attributes.limit).toBe(7);
    expect(
      (await monitor.caller({ identity, tokens: [await branch.attributeToken(said)] })).attributes.limit,
    ).toBeUndefined();
  });

  test("a policy token", async () => {
    const grants = [{ to: ["corp/alice"], permissions: ["read"], type: "expense", object: "e1" }];
    const caller = await monitor.caller({ identity, tokens: [await hr.policyToken({ audience, grants })] });
    expect([caller.can("expense.read", { id: "e1" }), caller.can("expense.read", { id: "e2" })]).toEqual([true, false]);
  });

  test.each(["RSA-OAEP-256", "ECDH-ES"])("an attribute token that is encrypted by %s, given the key", async (alg) => {
    const { publicKey, privateKey } = await keyPair(alg);
    const token = await hr.attributeToken({ ...alice, attributes: { limit: 4321 }, encryptTo: publicKey });
    expect(token.split(".")).toHaveLength(5);
    const reader = createMonitor({ policy, decryptionKeys: [privateKey] });
    expect((await reader.caller({ identity, tokens: [token] })).attributes.limit).toBe(4321);
    expect((await monitor.caller({ identity, tokens: [token] })).attributes.limit).toBeUndefined();
    await expect(hr.attributeToken({ ...alice, encryptTo: privateKey })).rejects.toThrow("public JWK");
  });

  test("no supporting token as an identity token", async () => {
    const token = await login.attributeToken(alice);
    expect(decodeProtectedHeader(token).typ).toBe("speaksfor+jwt");
    await expect(monitor.caller({ identity: token })).rejects.toMatchObject({ code: "invalid_token" });
  });

  test("no bound token without proof", async () => {
    const { publicKey } = await keyPair("ES256");
    const token = await login.identityToken({ ...alice, boundTo: { key: publicKey } });
    expect(decodeJwt(token).cnf).toEqual({ jkt: await calculateJwkThumbprint(publicKey) });
    await expect(monitor.caller({ identity: token })).rejects.toMatchObject({ code: "invalid_token" });
  });
});

test("every token has its own jti, an iat and its lifetime", async () => {
  const [a, b] = [decodeJwt(identity), decodeJwt(await hr.attributeToken({ ...alice, lifetimeSeconds: 60 }))];
  expect([a.exp - a.iat, b.exp - b.iat]).toEqual([900, 60]);
  expect(new Set([a.jti, b.jti, undefined]).size).toBe(3);
});

const grant = { to: ["corp/alice"], permissions: ["read"] };
const link = { issuer: branch.issuer, attributes: ["limit"] };
const manyTokens = await Promise.all(times(16, () => hr.attributeToken(alice)));
const nestsFifteen = await hr.attributeToken({ ...alice, tokens: manyTokens.slice(1) });
const restricted = await login.identityToken({ ...alice, restrict: [["corp/agent"]] });
const { privateKey } = await keyPair("ES256");

test.each([
  ["identityToken", undefined, "must be an object"],
  ["identityToken", { ...alice, restricts: [] }, 'did you mean "restrict"'],
  ["identityToken", { ...alice, subject: "" }, "subject"],
  ["identityToken", { subject: "alice" }, "audience"],
  ["identityToken", { ...alice, audience: [] }, "audience"],
  ["identityToken", { ...alice, groups: "staff" }, "groups"],
  ["identityToken", { ...alice, oauthScopes: ["read write"] }, "without spaces"],
  ["identityToken", { ...alice, lifetimeSeconds: 0 }, "lifetimeSeconds"],
  ["identityToken", { ...alice, lifetimeSeconds: 1e9 }, "maxLifetimeSeconds"],
  ["identityToken", { ...alice, restrict: [] }, "restrict"],
  ["identityToken", { ...alice, restrict: null }, "restrict"],
  ["identityToken", { ...alice, restrict: [["agent"]] }, "full name"],
  ["identityToken", { ...alice, restrict: [[{ permissions: ["read"], scope: undefined }]] }, "scope"],
  ["identityToken", { ...alice, restrict: times(9, (n) => [`corp/${n}`]) }, "restrictionSets"],
  ["identityToken", { ...alice, restrict: [times(129, (n) => `corp/${n}`)] }, "restrictionMembers"],
  ["identityToken", { ...alice, restrict: [["corp/agent"]], tokens: [identity] }, "undo"],
  ["identityToken", { ...alice, groups: times(1025, String) }, "valuesPerClaim"],
  ["identityToken", { ...alice, boundTo: {} }, "either"],
  ["identityToken", { ...alice, boundTo: { key: { kty: "oct", k: "AA" } } }, "public JWK"],
  ["identityToken", { ...alice, boundTo: { certificate: "text" } }, "PEM or DER"],
  ...["sub", "exp", "aud", "cnf", "act", "scope", "scp", "speaksfor", "groups", "derived_from"].map((name) => [
    "attributeToken",
    { ...alice, attributes: { [name]: "x" } },
    "registered claim",
  ]),
  ["attributeToken", { ...alice, attributes: JSON.parse('{"__proto__":"x"}') }, "not an attribute's name"],
  ["attributeToken", { ...alice, attributes: new Map() }, "plain object"],
  ["attributeToken", { ...alice, attributes: { limit: Number.NaN } }, "attributes.limit"],
  ["attributeToken", { ...alice, attributes: { hired: new Date("never") } }, "attributes.hired"],
  ["attributeToken", { ...alice, attributes: { note: "x".repeat(40_000) } }, "tokenBytes"],
  ["attributeToken", { ...alice, encryptTo: { kty: "oct", k: "AA" } }, "public JWK"],
  ["attributeToken", { ...alice, encryptTo: (await hr.jwks()).keys[0] }, "for encryption"],
  ["attributeToken", { ...alice, tokens: ["text"] }, "not a JWT"],
  ["attributeToken", { ...alice, tokens: [restricted] }, "restrict, act or cnf"],
  ["attributeToken", { ...alice, tokens: manyTokens }, "limits.tokens"],
  ["attributeToken", { ...alice, tokens: [nestsFifteen] }, "limits.tokens"],
  ["delegationToken", { audience, trust: [] }, "at least one"],
  ["delegationToken", { trust: [link] }, "audience"],
  ["delegationToken", { audience, trust: [{ ...link, delegate: 9 }] }, "trust[0]"],
  ["delegationToken", { audience, trust: [{ ...link, keys: { keys: [privateKey] } }] }, "trust[0]"],
  ["delegationToken", { audience, trust: times(65, () => link) }, "limits.links"],
  ["policyToken", { audience }, "an assignment or a grant"],
  ["policyToken", { audience, forbids: [] }, "forbids"],
  ["policyToken", { audience, grants: [grant, { ...grant, when: "1 +" }] }, "grants[1]"],
  ["policyToken", { audience, grants: [{ ...grant, scope: undefined }] }, "grants[0]"],
  ["policyToken", { audience, grants: times(257, () => grant) }, "limits.rules"],
])("%s refuses bad input (%#)", async (method, input, message) => {
  const refusal = { code: "invalid_argument", message: expect.stringContaining(message) };
  await expect(hr[method](input)).rejects.toMatchObject(refusal);
});

test.each([
  [{ issuer: "http://sts.example" }, "https"],
  [{ issuer: "https://sts.example/?a" }, "query"],
  [{ keyStore: "keys.json" }, "fileKeyStore"],
  [{ algorithm: "HS256" }, "algorithm"],
  [{ lifetimeSeconds: 100, maxLifetimeSeconds: 10 }, "at most"],
  [{ isuer: "" }, 'did you mean "issuer"'],
])("createSts refuses %j", async (options, message) => {
  await expect(createSts({ issuer: hr.issuer, keyStore: memoryKeyStore(), ...options })).rejects.toThrow(message);
});
