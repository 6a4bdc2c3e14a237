import { speaksfor, write } from "../../../packages/cli/test/run.ts";

const policy = (members, more = {}) => ({
  version: 1,
  namespaces: ["app"],
  types: { doc: { permissions: ["read", "write"] } },
  groups: { "group:app/staff": members },
  grants: [{ to: ["group:app/staff"], permissions: ["read"] }],
  ...more,
});

test("where only a directory's rows are in the way, it gives the verdict without them", async () => {
  write("old.json", policy(["app/ann", "app/bob"]));
  write("new.json", policy(["app/ann"]));
  const { code, stdout } = await speaksfor("diff", "old.json", "new.json");
  expect([code, stdout]).toEqual([
    1,
    expect.stringMatching(/`--without-directory`: the verdict is then `narrower`\.\n$/),
  ]);
  expect(await speaksfor("diff", "old.json", "new.json", "--without-directory")).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/^narrower/),
  });
}, 60_000);

test("and not where something else is too", async () => {
  write("old.json", policy(["app/ann", "app/bob"]));
  write("new.json", policy(["app/ann"], { grants: [{ to: ["anyone"], permissions: ["write"] }] }));
  const { code, stdout } = await speaksfor("diff", "old.json", "new.json");
  expect(code).toBe(1);
  expect(stdout).not.toContain("--without-directory");
}, 60_000);
