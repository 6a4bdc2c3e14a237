import { AUDIENCE, invalid, iss, json, NOW, outcome, serve, setUp, token, unavailable } from "./kit.ts";

const INACTIVE = invalid('issuer "login" says that it is not active');
let site;
let answers;
const sent = () => site.requests.map(({ body }) => new URLSearchParams(body).get("token"));
const active = (more) => ({ active: true, sub: "ann", aud: AUDIENCE, exp: NOW + 600, ...more });
const entry = (name, introspection, options) => ({
  issuer: iss(name),
  introspection: { url: `${site.url}/${name}`, clientId: "my api", clientSecretEnv: "TEST_CLIENT", ...introspection },
  ...options,
});
const asking = (introspection, options) => setUp({ issuers: { login: entry("login", introspection, options) } });

beforeEach(async () => {
  process.env.TEST_CLIENT = "s:é";
  answers = { good: active() };
  site = await serve(({ url, body }, response) => {
    if (url.includes("well-known")) json(response, { issuer: site.url, introspection_endpoint: `${site.url}/found` });
    else json(response, answers[new URLSearchParams(body).get("token")] ?? { active: false });
  });
});
afterEach(() => {
  delete process.env.TEST_CLIENT;
  return site.close();
});

test("an opaque token is what its issuer says", async () => {
  answers.good = active({ groups: ["a"], speaksfor: { tokens: [token("hr")] } });
  const { identity, supporting } = await asking().read("good");
  expect(identity).toMatchObject({ iss: iss("login"), subject: "ann", claims: new Map([["groups", ["a"]]]) });
  expect(supporting).toHaveLength(1);
  const headers = {
    authorization: `Basic ${btoa("my+api:s%3A%C3%A9")}`,
    "content-type": expect.stringMatching(/urlencoded/),
  };
  expect(site.requests).toMatchObject([
    { method: "POST", url: "/login", headers, body: "token=good&token_type_hint=access_token" },
  ]);
});

test("the endpoint is discovered once", async () => {
  const { read } = asking({ url: undefined }, { issuer: site.url });
  await read("good");
  await outcome(read("bad"));
  expect(site.requests.map(({ url }) => url)).toEqual(["/.well-known/openid-configuration", "/found", "/found"]);
});

test("the secret must be in the environment", () => {
  delete process.env.TEST_CLIENT;
  expect(() => asking()).toThrow(
    "issuers.login.introspection.clientSecretEnv: the environment variable named here is not set",
  );
});

test.each([
  [{ exp: undefined }, "it has no exp"],
  [{ aud: undefined }, `its aud is absent, not "${AUDIENCE}"`],
  [{ sub: undefined }, "it has no sub"],
  [{ iss: "x" }, 'introspection gave the iss "x"'],
  [{ token_type: "refresh_token" }, 'introspection calls it "refresh_token", not an access token'],
  [{ token_type: "Bearer", token_use: "no_access" }, 'introspection calls it "no_access", not an access token'],
  [{ token_type: "access_key" }, 'introspection calls it "access_key", not an access token'],
  [{ token_type: ["Bearer"] }, 'introspection calls it ["Bearer"], not an access token'],
])("an active token with %j is invalid", async (more, reason) => {
  answers.good = active(more);
  expect(await outcome(asking().read("good"))).toBe(invalid(reason));
});

test("where a client's id stands for the audience, the issuer must call it an access token", async () => {
  const result = (more) => {
    answers.good = active({ iss: iss("login"), aud: undefined, client_id: "web", ...more });
    return outcome(asking({}, { audience: "web", audienceClaim: "client_id" }).read("good"));
  };
  expect(await result({})).toBe(invalid("introspection gave no token_type"));
  for (const more of [
    { token_type: "Bearer" },
    { token_type: "DPoP" },
    { token_type: "access_token" },
    { token_use: "access" },
  ]) {
    expect(await result(more)).toBe("accepted");
  }
});

