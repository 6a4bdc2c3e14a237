import { pathText } from "@speaksfor/core";
import { speaksfor, write } from "./run.ts";

const BAD = `version: 1
types:
  doc: { permissions: [read] }
forbids:
  - { type: doc, object: "山", permissions: [reed] }
forbid: []
`;

test("prints each mistake with its place, its line and the nearest name", async () => {
  write("policy.yaml", BAD);
  expect(await speaksfor("check")).toMatchObject({
    code: 1,
    stdout: `policy.yaml:5:45: error: forbids[0].permissions[0]: unknown permission "reed"; did you mean "read"?
  5 |   - { type: doc, object: "山", permissions: [reed] }
    | ${" ".repeat(45)}^
policy.yaml:6:1: error: forbid: unknown key "forbid"; did you mean "forbids"?
  6 | forbid: []
    | ^
2 mistakes, 0 warnings
`,
  });
  const { json } = await speaksfor("check", "policy.yaml", "none.yaml", "--json");
  expect(json).toMatchObject({ ok: false, problems: [{ line: 5, column: 45 }, { line: 6 }, { file: "none.yaml" }] });
});

test("colours only on a terminal, and not with NO_COLOR", async () => {
  write("policy.yaml", BAD);
  const saved = process.env;
  try {
    process.env = {};
    expect((await speaksfor("check")).stdout).not.toContain("\u001b");
    expect((await speaksfor("check", { terminal: true })).stdout).toContain("\u001b[31merror");
    process.env = { NO_COLOR: "1" };
    expect((await speaksfor("check", { terminal: true })).stdout).not.toContain("\u001b");
  } finally {
    process.env = saved;
  }
});

test("shows neither a private key, nor control characters, nor all of a long line", async () => {
  write(
    "key.yaml",
    "version: 1\naudience: a\ntypes: {}\nissuers: { a: { issuer: a, isuer: b, keys: { keys: [{ kty: EC, d: hush }] } } }",
  );
  write("long.yaml", `{ version: 1, types: {}, audience: "${"a".repeat(999)}", forbid: [] } # \u001b[2J`);
  const { stdout } = await speaksfor("check", "key.yaml", "long.yaml");
  expect(stdout).toContain("private or shared key");
  expect(stdout).toContain('aa", forbid: [] }');
  for (const hidden of ["hush", "\u001b", "a".repeat(200)]) expect(stdout).not.toContain(hidden);
});

describe("warnings", () => {
  const login = { issuer: "login", attributes: ["identity"] };
  const base = {
    version: 1,
    audience: "https://service.example",
    issuers: { login: { issuer: "https://login.example", namespace: "corp" } },
    attributes: { risk: "number" },
    trust: [login],
    types: { doc: { permissions: ["read"] } },
  };
  const trusting = (more) => ({ trust: [login, { issuer: "login", attributes: ["risk", "groups"], ...more }] });
  const risky = { forbids: [{ when: "principal.risk > 5" }] };
  const temps = { forbids: [{ to: ["group:corp/temps"] }] };
  const roles = { types: { doc: { permissions: ["read"], roles: { viewer: [], editor: { includes: ["viewer"] } } } } };
  const grant = (to, when) => ({ namespaces: ["app"], grants: [{ to, permissions: ["read"], when }] });
  const ANN = "principal.subject == 'ann'";

  test.each([
    [risky, ["forbids[0].when: no issuer is trusted for risk"]],
    [temps, ["forbids[0].to[0]: no issuer is trusted for groups in corp"]],
    [
      { forbids: [{ when: "'group:corp/a' in principal.groups" }] },
      ["forbids[0].when: no issuer is trusted for groups"],
    ],
    [{ ...temps, groups: { "group:corp/temps": ["corp/ann"] } }, []],
    [{ ...risky, issuers: {}, trust: [] }, []],
    [{ ...risky, ...trusting() }, []],
    [{ ...risky, ...trusting({ optional: true }) }, ["forbids[0].when: login is optional for risk"]],
    [{ ...temps, ...trusting({ optional: true }) }, ["forbids[0].to[0]: login is optional for groups in corp"]],
    [{ forbids: [{ except: ["group:corp/admins"] }], ...trusting({ optional: true }) }, []],
    [{ ...roles, assignments: [{ to: ["corp/ann"], role: "viewer" }] }, ["types.doc.roles.editor: nobody can hold"]],
    [{ ...roles, assignments: [{ to: ["corp/ann"], role: "editor" }] }, []],
    [{ ...roles, ...trusting({ policy: { roles: ["editor"] } }) }, []],
    [grant(["authenticated"], ANN), ["grants[0].when: principal.subject is the same for corp/ann and app/ann"]],
    [grant(["authenticated"], `${ANN} && principal.namespace == 'app'`), []],
    [grant(["group:corp/staff"], ANN), []],
    [{ ...grant(["authenticated"], ANN), namespaces: [] }, []],
    [{ trust: [] }, ["issuers.login: no trust claim names this issuer"]],
    [{ forbids: [{ to: ["corp/ann "] }] }, ['forbids[0]: "corp/ann " matches only']],
  ])("%# %j", async (sections, expected) => {
    write("p.json", { ...base, ...sections });
    const { code, json } = await speaksfor("check", "p.json", "--json");
    expect(code).toBe(0);
    expect(json.warnings.map(({ path, message }) => `${pathText(path)}: ${message}`)).toEqual(
      expected.map((start) => expect.stringContaining(start)),
    );
    expect((await speaksfor("check", "p.json", "--strict")).code).toBe(expected.length > 0 ? 1 : 0);
  });
});

test("--with-directory lets --strict pass a role that only a directory assigns", async () => {
  write("policy.yaml", { version: 1, types: { doc: { permissions: ["read"], roles: { viewer: ["read"] } } } });
  expect(await speaksfor("check", "--strict")).toMatchObject({
    code: 1,
    stdout: expect.stringContaining("--with-directory"),
  });
  expect((await speaksfor("check", "--strict", "--with-directory")).code).toBe(0);
});
