import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { pathToFileURL } from "node:url";
import { Solver } from "@speaksfor/diff";
import { repository, speaksfor, write } from "../../../packages/cli/test/run.ts";
import { readPage } from "../../docs/pages.ts";

const expenses = readFileSync(join(repository, "examples/expenses/policy.yaml"), "utf8");
const small = (more = {}) => ({
  version: 1,
  namespaces: ["app"],
  types: { doc: { attributes: { name: "string" }, scope: ["name"], permissions: ["read"] } },
  ...more,
});

test("each edit gets a sentence, a line and a test that passes on the new policy alone", async () => {
  const added = '  - { name: cover, to: ["group:corp/contractors"], role: approver, scope: [acme] }\n';
  const next = expenses.replace("delegate: 1", "delegate: 2").replace("assignments:\n", `assignments:\n${added}`);
  write("old.yaml", expenses);
  write("policy.yaml", next);
  const line = next.split("\n").findIndex((each) => each.includes("contractors")) + 1;
  const { code, stdout } = await speaksfor("diff", "old.yaml", "policy.yaml", "--tests", "wider.test.yaml");
  expect(code).toBe(1);
  expect(stdout).toContain(
    `- Contractors may now read expenses in acme, and approve them up to their limit (cover, policy.yaml:${line})\n`,
  );
  expect(stdout).toContain(
    "- The issuer hr may now delegate to a depth of 2, not 1, so some callers may now approve expenses (",
  );
  expect((await speaksfor("test", "wider.test.yaml", "--json")).json).toMatchObject({ passed: 2, failed: 0 });
  expect((await speaksfor("test", "wider.test.yaml", "--policy", "old.yaml", "--json")).json).toMatchObject({
    passed: 0,
    failed: 2,
  });
}, 180_000);

test("a user's text stays text", async () => {
  const text = '") (assert false) `x` \u001b[2J <b>@all</b>\n# ';
  write("old.json", small());
  write("new.json", small({ grants: [{ to: [`app/${text}`], permissions: ["read"], scope: [text] }] }));
  const { stdout } = await speaksfor("diff", "old.json", "new.json");
  expect(stdout).toMatch(/^wider/);
  expect(stdout).not.toContain("\u001b");
  expect(stdout.replace(/`` .*? ``/g, "")).toBe(
    "wider: some requests are newly allowed.\n\n-  may now read docs in  (new.json:20)\n  Example: \n",
  );
  const { code, json } = await speaksfor("diff", "new.json", "old.json", "--json");
  expect([code, json.verdict, json.changes[0].example.object.name]).toEqual([0, "narrower", text]);
  expect(json.changes[0].rules).toEqual([{ rule: "grants[0]", policy: "old", file: "new.json", line: 20 }]);
});

test("mistakes and bad options end it with 2, and nothing is overwritten", async () => {
  write("old.json", small());
  write("bad.json", small({ grants: [{ to: ["anyone"], permissions: ["raed"] }] }));
  write("mine.yaml", "tests: []");
  const { stdout } = await speaksfor("check", "bad.json");
  const { code, stderr } = await speaksfor("diff", "old.json", "bad.json");
  expect([code, `${stderr}1 mistake, 0 warnings\n`]).toEqual([2, stdout]);
  expect(await speaksfor("diff", "old.json", "old.json", "--timeout", "soon")).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("--timeout"),
  });
  expect(await speaksfor("diff", "old.json", "old.json", "--tests", "mine.yaml")).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("already there"),
  });
  expect(await speaksfor("diff", "old.json", "old.json", "--tests", "none.yaml")).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/^same/),
  });
  expect(existsSync("none.yaml")).toBe(false);
});

test("at the time limit the verdict is undecided", async () => {
  write("old.json", small({ grants: [{ to: ["anyone"], permissions: ["read"] }] }));
  write("new.json", small({ grants: [{ to: ["anyone"], permissions: ["read"], when: "object.name == 'a'" }] }));
  const { code, json } = await speaksfor("diff", "old.json", "new.json", "--timeout", "0.001", "--json");
  expect([code, json.verdict, json.changes[0].message]).toEqual([
    1,
    "undecided",
    expect.stringContaining("time limit"),
  ]);
});

test("a solver that never returns is ended", async () => {
  write("stuck.cjs", "exports.init = async () => { for (;;); };");
  await expect(new Solver(join(process.cwd(), "stuck.cjs")).solve({ commands: [] }, Date.now() + 300)).rejects.toThrow(
    "time limit",
  );
});

test("check looks for dead rules only when asked", async () => {
  write(
    "policy.json",
    small({ grants: [{ to: ["anyone"], permissions: ["read"], scope: ["a"], when: "object.name == 'b'" }] }),
  );
  expect((await speaksfor("check", "policy.json", "--strict")).code).toBe(0);
  const { code, stdout } = await speaksfor("check", "policy.json", "--strict", "--prove");
  expect([code, stdout]).toEqual([
    1,
    expect.stringContaining("warning: grants[0]: this grant can never allow anything"),
  ]);
});

test("the manual's recipe compares a branch with main, includes and all", () => {
  const git = (...args) =>
    execFileSync(
      "git",
      ["-c", "user.name=Test", "-c", "user.email=test@example.com", "-c", "commit.gpgsign=false", ...args],
      { stdio: "pipe", cwd: process.cwd() },
    );
  mkdirSync("rules");
  write("policy.yaml", small({ include: ["rules/grants.yaml"] }));
  write("rules/grants.yaml", "grants:\n  - { to: [app/ann], permissions: [read] }\n");
  git("init");
  git("add", ".");
  git("commit", "-m", "Start");
  git("update-ref", "refs/remotes/origin/main", "HEAD");
  write("rules/grants.yaml", "grants:\n  - { to: [app/ann, app/bob], permissions: [read] }\n");
  git("commit", "-am", "Let Bob read");
  // In place of an installed package, this npx runs the command from source.
  const tsx = pathToFileURL(join(repository, "node_modules/tsx/dist/loader.mjs"));
  mkdirSync("bin");
  writeFileSync(
    "bin/npx",
    `#!/bin/sh\nshift\nexec "${process.execPath}" --import "${tsx}" "${repository}/test/docs/speaksfor.ts" "$@"\n`,
    { mode: 0o755 },
  );
  const { code } = readPage("docs/reference/diff.md").blocks.find(({ title }) => title === "policy-diff.sh");
  const cwd = process.cwd();
  const env = {
    ...process.env,
    PATH: join(cwd, "bin") + delimiter + process.env.PATH,
    TMPDIR: cwd,
    TSX_TSCONFIG_PATH: join(repository, "tsconfig.json"),
  };
  const { status, stdout } = spawnSync("sh", ["-c", code], { cwd, env, encoding: "utf8" });
  expect([status, stdout]).toEqual([1, expect.stringContaining("- app/bob may now read docs (rules/grants.yaml:2)")]);
}, 180_000);
