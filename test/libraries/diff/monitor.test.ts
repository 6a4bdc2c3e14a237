// Pairs that random changes to rules would miss. The real monitor shows first that each newly allows something.
import { policyProblems } from "@speaksfor/core";
import { comparePolicies, listDeadRules, Solver } from "@speaksfor/diff";
import { createMonitor, SpeaksforError } from "speaksfor";
import { keySet, signText } from "../../model/encode.ts";

const solver = new Solver();
afterAll(() => solver.close());

const everyone = (permissions, more = {}) => ({ to: ["authenticated"], permissions, ...more });
const doc = {
  attributes: { org: "string", owner: "principal", name: "string", size: "number", due: "timestamp" },
  permissions: ["read", "write"],
};
const folder = { permissions: ["read", "write"], fields: { secret: { read: "write" } } };
const base = { version: 1, namespaces: ["corp"], types: { doc }, grants: [everyone(["read"])] };
const type = (more, others = {}) => ({ types: { doc: { ...doc, ...more }, ...others } });
const grant = (when) => ({ grants: [everyone(["read"], { when })] });
const forbid = (when) => ({ forbids: [{ when }] });

const login = { issuer: "https://login.example", namespace: "corp", keys: keySet("login") };
const withIssuer = (settings = {}, more = {}) => ({
  namespaces: undefined,
  audience: "api",
  issuers: { login: { ...login, ...settings } },
  trust: [{ issuer: "login", attributes: ["identity"] }],
  ...more,
});
const seconds = Math.floor(Date.now() / 1000);
const sign = (claims, key = "login", header = {}) =>
  signText(key, JSON.stringify({ iss: login.issuer, sub: "ann", aud: "api", exp: seconds + 3600, ...claims }), header);
const restricted = (member) => ({ identity: sign({ speaksfor: { restrict: [[member]] } }) });

const ann = { principal: { id: "corp/ann" } };
const d1 = { id: "d1", org: "acme", owner: "corp/ann", folderId: "f1" };
const reads = (object) => (caller) => caller.can("doc.read", object);
const changes =
  (values, operation = "doc.read", object = d1) =>
  (caller) =>
    caller.authorize(operation, { id: object.id, changes: values }).then(() => true);

function complete(part) {
  const policy = JSON.parse(JSON.stringify({ ...base, ...part }));
  expect(policyProblems(policy)).toEqual([]);
  return policy;
}

async function isAllowed(policy, { ask = reads(d1), credentials = ann, directory }) {
  const objects = { doc: () => ({ ...d1 }), ...(policy.types.folder && { folder: (id) => ({ id }) }) };
  const monitor = createMonitor({ policy, objects, directory: directory && (() => directory), onEvent() {} });
  try {
    return await ask(await monitor.caller(credentials));
  } catch (error) {
    if (error instanceof SpeaksforError && error.code !== "invalid_argument") return false;
    throw error;
  }
}

const compare = (old, next, withDirectory = false) =>
  comparePolicies(old, next, { solver, withDirectory, timeoutMs: 50_000, isBrief: true });

const inFolder = (relation, more = {}) =>
  type({ relations: { folder: { one: "folder", key: "folderId", ...relation } }, ...more }, { folder });
const inAcme = grant("object.org == 'acme'");
const notD1 = { forbids: [{ type: "doc", object: "d1" }] };
const not7 = { forbids: [{ scope: ["7"] }] };

