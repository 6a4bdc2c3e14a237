// The SDK's client, given nothing but the server's URL, signs in at a real authorization server. Agents then get their
// tokens from the user's, at our token service.
import { exportJWK, generateKeyPair } from "jose";
import Provider from "oidc-provider";
import { createClient } from "speaksfor/client";
import { guardTools } from "speaksfor/mcp";
import { openDirectory } from "speaksfor/sql";
import { createSts, memoryKeyStore } from "speaksfor/sts";
import { z } from "zod";
import { frameworks, listen } from "../../support/frameworks.ts";
import { call, connect, connectWithToken, INFO, list, say, sdk1, sdk2, sdk2Modern } from "./sdks.ts";

const express = frameworks[1];
const SECRET = "a secret of each agent";

/** Gives the URL of a server before its listener exists. */
async function reserve() {
  const server = { url: await listen((req, res) => server.listener(req, res)) };
  return server;
}

/** Clients register themselves, and Ann consents to whatever they ask. */
async function startProvider() {
  const server = await reserve();
  const { privateKey } = await generateKeyPair("RS256", { extractable: true });
  const scope = "orders:read orders:refund";
  const provider = new Provider(server.url, {
    jwks: { keys: [await exportJWK(privateKey)] },
    scopes: scope.split(" "),
    cookies: { keys: ["the key of the cookies"] },
    ttl: { AccessToken: 600, Grant: 600, Interaction: 600, Session: 600 },
    findAccount: (_, accountId) => ({ accountId, claims: () => ({ sub: accountId }) }),
    // The SDK registers with the scopes of its first sign-in, and this server would hold it to those.
    extraClientMetadata: {
      properties: ["scope"],
      validator: (_ctx, key, _value, metadata) => void delete metadata[key],
    },
    features: {
      devInteractions: { enabled: false },
      registration: { enabled: true },
      resourceIndicators: { getResourceServerInfo: (_, audience) => ({ audience, scope, accessTokenFormat: "jwt" }) },
    },
  });
  const callback = provider.callback();
  server.listener = async (req, res) => {
    if (!req.url.startsWith("/interaction/")) return callback(req, res);
    const { params } = await provider.interactionDetails(req, res);
    const grant = new provider.Grant({ accountId: "ann", clientId: params.client_id });
    grant.addOIDCScope(params.scope);
    grant.addResourceScope(params.resource, params.scope);
    const result = { login: { accountId: "ann" }, consent: { grantId: await grant.save() } };
    await provider.interactionFinished(req, res, result);
  };
  return server.url;
}

const login = await startProvider();
const redirectUrl = `${await listen((_, res) => res.end())}/callback`;

/** Follows redirects with cookies, as a browser does, and gives the query that comes back to the client. */
async function browse(start) {
  const cookies = new Map();
  let url = start;
  while (!url.href.startsWith(redirectUrl)) {
    const response = await fetch(url, { redirect: "manual", headers: { cookie: [...cookies.values()].join("; ") } });
    for (const line of response.headers.getSetCookie()) cookies.set(line.split("=")[0], line.split(";")[0]);
    if (!response.headers.has("location")) throw new Error(await response.text());
    url = new URL(response.headers.get("location"), url);
  }
  expect(url.searchParams.get("error_description")).toBeNull();
  return url.searchParams;
}

/** What the SDK's client asks of its host. `consents` has the scopes of each visit to the authorization server. */
function createHost() {
  const kept = {};
  const host = {
    consents: [],
    redirectUrl,
    clientMetadata: {
      redirect_uris: [redirectUrl],
      token_endpoint_auth_method: "none",
      grant_types: ["authorization_code"],
    },
    async redirectToAuthorization(url) {
      host.consents.push(url.searchParams.get("scope").split(" ").sort().join(" "));
      host.callback = await browse(url);
    },
  };
  for (const name of ["clientInformation", "tokens", "codeVerifier", "discoveryState"]) {
    host[name] = () => kept[name];
    host[`save${name[0].toUpperCase()}${name.slice(1)}`] = (value) => {
      kept[name] = value;
    };
  }
  return host;
}

async function startTokenService(resource) {
  const server = await reserve();
  const sts = await createSts({ issuer: server.url, keyStore: memoryKeyStore() });
  const auth = express.authorize({
    timeoutMs: 30_000,
    policy: {
      version: 1,
      audience: server.url,
      issuers: { corp: { issuer: login }, sts: { issuer: server.url, namespace: "corp" } },
      trust: ["corp", "sts"].map((issuer) => ({ issuer, attributes: ["identity"] })),
      types: { token: { permissions: ["issue", "exchange"] } },
      grants: [{ to: ["authenticated"], permissions: ["exchange"], type: "token", object: resource }],
    },
  });
  const { app, router } = express.create(auth);
  const client = { secret: SECRET, audience: [resource] };
  auth.mount(router, sts.routes({ namespace: "corp", clients: { agent: client, "sub-agent": client, other: client } }));
  server.listener = app;
  return server.url;
}

