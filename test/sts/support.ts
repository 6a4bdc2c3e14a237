// Real servers on loopback: an STS, and a service that trusts it.
import { exportJWK, generateKeyPair, SignJWT } from "jose";
import { createClient } from "speaksfor/client";
import { createSts, memoryKeyStore } from "speaksfor/sts";
import { listen } from "../support/frameworks.ts";

export const API = "https://api.example";
export const SECRET = "a secret: with + and % in it";
export const EXCHANGE = {
  grant_type: "urn:ietf:params:oauth:grant-type:token-exchange",
  subject_token_type: "urn:ietf:params:oauth:token-type:access_token",
};

export async function jwkPair(alg = "ES256") {
  const pair = await generateKeyPair(alg, { extractable: true });
  return { ...pair, publicJwk: await exportJWK(pair.publicKey), privateJwk: await exportJWK(pair.privateKey) };
}

/** Somebody else's issuer, which signs whatever claims it is given. */
export async function foreignIssuer(issuer) {
  const { privateKey, publicJwk } = await jwkPair();
  return {
    entry: { issuer, keys: { keys: [publicJwk] } },
    sign: (claims) =>
      new SignJWT({ iss: issuer, exp: Math.floor(Date.now() / 1000) + 3600, ...claims })
        .setProtectedHeader({ alg: "ES256" })
        .sign(privateKey),
  };
}

/** An address comes before the app that needs to know it. `paths` are those that were asked for. */
export async function reserve(serve = listen) {
  const server = { url: "", paths: [], listener: undefined };
  server.url = await serve((req, res) => {
    server.paths.push(req.url);
    server.listener(req, res);
  });
  return server;
}

/** By default the clients `agent` and `helper` may do anything, and the STS trusts its own tokens. */
export async function startSts(framework, given = {}) {
  const { path = "", policy = {}, routes = {}, options = {}, monitor = {}, parsers = true } = given;
  const server = given.server ?? (await reserve());
  const issuer = server.url + path;
  const sts = await createSts({ issuer, keyStore: memoryKeyStore(), ...options });
  const stsPolicy = {
    version: 1,
    audience: issuer,
    types: { token: { attributes: { subject: "principal" }, permissions: ["issue", "exchange", "ask"] } },
    grants: [{ to: ["corp/client:agent", "corp/client:helper"], permissions: ["issue", "exchange", "ask"] }],
    ...policy,
    issuers: { self: { issuer, namespace: "corp", keys: await sts.jwks() }, ...policy.issuers },
    trust: policy.trust ?? [{ issuer: "self", attributes: ["identity", "groups"] }],
  };
  const auth = framework.authorize({ onEvent: () => {}, ...monitor, policy: stsPolicy });
  const { app, router, errors } = framework.create(auth, { parsers });
  const clients = { agent: { secret: SECRET, oauthScopes: ["read", "write"] }, helper: { secret: SECRET } };
  auth.mount(router, sts.routes({ namespace: "corp", clients, ...routes }));
  server.listener = framework.listener(app);
  // Nest mounts routes when it starts.
  await server.listener.ready;

  return {
    sts,
    issuer,
    server,
    errors,
    reload: (changes) => auth.monitor.reload({ ...stsPolicy, ...changes }),
    client: (clientId = "agent", more = {}) => createClient({ issuer, clientId, clientSecret: SECRET, ...more }),
    /** A request to the token endpoint, as `agent` by client_secret_post unless `fields` says otherwise. */
    async post(fields, headers = {}) {
      const all = Object.entries({ client_id: "agent", client_secret: SECRET, audience: API, ...fields });
      const body = new URLSearchParams(all.flatMap(([name, values]) => [values ?? []].flat().map((v) => [name, v])));
      const response = await fetch(`${issuer.replace(/\/$/, "")}/token`, { method: "POST", headers, body });
      return { status: response.status, headers: response.headers, body: await response.json() };
    },
  };
}

export const servicePolicy = (issuer, more = {}) => ({
  version: 1,
  audience: API,
  issuers: { corp: { issuer } },
  trust: [{ issuer: "corp", attributes: ["identity", "groups"] }],
  types: { doc: { permissions: ["read", "write"] } },
  grants: [{ to: ["authenticated"], permissions: ["read", "write"] }],
  ...more,
});

/** `/docs/:id`, which answers with what it knows of the caller. */
export async function startService(framework, options, serve = listen) {
  const auth = framework.authorize({ objects: { doc: (id) => ({ id }) }, onEvent: () => {}, ...options });
  const { app, router } = framework.create(auth);
  const show = framework.handler(({ access: { caller } }) => ({ id: caller.id, attributes: caller.attributes }));
  router.get("/docs/:id", auth.guard("doc.read"), show);
  router.put("/docs/:id", auth.guard("doc.write"), show);
  const url = `${await serve(framework.listener(app))}/docs/d1`;
  const call = (token, method = "GET", headers = {}) =>
    fetch(url, { method, headers: { authorization: `Bearer ${token}`, ...headers } });
  return { url, call, status: async (...request) => (await call(...request)).status };
}