describe("who sees a token", () => {
  test("only the issuer with the longest prefix", async () => {
    const issuers = { login: entry("login"), b: entry("b", { prefix: "b_" }), c: entry("c", { prefix: "b_c" }) };
    const { read } = setUp({ issuers });
    for (const text of ["b_1", "b_c1", "xb_+/~.-=="]) await outcome(read(text));
    expect(site.requests.map(({ url }) => url)).toEqual(["/b", "/c", "/login"]);
  });

  test("a JWT, only the issuer that it names", async () => {
    const [own, other] = [token("login"), token("who")];
    answers[own] = active({ sub: "bob" });
    const { identify } = asking();
    expect((await identify(own)).subject).toBe("bob");
    expect(await outcome(identify(other))).toMatch(/is not known/);
    expect(sent()).toEqual([own]);
  });

  test("nobody, when it is in support, malformed, of no prefix or in a request past a limit", async () => {
    const { read, fate } = asking({ prefix: "g" });
    expect(await fate("good")).toBe("it is not a signed JWT");
    expect(await fate(token("login"))).toBe('issuer "login" has no keys: only its identity tokens are read');
    for (const text of ["go od", "g=x", "bad"])
      expect(await outcome(read(text))).toBe(invalid("it is not a signed JWT"));
    expect(await outcome(read("good", "x".repeat(40_000)))).toMatch(/^invalid_request/);
    expect(site.requests).toEqual([]);
  });
});

describe("answers", () => {
  test("are shared and kept for thirty seconds, active or not", async () => {
    const { read, time } = asking();
    const [first] = await Promise.all([read("good"), read("good")]);
    expect(first.validUntil).toBe((NOW + 30) * 1000);
    expect(await outcome(read("late"))).toBe(INACTIVE);
    answers = { late: active() };
    time.now += 29_999;
    expect([await outcome(read("good")), await outcome(read("late")), sent()]).toEqual([
      "accepted",
      INACTIVE,
      ["good", "late"],
    ]);
    time.now += 1;
    expect([await outcome(read("good")), await outcome(read("late"))]).toEqual([INACTIVE, "accepted"]);
  });

  test("are never kept past exp, nor at all with cacheSeconds: 0", async () => {
    const long = asking({ cacheSeconds: 3600 });
    expect((await long.read("good")).validUntil).toBe((NOW + 605) * 1000);
    long.time.now += 605_000;
    expect(await outcome(long.read("good"))).toMatch(/it expired/);
    const { read } = asking({ cacheSeconds: 0 });
    await read("good");
    await read("good");
    expect(site.requests).toHaveLength(3);
  });

  test("a failure is unavailable, is not kept, and is one event a second", async () => {
    answers.good = { active: "true" };
    const { read, events, time } = asking();
    const why = 'the answer has no boolean "active"';
    for (const step of [0, 999, 1]) {
      time.now += step;
      expect(await outcome(read("good"))).toBe(unavailable(`introspection at issuer "login" failed: ${why}`));
    }
    const event = {
      type: "introspection_failed",
      issuer: "login",
      message: `Introspection at issuer "login" failed: ${why}.`,
    };
    expect(events).toEqual([event, event]);
    answers.good = active();
    expect(await outcome(read("good"))).toBe("accepted");
  });

  test("junk causes a hundred questions a second, and known tokens still pass", async () => {
    Object.assign(answers, { fresh: active(), revoked: active() });
    const { read, time } = asking({ cacheSeconds: 0 });
    await read("good");
    await read("revoked");
    answers.revoked = undefined;
    await outcome(read("revoked"));
    const flood = await Promise.all(Array.from({ length: 110 }, (_, index) => outcome(read(`junk${index}`))));
    const refused = unavailable(
      'introspection at issuer "login" failed: more than 100 unknown tokens came in one second',
    );
    expect(flood).toEqual([...Array(100).fill(INACTIVE), ...Array(10).fill(refused)]);
    expect(site.requests).toHaveLength(103);
    for (const [text, result] of [
      ["good", "accepted"],
      ["fresh", refused],
      ["revoked", refused],
    ]) {
      expect(await outcome(read(text))).toBe(result);
    }
    time.now += 1_000;
    expect(await outcome(read("fresh"))).toBe("accepted");
  });
});
