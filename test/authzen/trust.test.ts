// How far a caller's word on a subject goes.
import { latestFrameworks } from "../support/frameworks.ts";
import { says } from "../support/world.ts";
import { pdp, question, resource, user } from "./support.ts";

const [framework] = latestFrameworks;
const login = { issuer: "login", attributes: ["identity", "groups"] };
const hr = { issuer: "hr", attributes: ["suspended", "limit"] };
const everyone = { to: ["authenticated"], permissions: ["read"] };
const staff = { to: ["group:corp/staff"], permissions: ["read"] };
const banned = { to: ["group:corp/banned"], type: "doc" };
const suspended = { type: "doc", when: "has(principal.suspended) && principal.suspended" };

const as = (issuer, policy, options = {}) =>
  pdp(framework, { policy, options, routes: { speaksFor: issuer ? { "partner/gateway": issuer } : {} } });
const ann = (properties = undefined) => question(user("ann", properties));

test("properties are the claims of the issuer that the caller speaks for", async () => {
  const { decide } = await as("login", { trust: [login], grants: [staff] });
  expect(await decide(ann({ groups: ["staff"] }))).toBe(true);
  expect(await decide(ann({ groups: ["guests"] }))).toBe(false);
});

test("a user of the login issuer does not speak for it", async () => {
  const { post } = await as("login", { trust: [login], grants: [staff] });
  const token = says("login", "eve");
  for (const id of ["ann", "eve"]) {
    const { status, body } = await post("evaluation", question(user(id, { groups: ["staff"] })), { token });
    expect([status, body]).toEqual([200, { decision: false }]);
  }
});

test("T1 prunes attributes and values", async () => {
  const { decide } = await as("hr", {
    trust: [login, { issuer: "hr", attributes: ["limit"], values: { limit: "value <= 500" } }],
    grants: [staff, { ...everyone, when: "principal.limit >= 100" }],
  });
  expect(await decide(ann({ limit: 500 }))).toBe(true);
  expect(await decide(ann({ limit: 501 }))).toBe(false);
  expect(await decide(ann({ groups: ["staff"] }))).toBe(false);
});

test.each([
  ["signs in", "login", { ...login, principals: ["corp/a*"] }],
  ["only gives attributes", "hr", { ...hr, principals: ["corp/a*"] }],
])("a caller whose issuer %s may ask only about that issuer's principals", async (_name, issuer, claim) => {
  const { decide, post } = await as(issuer, { trust: [claim], grants: [everyone] });
  expect(await decide(ann())).toBe(true);
  const { body } = await post("evaluation", question(user("bob")));
  expect(body).toMatchObject({ decision: false, context: { error: { status: 403, code: "forbidden" } } });
});

test("a caller may not ask about another namespace than its issuer's", async () => {
  const { decide } = await as("partner", { trust: [login], grants: [everyone] });
  expect(await decide(ann())).toBe(false);
});

describe("what is left out never lifts a forbid", () => {
  test.each([false, true])("groups, with optional: %s", async (optional) => {
    const policy = { trust: [{ ...login, optional }, hr], grants: [everyone], forbids: [banned] };
    const { decide } = await as("login", policy);
    expect(await decide(ann())).toBe(false);
    expect(await decide(ann({ groups: ["banned"] }))).toBe(false);
    expect(await decide(ann({ groups: 7 }))).toBe(false);
    expect(await decide(ann({ groups: [] }))).toBe(true);
    expect(await decide(ann({ groups: null }))).toBe(true);
    for (const other of [undefined, "hr"])
      expect(await (await as(other, policy)).decide(ann({ groups: [] }))).toBe(false);
  });

  test.each([false, true])("an attribute, with optional: %s", async (optional) => {
    const { decide } = await as("hr", {
      trust: [login, { ...hr, optional }],
      grants: [everyone],
      forbids: [suspended],
    });
    expect(await decide(ann())).toBe(false);
    expect(await decide(ann({ suspended: true }))).toBe(false);
    expect(await decide(ann({ suspended: false }))).toBe(true);
    expect(await decide(ann({ suspended: null }))).toBe(true);
  });

  test("another issuer's attribute, until a claim source or the directory gives it", async () => {
    const policy = { trust: [login, hr], grants: [everyone], forbids: [suspended] };
    expect(await (await as("login", policy)).decide(ann({ suspended: false }))).toBe(false);
    const claimSources = { hr: (subject) => says("hr", subject, { suspended: subject === "bob" }) };
    const directory = ({ id }) => ({ attributes: { suspended: id === "corp/bob" } });
    for (const [issuer, options] of [
      ["login", { claimSources }],
      [undefined, { claimSources }],
      ["hr", { directory }],
    ]) {
      const { decide } = await as(issuer, policy, options);
      expect(await decide(ann())).toBe(true);
      expect(await decide(question(user("bob", { suspended: false })))).toBe(false);
    }
  });

  test("a property of the resource", async () => {
    const forbids = [{ type: "doc", when: "has(object.locked) && object.locked" }];
    const { decide, post } = await as(undefined, { grants: [everyone], forbids });
    const about = (properties) => ({ ...ann(), resource: resource("d", { org: "acme", ...properties }) });
    expect(await decide(about({}))).toBe(false);
    expect((await post("search/action", about({}))).body.results).toEqual([]);
    expect(await decide(about({ locked: true }))).toBe(false);
    expect(await decide(about({ locked: null }))).toBe(true);
  });

  test("a value of the context", async () => {
    const forbids = [{ type: "doc", when: 'has(request.ip) && request.ip == "bad"' }];
    const policy = { request: { ip: "string" }, grants: [{ ...everyone, to: ["corp/ann"] }], forbids };
    const resources = { doc: ({ after }) => (after ? [] : [{ id: "d", org: "acme" }]) };
    const { decide, post } = await pdp(framework, { policy, routes: { resources } });
    for (const [context, allowed] of [
      [undefined, false],
      [{ ip: "bad" }, false],
      [{ ip: null }, true],
    ]) {
      expect(await decide({ ...ann(), context })).toBe(allowed);
      for (const sought of ["subject", "resource", "action"]) {
        expect((await post(`search/${sought}`, { ...ann(), context })).body.results).toHaveLength(Number(allowed));
      }
    }
  });

  test("OAuth scopes", async () => {
    const forbids = [{ type: "doc", when: '"guest" in principal.oauthScopes' }];
    for (const issuer of ["login", undefined]) {
      const { decide } = await as(issuer, { trust: [login], grants: [everyone], forbids });
      expect(await decide(ann({ oauthScopes: [] }))).toBe(false);
    }
  });
});

test("a claim source is asked once about a principal, as a caller and as a subject", async () => {
  const asked = [];
  const claimSources = { hr: (subject) => asked.push(subject) && says("hr", subject, { suspended: false }) };
  const { decide, monitor } = await as(undefined, { trust: [login, hr], grants: [everyone] }, { claimSources });
  await monitor.caller({ identity: await says("login", "ann") });
  expect([await decide(ann()), asked]).toEqual([true, ["ann"]]);
});

test("a claim source that fails makes a denial a 503", async () => {
  const claimSources = { hr: () => Promise.reject(new Error("down")) };
  const { post } = await as(undefined, { trust: [hr], grants: [everyone], forbids: [suspended] }, { claimSources });
  expect((await post("evaluation", ann())).status).toBe(503);
});

test("a claim with too many values is refused whole", async () => {
  const { post } = await as("login", { trust: [login], grants: [everyone] }, { limits: { valuesPerClaim: 2 } });
  expect((await post("evaluation", ann({ groups: ["a", "b", "c"] }))).status).toBe(400);
});