describe("what the monitor newly allows is never `same` or `narrower`", () => {
  test.each([
    [
      "a scope entry is dropped, so a move goes unchecked",
      { ...inAcme, ...type({ scope: ["org"] }) },
      inAcme,
      { ask: changes({ org: "rival" }) },
    ],
    [
      "a scope entry is added, so a move can earn its own way",
      { ...grant("object.org == 'acme' || object.name == 'open'"), ...type({ scope: ["org"] }) },
      { ...grant("object.org == 'acme' || object.name == 'open'"), ...type({ scope: ["org", "name"] }) },
      { ask: (caller) => caller.canChange("doc.read", { ...d1, name: "shut" }, { org: "rival", name: "open" }) },
    ],
    [
      "a scope entry is no longer a number, so 07 slips past a forbid on 7",
      { ...not7, ...type({ scope: ["size"] }) },
      { ...not7, ...type({ scope: ["size"], attributes: { size: "string" } }) },
      { ask: reads({ id: "d1", size: "07" }) },
    ],
    [
      "a forbid by id becomes a condition, so a row without its id slips past",
      notD1,
      forbid("has(object.id) && object.id == 'd1'"),
      { ask: reads({ title: "of d1" }) },
    ],
    ["strict is dropped, with a forbid by id", { ...notD1, strict: true }, notD1, { ask: reads({ org: "acme" }) }],
    [
      "an attribute is added, so a row without its id passes for a draft",
      notD1,
      { ...notD1, ...type({ attributes: { ...doc.attributes, title: "string" } }) },
      { ask: reads({ org: "acme", title: "of d1" }) },
    ],
    [
      "a key is added, so a row without its id passes for a draft",
      { ...notD1, ...type({}, { folder }) },
      { ...notD1, ...inFolder({}) },
      { ask: reads({ org: "acme", folderId: "f1" }) },
    ],
    [
      "the id is another property, so the old one may change",
      type({ relations: { parts: { many: "doc", key: "docId" } } }),
      type({ relations: { parts: { many: "doc", key: "docId" } }, id: "slug" }),
      { ask: (caller) => caller.canChange("doc.read", { ...d1, slug: "s" }, { id: "d2" }) },
    ],
    [
      "a relation without a key is removed, so a nested row is not redacted",
      inFolder({ key: undefined }),
      type({}, { folder }),
      { ask: (caller) => "secret" in caller.redact("doc", { ...d1, folder: { id: "f1", secret: 1 } }).folder },
    ],
    [
      "a relation without a key leads to another type",
      inFolder({ key: undefined }),
      inFolder({ key: undefined, one: "doc" }),
      { ask: (caller) => "secret" in caller.redact("doc", { ...d1, folder: { id: "f1", secret: 1 } }).folder },
    ],
    [
      "the type that declares a key is removed",
      type({}, { folder: { ...folder, relations: { docs: { many: "doc", key: "folderId" } } } }),
      {},
      { ask: changes({ folderId: "f2" }) },
    ],
    [
      "an operation requires more, which it inherits",
      ...["write", ["write", "read"]].map((edit) => ({
        ...inFolder({ inherit: ["read"] }, { operations: { edit } }),
        grants: [everyone(["read"]), everyone(["write"], { type: "doc" })],
      })),
      { ask: changes({ folderId: "f2" }, "doc.edit") },
    ],
    [
      "an inherited role gains a permission that everyone had",
      ...[["read"], ["read", "write"]].map((viewer) => ({
        ...inFolder({ inherit: { viewer: "read" } }, { roles: { viewer } }),
        grants: [everyone(["read"]), everyone(["write"], { type: "doc" })],
      })),
      { ask: changes({ folderId: "f2" }, "doc.write") },
    ],
    [
      "an attribute becomes a key, so a move can earn its own way",
      ...[undefined, { folder: { one: "folder", key: "name", attach: "read" } }].map((relations) => ({
        ...type({ scope: ["org"], relations }, { folder }),
        grants: [
          everyone(["read"], { type: "folder" }),
          everyone(["read"], { type: "doc", when: "object.org == 'acme' || object.name == 'open'" }),
        ],
      })),
      { ask: changes({ org: "rival", name: "open" }) },
    ],
    [
      "a field's name holds a position in a list",
      type({ fields: { "a.0.*": { write: "write" }, "a.0.b": { write: "write" } } }),
      type({ fields: { "a.0.*": { write: "write" }, "a.0.b": { write: "write" }, "a.c.d": { write: "read" } } }),
      { ask: changes({ "a.0.c.d": 1 }) },
    ],
    [
      "the service's audience, beside an issuer's own",
      withIssuer({ preset: "cognito", audience: "client" }),
      withIssuer({ preset: "cognito", audience: "client" }, { audience: "other" }),
      { credentials: { identity: sign({ client_id: "client", token_use: "access", aud: "other" }) } },
    ],
    [
      "the service's audience, for a delegate",
      ...["api", "other"].map((audience) =>
        withIssuer(
          { audience: "api" },
          { audience, trust: [{ issuer: "login", attributes: ["identity"], delegate: 1 }] },
        ),
      ),
      {
        credentials: {
          identity: sign({ iss: "https://hr.example", aud: "other" }, "hr"),
          tokens: [
            sign({
              speaksfor: { trust: [{ issuer: "https://hr.example", keys: keySet("hr"), attributes: ["identity"] }] },
            }),
          ],
        },
      },
    ],
    [
      "clockTolerance",
      withIssuer(),
      withIssuer({}, { clockTolerance: 7200 }),
      { credentials: { identity: sign({ exp: seconds - 60 }) } },
    ],
    [
      "a preset is dropped",
      withIssuer({ preset: "keycloak" }),
      withIssuer(),
      { credentials: { identity: sign({ typ: "ID" }) } },
    ],
    [
      "require takes an absent claim",
      withIssuer({ require: { plan: ["paid"] } }),
      withIssuer({ require: { plan: ["paid", null] } }),
      { credentials: { identity: sign({}) } },
    ],
    [
      "requireAny is dropped",
      withIssuer({ requireAny: [["scp"]] }),
      withIssuer(),
      { credentials: { identity: sign({}) } },
    ],
    [
      "typ is left to its default",
      withIssuer({ typ: ["at+jwt"] }),
      withIssuer(),
      { credentials: { identity: sign({}) } },
    ],
    [
      "a forbidden group is read from another claim",
      ...[undefined, { groups: ["teams"] }].map((claims) =>
        withIssuer(
          { claims },
          { trust: [{ issuer: "login", attributes: ["identity", "groups"] }], forbids: [{ to: ["group:corp/temps"] }] },
        ),
      ),
      { credentials: { identity: sign({ groups: ["temps"] }) } },
    ],
    [
      "an operation requires less, for a restricted token",
      ...[["read", "write"], "read"].map((edit) =>
        withIssuer({}, { ...type({ operations: { edit } }), grants: [everyone(["read", "write"])] }),
      ),
      { credentials: restricted({ permissions: ["read"] }), ask: (caller) => caller.can("doc.edit", d1) },
    ],
    [
      "a stored grant that reads an attribute which is now declared",
      { grants: undefined },
      { grants: undefined, attributes: { level: "number" } },
      { directory: { attributes: { level: 2 }, grants: [{ permissions: ["read"], when: "principal.level > 1" }] } },
    ],
    [
      "a stored assignment of a role that is now declared",
      { grants: undefined },
      { grants: undefined, ...type({ roles: { viewer: ["read"] } }) },
      { directory: { assignments: [{ role: "viewer" }] } },
    ],
    [
      "a stored grant in a scope that objects now have",
      { grants: undefined },
      { grants: undefined, ...type({ scope: ["org"] }) },
      { directory: { grants: [{ permissions: ["read"], scope: ["acme"] }] } },
    ],
    [
      "a role includes the one that a forbid excepts",
      ...[undefined, ["admin"]].map((includes) => ({
        ...type({ roles: { admin: ["read"], viewer: { includes, permissions: ["read"] } } }),
        assignments: [{ to: ["authenticated"], role: "viewer" }],
        forbids: [{ except: ["role:admin"] }],
      })),
      {},
    ],
    [
      "a right that is asked about negatively is taken away",
      ...[[everyone(["write"])], []].map((more) => ({
        grants: [everyone(["read"], { when: "!object.can('write')" }), ...more],
      })),
      {},
    ],
    ["an overflow", grant("object.size * 2 > 0"), grant("object.size > 0"), { ask: reads({ size: Number.MAX_VALUE }) }],
    [
      "rounding",
      grant("object.size + 1 > object.size"),
      grant("object.size == object.size"),
      { ask: reads({ size: 2 ** 53 }) },
    ],
    [
      "NaN is there, but unreadable",
      grant("object.size == object.size"),
      grant("has(object.size)"),
      { ask: reads({ size: Number.NaN }) },
    ],
    [
      "text is ordered by code point",
      grant("object.name == '\u{1F600}' && object.name < '\uFFFD'"),
      grant("object.name == '\u{1F600}' && object.name > '\uFFFD'"),
      { ask: reads({ name: "\u{1F600}" }) },
    ],
    [
      "size counts code points",
      grant("object.name == '\u{1F600}' && size(object.name) == 2"),
      grant("object.name == '\u{1F600}' && size(object.name) == 1"),
      { ask: reads({ name: "\u{1F600}" }) },
    ],
    [
      "a time past the last",
      grant("object.due + duration('48h') > now"),
      grant("object.due > now - duration('48h')"),
      { ask: reads({ due: "9999-12-31T00:00:00Z" }) },
    ],
    [
      "text that SMT-LIB would read",
      grant("object.name == 'a'"),
      grant(`object.name in ['a', '")(assert false)|;']`),
      { ask: reads({ name: '")(assert false)|;' }) },
    ],
  ])("%s", async (_, old, next, request) => {
    const policies = [old, next].map(complete);
    expect([await isAllowed(policies[0], request), await isAllowed(policies[1], request)]).toEqual([false, true]);
    const { verdict } = await compare(policies[0], policies[1], request.directory !== undefined);
    expect(verdict).toMatch(/^(wider|undecided)$/);
  });
});

