import { speaksfor, write } from "./run.ts";

const POLICY = `version: 1
audience: https://service.example
issuers:
  login: { issuer: "https://login.example", namespace: corp, require: { tenant: [t-17] } }
  hr: { issuer: "https://hr.example", namespace: corp }
attributes: { limit: number }
request: { network: string }
trust:
  - { issuer: login, attributes: [identity, groups] }
  - { issuer: hr, attributes: [limit], values: { limit: "value <= 5000" } }
types:
  expense:
    attributes: { org: string, amount: number }
    scope: [org]
    permissions: [approve]
    roles: { approver: [], boss: [] }
assignments:
  - { to: ["group:corp/managers"], role: approver }
  - { to: [corp/ceo], role: boss }
grants:
  - { to: ["role:approver"], permissions: [approve], when: "object.amount <= principal.limit" }
forbids:
  - { when: "now > timestamp('2200-01-01T00:00:00Z')", except: ["role:boss"] }
`;

const manager = (sub, limit) => ({
  identity: { issuer: "login", sub, claims: { groups: ["managers"] } },
  tokens: [{ issuer: "hr", claims: { limit } }],
});
const approval = (more) => ({ caller: "ann", operation: "expense.approve", object: "small", expect: "allow", ...more });
const LATER = "2201-01-01T00:00:00Z";

function run(tests, ...options) {
  write("policy.yaml", POLICY);
  write("t.json", {
    callers: { ann: manager("ann", 500) },
    objects: { small: { id: 7, org: "acme", amount: 100 } },
    tests,
  });
  return speaksfor("test", "t.json", ...options);
}

test("judges signed tokens by the trust policy, and finds every rule applied", async () => {
  const known = { groups: ["group:corp/managers"], attributes: { limit: 100 } };
  const { code, stdout } = await run(
    [
      approval(),
      approval({ object: { org: "acme", amount: 900 }, expect: "deny" }),
      approval({ caller: manager("bob", 9000), expect: "deny" }),
      approval({
        caller: { identity: { issuer: "login", sub: "bob", claims: { groups: ["managers"], limit: 500 } } },
        expect: "deny",
      }),
      approval({ caller: { identity: { issuer: "hr", sub: "ann" } }, expect: "reject" }),
      approval({ caller: { identity: { issuer: "login", sub: "ann", claims: { tenant: "t-9" } } }, expect: "reject" }),
      approval({ caller: "anonymous", expect: "deny" }),
      approval({ caller: { principal: { id: "corp/cy", ...known }, tokens: manager("cy", 100).tokens } }),
      approval({ caller: { principal: { id: "corp/cy" }, directory: known } }),
      approval({ caller: { principal: { id: "corp/cy" } }, expect: "deny" }),
      approval({ now: LATER, expect: "deny" }),
      approval({ now: LATER, caller: manager("ceo", 500) }),
    ],
    "--strict",
  );
  expect(stdout).toMatch(/^ok {3}allow {2}ann: expense.approve on small \(test 1\)\n/);
  expect(stdout).toMatch(/\n12 passed, 0 failed; every rule applied in some test\n$/);
  expect(code).toBe(0);
});

test("names the rules that no test reached, and those that never applied", async () => {
  const { code, stdout, stderr } = await run([approval()]);
  expect({ code, stderr }).toEqual({ code: 0, stderr: "" });
  expect(stdout).toContain("No test reached these rules:\n  policy.yaml:19:5: assignments[1]\n\n");
  expect(stdout).toContain("they never applied:\n  policy.yaml:23:5: forbids[0]\n\n");
  expect(await run([approval()], "--strict", "--json")).toMatchObject({
    code: 1,
    json: { ok: false, failed: 0, unreached: [{ rule: "assignments[1]" }], neverApplied: [{ rule: "forbids[0]" }] },
  });
});

test("the directory's answer is the caller's, and not its actor's", async () => {
  write("other.yaml", POLICY.replace("grants:\n", "grants:\n  - { to: [corp/bot], permissions: [approve] }\n"));
  const through = (sub) => ({
    identity: { issuer: "login", sub: "ann", claims: { act: { sub } } },
    directory: { grants: [{ permissions: ["approve"] }] },
  });
  const tests = [approval({ caller: through("bot") }), approval({ caller: through("stranger"), expect: "deny" })];
  expect((await run(tests, "--policy", "other.yaml", "--json")).json).toMatchObject({ passed: 2, failed: 0 });
});