async function startShop(sdk) {
  const server = await reserve();
  const url = `${server.url}/mcp`;
  const issuer = await startTokenService(url);
  const directory = await openDirectory("sqlite::memory:");
  const decisions = [];
  const agents = ["agent", "sub-agent", "other"].map((id) => `corp/client:${id}`);
  const auth = express.authorize({
    policy: {
      version: 1,
      audience: url,
      issuers: { corp: { issuer: login }, sts: { issuer, namespace: "corp" } },
      trust: ["corp", "sts"].map((issuer) => ({ issuer, attributes: ["identity"] })),
      request: { amount: "number" },
      types: { order: { permissions: ["read", "refund", "erase"] } },
      grants: [
        { to: ["corp/ann", ...agents], permissions: ["read", "refund"], type: "order" },
        { to: agents, permissions: ["erase"], type: "order" },
      ],
    },
    directory,
    timeoutMs: 30_000,
    baseUrl: server.url,
    resourceMetadata: { resource: url, scopes_supported: ["orders:read"] },
    onDecision: (decision) => decisions.push(decision),
  });
  const tools = {
    read: { operation: "order.read", oauthScopes: ["orders:read"] },
    refund: { operation: "order.refund", oauthScopes: ["orders:refund"], request: ({ amount }) => ({ amount }) },
    erase: { operation: "order.erase" },
  };
  const mcp = guardTools(auth, { server: () => new sdk.McpServer(INFO), tools });
  const listener = sdk.stateless(() => {
    const made = mcp.server();
    const inputSchema = z.object({ id: z.string(), amount: z.number().default(10) });
    for (const name of Object.keys(tools)) {
      made.registerTool(name, { inputSchema }, (_, context) => {
        const { caller } = mcp.access(context);
        return say([caller.id, ...caller.actors]);
      });
    }
    return made;
  });
  const { app, router } = express.create(auth);
  router.post("/mcp", mcp.guard, (req, res) => listener(req, res, req.body));
  router.get("/mcp", auth.public(), (_, res) => res.sendStatus(405));
  server.listener = app;
  const exchange = async (clientId, subjectToken, options) => {
    const client = createClient({ issuer, clientId, clientSecret: SECRET, timeoutMs: 30_000 });
    return (await client.exchange({ subjectToken, audience: url, ...options })).token;
  };
  return { url, directory, decisions, exchange };
}

describe.each(
  [
    [sdk1, sdk1],
    [sdk1, sdk2Modern],
    [sdk2, sdk1],
    [sdk2Modern, sdk2Modern],
  ].map(([client, server]) => ({ client, server })),
)("a client of $client.name, a server of $server.name", ({ client: sdk, server }) => {
  test("discovery, sign-in, one step up, an agent, a sub-agent, and the agent's revocation", async () => {
    const { url, directory, decisions, exchange } = await startShop(server);
    const order = { id: "1" };
    const host = createHost();
    const newTransport = () => new sdk.ClientTransport(new URL(url), { authProvider: host });
    const finish = (transport) => transport.finishAuth(sdk === sdk1 ? host.callback.get("code") : host.callback);

    const first = newTransport();
    await expect(connect(sdk, first)).rejects.toThrow(/Unauthorized/);
    await finish(first);
    const transport = newTransport();
    const ann = await connect(sdk, transport);
    expect(await list(ann)).toEqual(["read", "refund"]);
    expect(await call(ann, "read", order)).toEqual(["corp/ann"]);
    expect(await call(ann, "erase", order)).toBe("forbidden");
    expect(host.consents).toEqual(["orders:read"]);

    await expect(call(ann, "refund", order)).rejects.toThrow(/Unauthorized/);
    await finish(transport);
    expect(await call(ann, "refund", order)).toEqual(["corp/ann"]);
    expect(await call(ann, "read", order)).toEqual(["corp/ann"]);
    expect(host.consents).toEqual(["orders:read", "orders:read orders:refund"]);

    const own = host.tokens().access_token;
    const agentToken = await exchange("agent", own);
    const restrict = [[{ permissions: ["read"], type: "order" }]];
    const tokens = [agentToken, await exchange("sub-agent", agentToken, { restrict }), await exchange("other", own)];
    const [agent, subAgent, other] = await Promise.all(tokens.map((token) => connectWithToken(sdk, url, token)));
    expect(await list(agent)).toEqual(["read", "refund"]);
    expect(await call(agent, "refund", order)).toEqual(["corp/ann", "corp/client:agent"]);
    expect(await call(agent, "erase", order)).toBe("forbidden");
    expect(await list(subAgent)).toEqual(["read"]);
    expect(await call(subAgent, "read", order)).toEqual(["corp/ann", "corp/client:sub-agent", "corp/client:agent"]);
    expect(await call(subAgent, "refund", order)).toBe("forbidden");
    expect(decisions.at(-1)).toMatchObject({
      tool: "refund",
      caller: "corp/ann",
      actors: ["corp/client:sub-agent", "corp/client:agent"],
    });

    await directory.revoke({ actor: "corp/client:agent" });
    for (const stopped of [agent, subAgent]) {
      await expect(call(stopped, "read", order)).rejects.toThrow();
      expect(decisions.pop()).toMatchObject({ tool: "read", status: 401, code: "invalid_token" });
    }
    expect(await call(other, "read", order)).toEqual(["corp/ann", "corp/client:other"]);
    expect(await call(ann, "read", order)).toEqual(["corp/ann"]);
    await directory.close();
  });
});
