import { execFile } from "node:child_process";
import { promisify } from "node:util";

test("CI and an agent deploy only what the policy and their tokens allow", async () => {
  const { stdout } = await promisify(execFile)(process.execPath, ["--import", "tsx", "examples/deploy/main.ts"]);
  expect(stdout.trim().split("\n")).toEqual([
    "201 CI on main deploys shop-production",
    "403 CI on main deploys blog-staging",
    "201 CI on a branch deploys shop-staging",
    "403 CI on a branch deploys shop-production",
    "401 CI of another owner deploys shop-staging",
    "201 Alice deploys shop-production",
    "201 Alice's agent deploys shop-staging",
    "403 Alice's agent deploys shop-production",
  ]);
});
