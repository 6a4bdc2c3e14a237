// Starts the deploy API and an STS on loopback, and tries some deployments.
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { createServer, type Server } from "node:http";
import type { AddressInfo } from "node:net";
import { fileURLToPath } from "node:url";
import express from "express";
import { loadPolicy } from "speaksfor";
import { createClient } from "speaksfor/client";
import { authorize } from "speaksfor/express";
import { createSts, memoryKeyStore } from "speaksfor/sts";
import { createApp } from "./app.ts";

async function listen(server: Server): Promise<string> {
  await once(server.listen(0, "127.0.0.1"), "listening");
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
}

// The STS. Its own policy lets the release agent exchange tokens for the deploy API, and nothing else.
const audience = "https://deploy.example";
const stsApp = express();
const stsServer = createServer(stsApp);
const issuer = await listen(stsServer);
const sts = await createSts({ issuer, keyStore: memoryKeyStore() });
const secret = randomUUID();
const stsAuth = authorize({
  policy: {
    version: 1,
    strict: true,
    audience: issuer,
    issuers: { corp: { issuer } },
    trust: [{ issuer: "corp", attributes: ["identity", "groups"] }],
    types: { token: { permissions: ["issue", "exchange"] } },
    grants: [{ to: ["corp/client:release-agent"], permissions: ["exchange"], type: "token", object: audience }],
  },
});
stsApp.use(stsAuth);
stsAuth.mount(stsApp, sts.routes({ namespace: "corp", clients: { "release-agent": { secret } } }));

// The API. Only the demo changes the issuers: it signs GitHub's tokens itself, and its STS is on loopback.
const github = await createSts({ issuer: "https://token.actions.githubusercontent.com", keyStore: memoryKeyStore() });
const policy = await loadPolicy(fileURLToPath(new URL("policy.yaml", import.meta.url)));
const issuers = {
  github: { ...policy.issuers?.github, issuer: github.issuer, keys: await github.jwks() },
  sts: { ...policy.issuers?.sts, issuer },
};
const { app, auth } = createApp({ ...policy, issuers });
const apiServer = createServer(app);
const api = await listen(apiServer);

async function deploy(who: string, token: string, target: string): Promise<void> {
  const headers = { authorization: `Bearer ${token}` };
  const response = await fetch(`${api}/targets/${target}/deployments`, { method: "POST", headers });
  console.log(`${response.status} ${who} deploys ${target}`);
}

// CI: no stored secret, only the token that GitHub gives each run.
const ci = (branch: string, owner = "4200"): Promise<string> =>
  github.identityToken({
    subject: `repo:acme/shop:ref:refs/heads/${branch}`,
    audience,
    attributes: { repository_id: "1001", repository_owner_id: owner, ref: `refs/heads/${branch}` },
  });
await deploy("CI on main", await ci("main"), "shop-production");
await deploy("CI on main", await ci("main"), "blog-staging");
await deploy("CI on a branch", await ci("fix"), "shop-staging");
await deploy("CI on a branch", await ci("fix"), "shop-production");
await deploy("CI of another owner", await ci("main", "666"), "shop-staging");

// An agent: Alice's app exchanges her token for one that reaches the shop's staging alone, and hands that on.
const alice = await sts.identityToken({ subject: "alice", audience: [audience, issuer], groups: ["operators"] });
const client = createClient({ issuer, clientId: "release-agent", clientSecret: secret });
const { token: narrowed } = await client.exchange({
  subjectToken: alice,
  audience,
  restrict: [[{ permissions: ["deploy"], type: "target", scope: ["shop", "staging"] }]],
});
await deploy("Alice", alice, "shop-production");
await deploy("Alice's agent", narrowed, "shop-staging");
await deploy("Alice's agent", narrowed, "shop-production");

// The same agent, with the same token, as a client of the API's MCP server.
const mcp = await import("./mcp.ts").catch((error) => {
  if (error.code !== "ERR_MODULE_NOT_FOUND") throw error;
  console.log("The MCP part needs the official SDK: run npm run setup:libraries");
});
if (mcp) {
  mcp.addTools(app, auth);
  const { tryTools } = await import("./mcp-client.ts");
  await tryTools("Alice's agent", `${api}/mcp`, narrowed, ["shop-staging", "shop-production"]);
}

apiServer.close();
stsServer.close();
