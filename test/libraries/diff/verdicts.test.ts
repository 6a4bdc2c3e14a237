import { policyProblems } from "@speaksfor/core";
import { comparePolicies, listDeadRules, Solver } from "@speaksfor/diff";
import { keySet } from "../../model/encode.ts";

const solver = new Solver();
afterAll(() => solver.close());

const doc = {
  attributes: {
    org: "string",
    amount: "number",
    locked: "boolean",
    name: "string",
    due: "timestamp",
    tags: "string[]",
  },
  scope: ["org"],
  permissions: ["read", "write"],
  roles: { viewer: ["read"] },
};
const login = { issuer: "https://login.example", namespace: "corp", keys: keySet("login") };
const hr = { issuer: "https://hr.example", namespace: "corp", keys: keySet("hr") };
const signIn = { issuer: "login", attributes: ["identity", "groups"] };
const base = {
  version: 1,
  audience: "https://service.example",
  issuers: { login, hr },
  attributes: { limit: "number", suspended: "boolean" },
  request: { ip: "string" },
  trust: [signIn],
  types: { doc },
  grants: [{ to: ["authenticated"], permissions: ["read"] }],
};

async function compare(old, next, options = {}) {
  const policies = [old, next].map((part) => ({ ...base, ...part }));
  expect(policies.flatMap((policy) => policyProblems(policy))).toEqual([]);
  return comparePolicies(policies[0], policies[1], {
    solver,
    withDirectory: false,
    timeoutMs: 50_000,
    isBrief: true,
    ...options,
  });
}

const grant = (when) => ({ grants: [{ to: ["authenticated"], permissions: ["read"], when }] });
const forbid = (when) => ({ forbids: [{ when }] });
const type = (more) => ({ types: { doc: { ...doc, ...more } } });
const limits = (claim) => ({
  ...grant("object.amount <= principal.limit"),
  trust: [signIn, { issuer: "hr", attributes: ["limit"], ...claim }],
});
const issuer = (more) => ({
  issuers: { hr, login: { ...login, ...more } },
  trust: [{ issuer: "login", attributes: ["identity"] }],
});
const folders = (when, inherit = ["read"]) => ({
  types: {
    folder: {
      attributes: { size: "number" },
      permissions: ["read"],
      relations: { parent: { one: "folder", key: "parentId", inherit } },
    },
    doc: { ...doc, relations: { folder: { one: "folder", key: "folderId", inherit: ["read"] } } },
  },
  grants: [{ to: ["authenticated"], type: "folder", permissions: ["read"], when }],
});

describe("one way it widens, with an example, and the other way it is proved not to", () => {
  test.each([
    ["a bound", grant("object.amount < 100"), grant("object.amount <= 100")],
    ["a bound on a rounded sum", grant("object.amount + 1 < 100"), grant("object.amount + 1 < 200")],
    ["a prefix", grant("object.name.startsWith('ab')"), grant("object.name.startsWith('a')")],
    ["a network", grant("request.ip.inCidr('10.1.0.0/16')"), grant("request.ip.inCidr('10.0.0.0/8')")],
    ["an hour in a zone", grant("now.getHours('Europe/Paris') < 17"), grant("now.getHours('Europe/Paris') < 18")],
    ["a deadline", grant("now - object.due < duration('1h')"), grant("now - object.due < duration('2h')")],
    [
      "a pattern beside it",
      grant("object.name.matches('^a[0-9]+$') && object.locked"),
      grant("object.name.matches('^a[0-9]+$')"),
    ],
    ["a list", grant("'a' in object.tags"), grant("object.tags.exists(tag, tag.startsWith('a'))")],
    ["the length of a list", grant("size(object.tags) > 2"), grant("size(object.tags) > 1")],
    ["has() in a forbid", forbid("object.locked"), forbid("has(object.locked) && object.locked")],
    ["strict", { ...grant("!has(object.locked)"), strict: true }, grant("!has(object.locked)")],
    ["a new operation", {}, type({ operations: { skim: "read" } })],
    [
      "a field's permission",
      type({ fields: { notes: { read: "write" } } }),
      type({ fields: { notes: { read: "read" } } }),
    ],
    [
      "a field that leaves *",
      type({ fields: { "*": { write: "write" } } }),
      type({ fields: { "*": { write: "write" }, notes: { write: "read" } } }),
    ],
    [
      "the values that are trusted",
      limits({ values: { limit: "value <= 50" } }),
      limits({ values: { limit: "value <= 90" } }),
    ],
    [
      "an awaited issuer",
      { ...forbid("has(principal.suspended)"), trust: [signIn, { issuer: "hr", attributes: ["suspended"] }] },
      forbid("has(principal.suspended)"),
    ],
    ["rules that an issuer may sign", {}, { trust: [signIn, { issuer: "hr", policy: { permissions: ["write"] } }] }],
    [
      "a member of a group",
      { grants: [{ to: ["group:corp/a"], permissions: ["read"] }] },
      { grants: [{ to: ["group:corp/a"], permissions: ["read"] }], groups: { "group:corp/a": ["corp/ann"] } },
    ],
    ["require", issuer({ require: { tenant: ["a"] } }), issuer({ require: { tenant: ["a", "b"] } })],
    ["an audience", issuer({}), issuer({ audience: [base.audience, "other"] })],
    ["a folder's rule, by induction", folders("object.size > 5"), folders("object.size > 3")],
  ])("%s", async (_, narrow, wide) => {
    const { verdict, changes } = await compare(narrow, wide);
    expect([verdict, changes[0].example]).toEqual(["wider", expect.objectContaining({ caller: expect.anything() })]);
    expect((await compare(wide, narrow)).verdict).toBe("narrower");
  });
});

