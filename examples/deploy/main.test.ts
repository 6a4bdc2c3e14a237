import { execFile } from "node:child_process";
import { existsSync } from "node:fs";
import { promisify } from "node:util";

const overMcp = existsSync("node_modules/@modelcontextprotocol/sdk")
  ? [
      "MCP Alice's agent sees the tools: deploy",
      'MCP Alice\'s agent deploys shop-staging: {"target":"shop-staging","number":3,"by":"corp/alice"}',
      'MCP Alice\'s agent deploys shop-production: {"title":"Forbidden","status":403,"code":"forbidden","detail":"The request is denied."}',
    ]
  : ["The MCP part needs the official SDK: run npm run setup:libraries"];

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
    ...overMcp,
  ]);
});
