import { join } from "node:path";
import { repository, speaksfor } from "../../packages/cli/test/run.ts";

test.each([
  ["check", "policy.yaml", "0 mistakes, 0 warnings"],
  ["test", "policy.test.yaml", "0 failed; every rule applied"],
])("speaksfor %s --strict passes", async (command, file, summary) => {
  const result = await speaksfor(command, "--strict", join(repository, "examples/expenses", file));
  expect(result).toMatchObject({ code: 0, stdout: expect.stringContaining(summary) });
});