test.each([
  ["a forbid by id is added", {}, notD1, "narrower"],
  ["a relation with a key is added", type({}, { folder }), inFolder({}), "narrower"],
  ["strict is dropped, with no forbid by id", { strict: true }, {}, "same"],
  [
    "an operation that inherits is given a second requirement, which it inherits too",
    ...["read", ["read", "write"]].map((edit) => inFolder({ inherit: ["read", "write"] }, { operations: { edit } })),
    "narrower",
  ],
])("%s, which widens nothing", async (_, old, next, verdict) => {
  expect((await compare(complete(old), complete(next))).verdict).toBe(verdict);
});

describe("a rule that changes an answer is not called dead", () => {
  const staff = restricted("group:corp/staff");
  const named = everyone(["read"], { to: ["corp/ann"] });
  test.each([
    [
      "a grant that only a restriction's group has",
      "grants",
      { grants: [named, ...grant("!has(principal.id)").grants] },
      staff,
    ],
    [
      "a forbid that only stops a restriction's group",
      "forbids",
      { forbids: [{ to: ["authenticated"], when: "!has(principal.id)" }] },
      staff,
    ],
    [
      "a grant to a role that only a restriction names",
      "grants",
      {
        ...type({ roles: { viewer: ["write"] } }),
        grants: [named, everyone(["read"], { to: ["role:viewer"] })],
        forbids: [{ permissions: ["read"], when: "object.holds('viewer')" }],
      },
      restricted({ role: "viewer" }),
    ],
    [
      "a grant of which one holder is forbidden",
      "grants",
      { grants: [everyone(["read"], { to: ["corp/bob", "corp/ann"] })], forbids: [{ to: ["corp/bob"] }] },
      ann,
    ],
    [
      "a grant that is forbidden on one of its types",
      "grants",
      { types: { folder, doc }, forbids: [{ type: "folder" }] },
      ann,
    ],
  ])("%s", async (_, kind, part, credentials) => {
    const policy = complete(withIssuer({}, part));
    const without = { ...policy, [kind]: policy[kind].slice(0, -1) };
    expect(await isAllowed(policy, { credentials })).toBe(!(await isAllowed(without, { credentials })));
    expect(await listDeadRules(policy, solver, 50_000)).toEqual([]);
  });
});
