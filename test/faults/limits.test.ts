// Each default limit, over HTTP: a request at the limit is served, and one past it gets 400.
import { createTestIssuer, withTestIssuers } from "speaksfor/testing";
import { latestFrameworks } from "../support/frameworks.ts";

const audience = "https://service.example";
const { policy, issuers } = await withTestIssuers({
  version: 1,
  audience,
  issuers: { login: { issuer: "https://login.example" }, hr: { issuer: "https://hr.example", namespace: "login" } },
  trust: [
    { issuer: "login", attributes: ["identity", "groups"] },
    { issuer: "hr", attributes: ["groups"], policy: { permissions: ["read"] }, delegate: 8 },
  ],
  types: { doc: { permissions: ["read"] } },
  grants: [{ to: ["authenticated"], permissions: ["read"] }],
});
const east = await createTestIssuer({ issuer: "https://east.example", audience });

const list = (length, make) => Array.from({ length }, (_, index) => make(index));
const carrying = (speaksfor) => issuers.hr.sign({ speaksfor });
const link = (more) => ({ issuer: "https://login.example", attributes: ["groups"], ...more });
const keyed = (count, from = 0) =>
  link({
    issuer: east.issuer,
    keys: { keys: list(count, (index) => ({ ...east.keys.keys[0], kid: `${from + index}` })) },
  });
const restricted = (restrict) => ({ claims: { speaksfor: { restrict } } });
const grant = { to: ["anyone"], permissions: ["read"] };

const LIMITS = [
  ["tokens", 16, (n) => ({ tokens: list(n - 1, () => issuers.hr.sign({ sub: "ann" })) })],
  ["tokenBytes", 32 * 1024, (n) => ({ tokens: ["x".repeat(n)] })],
  ["links", 64, (n) => ({ tokens: [carrying({ trust: list(n, () => link()) })] })],
  ["rules", 256, (n) => ({ tokens: [carrying({ grants: list(n, () => grant) })] })],
  ["keysPerLink", 8, (n) => ({ tokens: [carrying({ trust: [keyed(n)] })] })],
  ["delegate", 8, (n) => ({ tokens: [carrying({ trust: [link({ delegate: n })] })] })],
  ["restrictionSets", 8, (n) => restricted(list(n, () => [{ permissions: ["read"] }]))],
  ["restrictionMembers", 128, (n) => restricted([list(n, (index) => `login/u${index}`)])],
  ["valuesPerClaim", 1024, (n) => ({ claims: { groups: list(n, (index) => `g${index}`) } })],
  // Two checks go to the identity token and the links' token. A token with no kid is tried with every key.
  [
    "signatureChecks",
    64,
    (n) => ({
      tokens: [
        carrying({ trust: list(8, (index) => keyed(Math.min(8, n - 2 - index * 8), index * 8)) }),
        east.sign({ sub: "ann" }, { header: { kid: undefined } }),
      ],
    }),
  ],
];

describe.each(latestFrameworks)("$name", (framework) => {
  let url;
  beforeAll(async () => {
    const auth = framework.authorize({ policy, objects: { doc: (id) => ({ id }) } });
    const { app, router } = framework.create(auth);
    router.post("/docs/:id", auth.guard("doc.read"), framework.handler());
    url = await framework.listen(app);
  });

  async function answer({ claims, tokens = [] }) {
    const identity = await issuers.login.sign({ sub: "ann", ...claims });
    const response = await fetch(`${url}/docs/1`, {
      method: "POST",
      headers: { authorization: `Bearer ${identity}`, "content-type": "application/json" },
      body: JSON.stringify({ securityTokens: await Promise.all(tokens) }),
    });
    return [response.status, (await response.json()).code];
  }

  test.each(LIMITS)("%s: %d", async (_, most, request) => {
    expect(await answer(request(most))).toEqual([200, undefined]);
    expect(await answer(request(most + 1))).toEqual([400, "invalid_request"]);
  });
});