test("a failure says where and why", async () => {
  const { code, stdout } = await run([approval({ name: "big", caller: manager("ann", 9000) })]);
  expect(code).toBe(1);
  expect(stdout).toMatch(/^FAIL allow {2}big\n {5}t\.json:\d+:5: expected allow, got deny\n/);
  expect(stdout).toContain("pruned hr: limit 9000");
});

test("neither a rejected token nor a broken object passes for a denial", async () => {
  const { json } = await run(
    [
      approval({ caller: { identity: { issuer: "hr", sub: "ann" } }, expect: "deny" }),
      approval({ object: {}, expect: "deny" }),
    ],
    "--json",
  );
  expect(json).toMatchObject({ failed: 2, tests: [{ actual: "reject" }, { actual: "error" }] });
});

test.each([
  [{ expect: "alow" }, 'did you mean "allow"?'],
  [{ caller: "an" }, 'did you mean "ann"?'],
  [{ object: "smal" }, 'did you mean "small"?'],
  [{ operation: "expense.aprove" }, 'did you mean "expense.approve"?'],
  [{ object: { amont: 1 } }, 'did you mean "amount"?'],
  [{ object: { org: 4.2 } }, "cannot be read as a string; put it in quotes"],
  [{ request: { netwrk: "a" } }, 'did you mean "network"?'],
  [{ now: "2030-01-01T00:00:00" }, "with its zone"],
  [{ caller: { identity: { issuer: "logn", sub: "a" } } }, 'did you mean "login"?'],
  [{ caller: { tokens: [{ issuer: "hrr" }] } }, 'did you mean "hr"?'],
  [{ caller: { directory: { assignments: [{ role: "bos" }] } } }, 'did you mean "boss"?'],
])("%j is a mistake in the tests, not a result", async (more, expected) => {
  const { code, stdout, stderr } = await run([approval(more)]);
  expect({ code, stdout }).toEqual({ code: 2, stdout: "" });
  expect(stderr).toMatch(/^t\.json:\d+:\d+: error: tests\[0]/);
  expect(stderr).toContain(expected);
});

test("no tests, or a policy with mistakes, is no pass", async () => {
  expect((await run([])).code).toBe(2);
  write("other.yaml", "version: 1");
  expect(await run([approval()], "--policy", "other.yaml", "--json")).toMatchObject({
    code: 2,
    json: { error: { code: "invalid_policy", problems: [{ file: "other.yaml" }] } },
  });
});

test("a title shows the expected answer, and no two are the same", async () => {
  const { stdout } = await run([approval({}), approval({ caller: manager("ann", 1), expect: "deny" })]);
  expect(stdout.split("\n").slice(0, 2)).toEqual([
    "ok   allow  ann: expense.approve on small (test 1)",
    "ok   deny   ann: expense.approve on small (test 2)",
  ]);
});

test("a test can expect a refusal's code, or none, and rules go by their names", async () => {
  write("named.json", {
    version: 1,
    namespaces: ["app"],
    types: { doc: { permissions: ["export", "print"] } },
    grants: [
      { name: "staff", to: ["app/ann"], permissions: ["export"] },
      { name: "printers", to: ["app/pat"], permissions: ["print"] },
    ],
    forbids: [{ name: "free-plan", permissions: ["export"], refusal: { code: "upgrade_required", status: 402 } }],
  });
  const expecting = (name, refusal, expect = "deny") => ({
    caller: { principal: { id: `app/${name}` } },
    operation: "doc.export",
    expect,
    refusal,
  });
  const runNamed = (...tests) => {
    write("t.json", { policy: "named.json", tests });
    return speaksfor("test", "t.json");
  };
  const good = await runNamed(expecting("ann", "upgrade_required"), expecting("eve", null), expecting("ann"));
  expect([good.code, good.stdout]).toEqual([
    0,
    expect.stringMatching(/: printers\n.*3 passed, 0 failed; 1 rule applied in no/s),
  ]);
  const { stdout: out } = await runNamed(expecting("eve", "upgrade_required"), expecting("ann", null));
  expect(out).toContain("expected deny with upgrade_required, got deny with no refusal");
  expect(out).toContain("expected deny with no refusal, got deny with upgrade_required");
  expect(out).toContain("forbidden by free-plan");
  const { stderr: err } = await runNamed(
    expecting("ann", "upgrade_requird"),
    expecting("ann", "upgrade_required", "allow"),
  );
  expect(err).toMatch(/did you mean "upgrade_required".*needs "expect: deny"/s);
});
