import { createLocalJWKSet, decodeJwt, decodeProtectedHeader, jwtVerify } from "jose";
import { createMonitor } from "speaksfor";
import { createTestClock, createTestIssuer, withTestIssuers } from "speaksfor/testing";

const issuer = "https://login.example";
const mistake = (message) => ({ code: "invalid_argument", message: expect.stringContaining(message) });

test("a clock stands still until it is moved", () => {
  const clock = createTestClock(new Date(5000));
  expect(clock()).toBe(5000);
  clock.advance(250);
  expect(clock()).toBe(5250);
  clock.set(new Date(7));
  expect(clock()).toBe(7);
  clock.set(0);
  expect(clock()).toBe(0);
  for (const bad of ["5", null, new Date("x")]) expect(() => clock.set(bad)).toThrow("a valid Date or a number");
  expect(() => clock.advance()).toThrow("a valid Date or a number");
});

describe("createTestIssuer", () => {
  test.each([undefined, "RS256", "PS384", "EdDSA"])("signs with a real %s key", async (algorithm) => {
    const login = await createTestIssuer({ issuer, audience: "api", algorithm });
    const token = await login.sign({ sub: "ann" });
    const { payload, protectedHeader } = await jwtVerify(token, createLocalJWKSet(login.keys), {
      issuer,
      audience: "api",
    });
    expect([payload.sub, payload.exp - payload.iat, protectedHeader.alg]).toEqual(["ann", 3600, algorithm ?? "ES256"]);
    expect(login.policy).toEqual({ issuer, keys: login.keys });
    expect(login.keys.keys[0].d).toBeUndefined();
  });

  test("follows its clock, and lets a test change or leave out anything", async () => {
    const login = await createTestIssuer({ issuer, audience: "api", clock: createTestClock(10_500) });
    const token = await login.sign({ aud: undefined, jti: 5 }, { lifetimeSeconds: -3, header: { typ: "at+jwt" } });
    expect(decodeJwt(token)).toEqual({ iss: issuer, iat: 10, exp: 7, jti: 5 });
    expect(decodeProtectedHeader(token).typ).toBe("at+jwt");
  });

  test("names a mistake", async () => {
    await expect(createTestIssuer()).rejects.toMatchObject(mistake("must be an object"));
    await expect(createTestIssuer({})).rejects.toMatchObject(mistake("needs an issuer"));
    await expect(createTestIssuer({ issuer, audiance: "a" })).rejects.toMatchObject(mistake('did you mean "audience"'));
    await expect(createTestIssuer({ issuer, clock: 5 })).rejects.toMatchObject(mistake("clock must be a function"));
    await expect(createTestIssuer({ issuer, algorithm: "HS256" })).rejects.toMatchObject(mistake("unknown algorithm"));
    const { sign } = await createTestIssuer({ issuer });
    await expect(sign("ann")).rejects.toMatchObject(mistake("must be an object"));
    await expect(sign({}, { expiresIn: 5 })).rejects.toMatchObject(mistake('unknown key "expiresIn"'));
    await expect(sign({}, { lifetimeSeconds: "1h" })).rejects.toMatchObject(mistake("must be a number"));
  });
});

describe("withTestIssuers", () => {
  const policyWith = (login) => ({
    version: 1,
    audience: "api",
    issuers: { login: { issuer, ...login } },
    trust: [{ issuer: "login", attributes: ["identity"] }],
    types: { doc: { permissions: ["read"] } },
  });

  test.each(
    [
      [{}],
      [{ jwksUri: `${issuer}/keys`, algorithms: ["EdDSA"], typ: ["at+jwt"] }],
      [{ secretEnv: "NOT_SET", algorithms: ["HS512"], preset: "supabase" }],
      [{ introspection: { clientId: "api", clientSecretEnv: "NOT_SET" } }],
      [{ preset: "cognito", audience: ["web", "app"] }],
      [{ preset: "keycloak" }],
      [
        {
          require: { a: { path: ["k", "ns"], values: ["shop"] }, b: { path: ["k", "sa"], values: ["web"] }, c: [null] },
        },
      ],
      [{ preset: "entra", issuer: `${issuer}/{tenantid}`, require: { tid: ["t1"] } }, "login/t1/ann"],
    ].map(([login, id = "login/ann"]) => [login, id]),
  )("signs a caller in under %j", async (login, id) => {
    const real = policyWith(login);
    const { policy, issuers, clock } = await withTestIssuers(real);
    const caller = await createMonitor({ policy, clock }).caller({
      identity: await issuers.login.sign({ sub: "ann" }),
    });
    expect(caller.id).toBe(id);
    expect(real).toEqual(policyWith(login));
  });

  test("keeps the rules, so that a test can break them", async () => {
    const clock = createTestClock(0);
    const { policy, issuers } = await withTestIssuers(policyWith({ require: { org: ["acme"] } }), { clock });
    const monitor = createMonitor({ policy, clock });
    const stranger = await issuers.login.sign({ sub: "ann", org: "zeta" });
    await expect(monitor.caller({ identity: stranger })).rejects.toThrow('its org is "zeta"');
    const identity = await issuers.login.sign({ sub: "ann" }, { lifetimeSeconds: 60 });
    expect((await monitor.caller({ identity })).id).toBe("login/ann");
    clock.advance(65_000);
    await expect(monitor.caller({ identity })).rejects.toThrow("it expired");
  });

  test("leaves a policy with no issuers alone", async () => {
    const real = { version: 1, types: { doc: { permissions: ["read"] } } };
    expect(await withTestIssuers(real)).toMatchObject({ policy: real, issuers: {} });
  });

  test("names a mistake", async () => {
    await expect(withTestIssuers("policy.yaml")).rejects.toMatchObject(mistake("must be an object"));
    await expect(withTestIssuers(Promise.resolve(policyWith()))).rejects.toThrow("await");
    await expect(withTestIssuers(policyWith({ jwksUri: "http://a.example" }))).rejects.toThrow("issuers.login.jwksUri");
  });
});