test.each([
  ["has() in a grant", grant("object.locked"), grant("has(object.locked) && object.locked")],
  [
    "a rule that is split",
    grant("object.locked || object.amount > 1"),
    { grants: [...grant("object.locked").grants, ...grant("1 < object.amount").grants] },
  ],
  [
    "a name and a refusal",
    forbid("object.locked"),
    { forbids: [{ name: "locked", when: "object.locked", refusal: { code: "locked" } }] },
  ],
  ["an issuer's name", {}, { issuers: { hr, sso: login }, trust: [{ ...signIn, issuer: "sso" }] }],
  ["a recursive rule that is reworded", folders("object.size > 5"), folders("!(object.size <= 5)")],
  [
    "a name in two parts",
    grant("principal.id == 'corp/ann'"),
    grant("principal.namespace == 'corp' && principal.subject == 'ann'"),
  ],
])("%s changes nothing", async (_, old, next) => {
  expect(await compare(old, next)).toEqual({ verdict: "same", changes: [] });
});

test.each([
  ["a key", { keys: keySet("login", "spare") }],
  ["where keys are fetched", { keys: undefined, jwksUri: "https://login.example/keys" }],
  ["the subject's claim", { subject: ["email"] }],
  ["a cookie", { cookie: "session" }],
  ["actor: ignore", { actor: "ignore" }],
])("%s is named as a widening, with no example", async (_, more) => {
  const { verdict, changes } = await compare(issuer({}), JSON.parse(JSON.stringify(issuer(more))));
  expect([verdict, changes[0].example]).toEqual(["wider", undefined]);
});

test("a key that is taken away narrows", async () => {
  expect((await compare(issuer({ keys: keySet("login", "spare") }), issuer({}))).verdict).toBe("narrower");
});

test("less trust widens where a forbid tests a group", async () => {
  const rule = { forbids: [{ to: ["group:corp/temps"] }] };
  const { changes } = await compare(rule, {
    ...rule,
    trust: [{ ...signIn, values: { groups: "value != 'group:corp/temps'" } }],
  });
  expect(changes[0]).toMatchObject({
    effect: "wider",
    example: { caller: { identity: { claims: { groups: ["temps"] } } } },
  });
});

test("deeper delegation is shown by a chain of that length", async () => {
  const { changes } = await compare(limits({ delegate: 1 }), limits({ delegate: 2 }));
  expect(changes[0].example.text).toContain('from a delegate of the issuer "hr", 2 links away');
});

test("a delegate's sign-in counts again once its namesake leaves the group that let another namespace vouch for it", async () => {
  const shared = {
    issuers: { login, hr: { ...hr, namespace: "partner" } },
    trust: ["login", "hr"].map((name) => ({ issuer: name, attributes: ["identity"], delegate: 1 })),
    grants: [{ to: ["corp/bob"], permissions: ["read"] }],
  };
  const holding = (member) => ({ ...shared, groups: { "group:partner/staff": [member] } });
  const { verdict, changes } = await compare(holding("partner/bob"), shared);
  expect([verdict, changes[0].example.text]).toEqual(["wider", expect.stringMatching(/^corp\/bob, .*"hr"/)]);
  expect((await compare(holding("partner/ann"), shared)).verdict).toBe("same");

  const trusting = { ...shared, trust: [...shared.trust, { issuer: "hr", attributes: ["groups"] }] };
  expect((await compare(shared, trusting)).verdict).toBe("narrower");
  expect((await compare(trusting, shared)).verdict).toBe("undecided");
});

test("an issuer that accepts fewer tokens widens where a chain through it held someone back", async () => {
  const requiring = (require) => ({
    issuers: { login, hr: { ...hr, ...(require && { require }) } },
    trust: [{ ...signIn, delegate: 2 }],
    forbids: [{ to: ["group:corp/temps"] }],
  });
  const { verdict, changes } = await compare(requiring(undefined), requiring({ tenant: ["t1"] }));
  expect([verdict, changes[0].example.caller.tokens.map(({ issuer }) => issuer)]).toEqual(["wider", ["login", "hr"]]);
});

test("a caller has no more groups under the policy that gives fewer", async () => {
  const holding = (...members) => ({ ...grant("size(principal.groups) > 2"), groups: { "group:corp/staff": members } });
  expect((await compare(holding("corp/ann", "corp/bob"), holding("corp/ann"))).verdict).toBe("narrower");
  expect((await compare(holding("corp/ann"), holding("corp/ann", "group:corp/staff"))).verdict).toBe("same");
});

test("a role that the policy gives nobody counts with a directory", async () => {
  const policies = [
    { ...issuer({}), grants: [] },
    { ...issuer({}), grants: [], ...type({ roles: { viewer: ["read", "write"] } }) },
  ];
  const { changes } = await compare(policies[0], policies[1], { withDirectory: true });
  expect(changes[0].example.caller.directory).toEqual({ assignments: [{ role: "viewer", type: "doc" }] });
  expect((await compare(policies[0], policies[1])).verdict).toBe("same");
});

test("a stored rule may ask for the lack of a group", async () => {
  const group = { groups: { "group:corp/temps": ["corp/ann"] } };
  const { changes } = await compare(group, {}, { withDirectory: true });
  expect(changes[0].example.text).toContain('when !("group:corp/temps" in principal.groups) from the directory');
  expect((await compare(group, {})).verdict).toBe("same");
});

test("a grant that adds nothing for a caller can still free a restricted token", async () => {
  const staff = grant("principal.limit > 0 || !has(principal.limit) || principal.limit <= 0").grants;
  const both = {
    grants: [...staff, { to: ["corp/bot"], permissions: ["read"] }],
    forbids: [{ to: ["corp/bot"], when: "!has(principal.limit) && has(principal.limit) && object.locked" }],
  };
  const { changes } = await compare({ ...both, grants: staff }, both);
  expect(changes[0].example.caller.identity.claims.speaksfor).toEqual({ restrict: [["corp/bot"]] });
});

test("a change in a folder's rule is seen in its documents", async () => {
  const { changes } = await compare(folders("object.size > 5"), folders("object.size > 3"), { isBrief: false });
  expect(changes[0].message).toContain("read folders, and read docs");
});

test.each([
  ["doubles do not add up as reals do", grant("object.amount > 0"), grant("object.amount + 1 > 1"), "narrower"],
  ["and the other way nothing is proved", grant("object.amount + 1 > 1"), grant("object.amount > 0"), "undecided"],
  [
    "two spellings of a pattern",
    grant("object.name.matches('^a+$')"),
    grant("object.name.matches('^aa*$')"),
    "undecided",
  ],
  [
    "an attribute's type",
    grant("has(object.amount) && object.amount == object.amount"),
    {
      ...grant("has(object.amount) && object.amount == object.amount"),
      ...type({ attributes: { ...doc.attributes, amount: "string" } }),
    },
    "wider",
  ],
])("%s", async (_, old, next, verdict) => {
  expect((await compare(old, next)).verdict).toBe(verdict);
});

test("a relation's new key is undecided", async () => {
  const next = folders("object.size > 5");
  next.types.doc.relations.folder.key = "placeId";
  expect((await compare(folders("object.size > 5"), next)).verdict).toBe("undecided");
});

test("a key that the comparison does not know makes any difference undecided", async () => {
  const options = { solver, withDirectory: false, timeoutMs: 50_000 };
  const { verdict, changes } = await comparePolicies(base as never, { ...base, later: true } as never, options);
  expect([verdict, changes[0].message]).toEqual(["undecided", "The comparison does not know `later`"]);
});

test("rules that did not change are not put to the solver", async () => {
  const others = Array.from({ length: 300 }, (_, at) => ({
    to: [`group:corp/g${at}`],
    permissions: ["read"],
    scope: [`org${at}`],
    when: `object.amount < ${at}`,
  }));
  const sizes = [];
  const counting = {
    solve: (problem, deadline) => solver.solve(problem, sizes.push(problem.commands.length) && deadline),
  };
  const [old, next] = [100, 200].map((most) => ({ grants: [...others, ...grant(`object.amount < ${most}`).grants] }));
  expect((await compare(old, next, { solver: counting })).verdict).toBe("wider");
  expect((await compare(next, old, { solver: counting })).verdict).toBe("narrower");
  expect(Math.max(...sizes)).toBeLessThan(others.length);
});

test("dead rules are named, and those that only an unknown value brings to life are not", async () => {
  const never = "object.amount > 5 && object.amount < 3";
  const policy = {
    ...base,
    grants: [
      ...grant(never).grants,
      { to: ["corp/ann"], permissions: ["write"] },
      { to: ["role:viewer"], permissions: ["write"] },
    ],
    forbids: [
      { when: never, permissions: ["read"] },
      { to: ["corp/ann"], permissions: ["write"] },
      { to: ["corp/bob"], except: ["authenticated"] },
    ],
  };
  expect(await listDeadRules(policy as never, solver, 50_000)).toEqual([
    { path: ["grants", 0], message: "this grant can never allow anything: its to, place and when are never all true" },
    { path: ["grants", 1], message: "this grant can never allow anything: a forbid always stops it" },
    { path: ["forbids", 2], message: "this forbid can never apply" },
  ]);
});
